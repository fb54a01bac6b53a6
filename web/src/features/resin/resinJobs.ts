import { fetchJson, toForm, type OnProgress } from "../../api/http";
import { Store } from "../../api/store";
import { goTo } from "../../ui/route";
import type { SettingValues } from "../settings-form/SettingsForm";

export interface Cup {
    firstLayer: number;
    lastLayer: number;
    x: number;
    y: number;
    cubicMm: number;
}

export interface LightOffDelays {
    layers: { resistance: number; rest: number }[];
    peaks: number[];
    cups: Cup[];
    cupCount: number;
    restSeconds: number;
    savedSeconds: number;
    format: string;
    width: number;
    height: number;
}

export interface ResinJob {
    id: number;
    name: string;
    state: "working" | "done" | "failed";
    progress: number;
    error: string | null;
    warnings: string[];
    result?: LightOffDelays | null;
}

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
    const { id } = await fetchJson<ResinJob>("POST", "/resin", form, onProgress);
    goTo("create", "resin", id);
}
