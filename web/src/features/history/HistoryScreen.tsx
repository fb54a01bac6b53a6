import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";

import { useJobChanges, usePrinters } from "../../api/fleet";
import { API } from "../../api/http";
import { useQuery } from "../../api/query";
import { useMay } from "../../api/session";
import type { HistoryEntry, Statistics, Totals } from "../../api/types";
import { Badge, Card, Empty, ErrorNote, Facts, Pager, Screen } from "../../ui/basics";
import { Select, type Option } from "../../ui/fields";
import {
    formatCount,
    formatDuration,
    formatFilament,
    formatMoment,
    joinFacts,
} from "../../ui/format";
import { Icon } from "../../ui/Icon";
import { linkTo } from "../../ui/route";
import { Thumbnail } from "../jobs/Thumbnail";
import { ReprintButton, usePrinterOptions } from "../print-options/printOptions";

const PAGE_SIZE = 25;
const BUSIEST_SHOWN = 10;
const PERIODS: Option[] = [
    ["", "All time"],
    [1, "Last 24 hours"],
    [7, "Last 7 days"],
    [30, "Last 30 days"],
    [365, "Last year"],
];

function countOf({ done, cancelled, failed }: Totals): number {
    return done + cancelled + failed;
}

function Figures({ statistics }: { statistics: Statistics }): JSX.Element {
    const printers = usePrinters();
    const busiest = [...statistics.printers]
        .sort((a, b) => b.seconds - a.seconds)
        .slice(0, BUSIEST_SHOWN);
    return (
        <div class="stack">
            <Card title="Statistics">
                <Facts
                    large
                    of={{
                        Done: statistics.done.toLocaleString(),
                        Cancelled: statistics.cancelled.toLocaleString(),
                        Failed: statistics.failed.toLocaleString(),
                        "Success rate": `${Math.round((100 * statistics.done) / countOf(statistics))} %`,
                        "Print time": formatDuration(statistics.seconds),
                        Filament: formatFilament(statistics.filamentMm),
                    }}
                />
            </Card>
            {busiest.length > 1 && (
                <Card title="Busiest printers">
                    {busiest.map((totals) => {
                        const name =
                            printers.find(({ id }) => id === totals.printer)?.name ??
                            "A removed printer";
                        return (
                            <div key={totals.printer}>
                                <p class="row row-fixed">
                                    <span class="grow">{name}</span>
                                    <span class="muted small figures">
                                        {joinFacts(
                                            formatCount(countOf(totals), "job"),
                                            formatDuration(totals.seconds),
                                        )}
                                    </span>
                                </p>
                                <progress
                                    value={totals.seconds}
                                    max={busiest[0]?.seconds}
                                    aria-label={`Time of ${name}`}
                                />
                            </div>
                        );
                    })}
                </Card>
            )}
        </div>
    );
}

function Entry({ entry }: { entry: HistoryEntry }): JSX.Element {
    const ran = entry.startedAt !== null;
    const facts = joinFacts(
        formatMoment(entry.finishedAt),
        entry.printerName,
        ran && formatDuration(entry.seconds),
        ran && formatFilament(entry.filamentMm),
    );
    return (
        <li class="entry" aria-label={entry.name}>
            <Thumbnail of={ran ? `jobs/${entry.id}` : null} />
            <div class="grow">
                <a class="name" href={linkTo("jobs", entry.id)}>
                    {entry.name}
                </a>
                <p class="muted small">{facts}</p>
                <p class="small">{entry.error}</p>
            </div>
            <div class="row entry-actions">
                <Badge state={entry.outcome} />
                {useMay("operator") && <ReprintButton job={entry} />}
            </div>
        </li>
    );
}

export function HistoryScreen(): JSX.Element {
    const [days, setDays] = useState("");
    const [printer, setPrinter] = useState("");
    const [offset, setOffset] = useState(0);
    const filter = useMemo(
        () => ({
            ...(days === "" ? {} : { since: Math.floor(Date.now() / 1000) - Number(days) * 86400 }),
            ...(printer === "" ? {} : { printer: Number(printer) }),
        }),
        [days, printer],
    );
    const entries = useQuery(
        "history.list",
        { ...filter, offset, limit: PAGE_SIZE },
        { on: useJobChanges() },
    );
    // Adding up a long history takes the server a while, so that waits for a new entry.
    const statistics = useQuery("statistics", filter, {
        on: entries.data?.[0]?.id,
    }).data;
    const query = new URLSearchParams(
        Object.entries(filter).map(([name, value]) => [name, String(value)]),
    );
    const actions = (
        <>
            <Select label="Period" bare options={PERIODS} value={days} onValue={setDays} />
            <Select
                label="Printer"
                bare
                options={usePrinterOptions("All printers")}
                value={printer}
                onValue={setPrinter}
            />
            <a class="button" href={`${API}/history.csv?${query.toString()}`}>
                <Icon name="download" />
                CSV
            </a>
        </>
    );
    return (
        <Screen title="History" about="Every job that has ended." actions={actions}>
            <ErrorNote message={entries.error} />
            {statistics && countOf(statistics) === 0 && (
                <Empty icon="history" title="No job has ended yet">
                    {(days !== "" || printer !== "") &&
                        "At least, none in this period on this printer."}
                </Empty>
            )}
            {statistics && countOf(statistics) > 0 && (
                <div class="columns columns-side-first">
                    <div class="stack">
                        <ul class="card rows">
                            {entries.data?.map((entry) => (
                                <Entry key={entry.id} entry={entry} />
                            ))}
                        </ul>
                        <Pager
                            offset={offset}
                            size={PAGE_SIZE}
                            total={countOf(statistics)}
                            onTurn={setOffset}
                        />
                    </div>
                    <Figures statistics={statistics} />
                </div>
            )}
        </Screen>
    );
}
