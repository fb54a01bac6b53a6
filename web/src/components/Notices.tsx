import type { JSX } from "preact";

import { useAction } from "../action";
import { call } from "../api";
import { formatMoment } from "../format";
import type { Printer } from "../types";
import { ErrorNote } from "./basics";

/** Alarms that say only what was done in good time. The others are shown as danger. */
const PRECAUTIONS = ["nozzleOff", "bedOff", "idleOff", "interrupted"];

/** What a printer wants a person to know or to answer. */
export function Notices(props: { printer: Printer; mayOperate: boolean }): JSX.Element {
    const { id, warnings, alarms, question } = props.printer;
    const action = useAction();
    const request = (method: string, what: string, body?: object) => () => {
        action.run(() => call(method, `/printers/${id}/${what}`, body));
    };
    const calm = alarms.every(({ kind }) => PRECAUTIONS.includes(kind));
    return (
        <>
            {warnings.map((warning) => (
                <p key={warning} class="note note-danger">
                    {warning}
                </p>
            ))}
            {alarms.length > 0 && (
                <div class={`note row ${calm ? "note-attention" : "note-danger"}`} role="alert">
                    <ul class="titled">
                        {alarms.map(({ message, time }, index) => (
                            <li key={index}>
                                {message} <span class="small figures">{formatMoment(time)}</span>
                            </li>
                        ))}
                    </ul>
                    {props.mayOperate && (
                        <button type="button" onClick={request("DELETE", "alarms")}>
                            Clear alarms
                        </button>
                    )}
                </div>
            )}
            {question && (
                <div class="note note-attention row" role="alert">
                    <strong class="titled">{question.text}</strong>
                    {props.mayOperate &&
                        question.choices.map((label, choice) => (
                            <button
                                key={choice}
                                type="button"
                                class="primary"
                                onClick={request("POST", "answer", { choice })}
                            >
                                {label}
                            </button>
                        ))}
                </div>
            )}
            <ErrorNote message={action.error} />
        </>
    );
}
