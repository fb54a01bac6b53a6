import type { JSX } from "preact";

import { useRunningJob } from "../../api/fleet";
import { useMay } from "../../api/session";
import { call } from "../../api/socket";
import type { Printer } from "../../api/types";
import { Button } from "../../ui/Button";
import { formatMoment, heaterLabel } from "../../ui/format";
import { linkTo } from "../../ui/route";
import { settle } from "../../ui/settle";
import { awaitsClearBed, hasDangerousAlarm } from "./status";

interface Choice {
    title: string;
    send: (id: number) => Promise<unknown>;
}

const RECONNECT: Choice = { title: "Reconnect", send: (id) => call("printers.connect", { id }) };
const CLEAR_ALARMS: Choice = {
    title: "Clear alarms",
    send: (id) => call("printers.clearAlarms", { id }),
};
const CLEAR_BED: Choice = {
    title: "The bed is clear",
    send: (id) => call("printers.bedClear", { id }),
};
const CLEAR_OFFSETS: Choice = {
    title: "Clear offsets",
    send: (id) => call("printers.clearOffsets", { id }),
};

interface NoticeProps {
    printer: Printer;
    danger?: boolean;
    choices?: Choice[];
    children: JSX.Element | string;
}

function Notice({ printer: { id }, danger, choices = [], children }: NoticeProps): JSX.Element {
    const mayOperate = useMay("operator");
    const choose = ({ send }: Choice): Promise<unknown> => {
        settle();
        return send(id);
    };
    return (
        <div class={`note row ${danger ? "note-danger" : "note-attention"}`} role="alert">
            <div class="grow">{children}</div>
            {mayOperate &&
                choices.map((choice, index) => (
                    <Button key={index} onPress={() => choose(choice)}>
                        {choice.title}
                    </Button>
                ))}
        </div>
    );
}

function describeOffsets(offsets: Record<string, number>): string {
    const shifts = Object.entries(offsets).map(
        ([heater, degrees]) =>
            `${heaterLabel(heater).toLowerCase()} ${degrees > 0 ? "+" : ""}${degrees} °C`,
    );
    return `A client has set temperature offsets for all jobs: ${shifts.join(", ")}.`;
}

/** Why it is not ready, and its alarms. One often begins with the other's words. */
function Alarms({ printer }: { printer: Printer }): JSX.Element {
    const { state, error, alarms } = printer;
    const newest = alarms.at(-1);
    const merges = newest !== undefined && error !== null && error.startsWith(newest.message);
    const choices = [...(state === "error" ? [RECONNECT] : []), ...(newest ? [CLEAR_ALARMS] : [])];
    return (
        <Notice
            printer={printer}
            danger={state === "error" || hasDangerousAlarm(printer)}
            choices={choices}
        >
            <ul>
                {error !== null && !merges && <li>{error}</li>}
                {alarms.map((alarm, index) => (
                    <li key={index}>
                        {merges && alarm === newest ? error : alarm.message}{" "}
                        <span class="small figures">{formatMoment(alarm.time)}</span>
                    </li>
                ))}
            </ul>
        </Notice>
    );
}

/** Most firmware has one for good, so on the farm they would hide the alarms. A risk of fire always shows. */
function Warnings({ printer, brief }: { printer: Printer; brief?: boolean }): JSX.Element {
    const isCritical = (warning: string): boolean => warning.includes("thermal protection");
    const shown = brief ? printer.warnings.filter(isCritical) : printer.warnings;
    const rest = printer.warnings.length - shown.length;
    return (
        <>
            {shown.map((warning) => (
                <Notice key={warning} printer={printer} danger={isCritical(warning)}>
                    {warning}
                </Notice>
            ))}
            {rest > 0 && (
                <a class="small" href={linkTo("printers", printer.id)}>
                    {rest === 1 ? "A warning" : `${rest} warnings`} about its firmware
                </a>
            )}
        </>
    );
}

/** What keeps the queue off a printer, and the confirmation that ends it. */
function Readiness({ printer }: { printer: Printer }): JSX.Element | null {
    const { busy, card, heatedByHand, job, state } = printer;
    const asks = awaitsClearBed(printer) || (heatedByHand && job === null);
    // A card print that runs shows its progress, and needs nobody.
    if (!asks && (busy === null || (card !== null && state === "printing"))) {
        return null;
    }
    // These two reasons say themselves what to do.
    const isExplained = card !== null || heatedByHand;
    const request = "Take the part off the bed. The next job starts when you confirm.";
    return (
        <Notice printer={printer} choices={asks ? [CLEAR_BED] : []}>
            {[busy, asks && !isExplained && request].filter(Boolean).join(" ")}
        </Notice>
    );
}

/** What a printer wants a person to know or to answer. */
export function Notices({ printer, brief }: { printer: Printer; brief?: boolean }): JSX.Element {
    const { alarms, question, error, offsets } = printer;
    const interrupted = useRunningJob(printer.job)?.state === "interrupted";
    return (
        <>
            <Warnings printer={printer} brief={brief} />
            {(error !== null || alarms.length > 0) && <Alarms printer={printer} />}
            {interrupted && alarms.length === 0 && (
                <Notice printer={printer}>
                    This print was interrupted. Recover it, or cancel it.
                </Notice>
            )}
            {question && (
                <Notice
                    printer={printer}
                    choices={question.choices.map((title, choice) => ({
                        title,
                        send: (id) => call("printers.answer", { id, choice }),
                    }))}
                >
                    <>
                        <strong>{question.text}</strong>
                        {question.atPrinter && <p>Only the printer's knob can answer this.</p>}
                    </>
                </Notice>
            )}
            <Readiness printer={printer} />
            {Object.keys(offsets).length > 0 && (
                <Notice printer={printer} choices={[CLEAR_OFFSETS]}>
                    {describeOffsets(offsets)}
                </Notice>
            )}
        </>
    );
}
