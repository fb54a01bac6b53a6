import type { JSX } from "preact";

import { useAction } from "../action";
import { API, call } from "../api";
import type { Fleet } from "../fleet";
import { formatDuration, formatMoment } from "../format";
import type { Job, Printer, User } from "../types";
import { Badge, ErrorNote } from "./basics";
import { ConfirmButton } from "./ConfirmButton";
import { Findings } from "./Findings";
import { Objects } from "./Objects";
import { Thumbnail } from "./Thumbnail";

const FINISHED_SHOWN = 10;

function describe(job: Job, printers: Printer[]): string {
    const facts = [printers.find(({ id }) => id === job.printer)?.name];
    if (job.finishedAt !== null) {
        facts.push(formatMoment(job.finishedAt));
    } else if (job.analysis) {
        facts.push(formatDuration(job.analysis.seconds));
        facts.push(`${(job.analysis.filamentMm / 1000).toFixed(1)} m of filament`);
    }
    return facts.filter(Boolean).join(" · ");
}

interface Props {
    fleet: Fleet;
    user: User;
}

function JobRow({ job, fleet, user }: Props & { job: Job }): JSX.Element {
    const action = useAction();
    const finished = job.finishedAt !== null;
    const mayOperate = user.role !== "viewer";
    const request = (method: string, suffix: string) => () => {
        action.run(() => call(method, `/jobs/${job.id}${suffix}`));
    };
    return (
        <li class="stack stack-tight" aria-label={job.name}>
            <div class="row row-spread">
                <Thumbnail job={job} />
                <div class="titled">
                    <strong>{job.name}</strong>
                    <p class="muted small">{describe(job, fleet.printers)}</p>
                </div>
                <Badge state={job.state} />
            </div>
            {job.waitingFor !== null && <p class="small">{job.waitingFor}</p>}
            <Findings job={job} />
            {!finished && <Objects job={job} mayOperate={mayOperate} />}
            <ErrorNote message={action.error ?? job.error} />
            <div class="row small row-actions">
                {job.analysis && <a href={`${API}/jobs/${job.id}/gcode`}>Download G-code</a>}
                {mayOperate && job.overridable && (
                    <ConfirmButton
                        label="Print anyway"
                        class="quiet"
                        question={`Print ${job.name} anyway?`}
                        consequence="The print may fail, or the head may run into the printer's frame."
                        confirmLabel="Print it"
                        onConfirm={request("POST", "/override")}
                    />
                )}
                {mayOperate && (
                    <button
                        type="button"
                        class="quiet"
                        onClick={finished ? request("DELETE", "") : request("POST", "/cancel")}
                    >
                        {finished ? "Delete" : "Cancel"}
                    </button>
                )}
            </div>
        </li>
    );
}

function JobList(props: Props & { title: string; jobs: Job[] }): JSX.Element {
    return (
        <section class="stack" aria-label={props.title}>
            <h2 class="section-head">{props.title}</h2>
            {props.jobs.length === 0 ? (
                <p class="card empty">Nothing is waiting.</p>
            ) : (
                <ul class="card job-list">
                    {props.jobs.map((job) => (
                        <JobRow key={job.id} job={job} fleet={props.fleet} user={props.user} />
                    ))}
                </ul>
            )}
        </section>
    );
}

/** The jobs that wait, and those that ended last. One that is printing is on its printer's card. */
export function JobLists({ fleet, user }: Props): JSX.Element {
    const waiting = fleet.jobs
        .filter(({ state }) => state === "preparing" || state === "queued")
        .sort((a, b) => b.priority - a.priority || a.position - b.position);
    const finished = fleet.jobs
        .filter(({ finishedAt }) => finishedAt !== null)
        .sort((a, b) => (b.finishedAt ?? 0) - (a.finishedAt ?? 0) || b.id - a.id)
        .slice(0, FINISHED_SHOWN);
    return (
        <>
            <JobList title="Queue" jobs={waiting} fleet={fleet} user={user} />
            {finished.length > 0 && (
                <JobList title="Finished" jobs={finished} fleet={fleet} user={user} />
            )}
        </>
    );
}
