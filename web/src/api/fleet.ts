// What the server pushes. Only printers and the jobs on them are kept, so nothing here grows with time.
import { restoreSession } from "./session";
import { call, keepConnected } from "./socket";
import { Store, useStore } from "./store";
import type { Job, Printer, Sample, Temperatures } from "./types";

/** A hundred printers send hundreds of events a second, which are shown in batches. */
const BATCH_MS = 100;

interface Fleet {
    loaded: boolean;
    /** When the connection was lost, in Unix seconds. Null while it stands. */
    lostAt: number | null;
    printers: Printer[];
    samples: Map<number, Sample>;
    jobs: Map<number, Job>;
    /** Counts every change to a job but its progress, so that lists know when to ask again. */
    jobChanges: number;
}

type Event =
    | { method: "printer.changed"; params: Printer }
    | { method: "printer.temperatures"; params: Sample & { printer: number } }
    | { method: "printer.removed" | "job.removed"; params: { id: number } }
    | { method: "job.changed"; params: Job };

const state: Fleet = {
    loaded: false,
    lostAt: null,
    printers: [],
    samples: new Map(),
    jobs: new Map(),
    jobChanges: 0,
};
const fleet = new Store(state);
let batch: number | undefined;

function publish(): void {
    batch ??= setTimeout(() => {
        batch = undefined;
        fleet.set(state);
    }, BATCH_MS);
}

export function isOnPrinter({ state: jobState }: Job): boolean {
    return jobState === "printing" || jobState === "paused" || jobState === "interrupted";
}

function takeJob(job: Job): void {
    if (state.jobs.get(job.id)?.state !== job.state) {
        state.jobChanges += 1;
    }
    if (isOnPrinter(job)) {
        state.jobs.set(job.id, job);
    } else {
        state.jobs.delete(job.id);
    }
}

function take(event: Event): void {
    const others = (id: number): Printer[] => state.printers.filter((printer) => printer.id !== id);
    switch (event.method) {
        case "printer.changed":
            state.printers = [...others(event.params.id), event.params].sort((a, b) => a.id - b.id);
            break;
        case "printer.temperatures":
            state.samples.set(event.params.printer, event.params);
            break;
        case "printer.removed":
            state.printers = others(event.params.id);
            state.samples.delete(event.params.id);
            break;
        case "job.changed":
            takeJob(event.params);
            break;
        case "job.removed":
            state.jobChanges += 1;
    }
}

/** Asked on the socket, so that no event can fall between an answer and what follows it. */
async function load(): Promise<void> {
    state.printers = await call("printers.list");
    state.samples.clear();
    state.jobs.clear();
    const ids = state.printers.flatMap(({ job }) => job ?? []);
    await Promise.allSettled(ids.map((id) => call("jobs.get", { id }).then(takeJob)));
    state.loaded = true;
    state.lostAt = null;
    fleet.set(state);
}

/** Follows the server until the returned function is called. */
export function followFleet(): () => void {
    const stop = keepConnected({
        onOpen: () => {
            load().catch(() => undefined);
        },
        onNotice: (notice) => {
            take(notice as Event);
            publish();
        },
        onClose: () => {
            state.lostAt ??= Date.now() / 1000;
            fleet.set(state);
            // A browser does not say why a socket was closed.
            void restoreSession();
        },
    });
    return () => {
        stop();
        state.loaded = false;
        state.lostAt = null;
        fleet.set(state);
    };
}

/** `select` must give the same thing for as long as that has not changed. */
export function useFleet<T>(select: (current: Fleet) => T): T {
    return useStore(fleet, select);
}

export function useLive(): boolean {
    return useFleet(({ loaded, lostAt }) => loaded && lostAt === null);
}

export function usePrinters(): Printer[] {
    return useFleet(({ printers }) => printers);
}

export function usePrinter(id: number | null): Printer | undefined {
    return useFleet(({ printers }) => printers.find((printer) => printer.id === id));
}

/** Only a job that is on a printer. */
export function useRunningJob(id: number | null): Job | undefined {
    return useFleet(({ jobs }) => (id === null ? undefined : jobs.get(id)));
}

export function useTemperatures(printer: Printer): Temperatures {
    return useFleet(({ samples }) => samples.get(printer.id)?.temperatures ?? printer.temperatures);
}

export function useJobChanges(): number {
    return useFleet(({ jobChanges }) => jobChanges);
}

export function isOnline({ state: printerState }: Printer): boolean {
    return printerState === "idle" || printerState === "printing" || printerState === "paused";
}
