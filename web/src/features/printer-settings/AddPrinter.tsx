import type { JSX } from "preact";

import { call } from "../../api/socket";
import type { Schemas } from "../../api/types";
import { ErrorNote } from "../../ui/basics";
import { FormDialog } from "../../ui/dialogs";
import { Input } from "../../ui/fields";
import type { Values } from "../../ui/Form";
import { Fields, readFields } from "./Fields";
import { useSchemas } from "./schema";

/** The server has no default for it. */
const USUAL = { bed: [220, 220, 250] };

export function AddPrinter(): JSX.Element {
    const { fieldsOf, error } = useSchemas();
    const fields = fieldsOf("NewPrinter").filter(
        ({ name, section, isRequired }) =>
            name !== "name" && (isRequired || name === "baud" || section === "Machine"),
    );
    const submit = (values: Values): Promise<unknown> => {
        const settings = { name: values.text("name"), ...readFields(fields, values) };
        return call("printers.create", settings as Schemas["NewPrinter"]);
    };
    // The name does not wait for the schema, so that it takes the focus as the dialog opens.
    return (
        <FormDialog title="Add a printer" submit="Add" onSubmit={submit}>
            <Input label="Name" name="name" required />
            <Fields fields={fields} current={USUAL} />
            <ErrorNote message={error} />
        </FormDialog>
    );
}
