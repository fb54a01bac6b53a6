import type { JSX } from "preact";

import { useRunningJob } from "../api/fleet";
import { useMay } from "../api/session";
import { call } from "../api/socket";
import type { Printer } from "../api/types";
import { awaitsClearBed, hasDangerousAlarm } from "../farm/needs";
import { formatMoment, heaterLabel } from "../format";
import { Button } from "../ui/Button";
import { settle } from "../ui/settle";

interface Choice {
    title: string;
    method: string;
    params?: object;
}

interface NoticeProps {
    printer: Printer;
    danger?: boolean;
    choices?: Choice[];
    children: JSX.Element | string;
}

function Notice({ printer: { id }, danger, choices = [], children }: NoticeProps): JSX.Element {
    const mayOperate = useMay("operator");
    const choose = (method: string, params?: object): Promise<unknown> => {
        settle();
        return call(`printers.${method}`, { id, ...params });
    };
    return (
        <div class={`note row ${danger ? "note-danger" : "note-attention"}`} role="alert">
            <div class="grow">{children}</div>
            {mayOperate &&
                choices.map(({ title, method, params }, index) => (
                    <Button key={index} onPress={() => choose(method, params)}>
                        {title}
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
    return `A client has shifted the temperatures of all jobs: ${shifts.join(", ")}.`;
}

/** Why it is not ready, and its alarms. One often begins with the other's words. */
function Trouble({ printer }: { printer: Printer }): JSX.Element {
    const { state, error, alarms } = printer;
    const newest = alarms.at(-1);
    const merges = newest !== undefined && error !== null && error.startsWith(newest.message);
    const choices = [
        ...(state === "error" ? [{ title: "Connect again", method: "connect" }] : []),
        ...(newest ? [{ title: "Clear alarms", method: "clearAlarms" }] : []),
    ];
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

/** What a printer wants a person to know or to answer. */
export function Notices({ printer }: { printer: Printer }): JSX.Element {
    const { warnings, alarms, question, error, offsets } = printer;
    const interrupted = useRunningJob(printer.job)?.state === "interrupted";
    return (
        <>
            {warnings.map((warning) => (
                <Notice key={warning} printer={printer} danger>
                    {warning}
                </Notice>
            ))}
            {(error !== null || alarms.length > 0) && <Trouble printer={printer} />}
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
                        method: "answer",
                        params: { choice },
                    }))}
                >
                    <strong>{question.text}</strong>
                </Notice>
            )}
            {awaitsClearBed(printer) && (
                <Notice
                    printer={printer}
                    choices={[{ title: "The bed is clear", method: "bedClear" }]}
                >
                    Take the part off the bed. The next job starts when you confirm.
                </Notice>
            )}
            {Object.keys(offsets).length > 0 && (
                <Notice
                    printer={printer}
                    choices={[{ title: "Clear offsets", method: "clearOffsets" }]}
                >
                    {describeOffsets(offsets)}
                </Notice>
            )}
        </>
    );
}
