import type { JSX } from "preact";

import { usePrinters } from "../../api/fleet";
import { useQuery, type Query } from "../../api/query";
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
    query: Query<T[]>;
    store: (items: T[]) => Promise<unknown>;
    describe: (item: T) => string;
    /** All but the name. */
    fields: (item?: T) => JSX.Element;
    read: (values: Values) => T;
}

/** One of the two lists, which the API takes only whole. */
function List<T extends { name: string }>({
    kind,
    about,
    query: { data: items = [], error, reload },
    store,
    describe,
    fields,
    read,
}: ListProps<T>): JSX.Element {
    const replace = (index: number, replacement: T[]): Promise<void> =>
        store([...items.slice(0, index), ...replacement, ...items.slice(index + 1)]).then(reload);
    const editor = (index: number): JSX.Element => (
        <FormDialog
            title={items[index]?.name ?? `Add a ${kind}`}
            submit="Save"
            onSubmit={(values) => replace(index, [read(values)])}
        >
            <Input label="Name" name="name" initial={items[index]?.name} required />
            {fields(items[index])}
        </FormDialog>
    );
    return (
        <Card
            title={capitalize(`${kind}s`)}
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
    const macros = useQuery("macros.list");
    const presets = useQuery("presets.list");
    const printers = usePrinters();
    const printerOptions = usePrinterOptions("Every printer");
    return (
        <div class="columns columns-even">
            <List<Macro>
                kind="macro"
                query={macros}
                store={(items) => call("macros.set", { macros: items })}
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
                    name: values.text("name"),
                    commands: values.text("commands").split(/\r?\n/),
                    printer: values.number("printer") || null,
                })}
            />
            <List<Preset>
                kind="preset"
                query={presets}
                store={(items) => call("presets.set", { presets: items })}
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
                read={(values) => ({
                    name: values.text("name"),
                    nozzle: values.number("nozzle"),
                    bed: values.number("bed"),
                })}
            />
        </div>
    );
}
