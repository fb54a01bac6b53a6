import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

import { useAction } from "../action";
import { call } from "../api";
import type { Application } from "../types";
import { ErrorNote } from "./basics";

const POLL_MS = 2000;

/** Programs such as Cura and Home Assistant that are asking for a key. */
export function Applications(): JSX.Element {
    const action = useAction();
    const [asking, setAsking] = useState<Application[]>([]);
    const poll = (): void => {
        call<Application[]>("GET", "/applications").then(setAsking, console.warn);
    };
    useEffect(() => {
        poll();
        const timer = setInterval(poll, POLL_MS);
        return () => {
            clearInterval(timer);
        };
    }, []);
    const decide = (id: number, granted: boolean) => () => {
        action.run(() => call("POST", `/applications/${id}`, { granted }).then(poll));
    };
    return (
        <>
            {asking.map(({ id, application, address }) => (
                <div key={id} class="note note-attention row" role="alert">
                    <p class="titled">
                        <strong>{application}</strong> at {address} asks for a key. With it, it can
                        start prints and heat every printer. Allow it only if you have just asked
                        for this.
                    </p>
                    <button type="button" onClick={decide(id, false)}>
                        Deny
                    </button>
                    <button type="button" class="primary" onClick={decide(id, true)}>
                        Allow
                    </button>
                </div>
            ))}
            <ErrorNote message={action.error} />
        </>
    );
}
