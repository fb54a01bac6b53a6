import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BUILD = process.env.SPINNERET_BUILD ?? join(ROOT, "build");
export const SPINNERET = join(BUILD, "spinneret");
export const SHARED = process.env.SPINNERET_SHARED ?? join(ROOT, "../shared");
const SANITIZER_OPTIONS = Object.entries(process.env).filter(([name]) => /SAN_OPTIONS$/.test(name));
/** A sanitizer takes much memory of its own, and must be the first library. */
export const IS_SANITIZED = SANITIZER_OPTIONS.length > 0;
export const NEEDS_SHARED = { skip: existsSync(SHARED) ? false : "../shared is absent" };

/** Calls `probe` until it gives something true, and returns that. */
export async function until(what, probe, seconds = 60) {
    const deadline = Date.now() + seconds * 1000;
    for (;;) {
        const result = await probe();
        if (result) {
            return result;
        }
        assert.ok(Date.now() < deadline, `timed out waiting for ${what}`);
        await sleep(20);
    }
}

/** A port on loopback that nothing listens on. */
export async function freePort() {
    const server = createServer().listen(0, "127.0.0.1");
    await once(server, "listening");
    const { port } = server.address();
    await once(server.close(), "close");
    return port;
}

class Process {
    stdout = "";
    stderr = "";

    constructor(program, args, options) {
        this.child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"], ...options });
        this.child.stdout.setEncoding("utf8").on("data", (text) => (this.stdout += text));
        this.child.stderr.setEncoding("utf8").on("data", (text) => (this.stderr += text));
        this.exited = once(this.child, "close").then(([code]) => code);
    }

    /** Sends a signal, and returns the exit code. */
    stop(signal = "SIGTERM") {
        this.child.kill(signal);
        return this.exited;
    }
}

/** A folder and the processes that work in it, all gone when the test `t` ends. */
export class Sandbox {
    folder = mkdtempSync(join(tmpdir(), "spinneret-"));
    #processes = [];

    constructor(t) {
        t.after(async () => {
            await Promise.all(this.#processes.map((started) => started.stop("SIGKILL")));
            rmSync(this.folder, { recursive: true, force: true });
        });
    }

    path(name) {
        return join(this.folder, name);
    }

    write(name, content) {
        mkdirSync(dirname(this.path(name)), { recursive: true });
        writeFileSync(this.path(name), content);
    }

    read(name) {
        return readFileSync(this.path(name), "utf8");
    }

    start(args, program = SPINNERET) {
        const env = {
            PATH: `${process.env.PATH}:/usr/sbin`,
            HOME: this.folder,
            ...Object.fromEntries(SANITIZER_OPTIONS),
        };
        const started = new Process(program, args, { cwd: this.folder, env });
        this.#processes.push(started);
        return started;
    }

    async run(args, program = SPINNERET) {
        const started = this.start(args, program);
        const code = await started.exited;
        return { code, stdout: started.stdout, stderr: started.stderr };
    }

    /** A simulated printer on a pty, which logs what it runs. `control` works its display. */
    async startSim(name, ...options) {
        const port = this.path(name);
        const files = ["--log", `${name}.log`, "--control", `${name}.control`];
        const sim = this.start(["sim", "--link", port, ...files, ...options]);
        await until("the simulator", () => sim.stderr.includes("is at"));
        const executed = () => this.read(`${name}.log`).split("\n").slice(0, -1);
        const control = (word) => this.write(`${name}.control`, `${word}\n`);
        return Object.assign(sim, { port, executed, control });
    }
}
