import type { JSX } from "preact";

import { fetchJson } from "../../api/http";
import { session } from "../../api/session";
import { useStore } from "../../api/store";
import { Button } from "../../ui/Button";
import { closeDialog, Dialog, DialogButton, FormDialog } from "../../ui/dialogs";
import { Input, Segments } from "../../ui/fields";
import { Form, type Values } from "../../ui/Form";
import { chosenTheme } from "../../ui/theme";
import { announce } from "../../ui/toasts";

function NewPassword(): JSX.Element {
    const submit = async (values: Values): Promise<void> => {
        const passwords = {
            password: values.text("password"),
            newPassword: values.text("newPassword"),
        };
        session.set(await fetchJson("PATCH", "/session", passwords));
        announce("Your password has been changed.");
    };
    return (
        <FormDialog title="Change your password" submit="Change it" onSubmit={submit}>
            <Input
                label="Current password"
                name="password"
                type="password"
                autocomplete="current-password"
                required
            />
            <Input
                label="New password"
                name="newPassword"
                type="password"
                autocomplete="new-password"
                help="At least 8 characters."
                required
            />
        </FormDialog>
    );
}

async function signOut(): Promise<void> {
    await fetchJson("DELETE", "/session");
    session.set(null);
}

export function Account(): JSX.Element {
    const user = useStore(session);
    return (
        <Dialog title={user?.name ?? ""}>
            <Form
                submit="Sign out"
                onSubmit={signOut}
                beside={<Button onPress={closeDialog}>Go back</Button>}
            >
                <p class="muted">You have the role {user?.role}.</p>
                <Segments
                    label="Theme"
                    options={[
                        ["system", "System"],
                        ["light", "Light"],
                        ["dark", "Dark"],
                    ]}
                    value={useStore(chosenTheme)}
                    onValue={(name) => chosenTheme.set(name)}
                />
                <DialogButton dialog={<NewPassword />}>Change password</DialogButton>
            </Form>
        </Dialog>
    );
}
