import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo } from "preact/hooks";

import { usePrinter } from "../../api/fleet";
import { fetchJson, saveAs, toForm, type Parts } from "../../api/http";
import { useLatest } from "../../api/query";
import { call } from "../../api/socket";
import { rememberedStore, useStore } from "../../api/store";
import type { Generator, Outline, Preview } from "../../api/types";
import { Card } from "../../ui/basics";
import { Button, FileButton } from "../../ui/Button";
import { DialogButton } from "../../ui/dialogs";
import { useDropTarget } from "../../ui/dropTarget";
import { Input } from "../../ui/fields";
import { announce, announceFailure } from "../../ui/toasts";
import { guessFileRole } from "../input-files/chosenFiles";
import { PreviewSummary, sourceOf, useSettled } from "../preview/PreviewSummary";
import { SaveRecipe } from "../recipes/SaveRecipe";
import { SettingsForm, withSetting } from "../settings-form/SettingsForm";
import { Canvas, ServerThumbnail, useViewport } from "../viewer/Canvas";
import {
    configFile,
    FIRST_DESIGN,
    inputsOf,
    MOST_POINTS,
    profileFile,
    STEP_SETTINGS,
    withLoadedConfig,
    withLoadedProfile,
    type Design,
} from "./design";
import { FanSpeedTable } from "./FanSpeedTable";
import { Gallery } from "./Gallery";
import { ProfileEditor } from "./ProfileEditor";
import { useUndo } from "./useUndo";

/** On this bed any profile fits, so that one which is too large can be opened and made smaller. */
const LARGEST_BED = JSON.stringify({ bedsizeX: 5000, bedsizeY: 5000 });

const draft = rememberedStore("design", FIRST_DESIGN);
const madeFor = rememberedStore<string | null>("madeFor", null);

/** The server reads the files, so they may be in any form that it takes. */
async function withFiles(design: Design, files: File[]): Promise<Design> {
    const read = async (parts: Parts): Promise<Preview> => {
        const preview = await fetchJson("POST", "/preview", toForm(parts));
        // The other warnings are about the shape, and stand beside it.
        const isAboutFile = (warning: string): boolean =>
            files.some(({ name }) => warning.startsWith(name));
        preview.warnings.filter(isAboutFile).forEach(announceFailure);
        return preview;
    };
    let loaded = design;
    for (const file of files) {
        const role = await guessFileRole(file);
        if (role === "config") {
            // The server reads a config only with a profile, and the present one may not suit it.
            const preview = await read({ profile: profileFile(loaded.points), config: file }).catch(
                () => read({ profile: "[4, 0] [4, 1]", config: file }),
            );
            loaded = withLoadedConfig(loaded, preview.settings);
        } else if (role === "profile") {
            const preview = await read({ profile: file, settings: LARGEST_BED });
            loaded = withLoadedProfile(loaded, preview, file.name);
            if ((preview.outline?.profile.length ?? 0) > MOST_POINTS) {
                announce(
                    `${file.name} has been reduced to ${loaded.points.length} points, so that they can be dragged.`,
                );
            }
        } else {
            throw new Error(`${file.name} is no profile or config. Use New job to print it.`);
        }
    }
    return loaded;
}

/** `validInputs` are the last inputs that the server has taken. */
function VaseView({
    outline,
    validInputs,
}: {
    outline: Outline | null;
    validInputs: Parts | undefined;
}): JSX.Element {
    const viewportState = useViewport();
    const { ready, fault } = viewportState;
    const scene = useMemo(() => ready && new ready.engine.VaseScene(ready.viewport), [ready]);
    const source = useMemo(() => validInputs && sourceOf(validInputs), [validInputs]);
    useLayoutEffect(() => {
        if (outline) {
            scene?.show(outline);
        }
    }, [scene, outline]);
    if (fault === undefined) {
        return <Canvas viewportState={viewportState} />;
    }
    return source ? <ServerThumbnail source={source} why={fault} /> : <div class="viewport" />;
}

export function VaseStudio({ spin }: { spin: Generator }): JSX.Element {
    const editor = useUndo(draft.value);
    const design = editor.value;
    const printer = usePrinter(Number(useStore(madeFor)))?.id;
    const inputs = useMemo(() => ({ ...inputsOf(design), printer }), [design, printer]);
    const quick = useLatest(() => call("previews.summary", inputs), [inputs]);
    // Acceleration takes the server longer to work out, so that waits for the end of a drag.
    const settled = useSettled(inputs);
    const exact = useLatest(
        async () => ({
            inputs: settled,
            preview: await call("previews.summary", { ...settled, exact: true }),
        }),
        [settled],
    ).data;
    const preview = exact?.inputs === inputs ? exact.preview : quick.data;
    const outline = quick.data?.outline ?? null;
    useEffect(() => draft.set(design), [design]);

    const open = async (files: File[]): Promise<void> =>
        editor.change(await withFiles(design, files));
    useDropTarget("Drop to open in the studio", open);
    const tools = (
        <>
            <Button
                icon="undo"
                label="Undo"
                disabled={!editor.undo}
                onPress={() => editor.undo?.()}
            />
            <Button
                icon="redo"
                label="Redo"
                disabled={!editor.redo}
                onPress={() => editor.redo?.()}
            />
            <Button onPress={() => editor.change(FIRST_DESIGN)}>New</Button>
            <FileButton onFiles={open}>Open</FileButton>
        </>
    );
    const name = design.name.trim() || FIRST_DESIGN.name;
    const asRecipe = (): Promise<object> => Promise.resolve(inputsOf(design));
    return (
        <div class="studio">
            <Gallery onPick={editor.change} />
            <Card title="Shape" actions={tools}>
                <ProfileEditor editor={editor} outline={outline} refused={quick.error !== null} />
            </Card>
            <section class="card stack" aria-label="Preview">
                <VaseView outline={outline} validInputs={exact?.inputs} />
                <PreviewSummary
                    name={name}
                    inputs={inputs}
                    preview={preview}
                    error={quick.error}
                    onPrinter={(id) => madeFor.set(id)}
                >
                    <Button
                        icon="download"
                        label="Download the profile"
                        onPress={() => saveAs(`${name}.data`, profileFile(design.points))}
                    >
                        Profile
                    </Button>
                    <Button
                        icon="download"
                        label="Download the config"
                        onPress={() => saveAs(`${name}.json`, configFile(design, 4))}
                    >
                        Config
                    </Button>
                    <DialogButton
                        disabled={quick.error !== null}
                        dialog={<SaveRecipe title={name} generator="spin" design={asRecipe} />}
                    >
                        Save as recipe
                    </DialogButton>
                </PreviewSummary>
            </section>
            <SettingsForm
                settings={spin.settings.filter(
                    (setting) => ![...STEP_SETTINGS, "smooth"].includes(setting.name),
                )}
                values={design.settings}
                error={quick.error}
                onValue={(setting, value) =>
                    editor.change(
                        { ...design, settings: withSetting(design.settings, setting, value) },
                        setting,
                    )
                }
            />
            <div class="stack">
                <FanSpeedTable editor={editor} />
                <div class="card">
                    <Input
                        label="Name of the vase"
                        value={design.name}
                        onValue={(typed) => editor.change({ ...design, name: typed }, "name")}
                    />
                </div>
            </div>
        </div>
    );
}
