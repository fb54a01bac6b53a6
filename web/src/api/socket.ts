import { API, UNREACHABLE } from "./http";
import type { Arguments, Method, Result } from "./operations";

const RECONNECT_MS = 1000;
/** A network that has gone silent closes no socket, so the page keeps asking. */
const HEARTBEAT_MS = 3000;
const SILENT_HEARTBEATS = 2;
const SIGNED_OUT = 401;

export interface Notice {
    method: string;
    params: unknown;
}

export interface SocketListener {
    onOpen: () => void;
    onNotice: (notice: Notice) => void;
    onClose: () => void;
}

interface Answer {
    id: number;
    result?: unknown;
    error?: { code?: number; message: string };
}

const waiting = new Map<number, (answer: Omit<Answer, "id">) => void>();
let lastId = 0;
let socket: WebSocket | undefined;

/** Calls an operation of openapi.json. It fails with the server's reason. */
export function call<M extends Method>(method: M, ...[params]: Arguments<M>): Promise<Result<M>> {
    return new Promise((resolve, reject) => {
        if (socket?.readyState !== WebSocket.OPEN) {
            reject(new Error(UNREACHABLE));
            return;
        }
        lastId += 1;
        waiting.set(lastId, ({ result, error }) => {
            if (error) {
                reject(new Error(error.message));
            } else {
                resolve(result as Result<M>);
            }
        });
        socket.send(JSON.stringify({ jsonrpc: "2.0", id: lastId, method, params: params ?? {} }));
    });
}

function hangUp(): void {
    if (socket) {
        socket.onopen = null;
        socket.onmessage = null;
        socket.onclose = null;
        socket.close();
    }
    socket = undefined;
    const message =
        "The connection was lost before Spinneret answered. Check whether this was done.";
    for (const settle of waiting.values()) {
        settle({ error: { message } });
    }
    waiting.clear();
}

/** Keeps the socket open until the returned function is called. */
export function keepConnected(listener: SocketListener): () => void {
    const url = new URL(`${API}/ws`, document.baseURI).href.replace(/^http/, "ws");
    let retry = 0;
    let silentBeats = 0;
    const lose = (): void => {
        hangUp();
        listener.onClose();
        retry = setTimeout(connect, RECONNECT_MS);
    };
    const connect = (): void => {
        silentBeats = 0;
        socket = new WebSocket(url);
        socket.onopen = listener.onOpen;
        socket.onclose = lose;
        socket.onmessage = ({ data }: MessageEvent<string>) => {
            silentBeats = 0;
            const message = JSON.parse(data) as Answer | Notice;
            if ("method" in message) {
                listener.onNotice(message);
            } else {
                waiting.get(message.id)?.(message);
                waiting.delete(message.id);
                if (message.error?.code === SIGNED_OUT) {
                    lose();
                }
            }
        };
    };
    const heartbeat = setInterval(() => {
        silentBeats += 1;
        if (socket && silentBeats > SILENT_HEARTBEATS) {
            lose();
        } else {
            call("session.get").catch(() => undefined);
        }
    }, HEARTBEAT_MS);
    connect();
    return () => {
        clearInterval(heartbeat);
        clearTimeout(retry);
        hangUp();
    };
}
