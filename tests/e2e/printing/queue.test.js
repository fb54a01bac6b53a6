// Which job goes to which printer, and a job's life from there.
import assert from "node:assert/strict";
import { test } from "node:test";

import { Daemon } from "../../support/daemon.js";
import { commandsOf, isCooled, PROFILE, sampleGcode, withoutChatter } from "../../support/gcode.js";
import { until } from "../../support/processes.js";

const FAST = "virtual?speed=10000";
const SHORT = { file: ["short.gcode", sampleGcode(5)] };
const LONG = { file: ["long.gcode", sampleGcode(3000)] };

async function awaitWaiting(daemon, job, reason) {
    return until(`${job} to wait for ${reason}`, async () => {
        const found = await daemon.get(job);
        return found.state === "queued" && reason.test(found.waitingFor) && found;
    });
}

async function startLongPrint(t) {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty", "--speed", "100");
    const printer = await daemon.addPrinter(sim.port);
    const job = await daemon.addJob(LONG);
    await until("some moves", () => sim.executed().length > 100);
    return { daemon, sim, printer, job };
}

test("a queue never prints onto a part, across restarts too", async (t) => {
    const daemon = await Daemon.start(t);
    const [first, second, third] = [
        await daemon.addJob(SHORT),
        await daemon.addJob(SHORT),
        await daemon.addJob(SHORT),
    ];
    await awaitWaiting(daemon, third, /no printer/);
    await daemon.post("/printers", { name: "A", port: FAST, bed: [200, 200, 200] });
    await daemon.awaitState(first, "done");
    await awaitWaiting(daemon, second, /bed of A is clear/);

    await daemon.process.stop("SIGKILL");
    await daemon.serve();
    assert.equal((await daemon.awaitState("/printers/1", "idle")).bedClear, false);
    await awaitWaiting(daemon, second, /bed of A is clear/);

    await daemon.post("/printers/1/bed-clear");
    await daemon.awaitState(second, "done");
    await awaitWaiting(daemon, third, /bed of A is clear/);
});

test("twelve printers each take one of twelve jobs", async (t) => {
    const daemon = await Daemon.start(t);
    const twelve = Array.from({ length: 12 });
    await Promise.all(twelve.map(() => daemon.addPrinter(FAST)));
    const jobs = await Promise.all(twelve.map(() => daemon.addJob({ profile: ["p", PROFILE] })));
    const done = await Promise.all(jobs.map((job) => daemon.awaitState(job, "done")));
    assert.equal(new Set(done.map(({ printer }) => printer)).size, 12);
});

test("a job that names no printer passes a virtual one by while there is a real one", async (t) => {
    const daemon = await Daemon.start(t);
    await daemon.addPrinter(FAST);
    await daemon.post("/printers", {
        name: "Real",
        port: daemon.path("tty"),
        bed: [200, 200, 200],
    });
    const any = await daemon.addJob(SHORT);
    await awaitWaiting(daemon, any, /Real is not connected/);
    await daemon.awaitState(await daemon.addJob({ ...SHORT, printer: 1 }), "done");

    await daemon.startSim("tty", "--speed", "1000");
    assert.equal((await daemon.awaitState(any, "done")).printer, 2);
});

test("a vase is made for the printer that takes it, and passes one that is too small", async (t) => {
    const daemon = await Daemon.start(t);
    const config = ["c.ini", "bedsizeX = 400\nbedsizeY = 400\neTemp = 300"];
    const job = await daemon.addJob({ profile: ["wide.data", "[60, 0] [60, 1]"], config });
    await daemon.addPrinter(FAST, { name: "Small", bed: [100, 100, 100] });
    await awaitWaiting(daemon, job, /Small cannot take it.*does not fit the bed/);

    await daemon.post("/printers", { name: "Big", port: FAST, bed: [300, 200, 200] });
    const { analysis, printer } = await daemon.awaitState(job, "done");
    assert.equal(printer, 2);
    assert.equal(Math.round((analysis.min[0] + analysis.max[0]) / 2), 150);
    assert.match(JSON.stringify(analysis.findings), /bedsizeX is 400 mm, but the printer's 300/);
    assert.match(await daemon.get(`${job}/gcode`), /^M109 S275$/m);
});

test("plastic off the bed needs an override, and too much heat cannot have one", async (t) => {
    const daemon = await Daemon.start(t);
    await daemon.addPrinter(FAST, { bed: [40, 40, 40] });
    const hot = await daemon.addJob({ file: ["hot.gcode", sampleGcode(0, 280)] });
    const wide = await daemon.addJob(SHORT);
    assert.equal((await awaitWaiting(daemon, wide, /outside the 40 x 40/)).overridable, true);

    await daemon.post(`${hot}/override`);
    const blocked = await awaitWaiting(daemon, hot, /Line 3: The job heats the nozzle to 280/);
    assert.deepEqual([blocked.overridable, blocked.analysis.findings[0].level], [false, "error"]);
    await daemon.post(`${wide}/override`);
    await daemon.awaitState(wide, "done");
});

test("a paused job sends nothing, and goes on from its next line", async (t) => {
    const { daemon, sim, printer, job } = await startLongPrint(t);
    await daemon.refused(409, /already/, "POST", `${job}/resume`);
    assert.equal((await daemon.post(`${job}/pause`)).state, "paused");
    await daemon.awaitState(printer, "paused");
    const parked = withoutChatter(sim.executed()).length;
    const sincePause = () => withoutChatter(sim.executed()).slice(parked);
    // A job that went on would have sent lines between these two.
    for (const command of ["M117 one", "M117 two"]) {
        await daemon.post(`${printer}/commands`, { commands: [command] });
        await until(command, () => sincePause().includes(command));
    }
    assert.deepEqual(sincePause(), ["M117 one", "M117 two"]);
    await daemon.refused(409, /is paused/, "POST", `${printer}/disconnect`);
    await daemon.refused(409, /is paused/, "POST", `${printer}/bed-clear`);

    await daemon.post(`${job}/resume`);
    await daemon.awaitState(job, "done");
    const isMove = (command) => /^G1 X.* E/.test(command);
    assert.deepEqual(sim.executed().filter(isMove), commandsOf(LONG.file[1]).filter(isMove));
});

test("a cancel leaves the heaters off and the bed not clear", async (t) => {
    const { daemon, sim, printer, job } = await startLongPrint(t);
    const waiting = await daemon.addJob(SHORT);
    await daemon.refused(409, /Cancel it first/, "DELETE", job);
    assert.equal((await daemon.post(`${job}/cancel`)).state, "cancelled");
    assert.ok(isCooled(sim));
    assert.equal((await daemon.awaitState(printer, "idle")).bedClear, false);
    await daemon.refused(409, /is cancelled/, "POST", `${job}/cancel`);

    assert.equal((await daemon.post(`${waiting}/cancel`)).state, "cancelled");
    await daemon.ok("DELETE", job);
    await daemon.ok("DELETE", waiting);
    assert.deepEqual([await daemon.get("/jobs"), daemon.storedFolders()], [[], []]);
});

test("an emergency stop fails the job, and a reset brings the printer back", async (t) => {
    const { daemon, sim, printer, job } = await startLongPrint(t);
    assert.equal((await daemon.post(`${printer}/emergency-stop`)).state, "error");
    assert.match((await daemon.awaitState(job, "failed")).error, /Emergency stop/);
    await daemon.refused(409, /Reset the printer/, "POST", `${printer}/commands`, {
        commands: ["G28"],
    });
    sim.child.kill("SIGUSR2");
    await daemon.awaitState(printer, "idle");
});
