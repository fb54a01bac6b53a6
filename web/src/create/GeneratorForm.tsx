import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";

import { fetchJson, toForm, type Parts } from "../api/http";
import { useLatest } from "../api/query";
import type { Generator, Preview } from "../api/types";
import { capitalize } from "../format";
import { guessRole, ROLE_LABELS } from "../jobs/chosenFiles";
import { Card, Empty } from "../ui/basics";
import { Button, FileButton } from "../ui/Button";
import { useDropTarget } from "../ui/dropTarget";
import { Viewer } from "../viewer/Viewer";
import { Outcome, sourceOf, useSettled } from "./Outcome";
import { SettingsForm, withSetting, type SettingValues } from "./SettingsForm";

const OPTIONAL_ROLES = ["config", "start", "end"];

type Files = Record<string, File | null>;

function FileRows({
    main,
    files,
    onFile,
}: {
    main: string;
    files: Files;
    onFile: (role: string, file: File | null) => void;
}): JSX.Element {
    const labels: Record<string, string> = ROLE_LABELS;
    return (
        <Card title="Files">
            {[main, ...OPTIONAL_ROLES].filter(Boolean).map((role) => {
                const label = labels[role] ?? capitalize(role);
                return (
                    <div key={role} class="row row-fixed">
                        <p class="grow">
                            {label}{" "}
                            <span class="muted small">
                                {files[role]?.name ?? (role === main ? "needed" : "optional")}
                            </span>
                        </p>
                        {files[role] && (
                            <Button
                                kind="quiet"
                                icon="close"
                                label={`Remove the ${label.toLowerCase()}`}
                                onPress={() => onFile(role, null)}
                            />
                        )}
                        <FileButton single onFiles={([file]) => onFile(role, file ?? null)}>
                            Choose<span class="unseen"> the {label.toLowerCase()}</span>
                        </FileButton>
                    </div>
                );
            })}
        </Card>
    );
}

/** Nothing here knows any one generator. */
export function GeneratorForm({ generator }: { generator: Generator }): JSX.Element {
    const [files, setFiles] = useState<Files>({});
    const [values, setValues] = useState<SettingValues>({});
    const [printer, setPrinter] = useState<string | null>(null);
    const setFile = (role: string, file: File | null): void =>
        setFiles((known) => ({ ...known, [role]: file }));
    useDropTarget(`Drop to use with ${generator.name}`, async (dropped) => {
        for (const file of dropped) {
            const role = await guessRole(file);
            setFile(OPTIONAL_ROLES.includes(role) ? role : generator.input || role, file);
        }
    });

    const inputs = useMemo<Parts>(
        () => ({ generator: generator.name, printer, settings: JSON.stringify(values), ...files }),
        [generator, printer, values, files],
    );
    const settled = useSettled(inputs);
    const complete = generator.input === "" || Boolean(settled[generator.input]);
    const preview = useLatest(async () => {
        const summary = complete
            ? await fetchJson<Preview>("POST", "/preview", toForm({ ...settled, exact: true }))
            : undefined;
        return summary && { summary, source: sourceOf(settled) };
    }, [settled]);
    const name = files[generator.input]?.name.replace(/\.[^.]*$/, "") ?? generator.name;

    return (
        <div class="columns columns-even">
            <div class="stack">
                <FileRows main={generator.input} files={files} onFile={setFile} />
                <SettingsForm
                    settings={generator.settings}
                    values={values}
                    error={preview.error}
                    onValue={(setting, value) => setValues(withSetting(values, setting, value))}
                />
            </div>
            <div class="stack">
                <Card title="Result">
                    <Outcome
                        name={name}
                        inputs={inputs}
                        preview={preview.data?.summary}
                        error={preview.error}
                        onPrinter={setPrinter}
                    />
                </Card>
                {preview.data ? (
                    <Viewer
                        source={preview.data.source}
                        filamentDiameter={
                            Number(preview.data.summary.settings.filamentDiameter) || null
                        }
                    />
                ) : (
                    <Empty icon="cube" title="No preview yet">
                        {!complete && `Choose a ${generator.input}, or drop one on this page.`}
                    </Empty>
                )}
            </div>
        </div>
    );
}
