import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { messageOf } from "../../api/http";
import { useQuery } from "../../api/query";
import { call } from "../../api/socket";
import { useStore } from "../../api/store";
import { Card, Empty, ErrorNote } from "../../ui/basics";
import { Button, FileButton } from "../../ui/Button";
import { useDropTarget } from "../../ui/dropTarget";
import { goTo, linkTo } from "../../ui/route";
import { SettingsForm, withoutPlace, withSetting } from "../settings-form/SettingsForm";
import { LightOffDelayView } from "./LightOffDelayView";
import { resinFile, resinSettings, sendResinFile, type ResinJob } from "./resinJobs";

const POLL_MS = 300;

function ResinResult({ id }: { id: string }): JSX.Element {
    const [ended, setEnded] = useState(false);
    const { data: job, error } = useQuery(
        "resin.get",
        { id: Number(id) },
        ended ? {} : { everyMs: POLL_MS },
    );
    if (!ended && (error !== null || (job && job.state !== "working"))) {
        setEnded(true);
    }
    if (job?.result) {
        return <LightOffDelayView job={job} delays={job.result} />;
    }
    return (
        <Card title={job?.name ?? "Light-off delays"}>
            <ErrorNote message={error ?? job?.error ?? null} />
            {job?.state === "working" && (
                <progress aria-label="Calculating the light-off delays" value={job.progress} />
            )}
        </Card>
    );
}

/** A resin job is analysed and downloaded here, and never queued. */
export function Resin({ id }: { id: string | undefined }): JSX.Element {
    const { data, reload } = useQuery("resin.list", {}, { on: id });
    const file = useStore(resinFile);
    const values = useStore(resinSettings);
    const [sent, setSent] = useState<number | null>(null);
    const [refusal, setRefusal] = useState<string | null>(null);
    const send = async ([chosen]: File[]): Promise<void> => {
        setRefusal(null);
        try {
            await (chosen && sendResinFile(chosen, setSent));
        } catch (failure) {
            setRefusal(messageOf(failure));
        }
        setSent(null);
    };
    const remove = async (job: ResinJob): Promise<void> => {
        if (String(job.id) === id) {
            goTo("create", "resin");
        }
        await call("resin.delete", { id: job.id });
        reload();
    };
    useDropTarget("Drop to calculate its light-off delays", send);

    return (
        <div class="columns columns-even">
            <div class="stack">
                {id === undefined ? (
                    <Empty icon="history" title="Light-off delay for each layer">
                        Drop an SL1, UVJ or GOO file, a ZIP of PNGs, or a model.
                    </Empty>
                ) : (
                    <ResinResult key={id} id={id} />
                )}
            </div>
            <div class="stack">
                <Card
                    title="Resin jobs"
                    actions={
                        <FileButton single onFiles={send}>
                            Choose a file
                        </FileButton>
                    }
                >
                    {sent !== null && <progress aria-label="Upload" value={sent} />}
                    <ErrorNote message={refusal && withoutPlace(refusal)} />
                    {data?.jobs.map((job) => (
                        <div key={job.id} class="row row-fixed">
                            <a class="grow" href={linkTo("create", "resin", job.id)}>
                                {job.name}
                            </a>
                            <Button
                                kind="quiet"
                                icon="close"
                                label={`Remove ${job.name}`}
                                onPress={() => remove(job)}
                            />
                        </div>
                    ))}
                    <p class="small muted">The last eight are kept until the server restarts.</p>
                    {file && (
                        <div class="row">
                            <Button icon="redo" onPress={() => send([file])}>
                                Recalculate
                            </Button>
                        </div>
                    )}
                </Card>
                {data && (
                    <SettingsForm
                        settings={data.settings}
                        values={values}
                        error={null}
                        onValue={(setting, value) =>
                            resinSettings.set(withSetting(values, setting, value))
                        }
                    />
                )}
            </div>
        </div>
    );
}
