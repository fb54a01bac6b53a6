import type { JSX } from "preact";

import { usePrinters } from "../../api/fleet";
import type { Parts } from "../../api/http";
import { useQuery } from "../../api/query";
import { call } from "../../api/socket";
import { DialogButton, FormDialog } from "../../ui/dialogs";
import { Check, Input, Select, type Option } from "../../ui/fields";
import type { Values } from "../../ui/Form";
import { formatCount } from "../../ui/format";
import { announce } from "../../ui/toasts";

export function usePrinterOptions(none: string): Option[] {
    return [["", none], ...usePrinters().map(({ id, name }): Option => [id, name])];
}

export function PostProcessField({
    label,
    initial,
}: {
    label: string;
    initial?: string | null;
}): JSX.Element {
    const steps = useQuery("postProcessors.list").data ?? [];
    const help = `Steps, with commas between: ${steps.map(({ name }) => name).join(", ")}.`;
    return (
        <Input
            label={label}
            name="postProcess"
            initial={initial}
            placeholder="Such as: pause z=5, weld"
            help={help}
        />
    );
}

interface Props {
    printer?: number | null;
    hasPlates?: boolean;
}

/** The fields that every way of making a job has. */
export function PrintOptions({ printer, hasPlates }: Props): JSX.Element {
    return (
        <>
            <div class="fields">
                <Select
                    label="Printer"
                    name="printer"
                    initial={printer}
                    options={usePrinterOptions("Any matching printer")}
                />
                <Input
                    label="Copies"
                    name="copies"
                    type="number"
                    step={1}
                    min={1}
                    initial={1}
                    required
                />
                {hasPlates && (
                    <Input
                        label="Plate"
                        name="plate"
                        type="number"
                        step={1}
                        min={1}
                        placeholder="The first"
                    />
                )}
            </div>
            <Check label="Hold it in the queue until I release it" name="held" />
            <details>
                <summary>More options</summary>
                <div class="stack">
                    <div class="fields">
                        <Input
                            label="Priority"
                            name="priority"
                            type="number"
                            step={1}
                            placeholder="0"
                            help="Higher goes first."
                        />
                        <Input label="Material" name="material" placeholder="From the file" />
                    </div>
                    <Input
                        label="Tags"
                        name="tags"
                        help="Only a printer with all of them takes it."
                    />
                    <PostProcessField label="Post-processing" />
                </div>
            </details>
        </>
    );
}

/** What is left empty is left out, so that a reprint keeps it from the first job. */
export function readPrintOptions(values: Values): Parts {
    const names = ["copies", "plate", "priority", "material", "tags", "postProcess"];
    const given = names
        .filter((name) => values.optional(name) !== null)
        .map((name) => [name, values.text(name)] as const);
    return {
        printer: values.optional("printer"),
        held: values.flag("held"),
        ...Object.fromEntries(given),
    };
}

interface DialogProps extends Props {
    name: string;
    queue: (options: Parts) => Promise<unknown>;
}

export function PrintDialog({ name, queue, ...options }: DialogProps): JSX.Element {
    const submit = async (values: Values): Promise<void> => {
        await queue(readPrintOptions(values));
        announce(`${formatCount(values.number("copies"), "job")} added to the queue.`);
    };
    return (
        <FormDialog title={`Print ${name}`} submit="Add to queue" onSubmit={submit}>
            <PrintOptions {...options} />
        </FormDialog>
    );
}

interface Printed {
    id: number;
    name: string;
    printer: number | null;
}

/** It offers the same printer, since ready G-code may suit no other. */
export function ReprintButton({
    job: { id, name, printer },
    children,
}: {
    job: Printed;
    children?: string;
}): JSX.Element {
    const dialog = (
        <PrintDialog
            name={`${name} again`}
            printer={printer}
            queue={(options) => call("jobs.reprint", { id, ...options })}
        />
    );
    return children === undefined ? (
        <DialogButton kind="quiet" icon="copy" label={`Print ${name} again`} dialog={dialog} />
    ) : (
        <DialogButton icon="copy" dialog={dialog}>
            {children}
        </DialogButton>
    );
}
