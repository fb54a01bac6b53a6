// What is left after the daemon stops, by request or by force.
import assert from "node:assert/strict";
import { test } from "node:test";

import { Daemon } from "../support/daemon.js";
import { assertRanExactly, CONFIG, isCooled, PROFILE, sampleGcode } from "../support/gcode.js";
import { until } from "../support/processes.js";

test("jobs survive kill -9 straight after their 201, and then print", async (t) => {
    const daemon = await Daemon.start(t);
    const vase = await daemon.addJob({ profile: ["cup.data", PROFILE], config: ["c", CONFIG] });
    // Large enough to be still in preparation when the daemon dies.
    const big = await daemon.addJob({
        profile: ["p", "[50,0][50,200]"],
        config: ["c", "sides=5000"],
    });
    await daemon.process.stop("SIGKILL");

    await daemon.serve();
    assert.equal((await daemon.awaitState(big, "queued")).analysis.max[2], 200);
    await daemon.post(`${big}/cancel`);
    const sim = await daemon.startSim("tty", "--speed", "1000");
    await daemon.post("/printers", { name: "A", port: sim.port, bed: [200, 200, 200] });
    await daemon.awaitState(vase, "done");
    assertRanExactly(sim, await daemon.get(`${vase}/gcode`));
});

async function startPrint(t) {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty", "--speed", "100");
    const printer = await daemon.addPrinter(sim.port);
    const job = await daemon.addJob({ file: ["long.gcode", sampleGcode(5000)] });
    await until("some moves", () => sim.executed().length > 100);
    return { daemon, sim, printer, job };
}

test("SIGTERM in mid-print turns the heaters off, and exits cleanly", async (t) => {
    const { daemon, sim, job } = await startPrint(t);
    assert.equal(await daemon.process.stop("SIGTERM"), 0);
    assert.ok(isCooled(sim));
    await daemon.serve();
    assert.equal((await daemon.get(job)).state, "interrupted");
});

test("after kill -9 in mid-print, the job is interrupted and the heaters go off", async (t) => {
    const { daemon, sim, printer, job } = await startPrint(t);
    await daemon.process.stop("SIGKILL");
    await daemon.serve();
    await until("the heaters to be off", () => isCooled(sim));
    assert.equal((await daemon.get(job)).state, "interrupted");
    await daemon.post(`${printer}/bed-clear`);
    assert.equal((await daemon.get(job)).state, "cancelled");
});

test("a second daemon leaves the folder and the address of the first alone", async (t) => {
    const daemon = await Daemon.start(t);
    const sameData = await daemon.run(["serve", "--data", "data", "--listen", "127.0.0.1:0"]);
    assert.match(sameData.stderr, /Another Spinneret is serving from data/);
    const sameAddress = await daemon.run([
        "serve",
        "--data",
        "other",
        "--listen",
        new URL(daemon.url).host,
    ]);
    assert.match(sameAddress.stderr, /Address already in use/);
    assert.deepEqual([sameData.code, sameAddress.code], [1, 1]);
    assert.equal((await daemon.get("/health")).status, "ok");
});

test("data from a newer release is refused", async (t) => {
    const daemon = await Daemon.start(t);
    await daemon.process.stop();
    await daemon.run(["data/spinneret.db", "PRAGMA user_version = 999"], "sqlite3");
    const refused = await daemon.run(["serve", "--data", "data", "--listen", "127.0.0.1:0"]);
    assert.match(refused.stderr, /from a newer Spinneret/);
});
