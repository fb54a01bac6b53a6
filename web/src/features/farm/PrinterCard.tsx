import type { JSX } from "preact";

import { isOnline, useRunningJob } from "../../api/fleet";
import type { Printer } from "../../api/types";
import { Badge } from "../../ui/basics";
import { Icon } from "../../ui/Icon";
import { linkTo } from "../../ui/route";
import { JobButtons, JobProgress } from "../jobs/CurrentJob";
import { Thumbnail } from "../jobs/Thumbnail";
import { Notices } from "../printer/Notices";
import { SdPrintProgress } from "../printer/SdPrintProgress";
import { describeSetup, shownState } from "../printer/status";
import { TemperatureChart } from "../printer/TemperatureChart";
import { TemperatureReadings } from "../printer/TemperatureReadings";

export type CardSize = "large" | "medium" | "small";

function describeIdle(printer: Printer): string {
    if (!printer.inService) {
        return "Out of service";
    }
    if (!isOnline(printer)) {
        return printer.state === "error" ? "Stopped" : "Not connected";
    }
    if (printer.busy !== null) {
        return "Busy outside Spinneret";
    }
    return printer.bedClear ? "Ready for a job" : "Its bed is not clear";
}

export function PrinterCard({ printer, size }: { printer: Printer; size: CardSize }): JSX.Element {
    const job = useRunningJob(printer.job);
    return (
        <article id={`printer-${printer.id}`} class="card printer-card" aria-label={printer.name}>
            <div class="row row-fixed">
                <h3 class="grow">
                    <a href={linkTo("printers", printer.id)}>{printer.name}</a>
                </h3>
                <Badge state={shownState(printer, job)} />
            </div>
            <Notices printer={printer} brief />
            <div class="entry">
                {job ? (
                    <Thumbnail of={`jobs/${job.id}`} />
                ) : (
                    <span class="thumbnail">
                        <Icon name="printer" />
                    </span>
                )}
                {job && <JobProgress job={job} />}
                {!job && printer.card && <SdPrintProgress card={printer.card} />}
                {!job && !printer.card && (
                    <div class="grow">
                        <p>{describeIdle(printer)}</p>
                        <p class="muted small">{describeSetup(printer)}</p>
                    </div>
                )}
            </div>
            {job && size !== "small" && <JobButtons job={job} />}
            {isOnline(printer) && <TemperatureReadings printer={printer} />}
            {isOnline(printer) && size === "large" && <TemperatureChart printer={printer} />}
        </article>
    );
}
