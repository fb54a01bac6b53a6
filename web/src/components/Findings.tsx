import type { JSX } from "preact";

import type { Finding, Job } from "../types";

function count(findings: Finding[], level: Finding["level"]): string[] {
    const { length } = findings.filter((finding) => finding.level === level);
    return length === 0 ? [] : [`${length} ${level}${length === 1 ? "" : "s"}`];
}

/** A job's findings, but for the one that is shown as the reason why it waits. */
export function Findings({ job }: { job: Job }): JSX.Element | null {
    const isShown = ({ level, message }: Finding): boolean =>
        level === "warning" || (job.state === "queued" && !job.waitingFor?.endsWith(message));
    const findings = job.analysis?.findings.filter(isShown) ?? [];
    if (findings.length === 0) {
        return null;
    }
    return (
        <details class="findings small" open={job.finishedAt === null}>
            <summary>
                {[...count(findings, "error"), ...count(findings, "warning")].join(", ")}
            </summary>
            <ul>
                {findings.map(({ line, message }, index) => (
                    <li key={index}>{line === null ? message : `Line ${line}: ${message}`}</li>
                ))}
            </ul>
        </details>
    );
}
