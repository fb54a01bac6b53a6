import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

import { fetchJson, toForm } from "../api/http";
import { formatBytes, formatCount } from "../format";
import { useRoute } from "../route";
import { attempt, Button, FileButton } from "../ui/Button";
import { FormDialog } from "../ui/dialogs";
import { useDropTarget } from "../ui/dropTarget";
import { Select } from "../ui/fields";
import type { Values } from "../ui/Form";
import { announce } from "../ui/toasts";
import {
    addChosen,
    guessRole,
    hasPlates,
    isMain,
    partsFor,
    ROLE_LABELS,
    type ChosenFile,
    type Role,
} from "./chosenFiles";
import { PrintOptions, readPrintOptions } from "./printOptions";

interface RowProps {
    chosen: ChosenFile;
    /** Gets what stands in its place: nothing, or the file with another role. */
    onChange: (replacement: ChosenFile[]) => void;
}

function ChosenRow({ chosen: { file, role }, onChange }: RowProps): JSX.Element {
    return (
        <li class="row row-fixed">
            <span class="grow">
                {file.name} <span class="muted small figures">{formatBytes(file.size)}</span>
            </span>
            <Select
                label={`Use ${file.name} as`}
                bare
                options={Object.entries(ROLE_LABELS)}
                value={role}
                onValue={(other) => onChange([{ file, role: other as Role }])}
            />
            <Button
                kind="quiet"
                icon="close"
                label={`Remove ${file.name}`}
                onPress={() => onChange([])}
            />
        </li>
    );
}

export function NewJob({ dropped = [] }: { dropped?: File[] }): JSX.Element {
    const [section, shownId] = useRoute();
    const [chosen, setChosen] = useState<ChosenFile[]>([]);
    const [progress, setProgress] = useState<number | null>(null);
    const mains = chosen.filter(isMain);

    const add = async (files: File[]): Promise<void> => {
        for (const file of files) {
            const role = await guessRole(file);
            setChosen((known) => addChosen(known, { file, role }));
        }
    };
    useDropTarget("Drop to add to the job", add);
    useEffect(() => void attempt(() => add(dropped)), []);
    const replace = (old: ChosenFile) => (replacement: ChosenFile[]) => {
        setChosen((known) => known.flatMap((item) => (item === old ? replacement : item)));
    };
    const upload = async (values: Values): Promise<void> => {
        if (mains.length === 0) {
            throw new Error("Add G-code, or a vase's profile.");
        }
        try {
            for (const main of mains) {
                const plate = hasPlates(main) ? values.optional("plate") : null;
                await fetchJson(
                    "POST",
                    "/jobs",
                    toForm({ ...readPrintOptions(values), plate, ...partsFor(main, chosen) }),
                    setProgress,
                );
                // If a later one is refused, a second try must not queue this one again.
                replace(main)([]);
            }
        } finally {
            setProgress(null);
        }
        announce(
            `${formatCount(mains.length * values.number("copies"), "job")} added to the queue.`,
        );
    };

    return (
        <FormDialog title="New job" submit="Add to queue" onSubmit={upload}>
            <FileButton class="drop-zone" onFiles={add}>
                <strong>Drop files here, or choose them</strong>
                <span class="muted small">Ready G-code, or a vase's profile with its config</span>
            </FileButton>
            {chosen.length > 0 && (
                <ul class="stack stack-tight">
                    {chosen.map((item) => (
                        <ChosenRow key={item.file.name} chosen={item} onChange={replace(item)} />
                    ))}
                </ul>
            )}
            <PrintOptions
                printer={section === "printers" ? Number(shownId) : null}
                hasPlates={chosen.some(hasPlates)}
            />
            {progress !== null && <progress value={progress} aria-label="Upload" />}
        </FormDialog>
    );
}
