import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

import { fetchBlob, fetchJson, saveAs, toForm, type Parts } from "../../api/http";
import type { Preview } from "../../api/types";
import { ErrorNote, Facts } from "../../ui/basics";
import { Button } from "../../ui/Button";
import { DialogButton } from "../../ui/dialogs";
import { Select } from "../../ui/fields";
import { formatDuration, formatFilament } from "../../ui/format";
import { PrintDialog, usePrinterOptions } from "../print-options/printOptions";
import { withoutPlace } from "../settings-form/SettingsForm";
import type { Source } from "../viewer/Canvas";

const SETTLE_MS = 350;

/** `value` once it has stopped changing, for work that is too slow to follow each step. */
export function useSettled<T>(value: T): T {
    const [settled, setSettled] = useState(value);
    useEffect(() => {
        const timer = setTimeout(() => setSettled(value), SETTLE_MS);
        return () => clearTimeout(timer);
    }, [value]);
    return settled;
}

export function sourceOf(inputs: Parts): Source {
    return (form) => fetchBlob("POST", `/preview/${form}`, toForm(inputs));
}

export interface PreviewSummaryProps {
    name: string;
    /** The generator's inputs, with the printer that they are for. */
    inputs: Parts;
    preview: Preview | undefined;
    error: string | null;
    onPrinter: (id: string | null) => void;
    /** In place of making a job of the inputs. */
    queue?: (options: Parts) => Promise<unknown>;
    /** More buttons. */
    children?: ComponentChildren;
}

/** What a design would cost, what is wrong with it, and the ways to get it. */
export function PreviewSummary({
    name,
    inputs,
    preview,
    error,
    onPrinter,
    queue,
    children,
}: PreviewSummaryProps): JSX.Element {
    const printer = Number(inputs.printer) || "";
    const unusable = preview === undefined || error !== null;
    // A model has none until it is sliced.
    const lacksFigures = unusable || preview.seconds === 0;
    const queueInputs = (options: Parts): Promise<unknown> =>
        fetchJson(
            "POST",
            "/jobs",
            toForm({ name, ...options, ...inputs, printer: options.printer ?? null }),
        );
    const download = async (): Promise<void> => {
        saveAs(`${name}.gcode`, await fetchBlob("POST", "/preview/gcode", toForm(inputs)));
    };
    const downloadModel = async (format: string): Promise<void> => {
        saveAs(
            `${name}.${format}`,
            await fetchBlob("POST", "/preview/model", toForm({ ...inputs, format })),
        );
    };
    return (
        <>
            <Facts
                large
                of={{
                    Time: lacksFigures ? "–" : formatDuration(preview.seconds),
                    "Weight in PLA": lacksFigures ? "–" : `${preview.grams.toFixed(1)} g`,
                    Filament: lacksFigures ? "–" : formatFilament(preview.filamentMm),
                }}
            />
            {!unusable && preview.facts.length > 0 && (
                <Facts
                    of={Object.fromEntries(preview.facts.map(({ title, value }) => [title, value]))}
                />
            )}
            <Select
                label="Target printer"
                options={usePrinterOptions("None: use the settings")}
                value={printer}
                onValue={(id) => onPrinter(id || null)}
            />
            <div class="row">
                <DialogButton
                    kind="primary"
                    disabled={unusable}
                    dialog={
                        <PrintDialog
                            name={name}
                            printer={Number(printer)}
                            queue={queue ?? queueInputs}
                        />
                    }
                >
                    Print
                </DialogButton>
                <Button
                    icon="download"
                    label="Download the G-code"
                    disabled={unusable}
                    onPress={download}
                >
                    G-code
                </Button>
                {preview?.modelFormats.map((format) => (
                    <Button
                        key={format}
                        icon="download"
                        label={`Download the ${format.toUpperCase()}`}
                        onPress={() => downloadModel(format)}
                    >
                        {format.toUpperCase()}
                    </Button>
                ))}
                {children}
            </div>
            <ErrorNote message={error && withoutPlace(error)} />
            {!unusable &&
                preview.warnings.map((warning) => (
                    <p key={warning} class="note note-attention small">
                        {withoutPlace(warning)}
                    </p>
                ))}
        </>
    );
}
