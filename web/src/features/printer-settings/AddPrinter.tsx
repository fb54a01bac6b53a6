import type { JSX } from "preact";

import { call } from "../../api/socket";
import { FormDialog } from "../../ui/dialogs";
import { Input } from "../../ui/fields";
import type { Values } from "../../ui/Form";
import { MachineFields, PortFields, readMachine, readPort } from "./printerFields";

export function AddPrinter(): JSX.Element {
    const submit = (values: Values): Promise<unknown> =>
        call("printers.create", {
            name: values.text("name"),
            ...readPort(values),
            ...readMachine(values),
        });
    return (
        <FormDialog title="Add a printer" submit="Add" onSubmit={submit}>
            <Input label="Name" name="name" required />
            <PortFields />
            <MachineFields />
        </FormDialog>
    );
}
