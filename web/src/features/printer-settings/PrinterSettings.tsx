import type { JSX } from "preact";

import { useQuery } from "../../api/query";
import { call } from "../../api/socket";
import type { Printer } from "../../api/types";
import { Card, ErrorNote } from "../../ui/basics";
import { Button } from "../../ui/Button";
import { ConfirmButton } from "../../ui/dialogs";
import { Input } from "../../ui/fields";
import { Form, type Values } from "../../ui/Form";
import { goTo, linkTo } from "../../ui/route";
import { announce } from "../../ui/toasts";
import { Fields, readFields, type FieldsProps } from "./Fields";
import { useSchemas, type Field } from "./schema";

/** Every other section goes to the right. */
const LEFT_SECTIONS = ["General", "Machine", "Connection"];

interface Props {
    printer: Printer;
}

interface PartProps extends FieldsProps {
    printer: Printer;
    title: string;
    method: "printers.update" | "cameras.update";
}

/** Each part is saved by itself, because only some may change while a job runs. */
function Part({ title, method, ...shown }: PartProps): JSX.Element {
    const save = async (values: Values): Promise<void> => {
        await call(method, { id: shown.printer.id, ...readFields(shown.fields, values) });
        announce("Saved.");
    };
    return (
        <Card title={title}>
            <Form submit="Save" onSubmit={save}>
                <Fields {...shown} />
            </Form>
        </Card>
    );
}

function CameraPart({ printer, fields }: Props & { fields: Field[] }): JSX.Element | null {
    const camera = useQuery("cameras.get", { id: printer.id }).data;
    return camera ? (
        <Part title="Camera" method="cameras.update" current={camera} {...{ printer, fields }} />
    ) : null;
}

function ForClients({ printer: { id, isDefault } }: Props): JSX.Element {
    const makeDefault = !isDefault && (
        <Button onPress={() => call("printers.makeDefault", { id })}>Make it the default</Button>
    );
    return (
        <Card title="For slicers" actions={makeDefault}>
            <p>
                Choose OctoPrint as the host type, with this address and a{" "}
                <a href={linkTo("admin", "keys")}>key</a>.
                {isDefault &&
                    " As the default printer, it also answers at Spinneret's own address."}
            </p>
            <Input
                label="Address"
                readOnly
                value={new URL(`printers/${id}/`, document.baseURI).href}
            />
        </Card>
    );
}

export function PrinterSettings({ printer }: Props): JSX.Element {
    const { fieldsOf, error } = useSchemas();
    const fields = fieldsOf("PrinterSettings");
    const sections = [...new Set(fields.map(({ section }) => section))];
    const part = (section: string): JSX.Element => (
        <Part
            key={section}
            title={section === "General" ? "In the farm" : section}
            fields={fields.filter((field) => field.section === section)}
            current={printer}
            printer={printer}
            method="printers.update"
        />
    );
    return (
        <>
            <div class="row">
                <h2 class="grow">{printer.name}</h2>
                <a class="button" href={linkTo("printers", printer.id)}>
                    Open its controls
                </a>
                <ConfirmButton
                    kind="danger-outline"
                    question={`Remove ${printer.name}?`}
                    consequence="Its heaters are turned off, and its settings are forgotten."
                    answer="Remove it"
                    onConfirm={() =>
                        call("printers.delete", { id: printer.id }).then(() => goTo("admin"))
                    }
                >
                    Remove
                </ConfirmButton>
            </div>
            <ErrorNote message={error} />
            {fields.length > 0 && (
                <div class="columns columns-even">
                    <div class="stack">
                        {LEFT_SECTIONS.map(part)}
                        <CameraPart printer={printer} fields={fieldsOf("CameraSettings")} />
                        <ForClients printer={printer} />
                    </div>
                    <div class="stack">
                        {sections.filter((section) => !LEFT_SECTIONS.includes(section)).map(part)}
                    </div>
                </div>
            )}
        </>
    );
}
