import type { JSX, TargetedEvent } from "preact";
import { useState } from "preact/hooks";

import { useAction } from "../action";
import { call } from "../api";
import {
    addChosen,
    buildForm,
    guessRole,
    hasPlates,
    isMain,
    ROLE_LABELS,
    type ChosenFile,
    type Role,
} from "../chosenFiles";
import { formatBytes } from "../format";
import type { Printer } from "../types";
import { ErrorNote, Field, onSubmit } from "./basics";
import { DropZone } from "./DropZone";

interface RowProps {
    chosen: ChosenFile;
    /** Gets what stands in its place: nothing, or the file with another role. */
    onChange: (replacement: ChosenFile[]) => void;
}

function ChosenRow({ chosen: { file, role }, onChange }: RowProps): JSX.Element {
    const changeRole = (event: TargetedEvent<HTMLSelectElement>): void => {
        onChange([{ file, role: event.currentTarget.value as Role }]);
    };
    const remove = (): void => {
        onChange([]);
    };
    return (
        <li class="chosen">
            <span class="titled">
                {file.name} <span class="muted small figures">{formatBytes(file.size)}</span>
            </span>
            <select aria-label={`Use ${file.name} as`} value={role} onChange={changeRole}>
                {Object.entries(ROLE_LABELS).map(([value, label]) => (
                    <option key={value} value={value}>
                        {label}
                    </option>
                ))}
            </select>
            <button type="button" class="quiet" aria-label={`Remove ${file.name}`} onClick={remove}>
                ✕
            </button>
        </li>
    );
}

export function NewJob({ printers }: { printers: Printer[] }): JSX.Element {
    const action = useAction();
    const [chosen, setChosen] = useState<ChosenFile[]>([]);
    const [progress, setProgress] = useState<number | null>(null);
    const mains = chosen.filter(isMain);

    const add = (files: File[]): void => {
        action.run(async () => {
            for (const file of files) {
                const role = await guessRole(file);
                setChosen((known) => addChosen(known, { file, role }));
            }
        });
    };
    const replace = (old: ChosenFile) => (replacement: ChosenFile[]) => {
        action.clearError();
        setChosen((known) => known.flatMap((item) => (item === old ? replacement : item)));
    };
    const upload = async (field: (name: string) => string): Promise<void> => {
        try {
            for (const main of mains) {
                await call("POST", "/jobs", buildForm(main, chosen, field), setProgress);
                // If a later one is refused, a second try must not queue this one again.
                replace(main)([]);
            }
            setChosen([]);
        } finally {
            setProgress(null);
        }
    };
    const submit = onSubmit((value) => {
        action.run(() => upload(value));
    });

    return (
        <section class="stack" aria-label="New job">
            <h2 class="section-head">New job</h2>
            <form class="card stack" onSubmit={submit}>
                <DropZone onFiles={add} />
                {chosen.length > 0 && (
                    <>
                        <ul class="stack stack-tight">
                            {chosen.map((item) => (
                                <ChosenRow
                                    key={item.file.name}
                                    chosen={item}
                                    onChange={replace(item)}
                                />
                            ))}
                        </ul>
                        {mains.length === 0 && <p class="muted">Add a profile to go with this.</p>}
                        <div class="fields">
                            <Field label="Post-processing">
                                <input
                                    name="postProcess"
                                    placeholder="None, or such as: pause z=5"
                                    autocapitalize="none"
                                />
                            </Field>
                            {chosen.some(hasPlates) && (
                                <Field label="Plate">
                                    <input
                                        name="plate"
                                        type="number"
                                        min="1"
                                        placeholder="The first"
                                    />
                                </Field>
                            )}
                        </div>
                        <div class="fields">
                            <Field label="Printer">
                                <select name="printer">
                                    <option value="">Any that fits</option>
                                    {printers.map(({ id, name }) => (
                                        <option key={id} value={id}>
                                            {name}
                                        </option>
                                    ))}
                                </select>
                            </Field>
                            <button
                                type="submit"
                                class="primary"
                                disabled={action.busy || mains.length === 0}
                            >
                                {mains.length > 1 ? `Queue ${mains.length} jobs` : "Add to queue"}
                            </button>
                        </div>
                    </>
                )}
                {progress !== null && <progress value={progress} aria-label="Upload" />}
                <ErrorNote message={action.error} />
            </form>
        </section>
    );
}
