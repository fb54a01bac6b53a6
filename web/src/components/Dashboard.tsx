import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { useAction } from "../action";
import { call } from "../api";
import { useFleet, type Fleet } from "../fleet";
import type { User } from "../types";
import { Applications } from "./Applications";
import { Brand, ErrorNote } from "./basics";
import { JobLists } from "./JobLists";
import { NewJob } from "./NewJob";
import { PrinterCard } from "./PrinterCard";
import { PrinterForm } from "./PrinterForm";

function Printers({ fleet, user }: { fleet: Fleet; user: User }): JSX.Element {
    const [adding, setAdding] = useState(false);
    const open = (): void => {
        setAdding(true);
    };
    const close = (): void => {
        setAdding(false);
    };
    return (
        <section class="stack printers" aria-label="Printers">
            <div class="row row-spread section-head">
                <h2>Printers</h2>
                {user.role === "admin" && (
                    <button type="button" onClick={open}>
                        Add printer
                    </button>
                )}
            </div>
            {fleet.printers.length === 0 && (
                <p class="card empty">No printer yet. Plug one in, and add it here.</p>
            )}
            {fleet.printers.map((printer) => (
                <PrinterCard key={printer.id} printer={printer} fleet={fleet} user={user} />
            ))}
            {adding && <PrinterForm others={fleet.printers} onClose={close} />}
        </section>
    );
}

export function Dashboard(props: { user: User; onSignedOut: () => void }): JSX.Element {
    const { user, onSignedOut } = props;
    const fleet = useFleet(onSignedOut);
    const action = useAction();
    const signOut = (): void => {
        action.run(() => call("DELETE", "/session").then(onSignedOut));
    };
    return (
        <>
            <header class="top">
                <Brand />
                <div class="row">
                    <span class="muted user">{user.name}</span>
                    <button type="button" class="quiet" onClick={signOut}>
                        Sign out
                    </button>
                </div>
            </header>
            <main class={fleet.live ? "dashboard" : "dashboard stale"}>
                <ErrorNote message={action.error} />
                {user.role !== "viewer" && <Applications />}
                {fleet.loaded && !fleet.live && (
                    <p class="note note-attention" role="status">
                        Spinneret cannot be reached, so what you see is out of date. Trying again…
                    </p>
                )}
                {fleet.loaded && (
                    <>
                        <Printers fleet={fleet} user={user} />
                        <div class="stack jobs">
                            {user.role !== "viewer" && <NewJob printers={fleet.printers} />}
                            <JobLists fleet={fleet} user={user} />
                        </div>
                    </>
                )}
            </main>
        </>
    );
}
