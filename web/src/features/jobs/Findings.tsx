import type { JSX } from "preact";

import { useMay } from "../../api/session";
import { call } from "../../api/socket";
import type { Finding, Job } from "../../api/types";
import { ConfirmButton } from "../../ui/dialogs";
import { capitalize, formatCount } from "../../ui/format";

function countOf(findings: Finding[], level: Finding["level"]): string[] {
    const { length } = findings.filter((finding) => finding.level === level);
    return length === 0 ? [] : [formatCount(length, level)];
}

/** What the checks have found, and the way past an error. */
export function Findings({ job, open }: { job: Job; open?: boolean }): JSX.Element | null {
    const mayOperate = useMay("operator");
    const findings = job.analysis?.findings ?? [];
    if (findings.length === 0) {
        return null;
    }
    return (
        <details class="findings" open={open === true || job.overridable}>
            <summary>
                {[...countOf(findings, "error"), ...countOf(findings, "warning")].join(", ")}
            </summary>
            <ul>
                {findings.map(({ level, line, message }, index) => (
                    <li key={index}>
                        <strong class={level}>
                            {capitalize(level)}
                            {line === null ? "" : `, line ${line}`}:
                        </strong>{" "}
                        {message}
                    </li>
                ))}
            </ul>
            {mayOperate && job.overridable && (
                <ConfirmButton
                    question={`Print ${job.name} anyway?`}
                    consequence="The print may fail, or the head may run into the printer's frame."
                    answer="Print it"
                    onConfirm={() => call("jobs.override", { id: job.id })}
                >
                    Print anyway
                </ConfirmButton>
            )}
        </details>
    );
}
