import type { JSX } from "preact";

import { usePrinter } from "../../api/fleet";
import type { Analysis, Job } from "../../api/types";
import { formatDuration, formatFilament, joinFacts } from "../../ui/format";
import { linkTo } from "../../ui/route";
import { Thumbnail } from "./Thumbnail";

export function isPrepared(job: Job): boolean {
    return job.analysis !== null && job.state !== "preparing";
}

function describePreparation({ slicing }: Job): string {
    return slicing === null ? "Being prepared…" : `Being sliced: ${Math.round(100 * slicing)} %`;
}

export function describeAnalysis(analysis: Analysis | null): string {
    return analysis
        ? joinFacts(
              formatDuration(analysis.seconds),
              formatFilament(analysis.filamentMm),
              analysis.metadata.material,
          )
        : "";
}

/** The thumbnail and the text of a waiting job, for a row with the class "entry". */
export function JobSummary({ job }: { job: Job }): JSX.Element {
    const printer = usePrinter(job.printer);
    const facts = joinFacts(
        describeAnalysis(job.analysis),
        printer && `for ${printer.name}`,
        job.priority !== 0 && `priority ${job.priority}`,
        ...job.tags,
    );
    return (
        <>
            <Thumbnail of={isPrepared(job) ? `jobs/${job.id}` : null} />
            <div class="grow">
                <a class="name" href={linkTo("jobs", job.id)}>
                    {job.name}
                </a>
                <p class="muted small">{facts}</p>
                <p class="small">
                    {job.state === "preparing" ? describePreparation(job) : job.waitingFor}
                </p>
            </div>
        </>
    );
}
