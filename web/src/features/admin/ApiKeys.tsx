import type { JSX } from "preact";

import { useQuery } from "../../api/query";
import { call } from "../../api/socket";
import { ROLES } from "../../api/types";
import { Card, ErrorNote } from "../../ui/basics";
import { Button } from "../../ui/Button";
import { closeDialog, Dialog, DialogButton, FormDialog, openDialog } from "../../ui/dialogs";
import { Input } from "../../ui/fields";
import type { Values } from "../../ui/Form";
import { formatMoment, joinFacts } from "../../ui/format";
import { Entry } from "./Entry";
import { ROLE_TITLES, RoleField } from "./Users";

function NewKey({ onMade }: { onMade: () => void }): JSX.Element {
    const submit = async (values: Values): Promise<void> => {
        const { name, key } = await call("keys.create", {
            name: values.text("name"),
            role: values.choice("role", ROLES),
        });
        onMade();
        openDialog(
            <Dialog title={`API key for ${name}`}>
                <Input
                    label="Key"
                    readOnly
                    value={key}
                    help="Copy it now. It is shown only this once."
                />
                <div class="row row-end">
                    <Button kind="primary" onPress={closeDialog}>
                        I have copied it
                    </Button>
                </div>
            </Dialog>,
        );
    };
    return (
        <FormDialog title="Create an API key" submit="Create" onSubmit={submit}>
            <Input
                label="Name"
                name="name"
                placeholder="Such as: PrusaSlicer on the laptop"
                required
            />
            <RoleField />
        </FormDialog>
    );
}

export function ApiKeys(): JSX.Element {
    const { data: keys, error, reload } = useQuery("keys.list", {}, { everyMs: 3000 });
    return (
        <Card
            title="API keys"
            actions={
                <DialogButton kind="primary" dialog={<NewKey onMade={reload} />}>
                    Create an API key
                </DialogButton>
            }
        >
            <p class="muted">
                Slicers and scripts sign in with an API key. Cura and Home Assistant can ask for
                their own: the request shows at the top of every page, and the key that you allow is
                listed here.
            </p>
            <ErrorNote message={error} />
            <ul class="rows">
                {keys?.map(({ id, name, role, lastUsedAt = null }) => (
                    <Entry
                        key={id}
                        name={name}
                        about={joinFacts(
                            ROLE_TITLES[role],
                            lastUsedAt === null
                                ? "never used"
                                : `last used ${formatMoment(lastUsedAt)}`,
                        )}
                        removal={{
                            verb: "Revoke",
                            consequence: "Whatever uses it is locked out at once.",
                            onConfirm: () => call("keys.delete", { id }).then(reload),
                        }}
                    />
                ))}
            </ul>
        </Card>
    );
}
