import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

import { useAction } from "../action";
import { call } from "../api";
import type { User } from "../types";
import { Brand, ErrorNote, Field, onSubmit } from "./basics";

/** The one-time link keeps its secret after the #, which a browser sends to no one. */
function readSetupToken(): string | null {
    return new URLSearchParams(location.hash.slice(1)).get("setup");
}

function useSetupToken(): string | null {
    const [token, setToken] = useState(readSetupToken);
    useEffect(() => {
        const update = (): void => {
            setToken(readSetupToken());
        };
        addEventListener("hashchange", update);
        return () => {
            removeEventListener("hashchange", update);
        };
    }, []);
    return token;
}

export function SignIn({ onSignedIn }: { onSignedIn: (user: User) => void }): JSX.Element {
    const action = useAction();
    const token = useSetupToken();
    const first = token !== null;
    const submit = onSubmit((value) => {
        action.run(async () => {
            const body = { token, name: value("name"), password: value("password") };
            const user = await call<User>("POST", first ? "/setup" : "/session", body);
            history.replaceState(null, "", location.pathname);
            onSignedIn(user);
        });
    });
    return (
        <main class="sign-in">
            <Brand />
            <form class="card stack" onSubmit={submit}>
                <h2>{first ? "Create the first admin" : "Sign in"}</h2>
                {first && <p class="muted">Choose a password of at least 8 characters.</p>}
                <Field label="Name">
                    <input name="name" autocomplete="username" autocapitalize="none" required />
                </Field>
                <Field label="Password">
                    <input
                        name="password"
                        type="password"
                        autocomplete={first ? "new-password" : "current-password"}
                        required
                    />
                </Field>
                <ErrorNote message={action.error} />
                <button type="submit" class="primary" disabled={action.busy}>
                    {first ? "Create account" : "Sign in"}
                </button>
                {first && action.error !== null && <a href="#">I have an account</a>}
            </form>
        </main>
    );
}
