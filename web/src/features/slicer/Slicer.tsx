import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";

import { fetchJson, toForm, type Parts } from "../../api/http";
import { useLatest, useQuery } from "../../api/query";
import { Store, useStore } from "../../api/store";
import type { Generator, Preview } from "../../api/types";
import { Card, Empty } from "../../ui/basics";
import { Button, FileButton } from "../../ui/Button";
import { ConfirmButton, DialogButton } from "../../ui/dialogs";
import { useDropTarget } from "../../ui/dropTarget";
import { addChosen, guessFileRole, type ChosenFile } from "../input-files/chosenFiles";
import { FileList } from "../input-files/FileList";
import { PreviewSummary, sourceOf, useSettled } from "../preview/PreviewSummary";
import { readAsAttachment, SaveRecipe } from "../recipes/SaveRecipe";
import {
    SettingsForm,
    toSettingValues,
    withSetting,
    type SettingValues,
} from "../settings-form/SettingsForm";
import { Viewer } from "../viewer/Viewer";
import { LayerShape } from "./LayerShape";
import { ModelView } from "./ModelView";
import { deletePreset, PresetFields, SavePreset, usePresets, type Presets } from "./presets";
import { slicerFiles } from "./slicerFiles";

const PROGRESS_EVERY_MS = 300;

const changes = new Store<SettingValues>({});

async function addFiles(files: File[]): Promise<void> {
    for (const file of files) {
        const guess = await guessFileRole(file);
        const role = guess === "file" || guess === "profile" ? "model" : guess;
        slicerFiles.set(addChosen(slicerFiles.value, { file, role }));
    }
}

function filesAs(role: string, chosen: ChosenFile[]): File[] {
    return chosen.filter((each) => each.role === role).map(({ file }) => file);
}

/** Slicing starts once the models have been sent. */
function SlicingProgress({ sent }: { sent: number }): JSX.Element {
    const { data } = useQuery("previews.progress", {}, { everyMs: PROGRESS_EVERY_MS });
    return (
        <progress
            aria-label="Slicing"
            {...(sent < 1 || data?.slicing
                ? { value: sent < 1 ? sent : (data?.slicing ?? 0) }
                : {})}
        />
    );
}

function PresetCard({ presets }: { presets: Presets }): JSX.Element {
    const values = useStore(changes);
    return (
        <Card title="Presets">
            <PresetFields presets={presets} />
            <div class="row">
                <DialogButton
                    disabled={Object.keys(values).length === 0}
                    dialog={
                        <SavePreset
                            presets={presets}
                            changes={values}
                            onSaved={() => changes.set({})}
                        />
                    }
                >
                    Save changes as a preset
                </DialogButton>
                {presets.chosen.map((preset) => (
                    <ConfirmButton
                        key={preset.id}
                        kind="quiet"
                        icon="trash"
                        label={`Delete the preset ${preset.name}`}
                        question={`Delete the preset ${preset.name}?`}
                        consequence="It goes for everyone. Jobs that were made with it stay as they are."
                        answer="Delete it"
                        onConfirm={() => deletePreset(preset)}
                    >
                        {preset.name}
                    </ConfirmButton>
                ))}
            </div>
        </Card>
    );
}

async function designOf(inputs: Parts, chosen: ChosenFile[]): Promise<object> {
    const [model, ...others] = [...filesAs("model", chosen), ...filesAs("modifier", chosen)];
    if (!model || others.length > 0) {
        throw new Error("A recipe holds just one mesh.");
    }
    const { settings } = await fetchJson("POST", "/preview", toForm({ ...inputs, printer: null }));
    return {
        generator: "slice",
        settings,
        model: await readAsAttachment(model),
        start: await filesAs("start", chosen)[0]?.text(),
        end: await filesAs("end", chosen)[0]?.text(),
    };
}

/** Models on the bed. Slicing can take a while, so it waits to be asked. */
export function Slicer({ generator }: { generator: Generator }): JSX.Element {
    const chosen = useStore(slicerFiles);
    const values = useStore(changes);
    const presets = usePresets();
    const [printer, setPrinter] = useState<string | null>(null);
    const [sliced, setSliced] = useState<{ inputs: Parts; summary: Preview }>();
    const [sent, setSent] = useState<number | null>(null);
    useDropTarget("Drop to put it on the bed", addFiles);

    const files = useMemo(
        () => Object.fromEntries(chosen.map(({ role }) => [role, filesAs(role, chosen)])),
        [chosen],
    );
    const inputs = useMemo<Parts>(
        () => ({
            generator: generator.name,
            printer,
            presets: presets.names ?? null,
            settings: JSON.stringify(values),
            ...files,
        }),
        [printer, presets.names, presets.all, values, files],
    );
    const settled = useSettled(inputs);
    const check = useLatest(
        async () =>
            settled.model
                ? {
                      inputs: settled,
                      summary: await fetchJson("POST", "/preview", toForm(settled)),
                  }
                : undefined,
        [settled],
    );
    const result = sliced?.inputs === inputs ? sliced : undefined;
    const source = useMemo(() => result && sourceOf(result.inputs), [result]);
    const slice = async (): Promise<void> => {
        setSent(0);
        try {
            setSliced({
                inputs,
                summary: await fetchJson(
                    "POST",
                    "/preview",
                    toForm({ ...inputs, exact: true }),
                    setSent,
                ),
            });
        } finally {
            setSent(null);
        }
    };
    const name = filesAs("model", chosen)[0]?.name.replace(/\.[^.]*$/, "") ?? "";
    const unusable = !check.data || check.error !== null;
    const fromPresets = toSettingValues(
        Object.fromEntries(presets.chosen.flatMap(({ settings }) => Object.entries(settings))),
    );

    return (
        <div class="columns columns-even">
            <div class="stack">
                <Card title="Models" actions={<FileButton onFiles={addFiles}>Add</FileButton>}>
                    <FileList
                        chosen={chosen}
                        roles={["model", "modifier", "plan", "config", "start", "end"]}
                        onChange={(change) => slicerFiles.set(change(slicerFiles.value))}
                    />
                    {chosen.length === 0 && (
                        <p class="muted">STL, OBJ, OFF, PLY, AMF, 3MF, 3MJ or VDB.</p>
                    )}
                </Card>
                <PresetCard presets={presets} />
                <LayerShape
                    values={values}
                    onValues={(chosenValues) => changes.set(chosenValues)}
                />
                <SettingsForm
                    settings={generator.settings.map((setting) => ({
                        ...setting,
                        default: fromPresets[setting.name] ?? setting.default,
                    }))}
                    values={values}
                    error={check.error}
                    onValue={(setting, value) => changes.set(withSetting(values, setting, value))}
                />
            </div>
            <div class="stack">
                <Card title="Result">
                    <PreviewSummary
                        name={name}
                        inputs={inputs}
                        preview={(result ?? check.data)?.summary}
                        error={check.error}
                        onPrinter={setPrinter}
                    >
                        <Button
                            icon="cube"
                            disabled={unusable || result !== undefined}
                            onPress={slice}
                        >
                            Slice
                        </Button>
                        <DialogButton
                            disabled={unusable}
                            dialog={
                                <SaveRecipe
                                    title={name}
                                    generator={generator.name}
                                    design={() => designOf(inputs, chosen)}
                                />
                            }
                        >
                            Save as recipe
                        </DialogButton>
                    </PreviewSummary>
                    {sent !== null && <SlicingProgress sent={sent} />}
                </Card>
                {source && (
                    <Viewer
                        source={source}
                        filamentDiameter={
                            Number(result?.summary.settings.nozzle_0_filament) || null
                        }
                    />
                )}
                {!source && check.data && (
                    <ModelView inputs={check.data.inputs} checked={check.data.summary} />
                )}
                {!source && !check.data && (
                    <Empty icon="cube" title="The bed is empty">
                        Drop a model on this page.
                    </Empty>
                )}
            </div>
        </div>
    );
}
