import type { JSX } from "preact";

import { useQuery } from "../../api/query";
import { call } from "../../api/socket";
import { rememberedStore, Store, useStore } from "../../api/store";
import type { SlicePreset } from "../../api/types";
import { FormDialog } from "../../ui/dialogs";
import { Input, Select, type Option } from "../../ui/fields";
import type { Values } from "../../ui/Form";
import { capitalize } from "../../ui/format";

/** Later ones win. */
const KINDS: SlicePreset["kind"][] = ["printer", "material", "quality"];

const choice = rememberedStore<Record<string, string>>("slicePresets", {
    material: "PLA",
    quality: "Normal",
});
const revision = new Store(0);

export interface Presets {
    all: SlicePreset[];
    chosen: SlicePreset[];
    /** As a job takes them. Absent until they have been loaded. */
    names?: string;
}

export function usePresets(): Presets {
    const { data } = useQuery("slicePresets.list", {}, { on: useStore(revision) });
    const names = useStore(choice);
    const all = data ?? [];
    const chosen = KINDS.flatMap((kind) =>
        all.filter((preset) => preset.kind === kind && preset.name === names[kind]),
    );
    return { all, chosen, names: data && chosen.map(({ name }) => name).join() };
}

export function PresetFields({ presets: { all, chosen } }: { presets: Presets }): JSX.Element {
    return (
        <div class="fields fields-narrow">
            {KINDS.map((kind) => (
                <Select
                    key={kind}
                    label={`${capitalize(kind)} preset`}
                    options={[
                        ["", "None"],
                        ...all
                            .filter((preset) => preset.kind === kind)
                            .map(({ name }): Option => [name, name]),
                    ]}
                    value={chosen.find((preset) => preset.kind === kind)?.name ?? ""}
                    onValue={(name) => choice.set({ ...choice.value, [kind]: name })}
                />
            ))}
        </div>
    );
}

export async function deletePreset({ id }: SlicePreset): Promise<void> {
    await call("slicePresets.delete", { id });
    revision.set(revision.value + 1);
}

interface SaveProps {
    presets: Presets;
    changes: Record<string, string>;
    onSaved: () => void;
}

export function SavePreset({ presets, changes, onSaved }: SaveProps): JSX.Element {
    const save = async (values: Values): Promise<void> => {
        const kind = values.choice("kind", KINDS);
        const base = presets.chosen.find((preset) => preset.kind === kind);
        const { name } = await call("slicePresets.save", {
            kind,
            name: values.text("name"),
            settings: { ...base?.settings, ...changes },
        });
        choice.set({ ...choice.value, [kind]: name });
        revision.set(revision.value + 1);
        onSaved();
    };
    return (
        <FormDialog title="Save as a preset" submit="Save" onSubmit={save}>
            <p class="muted">
                It gets the chosen preset of its kind, with your changes:{" "}
                {Object.keys(changes).join(", ")}.
            </p>
            <div class="fields">
                <Input label="Name" name="name" help="It replaces any of that name." required />
                <Select
                    label="Kind"
                    name="kind"
                    initial="quality"
                    options={KINDS.map((kind) => [kind, capitalize(kind)])}
                />
            </div>
        </FormDialog>
    );
}
