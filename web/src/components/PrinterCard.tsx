import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { useAction } from "../action";
import { API, call } from "../api";
import type { Fleet } from "../fleet";
import { heaterLabel, heatersOf } from "../format";
import type { Printer, Temperatures, User } from "../types";
import { Badge, ErrorNote } from "./basics";
import { ConfirmButton } from "./ConfirmButton";
import { CurrentJob } from "./CurrentJob";
import { Notices } from "./Notices";
import { PrinterForm } from "./PrinterForm";
import { TemperatureChart } from "./TemperatureChart";

function describeTarget(target: number | null | undefined): string {
    if (typeof target !== "number") {
        return "";
    }
    return target > 0 ? `of ${Math.round(target)} °C` : "off";
}

function Readings({ temperatures }: { temperatures: Temperatures }): JSX.Element {
    return (
        <dl class="readings">
            {heatersOf(temperatures).map((heater) => (
                <div key={heater} class={`reading reading-${heater}`}>
                    <dt>{heaterLabel(heater)}</dt>
                    <dd>
                        <strong>{temperatures[heater]?.actual?.toFixed(1) ?? "–"} °C</strong>{" "}
                        <span class="muted">{describeTarget(temperatures[heater]?.target)}</span>
                    </dd>
                </div>
            ))}
        </dl>
    );
}

interface Props {
    printer: Printer;
    fleet: Fleet;
    user: User;
}

export function PrinterCard({ printer, fleet, user }: Props): JSX.Element {
    const action = useAction();
    const [editing, setEditing] = useState(false);
    const job = fleet.jobs.find(({ id }) => id === printer.job);
    const mayOperate = user.role !== "viewer";
    const running = job?.state === "printing" || job?.state === "paused";
    const down = printer.state === "offline" || printer.state === "error";
    const post = (verb: string) => () => {
        action.run(() => call("POST", `/printers/${printer.id}/${verb}`));
    };
    const toggleEditing = (): void => {
        setEditing(!editing);
    };

    return (
        <article class="card stack" aria-label={printer.name}>
            <div class="row row-spread">
                <div class="titled">
                    <h3>{printer.name}</h3>
                    <p class="muted small">
                        {[printer.port, printer.firmware].filter(Boolean).join(" · ")}
                    </p>
                </div>
                <Badge state={printer.state} />
            </div>
            <ErrorNote message={action.error ?? printer.error} />
            <Notices printer={printer} mayOperate={mayOperate} />
            {job && <CurrentJob job={job} mayOperate={mayOperate} />}
            {!printer.bedClear && !job && (
                <div class="note note-attention row row-spread">
                    <span>Take the part off the bed. The next job starts when you confirm.</span>
                    {mayOperate && (
                        <button type="button" class="primary" onClick={post("bed-clear")}>
                            The bed is clear
                        </button>
                    )}
                </div>
            )}
            {printer.state !== "offline" && (
                <>
                    <Readings temperatures={printer.temperatures} />
                    <TemperatureChart
                        printer={printer}
                        latest={fleet.samples[printer.id]}
                        live={fleet.live}
                    />
                </>
            )}
            {mayOperate && (
                <div class="row card-foot">
                    {!running && (
                        <button type="button" onClick={post(down ? "connect" : "disconnect")}>
                            {down ? "Connect" : "Disconnect"}
                        </button>
                    )}
                    {!running && user.role === "admin" && (
                        <button type="button" onClick={toggleEditing}>
                            Settings
                        </button>
                    )}
                    <a class="small" href={`${API}/printers/${printer.id}/log`}>
                        Serial log
                    </a>
                    {!down && (
                        <ConfirmButton
                            label="Emergency stop"
                            class="danger-outline push-right"
                            question={`Stop ${printer.name} at once?`}
                            consequence="Motors and heaters are cut, any print is lost, and the printer must be reset."
                            confirmLabel="Stop now"
                            onConfirm={post("emergency-stop")}
                        />
                    )}
                </div>
            )}
            {editing && (
                <PrinterForm printer={printer} others={fleet.printers} onClose={toggleEditing} />
            )}
        </article>
    );
}
