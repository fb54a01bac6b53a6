import type { JSX } from "preact";

import { useAction } from "../action";
import { call } from "../api";
import type { Job } from "../types";
import { ErrorNote } from "./basics";
import { ConfirmButton } from "./ConfirmButton";

/** A job's objects, if it has several, each of which can be cancelled. */
export function Objects({
    job,
    mayOperate,
}: {
    job: Job;
    mayOperate: boolean;
}): JSX.Element | null {
    const action = useAction();
    const objects = job.analysis?.objects ?? [];
    if (objects.length < 2) {
        return null;
    }
    const cancel = (object: number) => () => {
        action.run(() => call("POST", `/jobs/${job.id}/cancel-object`, { object }));
    };
    const left = objects.filter(({ cancelled }) => !cancelled).length;
    return (
        <details class="objects small">
            <summary>
                {left === objects.length ? "" : `${left} of `}
                {objects.length} objects
            </summary>
            <ul>
                {objects.map(({ id, name, min, max, cancelled }) => (
                    <li key={id} class="row row-spread" aria-label={name}>
                        <span class="titled">
                            {name}{" "}
                            <span class="muted figures">
                                at X {Math.round((min[0] + max[0]) / 2)}, Y{" "}
                                {Math.round((min[1] + max[1]) / 2)}
                            </span>
                        </span>
                        {cancelled && <span class="muted">Left out</span>}
                        {!cancelled && mayOperate && (
                            <ConfirmButton
                                label="Leave out"
                                class="quiet"
                                question={`Leave out ${name}?`}
                                consequence="No more of it is printed, and that cannot be undone. The other objects go on."
                                confirmLabel="Leave it out"
                                onConfirm={cancel(id)}
                            />
                        )}
                    </li>
                ))}
            </ul>
            <ErrorNote message={action.error} />
        </details>
    );
}
