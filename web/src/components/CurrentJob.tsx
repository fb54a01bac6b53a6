import type { JSX } from "preact";

import { useAction } from "../action";
import { call } from "../api";
import { formatDuration } from "../format";
import type { Job } from "../types";
import { ErrorNote } from "./basics";
import { ConfirmButton } from "./ConfirmButton";
import { Findings } from "./Findings";
import { Objects } from "./Objects";
import { Recover } from "./Recover";
import { Thumbnail } from "./Thumbnail";

/** The job whose part is on a printer's bed. */
export function CurrentJob({ job, mayOperate }: { job: Job; mayOperate: boolean }): JSX.Element {
    const action = useAction();
    const post = (verb: string) => () => {
        action.run(() => call("POST", `/jobs/${job.id}/${verb}`));
    };
    const paused = job.state === "paused";
    const interrupted = job.state === "interrupted";
    const left = job.secondsLeft === null ? "" : ` · ${formatDuration(job.secondsLeft)} left`;
    return (
        <div class="stack stack-tight current-job">
            <div class="row row-spread">
                <Thumbnail job={job} />
                <strong class="titled">{job.name}</strong>
                <span class="muted figures">
                    {Math.floor(job.progress * 100)} %{interrupted ? "" : left}
                </span>
            </div>
            <progress value={job.progress} aria-label={`Progress of ${job.name}`} />
            {interrupted && (
                <p class="note note-attention">
                    This print was interrupted. Recover it, or cancel it.
                </p>
            )}
            <Findings job={job} />
            <Objects job={job} mayOperate={mayOperate} />
            <ErrorNote message={action.error} />
            {mayOperate && (
                <div class="row">
                    {interrupted && <Recover job={job} />}
                    {!interrupted && (
                        <button
                            type="button"
                            class={paused ? "primary" : undefined}
                            disabled={action.busy}
                            onClick={post(paused ? "resume" : "pause")}
                        >
                            {paused ? "Resume" : "Pause"}
                        </button>
                    )}
                    <ConfirmButton
                        label="Cancel print"
                        question={`Cancel ${job.name}?`}
                        consequence="The print ends here, and the heaters are turned off."
                        confirmLabel="Cancel it"
                        onConfirm={post("cancel")}
                    />
                </div>
            )}
        </div>
    );
}
