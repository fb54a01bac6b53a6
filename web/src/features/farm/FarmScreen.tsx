import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

import { useFleet, useJobChanges, usePrinters } from "../../api/fleet";
import { useQuery } from "../../api/query";
import { useMay } from "../../api/session";
import type { Printer, Queue } from "../../api/types";
import { Card, Empty, Screen } from "../../ui/basics";
import { DialogButton } from "../../ui/dialogs";
import { Input } from "../../ui/fields";
import { formatCount, joinFacts } from "../../ui/format";
import { linkTo } from "../../ui/route";
import { settle } from "../../ui/settle";
import { JobSummary } from "../jobs/JobSummary";
import { AddPrinter } from "../printer-settings/AddPrinter";
import { urgencyOf } from "../printer/status";
import { FirstPrintGuide } from "./FirstPrintGuide";
import { PrinterCard, type CardSize } from "./PrinterCard";

const LARGE_UP_TO = 2;
const SMALL_FROM = 13;
const NEXT_SHOWN = 5;

function sizeFor(count: number): CardSize {
    if (count <= LARGE_UP_TO) {
        return "large";
    }
    return count < SMALL_FROM ? "medium" : "small";
}

/** The ids of those that need a person, the most urgent first. */
function useNeedingAttention(): number[] {
    const ids = useFleet(({ printers, jobs }) =>
        printers
            .map((printer) => ({
                id: printer.id,
                urgency: urgencyOf(printer, jobs.get(printer.job ?? 0)) ?? Infinity,
            }))
            .filter(({ urgency }) => urgency < Infinity)
            .sort((a, b) => a.urgency - b.urgency)
            .map(({ id }) => id)
            .join(),
    );
    return ids === "" ? [] : ids.split(",").map(Number);
}

/** A card that changes its group is made anew, and the focus must follow it there. */
function useRegrouping(needingAttention: number[]): void {
    const focused = document.activeElement?.closest(".printer-card")?.id;
    const shown = useRef(needingAttention.join());
    useLayoutEffect(() => {
        if (shown.current !== needingAttention.join()) {
            shown.current = needingAttention.join();
            settle();
            if (focused !== undefined && document.activeElement === document.body) {
                document
                    .getElementById(focused)
                    ?.querySelector("a")
                    ?.focus({ preventScroll: true });
            }
        }
    });
}

function matches({ name, state, material, tags }: Printer, search: string): boolean {
    return [name, state, material, ...tags]
        .join(" ")
        .toLowerCase()
        .includes(search.trim().toLowerCase());
}

function Group({
    title,
    printers,
    size,
    titled,
}: {
    title: string;
    printers: Printer[];
    size: CardSize;
    titled: boolean;
}): JSX.Element | null {
    return printers.length === 0 ? null : (
        <section class="stack" aria-label={title}>
            <h2 class={titled ? undefined : "unseen"}>
                {title} <span class="muted figures">{printers.length}</span>
            </h2>
            <div class={`printers printers-${size}`}>
                {printers.map((printer) => (
                    <PrinterCard key={printer.id} printer={printer} size={size} />
                ))}
            </div>
        </section>
    );
}

function UpNext({ queue }: { queue: Queue }): JSX.Element {
    return (
        <Card title="Up next" actions={<a href={linkTo("queue")}>The whole queue</a>}>
            <ul class="rows">
                {queue.jobs.map((job) => (
                    <li key={job.id} class="entry">
                        <JobSummary job={job} />
                    </li>
                ))}
            </ul>
        </Card>
    );
}

export function FarmScreen(): JSX.Element {
    const printers = usePrinters();
    const needingAttention = useNeedingAttention();
    const queue = useQuery("queue.list", { limit: NEXT_SHOWN }, { on: useJobChanges() }).data;
    const isAdmin = useMay("admin");
    useRegrouping(needingAttention);
    const [search, setSearch] = useState("");
    const size = sizeFor(printers.length);
    const found = printers.filter((printer) => matches(printer, search));
    const waiting = needingAttention.flatMap(
        (id) => found.find((printer) => printer.id === id) ?? [],
    );
    const countOf = (state: string): string | false => {
        const { length } = printers.filter((printer) => printer.state === state);
        return length > 0 && `${length} ${state}`;
    };
    const stopped = printers.filter(({ state }) => state === "error").length;
    const actions = (
        <>
            {size === "small" && (
                <Input
                    label="Find a printer"
                    bare
                    type="search"
                    placeholder="Name, state, material or tag"
                    value={search}
                    onValue={setSearch}
                />
            )}
            {isAdmin && <DialogButton dialog={<AddPrinter />}>Add printer</DialogButton>}
        </>
    );
    const about = joinFacts(
        formatCount(printers.length, "printer"),
        ...["printing", "paused", "idle", "connecting", "offline"].map(countOf),
        stopped > 0 && `${stopped} stopped`,
        queue && queue.total > 0 && `${queue.total} queued`,
    );
    return (
        <Screen title="Farm" about={about} actions={actions}>
            <Group
                title="Needs attention"
                printers={waiting}
                size={size === "small" ? "medium" : size}
                titled
            />
            {isAdmin && <FirstPrintGuide />}
            <Group
                title={waiting.length > 0 ? "Other printers" : "Printers"}
                printers={found.filter(({ id }) => !needingAttention.includes(id))}
                size={size}
                titled={waiting.length > 0}
            />
            {found.length === 0 && (
                <Empty
                    icon="printer"
                    title={search === "" ? "No printer yet" : "No printer matches"}
                >
                    {search === ""
                        ? "Each printer that is added shows here."
                        : "Try fewer letters."}
                </Empty>
            )}
            {queue && queue.total > 0 && <UpNext queue={queue} />}
        </Screen>
    );
}
