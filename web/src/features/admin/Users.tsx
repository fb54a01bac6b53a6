import type { JSX } from "preact";

import { useQuery } from "../../api/query";
import { call } from "../../api/socket";
import { ROLES, type Role, type User } from "../../api/types";
import { Card, ErrorNote } from "../../ui/basics";
import { DialogButton, FormDialog } from "../../ui/dialogs";
import { Input, Select } from "../../ui/fields";
import type { Values } from "../../ui/Form";
import { Entry } from "./Entry";

export const ROLE_TITLES: Record<Role, string> = {
    viewer: "Viewer: read only",
    operator: "Operator: prints",
    admin: "Admin: configures",
};

export function RoleField({ initial = "operator" }: { initial?: Role }): JSX.Element {
    return (
        <Select label="Role" name="role" initial={initial} options={Object.entries(ROLE_TITLES)} />
    );
}

function UserForm({ user, onSaved }: { user?: User; onSaved: () => void }): JSX.Element {
    const submit = async (values: Values): Promise<void> => {
        const role = values.choice("role", ROLES);
        const password = values.text("password");
        await (user
            ? call("users.update", { id: user.id, role, password: password || undefined })
            : call("users.create", { name: values.text("name"), role, password }));
        onSaved();
    };
    return (
        <FormDialog
            title={user?.name ?? "Add a user"}
            submit={user ? "Save" : "Add"}
            onSubmit={submit}
        >
            {!user && <Input label="Name" name="name" autocomplete="off" required />}
            <RoleField initial={user?.role} />
            <Input
                label={user ? "New password" : "Password"}
                name="password"
                type="password"
                autocomplete="new-password"
                help={`At least 8 characters.${user ? " Leave it empty to keep the old one." : ""}`}
                required={!user}
            />
        </FormDialog>
    );
}

export function Users(): JSX.Element {
    const { data: users, error, reload } = useQuery("users.list");
    return (
        <Card
            title="Users"
            actions={
                <DialogButton kind="primary" dialog={<UserForm onSaved={reload} />}>
                    Add user
                </DialogButton>
            }
        >
            <ErrorNote message={error} />
            <ul class="rows">
                {users?.map((user) => (
                    <Entry
                        key={user.id}
                        name={user.name}
                        about={ROLE_TITLES[user.role]}
                        editor={<UserForm user={user} onSaved={reload} />}
                        removal={{
                            verb: "Remove",
                            consequence: "They are signed out at once.",
                            onConfirm: () => call("users.delete", { id: user.id }).then(reload),
                        }}
                    />
                ))}
            </ul>
        </Card>
    );
}
