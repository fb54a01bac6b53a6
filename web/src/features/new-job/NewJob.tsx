import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

import { fetchJson, toForm } from "../../api/http";
import { attempt, Button, FileButton } from "../../ui/Button";
import { closeDialog, FormDialog } from "../../ui/dialogs";
import { useDropTarget } from "../../ui/dropTarget";
import type { Values } from "../../ui/Form";
import { formatCount } from "../../ui/format";
import { goTo, useRoute } from "../../ui/route";
import { announce } from "../../ui/toasts";
import {
    addChosen,
    guessFileRole,
    hasPlates,
    isMain,
    partsFor,
    type ChosenFile,
} from "../input-files/chosenFiles";
import { FileList } from "../input-files/FileList";
import { PrintOptions, readPrintOptions } from "../print-options/printOptions";
import { PresetFields, usePresets } from "../slicer/presets";
import { slicerFiles } from "../slicer/slicerFiles";

export function NewJob({ dropped = [] }: { dropped?: File[] }): JSX.Element {
    const [section, shownId] = useRoute();
    const [chosen, setChosen] = useState<ChosenFile[]>([]);
    const [progress, setProgress] = useState<number | null>(null);
    const mains = chosen.filter(isMain);

    const add = async (files: File[]): Promise<void> => {
        for (const file of files) {
            const role = await guessFileRole(file);
            setChosen((known) => addChosen(known, { file, role }));
        }
    };
    useDropTarget("Drop to add to the job", add);
    useEffect(() => void attempt(() => add(dropped)), []);
    const presets = usePresets();
    const hasModel = chosen.some(({ role }) => role === "model");
    const openInSlicer = (): void => {
        slicerFiles.set(chosen.filter(({ role }) => role !== "file" && role !== "profile"));
        closeDialog();
        goTo("create", "slice");
    };
    const upload = async (values: Values): Promise<void> => {
        if (mains.length === 0) {
            throw new Error("Add G-code, a model, or a vase's profile.");
        }
        try {
            for (const main of mains) {
                const plate = hasPlates(main) ? values.optional("plate") : null;
                await fetchJson(
                    "POST",
                    "/jobs",
                    toForm({
                        ...readPrintOptions(values),
                        plate,
                        presets: main.role === "model" ? (presets.names ?? null) : null,
                        ...partsFor(main, chosen),
                    }),
                    setProgress,
                );
                // If a later one is refused, a second try must not queue this one again.
                setChosen((known) => known.filter((item) => item !== main));
            }
        } finally {
            setProgress(null);
        }
        announce(
            `${formatCount(mains.length * values.number("copies"), "job")} added to the queue.`,
        );
    };

    return (
        <FormDialog
            title="New job"
            submit="Add to queue"
            onSubmit={upload}
            beside={
                hasModel && (
                    <Button icon="cube" onPress={openInSlicer}>
                        Preview and adjust
                    </Button>
                )
            }
        >
            <FileButton class="drop-zone" onFiles={add}>
                <strong>Drop files here, or choose them</strong>
                <span class="muted small">
                    Ready G-code, a model, or a vase's profile with its config
                </span>
            </FileButton>
            <FileList
                chosen={chosen}
                roles={["file", "model", "profile", "plan", "config", "start", "end"]}
                onChange={setChosen}
            />
            {hasModel && <PresetFields presets={presets} />}
            <PrintOptions
                printer={section === "printers" ? Number(shownId) : null}
                hasPlates={chosen.some(hasPlates)}
            />
            {progress !== null && <progress value={progress} aria-label="Upload" />}
        </FormDialog>
    );
}
