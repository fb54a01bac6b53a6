import { useEffect, useReducer } from "preact/hooks";

import { API, call, isSignedOut } from "./api";
import type { Job, Printer, Sample } from "./types";

const RECONNECT_MS = 1000;

export interface Fleet {
    /** False while what is shown may be out of date. */
    live: boolean;
    loaded: boolean;
    printers: Printer[];
    jobs: Job[];
    /** The newest sample of each printer, by its id. */
    samples: Record<number, Sample | undefined>;
}

/** What the WebSocket sends: an answer has the id of its request, and an event has a method. */
type Message =
    | { id: "printers"; method?: undefined; result: Printer[] }
    | { id: "jobs"; method?: undefined; result: Job[] }
    | { method: "printer.changed"; params: Printer }
    | { method: "printer.temperatures"; params: Sample & { printer: number } }
    | { method: "printer.removed" | "job.removed"; params: { id: number } }
    | { method: "job.changed"; params: Job }
    | { method: "closed" };

function without<T extends { id: number }>(items: T[], id: number): T[] {
    return items.filter((item) => item.id !== id);
}

function withItem<T extends { id: number }>(items: T[], item: T): T[] {
    return [...without(items, item.id), item].sort((a, b) => a.id - b.id);
}

function reduce(fleet: Fleet, message: Message): Fleet {
    switch (message.method) {
        case undefined:
            return message.id === "printers"
                ? { ...fleet, printers: message.result }
                : { ...fleet, jobs: message.result, live: true, loaded: true };
        case "printer.changed":
            return { ...fleet, printers: withItem(fleet.printers, message.params) };
        case "printer.temperatures": {
            const { printer: id, temperatures } = message.params;
            const printers = fleet.printers.map((printer) =>
                printer.id === id ? { ...printer, temperatures } : printer,
            );
            return { ...fleet, printers, samples: { ...fleet.samples, [id]: message.params } };
        }
        case "printer.removed":
            return { ...fleet, printers: without(fleet.printers, message.params.id) };
        case "job.changed":
            return { ...fleet, jobs: withItem(fleet.jobs, message.params) };
        case "job.removed":
            return { ...fleet, jobs: without(fleet.jobs, message.params.id) };
        case "closed":
            return { ...fleet, live: false };
        default:
            return fleet;
    }
}

/** Keeps a socket open until the returned function is called. */
function follow(onMessage: (message: Message) => void, onSignedOut: () => void): () => void {
    const url = new URL(`${API}/ws`, document.baseURI).href.replace(/^http/, "ws");
    let socket: WebSocket;
    let retry = 0;
    const connect = (): void => {
        socket = new WebSocket(url);
        socket.onopen = () => {
            // Asked on the socket, so that no event can fall between the lists and what follows.
            for (const id of ["printers", "jobs"]) {
                socket.send(JSON.stringify({ jsonrpc: "2.0", id, method: `${id}.list` }));
            }
        };
        socket.onmessage = (event: MessageEvent<string>) => {
            const message = JSON.parse(event.data) as Message;
            if (!("error" in message)) {
                onMessage(message);
            }
        };
        socket.onclose = () => {
            onMessage({ method: "closed" });
            retry = setTimeout(connect, RECONNECT_MS);
            // A browser does not say why a socket was refused.
            call("GET", "/session").catch((error: unknown) => {
                if (isSignedOut(error)) {
                    onSignedOut();
                }
            });
        };
    };
    connect();
    return () => {
        clearTimeout(retry);
        socket.onclose = null;
        socket.close();
    };
}

export function useFleet(onSignedOut: () => void): Fleet {
    const [fleet, dispatch] = useReducer(reduce, {
        live: false,
        loaded: false,
        printers: [],
        jobs: [],
        samples: {},
    });
    useEffect(() => follow(dispatch, onSignedOut), [onSignedOut]);
    return fleet;
}
