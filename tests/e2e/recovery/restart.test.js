// What is left after the daemon stops, by request or by force.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { Daemon } from "../../support/daemon.js";
import { assertRanExactly, CONFIG, PROFILE } from "../../support/gcode.js";
import { ROOT, until } from "../../support/processes.js";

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

test("SIGTERM turns an idle printer's heaters off, even behind a slow command", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty");
    const printer = await daemon.addPrinter(sim.port);
    await daemon.post(`${printer}/commands`, { commands: ["M104 S200", "M140 S60", "G4 S6"] });
    assert.equal(await daemon.process.stop("SIGTERM"), 0);
    await until(
        "the heaters to be off",
        () => sim.executed().slice(-2).join() === "M104 S0,M140 S0",
    );
});

test("a data folder of the first format opens whole", async (t) => {
    const daemon = new Daemon(t);
    mkdirSync(daemon.path("data"));
    const schema = readFileSync(join(ROOT, "migrations/0001_printers_jobs_accounts.sql"), "utf8");
    const printer =
        "INSERT INTO printers VALUES (4, 'Old', 'virtual', 9600, 1e2, 2e2, 3e2, 250, 90, 'strict', 0, 0);";
    daemon.write("old.sql", `${schema}${printer} PRAGMA user_version = 1;`);
    await daemon.run(["data/spinneret.db", ".read old.sql"], "sqlite3");
    daemon.key = await daemon.addKey("admin");
    await daemon.serve();
    const { name, bed, sending, bedClear, resumeWithin } = await daemon.get("/printers/4");
    assert.deepEqual(
        [name, bed, sending, bedClear, resumeWithin],
        ["Old", [100, 200, 300], "strict", false, 120],
    );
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
