import type { JSX } from "preact";

import type { Job } from "../types";

/** A job's warnings. An error is shown as the reason why it waits. */
export function Findings({ job }: { job: Job }): JSX.Element | null {
    const warnings = job.analysis?.findings.filter(({ level }) => level === "warning") ?? [];
    if (warnings.length === 0) {
        return null;
    }
    return (
        <details class="findings small" open={job.finishedAt === null}>
            <summary>{warnings.length === 1 ? "1 warning" : `${warnings.length} warnings`}</summary>
            <ul>
                {warnings.map(({ line, message }, index) => (
                    <li key={index}>{line === null ? message : `Line ${line}: ${message}`}</li>
                ))}
            </ul>
        </details>
    );
}
