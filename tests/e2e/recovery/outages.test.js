// A print outlives the daemon and the cable, or says why it cannot.
import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { Daemon } from "../../support/daemon.js";
import {
    assertRanExactly,
    commandsOf,
    isCooled,
    layeredGcode,
    withoutChatter,
} from "../../support/gcode.js";
import { until } from "../../support/processes.js";

const GCODE = layeredGcode(300);

async function startPrint(t, settings = {}, ...simOptions) {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty", "--speed", "100", ...simOptions);
    const printer = await daemon.addPrinter(sim.port, settings);
    const job = await daemon.addJob({ file: ["tower.gcode", GCODE] });
    const runOn = (lines) => {
        const goal = sim.executed().length + lines;
        return until("more moves", () => sim.executed().length > goal);
    };
    await runOn(400);
    return { daemon, sim, printer, job, runOn };
}

test("each line runs once through kill -9, a clean stop and corruption", async (t) => {
    const { daemon, sim, job, runOn } = await startPrint(
        t,
        { sending: "strict" },
        "--corrupt",
        "0.01",
    );
    daemon.process.child.kill("SIGHUP");
    await runOn(100);
    for (const signal of ["SIGKILL", "SIGKILL", "SIGTERM", "SIGKILL"]) {
        assert.equal(await daemon.process.stop(signal), signal === "SIGTERM" ? 0 : null);
        await daemon.serve();
        await runOn(100);
    }
    await daemon.awaitState(job, "done");
    assertRanExactly(sim, GCODE);
});

test("each line runs once through an unplug, also one that a restart falls into", async (t) => {
    const { daemon, sim, printer, job, runOn } = await startPrint(t);
    for (const restarts of [false, true]) {
        sim.child.kill("SIGUSR1");
        await daemon.awaitState(printer, "offline");
        if (restarts) {
            await daemon.process.stop("SIGKILL");
            await daemon.serve();
        }
        await until("a try at the missing port", async () =>
            /does not exist/.test((await daemon.get(printer)).error),
        );
        assert.equal((await daemon.get(job)).state, "printing");
        sim.child.kill("SIGUSR1");
        await runOn(100);
    }
    await daemon.awaitState(job, "done");
    assertRanExactly(sim, GCODE);
    assert.deepEqual((await daemon.get(printer)).alarms, []);
});

test("a paused job stays paused through kill -9, and then resumes", async (t) => {
    const { daemon, sim, printer, job } = await startPrint(t);
    await daemon.post(`${job}/pause`);
    await daemon.process.stop("SIGKILL");
    await daemon.serve();
    await daemon.awaitState(printer, "paused");
    await daemon.post(`${job}/resume`);
    await daemon.awaitState(job, "done");
    const isBead = (command) => /^G1 X\d+ E/.test(command);
    assert.deepEqual(sim.executed().filter(isBead), commandsOf(GCODE).filter(isBead));
});

test("a job cancelled in an outage does not go on, and the heaters go off", async (t) => {
    const { daemon, sim, printer, job } = await startPrint(t);
    sim.child.kill("SIGUSR1");
    await daemon.awaitState(printer, "offline");
    await daemon.post(`${job}/cancel`);
    await daemon.process.stop("SIGKILL");
    const before = sim.executed().length;
    sim.child.kill("SIGUSR1");
    await daemon.serve();
    await until("the heaters to be off", () => isCooled(sim));
    assert.ok(
        sim
            .executed()
            .slice(before)
            .every((command) => command.startsWith("M")),
    );
});

test("after too long a gap, nothing moves until a person recovers the job", async (t) => {
    const { daemon, sim, printer, job } = await startPrint(t, { resumeWithin: 0.5 });
    await daemon.refused(409, /cannot be recovered/, "POST", `${job}/recover`);
    await daemon.process.stop("SIGKILL");
    // The gap itself is what is tested, and a slow machine only makes it longer.
    await sleep(700);
    const before = sim.executed().length;
    await daemon.serve();
    assert.match((await daemon.awaitState(job, "interrupted")).error, /more than 0.5 s/);
    await until("the nozzle to be off", () => sim.executed().includes("M107"));
    assert.deepEqual(withoutChatter(sim.executed().slice(before)), ["M104 S0", "M107"]);

    await daemon.process.stop("SIGKILL");
    await daemon.serve();
    assert.equal((await daemon.awaitState(printer, "idle")).alarms[0].kind, "interrupted");
    const offer = await daemon.get(`${job}/recovery`);
    assert.deepEqual(offer.layerHeights, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    assert.ok(offer.layer >= 2 && offer.z === offer.layer);
    await daemon.refused(422, /from 1 to 10/, "POST", `${job}/recover`, { layer: 11 });

    await daemon.refused(409, /into the part/, "POST", `${printer}/home`);
    await daemon.post(`${printer}/jog`, { z: 1 });
    await daemon.refused(422, /Give its height/, "POST", `${job}/recover`);
    assert.equal((await daemon.post(`${job}/recover`, { layer: 9, z: 9.5 })).state, "printing");
    await daemon.awaitState(job, "done");
    const recovered = withoutChatter(sim.executed().slice(sim.executed().indexOf("G92 Z9.5")));
    const rest = commandsOf(GCODE).slice(commandsOf(GCODE).indexOf("G1 X60 E2401"));
    assert.deepEqual(recovered.slice(-rest.length - 2), ["G90", "M82", ...rest]);
});

test("a reset interrupts the job, and a clear bed gives it up", async (t) => {
    const { daemon, sim, printer, job } = await startPrint(t);
    sim.child.kill("SIGUSR2");
    assert.match((await daemon.awaitState(job, "interrupted")).error, /board was reset/);
    await daemon.post(`${printer}/bed-clear`);
    assert.equal((await daemon.get(job)).state, "cancelled");
});
