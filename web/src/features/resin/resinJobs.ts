import { fetchJson, toForm, type OnProgress } from "../../api/http";
import { Store } from "../../api/store";
import type { Schemas } from "../../api/types";
import { goTo } from "../../ui/route";
import type { SettingValues } from "../settings-form/SettingsForm";

export type ResinJob = Schemas["ResinJob"];
export type LightOffDelays = Schemas["Rests"];

/** The last that was sent, to be sent again with other settings. */
export const resinFile = new Store<File | null>(null);
export const resinSettings = new Store<SettingValues>({});

export function isResinFile({ name }: File): boolean {
    return /\.(sl1s?|uvj|goo)$/i.test(name);
}

/** Sends a file for its light-off delays, and shows them. */
export async function sendResinFile(file: File, onProgress?: OnProgress): Promise<void> {
    resinFile.set(file);
    const form = toForm({ file, settings: JSON.stringify(resinSettings.value) });
    const { id } = await fetchJson("POST", "/resin", form, onProgress);
    goTo("create", "resin", id);
}
