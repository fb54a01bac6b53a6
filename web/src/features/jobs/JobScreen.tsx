import type { JSX } from "preact";
import { useMemo } from "preact/hooks";

import { isOnPrinter, useJobChanges, usePrinter, useRunningJob } from "../../api/fleet";
import { API, fetchBlob } from "../../api/http";
import { useQuery } from "../../api/query";
import { useMay } from "../../api/session";
import { call } from "../../api/socket";
import type { Analysis, Job } from "../../api/types";
import { Badge, Card, Empty, ErrorNote, Facts, Screen } from "../../ui/basics";
import { ConfirmButton } from "../../ui/dialogs";
import { formatDuration, formatFilament, formatMoment, joinFacts } from "../../ui/format";
import { Icon } from "../../ui/Icon";
import { goTo, linkTo } from "../../ui/route";
import { ReprintButton } from "../print-options/printOptions";
import { Viewer } from "../viewer/Viewer";
import { JobButtons, JobProgress } from "./CurrentJob";
import { Findings } from "./Findings";
import { isPrepared } from "./JobSummary";
import { ObjectMap } from "./ObjectMap";
import { QueuedJobButtons } from "./QueuedJobButtons";

function factsOf({
    seconds,
    filamentMm,
    layers,
    min,
    max,
    metadata,
}: Analysis): Record<string, string | null | false> {
    return {
        Time: formatDuration(seconds),
        Filament: formatFilament(filamentMm),
        Layers: layers.toLocaleString(),
        Size:
            min &&
            max &&
            `${max.map((value, axis) => Math.round(value - (min[axis] ?? 0))).join(" × ")} mm`,
        Material: metadata.material,
        Nozzle: metadata.nozzle !== null && `${metadata.nozzle} mm`,
        Slicer: metadata.slicer,
    };
}

function JobTimelapse({ job }: { job: Job }): JSX.Element | null {
    const timelapse = useQuery("timelapses.list", {}, { everyMs: 5000 }).data?.find(
        (each) => each.job === job.id,
    );
    if (!timelapse) {
        return null;
    }
    const url = `${API}/jobs/${job.id}/timelapse`;
    return (
        <Card title="Timelapse" actions={timelapse.state === "done" && <a href={url}>Download</a>}>
            {timelapse.state === "done" ? (
                <video src={url} controls muted />
            ) : (
                <p class="muted">{timelapse.error ?? `It is ${timelapse.state}.`}</p>
            )}
        </Card>
    );
}

function FinishedButtons({ job }: { job: Job }): JSX.Element {
    return (
        <>
            <ReprintButton job={job}>Print again</ReprintButton>
            <ConfirmButton
                icon="trash"
                question={`Delete ${job.name}?`}
                consequence="Its files, its timelapse and its entry in the history go for good."
                answer="Delete it"
                onConfirm={() => call("jobs.delete", { id: job.id }).then(() => goTo("history"))}
            >
                Delete
            </ConfirmButton>
        </>
    );
}

function JobDetails({ job }: { job: Job }): JSX.Element {
    const printer = usePrinter(job.printer);
    const mayOperate = useMay("operator");
    const prepared = isPrepared(job);
    const source = useMemo(
        () => (form: string) =>
            fetchBlob("GET", `/jobs/${job.id}/${form === "picture" ? "thumbnail" : form}`),
        [job.id],
    );
    const about = (
        <>
            <Badge state={job.state} />
            {printer && <a href={linkTo("printers", printer.id)}>{printer.name}</a>}
            {joinFacts(
                formatMoment(job.finishedAt ?? job.createdAt),
                job.createdBy && `sent by ${job.createdBy}`,
            )}
        </>
    );
    const actions = (
        <>
            {mayOperate && job.finishedAt === null && !isOnPrinter(job) && (
                <QueuedJobButtons job={job} />
            )}
            {mayOperate && job.finishedAt !== null && <FinishedButtons job={job} />}
            {job.generator !== null && (
                <a class="button" href={`${API}/jobs/${job.id}/recipe`}>
                    <Icon name="download" />
                    Recipe
                </a>
            )}
            {prepared && (
                <a class="button" href={`${API}/jobs/${job.id}/gcode`}>
                    <Icon name="download" />
                    G-code
                </a>
            )}
        </>
    );
    return (
        <Screen title={job.name} about={about} actions={actions}>
            {job.error !== null && (
                <p class={job.state === "failed" ? "note note-danger" : "note note-attention"}>
                    {job.error}
                </p>
            )}
            {job.waitingFor !== null && <p class="note note-attention">{job.waitingFor}</p>}
            <div class="columns columns-wide">
                {prepared ? (
                    <Viewer
                        source={source}
                        filamentDiameter={job.analysis?.metadata.filamentDiameter}
                        line={isOnPrinter(job) ? job.line : undefined}
                    />
                ) : (
                    <Empty
                        icon="cube"
                        title={
                            job.state === "preparing" ? "It is being prepared" : "It has no G-code"
                        }
                    />
                )}
                <div class="stack">
                    {isOnPrinter(job) && (
                        <Card title="Progress">
                            <JobProgress job={job} />
                            <JobButtons job={job} />
                        </Card>
                    )}
                    {job.analysis && (
                        <Card title="Details">
                            <Facts
                                of={{
                                    ...factsOf(job.analysis),
                                    "Post-processing": job.postProcess,
                                }}
                            />
                            <Findings job={job} open />
                            <ObjectMap job={job} />
                        </Card>
                    )}
                    <JobTimelapse job={job} />
                </div>
            </div>
        </Screen>
    );
}

export function JobScreen({ path: [id] }: { path: string[] }): JSX.Element | null {
    const { data, error } = useQuery("jobs.get", { id: Number(id) }, { on: useJobChanges() });
    const job = useRunningJob(Number(id)) ?? data;
    if (error !== null) {
        return (
            <Screen title="Job">
                <ErrorNote message={error} />
            </Screen>
        );
    }
    return job ? <JobDetails job={job} /> : null;
}
