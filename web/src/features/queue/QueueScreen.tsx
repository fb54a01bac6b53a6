import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

import { useJobChanges } from "../../api/fleet";
import { useQuery } from "../../api/query";
import { useMay } from "../../api/session";
import { call } from "../../api/socket";
import type { Job } from "../../api/types";
import { Empty, ErrorNote, Pager, Screen } from "../../ui/basics";
import { attempt } from "../../ui/Button";
import { formatCount } from "../../ui/format";
import { Icon } from "../../ui/Icon";
import { announce } from "../../ui/toasts";
import { Findings } from "../jobs/Findings";
import { JobSummary } from "../jobs/JobSummary";
import { QueuedJobButtons } from "../jobs/QueuedJobButtons";
import { useReorder } from "./useReorder";

const PAGE_SIZE = 50;

/** The API can only put a job ahead of another, so going behind one takes a second step. */
async function place(moved: Job, other: Job, behind: boolean): Promise<void> {
    await call("jobs.update", { id: moved.id, before: other.id });
    if (behind) {
        await call("jobs.update", { id: other.id, before: moved.id });
    }
    if (moved.priority !== other.priority) {
        announce(`To take that position, ${moved.name} now has the priority ${other.priority}.`);
    }
}

function QueueList({ current, offset }: { current: Job[]; offset: number }): JSX.Element {
    const mayOperate = useMay("operator");
    const [moved, setMoved] = useState<{ id: number; said: string } | null>(null);
    const shown = useRef(current);
    const list = useRef<HTMLOListElement>(null);
    const reorder = useReorder(current.length, (from, to) => {
        const [job, other] = [shown.current[from], shown.current[to]];
        if (job && other) {
            void attempt(async () => {
                await place(job, other, to > from);
                setMoved({ id: job.id, said: `${job.name} is now number ${offset + to + 1}.` });
            });
        }
    });
    // The rows hold still under a finger.
    shown.current = reorder.dragging ? shown.current : current;
    useLayoutEffect(() => {
        // A row that the browser has moved has lost the focus.
        if (moved && document.activeElement === document.body) {
            list.current
                ?.querySelector<HTMLElement>(`[data-job="${moved.id}"]`)
                ?.focus({ preventScroll: true });
        }
    }, [current, moved]);

    return (
        <>
            <ol ref={list} class="card rows">
                {shown.current.map((job, index) => (
                    <li key={job.id} aria-label={job.name} {...reorder.row(index)}>
                        <div class="entry">
                            {mayOperate && (
                                <button
                                    type="button"
                                    class="quiet square grip"
                                    data-job={job.id}
                                    aria-label={`Move ${job.name}, with the arrow keys`}
                                    {...reorder.grip(index)}
                                >
                                    <Icon name="grip" />
                                </button>
                            )}
                            <JobSummary job={job} />
                            {mayOperate && <QueuedJobButtons job={job} />}
                        </div>
                        <Findings job={job} />
                    </li>
                ))}
            </ol>
            <p class="unseen" aria-live="polite">
                {moved?.said}
            </p>
        </>
    );
}

export function QueueScreen(): JSX.Element {
    const [offset, setOffset] = useState(0);
    const { data, error } = useQuery(
        "queue.list",
        { offset, limit: PAGE_SIZE },
        { on: useJobChanges() },
    );
    const mayOperate = useMay("operator");
    return (
        <Screen
            title="Queue"
            about={
                data &&
                `${formatCount(data.total, "job")} waiting. Each goes to the first matching printer with a clear bed.`
            }
        >
            <ErrorNote message={error} />
            {data?.total === 0 && (
                <Empty icon="queue" title="Nothing is waiting">
                    {mayOperate &&
                        "Drop G-code anywhere on this page, or send it from your slicer."}
                </Empty>
            )}
            {data && data.jobs.length > 0 && <QueueList current={data.jobs} offset={offset} />}
            {data && (
                <Pager offset={offset} size={PAGE_SIZE} total={data.total} onTurn={setOffset} />
            )}
        </Screen>
    );
}
