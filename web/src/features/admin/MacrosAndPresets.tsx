import type { JSX } from "preact";

import { usePrinters } from "../../api/fleet";
import { useQuery } from "../../api/query";
import { call } from "../../api/socket";
import type { Macro, Preset } from "../../api/types";
import { Card, ErrorNote } from "../../ui/basics";
import { DialogButton, FormDialog } from "../../ui/dialogs";
import { Input, Select, TextArea } from "../../ui/fields";
import type { Values } from "../../ui/Form";
import { capitalize, joinFacts } from "../../ui/format";
import { usePrinterOptions } from "../print-options/printOptions";
import { Entry } from "./Entry";

interface ListProps<T> {
    kind: "macro" | "preset";
    about: string;
    describe: (item: T) => string;
    /** All but the name. */
    fields: (item?: T) => JSX.Element;
    read: (values: Values) => Omit<T, "name">;
}

/** One of the two lists, which the API takes only whole. */
function List<T extends { name: string }>({
    kind,
    about,
    describe,
    fields,
    read,
}: ListProps<T>): JSX.Element {
    const list = `${kind}s`;
    const { data: items = [], error, reload } = useQuery<T[]>(`${list}.list`);
    const replace = (index: number, replacement: object[]): Promise<void> =>
        call(`${list}.set`, {
            [list]: [...items.slice(0, index), ...replacement, ...items.slice(index + 1)],
        }).then(reload);
    const editor = (index: number): JSX.Element => (
        <FormDialog
            title={items[index]?.name ?? `Add a ${kind}`}
            submit="Save"
            onSubmit={(values) => replace(index, [{ name: values.text("name"), ...read(values) }])}
        >
            <Input label="Name" name="name" initial={items[index]?.name} required />
            {fields(items[index])}
        </FormDialog>
    );
    return (
        <Card
            title={capitalize(list)}
            actions={<DialogButton dialog={editor(items.length)}>Add a {kind}</DialogButton>}
        >
            <p class="muted">{about}</p>
            <ErrorNote message={error} />
            <ul class="rows">
                {items.map((item, index) => (
                    <Entry
                        key={index}
                        name={item.name}
                        about={describe(item)}
                        editor={editor(index)}
                        removal={{
                            verb: "Remove",
                            consequence: "Its button leaves the printers' pages.",
                            onConfirm: () => replace(index, []),
                        }}
                    />
                ))}
            </ul>
        </Card>
    );
}

export function MacrosAndPresets(): JSX.Element {
    const printers = usePrinters();
    const printerOptions = usePrinterOptions("Every printer");
    return (
        <div class="columns columns-even">
            <List<Macro>
                kind="macro"
                about="Buttons that send G-code."
                describe={({ commands, printer }) =>
                    joinFacts(printers.find(({ id }) => id === printer)?.name, commands.join(", "))
                }
                fields={(macro) => (
                    <>
                        <TextArea
                            code
                            label="G-code"
                            name="commands"
                            initial={macro?.commands.join("\n")}
                        />
                        <Select
                            label="Printer"
                            name="printer"
                            initial={macro?.printer}
                            options={printerOptions}
                        />
                    </>
                )}
                read={(values) => ({
                    commands: values.text("commands").split(/\r?\n/),
                    printer: values.number("printer") || null,
                })}
            />
            <List<Preset>
                kind="preset"
                about="Buttons that heat the nozzle and the bed."
                describe={({ nozzle, bed }) => `Nozzle ${nozzle} °C, bed ${bed} °C`}
                fields={(preset) => (
                    <div class="fields">
                        <Input
                            label="Nozzle"
                            unit="°C"
                            name="nozzle"
                            type="number"
                            initial={preset?.nozzle}
                            required
                        />
                        <Input
                            label="Bed"
                            unit="°C"
                            name="bed"
                            type="number"
                            initial={preset?.bed}
                            required
                        />
                    </div>
                )}
                read={(values) => ({ nozzle: values.number("nozzle"), bed: values.number("bed") })}
            />
        </div>
    );
}
