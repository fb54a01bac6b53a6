import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { usePrinters, useRunningJob } from "../../api/fleet";
import { fetchJson, messageOf } from "../../api/http";
import { call } from "../../api/socket";
import type { Printer } from "../../api/types";
import { DialogButton, FormDialog } from "../../ui/dialogs";
import { Select, type Option } from "../../ui/fields";
import type { Values } from "../../ui/Form";
import { useRoute } from "../../ui/route";
import { announce } from "../../ui/toasts";

const SOCKET_TIMEOUT_MS = 500;

/** The socket may have died unnoticed, and HTTP may queue behind a camera. Either will do. */
async function stop({ id }: Printer): Promise<void> {
    const bySocket = call("printers.emergencyStop", { id });
    const timeout = new Promise((_, reject) => setTimeout(reject, SOCKET_TIMEOUT_MS));
    try {
        await Promise.race([bySocket, timeout]);
    } catch {
        const byHttp = fetchJson("POST", `/printers/${id}/emergency-stop`);
        await Promise.any([bySocket, byHttp]).catch(() => byHttp);
    }
}

async function stopAll(printers: Printer[]): Promise<void> {
    const outcomes = await Promise.allSettled(printers.map(stop));
    const reasons = outcomes.flatMap((outcome) =>
        outcome.status === "rejected" ? messageOf(outcome.reason) : [],
    );
    if (reasons.length > 0) {
        throw new Error(`${[...new Set(reasons)].join(" ")} Cut the printer's power.`);
    }
    announce("The emergency stop has been sent.");
}

/** The printer that the screen is about, or whose job it shows. */
function useShownPrinter(): number | null {
    const [section, id] = useRoute();
    const job = useRunningJob(section === "jobs" ? Number(id) : null);
    return section === "printers" ? Number(id) : (job?.printer ?? null);
}

function StopDialog(): JSX.Element {
    // As they were when it opened, so that a choice cannot turn into another.
    const [all] = useState(usePrinters());
    const [shown] = useState(useShownPrinter());
    const reachable = all.filter(({ state, job }) => state !== "offline" || job !== null);
    const only = all.length === 1 ? all[0] : all.find(({ id }) => id === shown);
    const options = reachable.map(({ id, name, state }): Option => [id, `${name} (${state})`]);
    const submit = (values: Values): Promise<void> => {
        const chosen = values.number("printer");
        const printers = only
            ? [only]
            : reachable.filter(({ id }) => chosen === 0 || id === chosen);
        return printers.length > 0
            ? stopAll(printers)
            : Promise.reject(new Error("No printer is connected."));
    };
    return (
        <FormDialog
            title={only ? `Stop ${only.name} at once?` : "Stop at once?"}
            bare
            submit="Stop now"
            danger
            onSubmit={submit}
        >
            <p>Motors and heaters are cut, any print is lost, and the printer must be reset.</p>
            {!only && (
                <Select
                    label="Printer"
                    name="printer"
                    options={[[0, `All ${reachable.length} connected printers`], ...options]}
                />
            )}
        </FormDialog>
    );
}

/** On every screen and in every dialog. It takes two presses, in different places. */
export function EmergencyStop(): JSX.Element {
    return (
        <DialogButton
            kind="danger-outline"
            icon="stop"
            label="Emergency stop"
            dialog={<StopDialog />}
        >
            <span class="wide-only">Emergency stop</span>
            <span class="narrow-only">Stop</span>
        </DialogButton>
    );
}
