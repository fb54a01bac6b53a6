import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";

import { fetchJson, toForm, type Parts } from "../../api/http";
import type { Generator } from "../../api/types";
import { Card } from "../../ui/basics";
import { Button, FileButton } from "../../ui/Button";
import { DialogButton } from "../../ui/dialogs";
import { useDropTarget } from "../../ui/dropTarget";
import { capitalize } from "../../ui/format";
import { guessFileRole, FILE_ROLE_LABELS } from "../input-files/chosenFiles";
import { GeneratorResult, useExactPreview } from "../preview/GeneratorResult";
import { SaveRecipe } from "../recipes/SaveRecipe";
import { SettingsForm, withSetting, type SettingValues } from "../settings-form/SettingsForm";
import { profileFile } from "../vase-studio/design";

const OPTIONAL_FILE_ROLES = ["config", "start", "end"];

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
    const labels: Record<string, string> = FILE_ROLE_LABELS;
    return (
        <Card title="Files">
            {[main, ...OPTIONAL_FILE_ROLES].filter(Boolean).map((role) => {
                const label = labels[role] ?? capitalize(role);
                const inSentence = label.charAt(0).toLowerCase() + label.slice(1);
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
                                label={`Remove the ${inSentence}`}
                                onPress={() => onFile(role, null)}
                            />
                        )}
                        <FileButton single onFiles={([file]) => onFile(role, file ?? null)}>
                            Choose<span class="unseen"> the {inSentence}</span>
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
            const role = await guessFileRole(file);
            setFile(OPTIONAL_FILE_ROLES.includes(role) ? role : generator.input || role, file);
        }
    });

    const inputs = useMemo<Parts>(
        () => ({ generator: generator.name, printer, settings: JSON.stringify(values), ...files }),
        [generator, printer, values, files],
    );
    const complete = generator.input === "" || Boolean(files[generator.input]);
    const preview = useExactPreview(inputs, complete);
    const name = files[generator.input]?.name.replace(/\.[^.]*$/, "") ?? generator.name;
    const fileRows = <FileRows main={generator.input} files={files} onFile={setFile} />;
    // As the server has read them, whatever form the files had.
    const design = async (): Promise<object> => {
        const { settings, outline } = await fetchJson(
            "POST",
            "/preview",
            toForm({ ...inputs, printer: null }),
        );
        const [start, end] = await Promise.all(
            [files.start, files.end].map(async (file) => file?.text()),
        );
        return {
            generator: generator.name,
            settings,
            profile: outline && profileFile(outline.profile),
            start,
            end,
        };
    };

    return (
        <div class="columns columns-even">
            <div class="stack">
                {generator.input !== "" && fileRows}
                <SettingsForm
                    settings={generator.settings}
                    values={values}
                    error={preview.error}
                    onValue={(setting, value) => setValues(withSetting(values, setting, value))}
                />
                {generator.input === "" && fileRows}
            </div>
            <GeneratorResult
                name={name}
                inputs={inputs}
                preview={preview}
                onPrinter={setPrinter}
                hint={
                    complete ? undefined : `Choose a ${generator.input}, or drop one on this page.`
                }
            >
                <DialogButton
                    disabled={!preview.data || preview.error !== null}
                    dialog={<SaveRecipe title={name} generator={generator.name} design={design} />}
                >
                    Save as recipe
                </DialogButton>
            </GeneratorResult>
        </div>
    );
}
