import type { JSX } from "preact";

import { fetchJson } from "../../api/http";
import { session } from "../../api/session";
import { useStore } from "../../api/store";
import { Input } from "../../ui/fields";
import { Form, type Values } from "../../ui/Form";
import { goTo, hash } from "../../ui/route";
import { Brand } from "./Brand";

export function SignIn(): JSX.Element {
    const token = new URLSearchParams(useStore(hash)).get("setup");
    const first = token !== null;
    const submit = async (values: Values): Promise<void> => {
        const body = { token, name: values.text("name"), password: values.text("password") };
        const user = await fetchJson("POST", first ? "/setup" : "/session", body);
        if (first) {
            goTo();
        }
        session.set(user);
    };
    return (
        <main class="sign-in">
            <Brand />
            <div class="card stack">
                <h1>{first ? "Create the first admin" : "Sign in"}</h1>
                <Form
                    submit={first ? "Create account" : "Sign in"}
                    onSubmit={submit}
                    beside={
                        first && (
                            <a class="grow" href="#/">
                                I have an account
                            </a>
                        )
                    }
                >
                    <Input label="Name" name="name" autocomplete="username" required />
                    <Input
                        label="Password"
                        name="password"
                        type="password"
                        autocomplete={first ? "new-password" : "current-password"}
                        help={first ? "At least 8 characters." : undefined}
                        required
                    />
                </Form>
            </div>
        </main>
    );
}
