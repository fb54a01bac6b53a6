import assert from "node:assert/strict";
import { test } from "node:test";

import { Daemon } from "../../support/daemon.js";
import { isCooled, JOB_PREFACE, sampleGcode, withoutChatter } from "../../support/gcode.js";
import { until } from "../../support/processes.js";

async function connect(t, settings, ...simOptions) {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty", "--speed", "100", ...simOptions);
    return { daemon, sim, printer: await daemon.addPrinter(sim.port, settings) };
}

test("each control sends its commands, and leaves the modes as they were", async (t) => {
    const { daemon, sim, printer } = await connect(t, {}, "--hotends", "2", "--chamber");
    const modes = ["G1 F1500", "G90", "M82"];
    for (const [control, body, commands] of [
        ["home", { axes: ["x", "Y"] }, ["G28 X Y", ...modes]],
        ["jog", { x: 10, y: -2.5, speed: 20 }, ["G91", "G1 X10 Y-2.5 F1200", ...modes]],
        ["extrude", { length: -5 }, ["M83", "G1 E-5 F180", ...modes]],
        [
            "temperatures",
            { tool1: 190, bed: 60, chamber: 40 },
            ["M140 S60", "M141 S40", "M104 T1 S190"],
        ],
        ["fan", { speed: 128 }, ["M106 S128"]],
        ["factors", { speed: 150, flow: 95 }, ["M220 S150", "M221 S95"]],
    ]) {
        const before = sim.executed().length;
        await daemon.post(`${printer}/${control}`, body);
        assert.deepEqual(withoutChatter(sim.executed().slice(before)), commands);
    }

    await daemon.refused(409, /cannot babystep/, "POST", `${printer}/babystep`, { z: -0.05 });
    await daemon.post(`${printer}/commands`, { commands: ["M290 Z-0.05"] });
    const [sent, received] = (await daemon.get(`${printer}/terminal`)).slice(-2);
    assert.deepEqual([sent.direction, sent.text], ["sent", "M290 Z-0.05"]);
    assert.match(received.text, /Unknown command: "M290/);
    assert.deepEqual(
        (await daemon.get(`${printer}/terminal?after=${sent.id}`)).map(({ id }) => id),
        [received.id],
    );
});

test("a control refuses what is unsafe or misspelt", async (t) => {
    const { daemon, printer } = await connect(t);
    for (const [control, body, detail] of [
        ["temperatures", { tool0: 276 }, /limit of 275/],
        ["temperatures", { tool1: 200 }, /no field "tool1"/],
        ["commands", { commands: ["M303 E0 S400"] }, /limit of 275/],
        ["jog", { X: 5 }, /no field "X"/],
        ["jog", {}, /Nothing to change/],
        ["home", { axes: ["e"] }, /no axis "e"/],
        ["babystep", { z: 5 }, /from -1 to 1/],
    ]) {
        await daemon.refused(422, detail, "POST", `${printer}/${control}`, body);
    }
    await daemon.awaitState(
        await daemon.addJob({ file: ["a.gcode", sampleGcode(9000)] }),
        "printing",
    );
    await daemon.refused(409, /Pause it first/, "POST", `${printer}/jog`, { x: 1 });
    await daemon.post(`${printer}/factors`, { speed: 110 });
});

test("a prompt is a pause and a question", async (t) => {
    const { daemon, printer } = await connect(t, {}, "--host-actions");
    await daemon.refused(409, /no question/, "POST", `${printer}/answer`, { choice: 0 });
    const job = await daemon.addJob({ file: ["a.gcode", "G28\nM0 Add the nut\nG1 X5\n"] });
    await daemon.awaitState(job, "paused");
    assert.deepEqual((await daemon.get(printer)).question, {
        text: "Add the nut",
        choices: ["Continue"],
        atPrinter: false,
    });
    await daemon.refused(409, /Answer it first/, "POST", `${printer}/jog`, { z: -2 });
    await daemon.refused(422, /from 0 to 0/, "POST", `${printer}/answer`, { choice: 1 });
    await daemon.post(`${printer}/answer`, { choice: 0 });
    await daemon.awaitState(job, "done");
});

test("an ejection script lets the queue go on by itself", async (t) => {
    const scripts = { start: "M117 Hello ; greet", eject: "G1 Y200\r\nG1 Y0" };
    const { daemon, sim, printer } = await connect(t, { scripts });
    await daemon.refused(422, /end script.*limit of 275/, "PATCH", printer, {
        scripts: { end: "M104 S300" },
    });
    await daemon.process.stop();
    await daemon.serve();
    assert.deepEqual((await daemon.get(printer)).scripts, scripts);

    await daemon.addJob({ file: ["a.gcode", "G28"] });
    await daemon.awaitState(await daemon.addJob({ file: ["b.gcode", "G28 X"] }), "done");
    const [start, ...eject] = ["M117 Hello", "G1 Y200", "G1 Y0"];
    assert.deepEqual(withoutChatter(sim.executed()), [
        ...JOB_PREFACE,
        start,
        "G28",
        ...eject,
        ...JOB_PREFACE,
        start,
        "G28 X",
        ...eject,
    ]);
    assert.equal((await daemon.get(printer)).bedClear, true);
});

test("an idle printer cools after its own timeout, with an alarm that stays until cleared", async (t) => {
    const { daemon, sim, printer } = await connect(t, { idleOffAfter: 1 });
    await daemon.post(`${printer}/temperatures`, { bed: 60 });
    await until("the heaters to be off", () => isCooled(sim));
    await daemon.process.stop();
    await daemon.serve();
    assert.deepEqual(
        (await daemon.get(printer)).alarms.map(({ kind }) => kind),
        ["idleOff"],
    );
    assert.deepEqual((await daemon.ok("DELETE", `${printer}/alarms`)).alarms, []);
});

test("the link's figures and the log of its traffic can be fetched", async (t) => {
    const { daemon, printer } = await connect(t, {}, "--corrupt", "0.05", "--round-trip", "2");
    await daemon.awaitState(await daemon.addJob({ file: ["a.gcode", sampleGcode(300)] }), "done");
    const link = await daemon.get(`${printer}/link`);
    assert.ok(link.lines > 250 && link.resends > 3 && link.roundTripMs >= 2, JSON.stringify(link));
    assert.equal(link.sendsAhead, false);
    const log = await daemon.get(`${printer}/log`);
    assert.match(log, /^\d{4}-\S+Z > N\d+ G1 X50 Y50 E300\*\d+$/m);
    assert.match(log, / < Resend: \d+$/m);
});

test("the baud rate is detected on request, and stored", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty", "--baud", "250000", "--check-baud");
    const printer = await daemon.addPrinter(sim.port, { baud: "auto" });
    await until("the rate to be stored", async () => (await daemon.get(printer)).baud === 250000);
});
