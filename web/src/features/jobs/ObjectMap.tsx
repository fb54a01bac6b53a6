import type { CSSProperties, JSX } from "preact";

import { useMay } from "../../api/session";
import { call } from "../../api/socket";
import type { Job, JobObject } from "../../api/types";
import { askToConfirm } from "../../ui/dialogs";

const MARGIN_MM = 8;

function areaOf({ min, max }: JobObject): number {
    return (max[0] - min[0]) * (max[1] - min[1]);
}

/** Gives each object's place in the map's box, which has the shape of all of them together. */
function layOut(objects: JobObject[]): {
    aspect: number;
    placeOf: (object: JobObject) => CSSProperties;
} {
    const left = Math.min(...objects.map(({ min }) => min[0])) - MARGIN_MM;
    const front = Math.min(...objects.map(({ min }) => min[1])) - MARGIN_MM;
    const width = Math.max(...objects.map(({ max }) => max[0])) + MARGIN_MM - left;
    const depth = Math.max(...objects.map(({ max }) => max[1])) + MARGIN_MM - front;
    const percent = (length: number, whole: number): string => `${(100 * length) / whole}%`;
    return {
        aspect: width / depth,
        placeOf: ({ min, max }) => ({
            left: percent(min[0] - left, width),
            bottom: percent(min[1] - front, depth),
            width: percent(max[0] - min[0], width),
            height: percent(max[1] - min[1], depth),
        }),
    };
}

/** A job's objects from above, if it has several. A click on one cancels it. */
export function ObjectMap({ job }: { job: Job }): JSX.Element | null {
    const mayCancel = useMay("operator") && job.finishedAt === null;
    const objects = job.analysis?.objects ?? [];
    if (objects.length < 2) {
        return null;
    }
    const { aspect, placeOf } = layOut(objects);
    const ask = ({ id, name }: JobObject): void =>
        askToConfirm({
            question: `Cancel object ${name}?`,
            consequence:
                "No more of it is printed, and that cannot be undone. The other objects continue.",
            answer: "Cancel object",
            onConfirm: () => call("jobs.cancelObject", { id: job.id, object: id }),
        });
    const kept = objects.filter(({ cancelled }) => !cancelled).length;
    // A small one may lie within the box of a large one, and must be on top of it.
    const largestFirst = [...objects].sort((a, b) => areaOf(b) - areaOf(a));
    return (
        <div class="stack stack-tight">
            <p class="muted small">
                {kept === objects.length ? "" : `${kept} of `}
                {objects.length} objects, from above. {mayCancel && "Click one to cancel it."}
            </p>
            <div class="objects" style={{ "--aspect": aspect }}>
                {largestFirst.map((object) => {
                    const look = {
                        class: object.cancelled ? "object cancelled" : "object",
                        style: placeOf(object),
                        title: object.name,
                    };
                    return mayCancel && !object.cancelled ? (
                        <button
                            key={object.id}
                            type="button"
                            aria-label={`Cancel object ${object.name}`}
                            onClick={() => ask(object)}
                            {...look}
                        >
                            <span>{object.name}</span>
                        </button>
                    ) : (
                        <div key={object.id} {...look}>
                            <span>{object.name}</span>
                            {object.cancelled && <span class="unseen">, cancelled</span>}
                        </div>
                    );
                })}
            </div>
        </div>
    );
}
