import type { JSX } from "preact";

import { usePrinter } from "../../api/fleet";
import { useMay } from "../../api/session";
import { call } from "../../api/socket";
import type { Job } from "../../api/types";
import { Card } from "../../ui/basics";
import { Button } from "../../ui/Button";
import { ConfirmButton, openDialog } from "../../ui/dialogs";
import { formatDuration, formatFinish } from "../../ui/format";
import { linkTo } from "../../ui/route";
import { Findings } from "./Findings";
import { ObjectMap } from "./ObjectMap";
import { RecoveryDialog } from "./RecoveryDialog";
import { Thumbnail } from "./Thumbnail";

function describeLeft({ state, secondsLeft }: Job): string {
    if (secondsLeft === null || state === "interrupted") {
        return "";
    }
    const left = `${formatDuration(secondsLeft)} left`;
    return state === "printing" ? `${left}, ends ${formatFinish(secondsLeft)}` : left;
}

export function JobProgress({ job }: { job: Job }): JSX.Element {
    return (
        <div class="grow job-progress">
            <div class="row row-fixed">
                <a class="grow name" href={linkTo("jobs", job.id)} title={job.name}>
                    {job.name}
                </a>
                <strong class="figures">{Math.floor(job.progress * 100)} %</strong>
            </div>
            <progress value={job.progress} aria-label={`Progress of ${job.name}`} />
            <p class="muted small">{describeLeft(job)}</p>
        </div>
    );
}

/** For a job that is on a printer. */
export function JobButtons({ job }: { job: Job }): JSX.Element | null {
    const { id, state } = job;
    const recover = async (): Promise<void> => {
        openDialog(<RecoveryDialog job={job} offer={await call("jobs.recovery", { id })} />);
    };
    const paused = state === "paused";
    const needsKnob = usePrinter(job.printer)?.question?.atPrinter === true;
    if (!useMay("operator")) {
        return null;
    }
    return (
        <div class="row">
            {state === "interrupted" && (
                <Button kind="primary" onPress={recover}>
                    Recover
                </Button>
            )}
            {needsKnob && <span class="muted small">Resume it with the printer's knob.</span>}
            {state !== "interrupted" && !needsKnob && (
                <Button
                    kind={paused ? "primary" : undefined}
                    icon={paused ? "play" : "pause"}
                    onPress={() => call(paused ? "jobs.resume" : "jobs.pause", { id })}
                >
                    {paused ? "Resume" : "Pause"}
                </Button>
            )}
            <ConfirmButton
                question={`Cancel ${job.name}?`}
                consequence="The print ends here, and the heaters are turned off."
                answer="Cancel it"
                onConfirm={() => call("jobs.cancel", { id })}
            >
                Cancel print
            </ConfirmButton>
        </div>
    );
}

export function CurrentJob({ job }: { job: Job }): JSX.Element {
    return (
        <Card title="Job" actions={<a href={linkTo("jobs", job.id)}>Watch in 3D</a>}>
            <div class="entry entry-large">
                <Thumbnail of={`jobs/${job.id}`} />
                <JobProgress job={job} />
            </div>
            <JobButtons job={job} />
            <Findings job={job} />
            <ObjectMap job={job} />
        </Card>
    );
}
