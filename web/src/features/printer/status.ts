import type { Job, Printer } from "../../api/types";
import { joinFacts } from "../../ui/format";

/** Alarms that say only what was done in good time. The others are shown as danger. */
const PRECAUTIONS = ["nozzleOff", "bedOff", "idleOff", "interrupted"];

export function hasDangerousAlarm({ alarms }: Printer): boolean {
    return alarms.some(({ kind }) => !PRECAUTIONS.includes(kind));
}

export function awaitsClearBed({ bedClear, job, state }: Printer): boolean {
    return !bedClear && job === null && state !== "printing";
}

/** How soon a person is needed there: 0 is at once, and null is not at all. */
export function urgencyOf(printer: Printer, job: Job | undefined): number | null {
    const needs = [
        hasDangerousAlarm(printer) || printer.state === "error",
        job?.state === "interrupted" || (job !== undefined && printer.state === "offline"),
        printer.question !== null || printer.state === "paused",
        printer.alarms.length > 0,
        awaitsClearBed(printer) || printer.heatedByHand,
    ];
    return needs.includes(true) ? needs.indexOf(true) : null;
}

/** An interrupted job leaves its printer idle, which is not what a person should read first. */
export function shownState(printer: Printer, job: Job | undefined): string {
    return job?.state === "interrupted" && printer.state === "idle" ? job.state : printer.state;
}

export function describeSetup({ material, nozzle, tags }: Printer): string {
    return joinFacts(material, nozzle !== null && `${nozzle} mm nozzle`, ...tags);
}
