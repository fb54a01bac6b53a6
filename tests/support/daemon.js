import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { connect } from "node:net";

import WebSocket from "ws";

import { checkAnswer, checkEvent, checkRpcResult } from "./api_schema.js";
import { Sandbox, SPINNERET, until } from "./processes.js";

/** A multipart form. A value of [name, content] is a file. */
export function form(parts) {
    const data = new FormData();
    for (const [name, value] of Object.entries(parts)) {
        if (Array.isArray(value)) {
            data.append(name, new Blob([value[1]]), value[0]);
        } else {
            data.append(name, String(value));
        }
    }
    return data;
}

class RpcClient {
    events = [];
    #answers = new Map();
    #lastId = 0;

    constructor(socket) {
        this.socket = socket;
        socket.on("message", (text) => {
            const message = JSON.parse(text);
            if (message.method) {
                checkEvent(message);
                this.events.push(message);
            } else {
                this.#answers.set(Array.isArray(message) ? "batch" : message.id, message);
            }
        });
    }

    /** Sends text as it is, and returns the answer that has the id. */
    async exchange(text, id) {
        this.#answers.delete(id);
        this.socket.send(text);
        return until(`answer ${id}`, () => this.#answers.get(id));
    }

    async call(method, params) {
        const id = (this.#lastId += 1);
        const answer = await this.exchange(
            JSON.stringify({ jsonrpc: "2.0", id, method, params }),
            id,
        );
        if (answer.result) {
            checkRpcResult(method, answer.result);
        }
        return answer;
    }
}

/** The real daemon in a sandbox, with an admin's key. */
export class Daemon extends Sandbox {
    /** The words of a command that runs it, such as one that sets a limit. */
    wrapper = [];

    static async start(t, ...options) {
        const daemon = new Daemon(t);
        daemon.key = await daemon.addKey("admin");
        await daemon.serve(...options);
        return daemon;
    }

    async addKey(role) {
        const made = await this.run([
            "key",
            "add",
            `${role} key`,
            "--role",
            role,
            "--data",
            "data",
        ]);
        return made.stdout.trim();
    }

    /** Starts it, on the same port as before if it has run already. */
    async serve(...options) {
        const listen = this.url ? new URL(this.url).host : "127.0.0.1:0";
        const [program, ...words] = [...this.wrapper, SPINNERET, "serve", "--data", "data"];
        this.process = this.start([...words, "--listen", listen, ...options], program);
        this.link = await until("the link", () => /http:\S+(?=\n)/.exec(this.process.stdout)?.[0]);
        this.url = new URL(this.link).origin;
    }

    async request(method, path, body, headers = { "X-Api-Key": this.key }) {
        const raw = body === undefined || body instanceof FormData || typeof body === "string";
        const response = await fetch(`${this.url}/api/v1${path}`, {
            method,
            // The daemon is killed and restarted, so no connection is kept for later.
            headers: { Connection: "close", ...headers },
            body: raw ? body : JSON.stringify(body),
        });
        const text = await response.text();
        const isJson = response.headers.get("content-type").includes("json");
        const answer = {
            status: response.status,
            headers: response.headers,
            body: isJson ? JSON.parse(text) : text,
        };
        checkAnswer(method, path, answer);
        return answer;
    }

    /** The body of an answer that must be a success. */
    async ok(method, path, body) {
        const answer = await this.request(method, path, body);
        assert.ok(answer.status < 300, `${method} ${path}: ${JSON.stringify(answer.body)}`);
        return answer.body;
    }

    get(path) {
        return this.ok("GET", path);
    }

    post(path, body) {
        return this.ok("POST", path, body);
    }

    /** Asserts that a request is refused with a problem document whose detail matches. */
    async refused(status, detail, ...request) {
        const answer = await this.request(...request);
        assert.equal(answer.status, status, JSON.stringify(answer.body));
        assert.equal(answer.headers.get("content-type"), "application/problem+json");
        assert.match(answer.body.detail, detail);
    }

    /** Waits until the thing at `path` is in `state`, and returns it. */
    awaitState(path, state) {
        return until(`${path} to be ${state}`, async () => {
            const thing = await this.get(path);
            return thing.state === state && thing;
        });
    }

    /** Returns the printer's path, once it is idle. */
    async addPrinter(port, settings = {}) {
        const printer = { name: "Printer", port, baud: 250000, bed: [220, 220, 250], ...settings };
        const path = `/printers/${(await this.post("/printers", printer)).id}`;
        await this.awaitState(path, "idle");
        return path;
    }

    /** Returns the job's path. */
    async addJob(parts) {
        return `/jobs/${(await this.post("/jobs", form(parts))).id}`;
    }

    /** What is on disk of uploads and jobs. */
    storedFolders() {
        return ["incoming", "jobs"].flatMap((name) => readdirSync(this.path(`data/${name}`)));
    }

    /** A connection for bytes that no client library would send. `answer` is all that comes back. */
    openRaw() {
        const socket = connect(Number(new URL(this.url).port), "127.0.0.1");
        socket.answer = "";
        socket.on("data", (piece) => (socket.answer += piece));
        socket.on("error", () => socket.destroy());
        return socket;
    }

    /** Sends bytes, closes the sending side, and returns the whole answer. */
    async sendRaw(bytes) {
        const socket = this.openRaw().end(bytes);
        await until("the connection to close", () => socket.closed);
        return socket.answer;
    }

    /** The head of an upload whose boundary is `b`. */
    uploadHead(length) {
        return [
            "POST /api/v1/jobs HTTP/1.1",
            `X-Api-Key: ${this.key}`,
            "Content-Type: multipart/form-data; boundary=b",
            `Content-Length: ${length}`,
            "\r\n",
        ].join("\r\n");
    }

    async openSocket(headers = { "X-Api-Key": this.key }) {
        const socket = new WebSocket(`${this.url.replace("http", "ws")}/api/v1/ws`, { headers });
        const client = new RpcClient(socket);
        await once(socket, "open");
        socket.on("error", () => socket.terminate());
        return client;
    }
}
