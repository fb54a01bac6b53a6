// What differs from firmware to firmware, through the API and the command line.
import assert from "node:assert/strict";
import { test } from "node:test";

import { Daemon } from "../../support/daemon.js";
import { faultyGcode, layeredGcode, PROFILE, sampleGcode } from "../../support/gcode.js";
import { OctoClient } from "../../support/octoprint.js";
import { Sandbox, until } from "../../support/processes.js";

const DIALECTS = [
    "marlin-1.1.0",
    "creality-1.1.6",
    "marlin-1.1.9",
    "marlin-2.0",
    "marlin-2.1",
    "prusa-firmware",
    "buddy",
];
const M83_THEN_G90 = faultyGcode("m83-then-g90");

async function connect(t, firmware, simOptions = [], settings = {}) {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim(
        "tty",
        "--firmware",
        firmware,
        "--speed",
        "100",
        ...simOptions,
    );
    const printer = await daemon.addPrinter(sim.port, settings);
    const print = (gcode) => daemon.addJob({ file: ["a.gcode", gcode] });
    const awaitPrinter = (probe) =>
        until(probe.toString(), async () => {
            const shown = await daemon.get(printer);
            return probe(shown) && shown;
        });
    return { daemon, sim, printer, print, awaitPrinter };
}

test("each dialect is detected, is kept while the printer is off, and can be set", async (t) => {
    const daemon = await Daemon.start(t);
    const sims = await Promise.all(
        DIALECTS.map((name) => daemon.startSim(name, "--firmware", name)),
    );
    const printers = await Promise.all(sims.map(({ port }) => daemon.addPrinter(port)));
    const inUse = () =>
        Promise.all(printers.map(async (path) => (await daemon.get(path)).detectedDialect));
    assert.deepEqual(await inUse(), DIALECTS);
    const [first] = printers;
    const { dialect, warnings, card, busy } = await daemon.get(first);
    assert.deepEqual([dialect, card, busy], ["auto", null, null]);
    assert.match(warnings.join(" "), /inactivity/);

    const choices = /auto or one of generic, marlin-1\.1\.0, .*buddy, not "klipper"/;
    await daemon.refused(422, choices, "PATCH", first, { dialect: "klipper" });
    await daemon.ok("PATCH", first, { dialect: "generic" });
    await daemon.process.stop();
    await Promise.all(sims.map((sim) => sim.stop()));
    await daemon.serve();
    assert.deepEqual(await inUse(), ["generic", ...DIALECTS.slice(1)]);
    const auto = await daemon.ok("PATCH", first, { dialect: "auto" });
    assert.deepEqual([auto.dialect, auto.detectedDialect], ["auto", DIALECTS[0]]);
});

test("analyze and print take a dialect", async (t) => {
    const box = new Sandbox(t);
    box.write("a.gcode", M83_THEN_G90);
    const analyze = async (...options) =>
        JSON.parse((await box.run(["analyze", "a.gcode", "--json", ...options])).stdout);
    for (const name of ["marlin-1.1.9", "prusa-firmware"]) {
        const { filamentMm, layers, findings } = await analyze("--dialect", name);
        assert.deepEqual([filamentMm, layers, findings], [60, 30, []]);
    }
    for (const options of [[], ["--dialect", "generic"]]) {
        const [finding] = (await analyze(...options)).findings;
        assert.equal(finding.line, 3);
        assert.match(finding.message, /G90 after M83.*the firmware matters/);
    }
    assert.match((await analyze("--dialect", "buddy")).findings[0].message, /wrong length/);
    const misspelt = await box.run(["analyze", "a.gcode", "--dialect", "mk3"]);
    assert.match(misspelt.stderr, /--dialect takes one of auto, generic, /);

    // Only the firmware's own rule finds plastic at Y 120, whether it is named or detected.
    const sim = await box.startSim("tty", "--firmware", "marlin-1.1.9", "--speed", "500");
    const print = (...options) => box.run(["print", "a.gcode", "--port", sim.port, ...options]);
    for (const options of [[], ["--dialect", "marlin-1.1.9"]]) {
        assert.match((await print("--bed", "220,105,250", ...options)).stderr, /reaches Y 120/);
    }
    assert.ok(!sim.executed().includes("G28"));
    const printed = await print("--dialect", "marlin-1.1.9");
    assert.equal(printed.code, 0);
    assert.doesNotMatch(printed.stderr, /G90 after/);
});

test("a generated job means the same on every firmware, whatever modes its start code leaves", async (t) => {
    const box = new Sandbox(t);
    box.write("cup.data", PROFILE);
    for (const modes of ["M83\nG90", "G91\nM82", "M82\nG91"]) {
        box.write("start.gcode", `G28\n${modes}\n`);
        await box.run(["spin", "-p", "cup.data", "-s", "start.gcode", "-o", "cup.gcode"]);
        const [unknown, ...known] = await Promise.all(
            ["auto", "marlin-1.1.9", "marlin-2.1", "prusa-firmware"].map(async (name) =>
                JSON.parse(
                    (await box.run(["analyze", "cup.gcode", "--json", "--dialect", name])).stdout,
                ),
            ),
        );
        assert.deepEqual(unknown.findings, []);
        assert.deepEqual(known, [unknown, unknown, unknown]);
    }
});

test("G90 after M83 is read, processed and resumed by the printer's own rule", async (t) => {
    const daemon = await Daemon.start(t);
    const job = await daemon.addJob({ file: ["a.gcode", M83_THEN_G90], postProcess: "pause z=1" });
    const queued = await daemon.awaitState(job, "queued");
    assert.match(queued.analysis.findings[0].message, /the firmware matters/);

    const sim = await daemon.startSim("tty", "--firmware", "marlin-1.1.9", "--speed", "100");
    const { id } = await daemon.post("/printers", {
        name: "X1",
        port: sim.port,
        bed: [220, 220, 250],
    });
    const { analysis } = await daemon.awaitState(job, "paused");
    assert.deepEqual([analysis.filamentMm, analysis.layers, analysis.findings], [60, 30, []]);
    await daemon.refused(409, /while the job/, "PATCH", `/printers/${id}`, { dialect: "buddy" });
    await daemon.post(`${job}/resume`);
    await daemon.awaitState(job, "done");
    assert.ok(!sim.executed().includes("M82"));
});

test("a card print keeps the queue off, and leaves the bed not clear", async (t) => {
    const { daemon, sim, printer, print, awaitPrinter } = await connect(t, "marlin-2.1", [
        "--card",
    ]);
    sim.control("card 100000");
    const shown = await awaitPrinter(({ card, state }) => card && state === "printing");
    assert.deepEqual([shown.job, shown.bedClear], [null, false]);
    const job = await print(sampleGcode(5));
    assert.match((await daemon.awaitState(job, "queued")).waitingFor, /is busy\. .*card/);

    const onCard = /during a print from its own card/;
    await daemon.refused(409, onCard, "POST", `${printer}/bed-clear`);
    await daemon.refused(409, onCard, "POST", `${printer}/jog`, { x: 5 });
    await daemon.refused(409, onCard, "POST", `${printer}/disconnect`);
    await daemon.refused(409, onCard, "PATCH", printer, { dialect: "generic" });
    const octo = new OctoClient(daemon);
    for (const command of ["pause", "cancel", "start"]) {
        assert.match((await octo.command("api/job", { command }, 409)).body.error, onCard);
    }
    const asOctoPrint = await octo.get("api/job");
    assert.deepEqual([asOctoPrint.state, asOctoPrint.job.file.origin], ["Printing", "sdcard"]);
    const sent = await octo.upload({ file: ["b.gcode", sampleGcode(5)], print: true });
    assert.equal(sent.body.effectivePrint, false);
    assert.match(await daemon.get("/metrics"), /^spinneret_job_progress_ratio\{/m);

    await daemon.process.stop();
    daemon.write("a.gcode", sampleGcode(5));
    const beside = await daemon.run(["print", "a.gcode", "--port", sim.port]);
    assert.match(beside.stderr, /The printer is busy/);
    assert.deepEqual(
        sim.executed().filter((command) => /^(G|M1[04][04] S0)/.test(command)),
        [],
    );

    // The print ends while nobody watches.
    sim.child.kill("SIGUSR2");
    await daemon.serve();
    assert.equal((await daemon.awaitState(printer, "idle")).bedClear, false);
    assert.match((await daemon.get(job)).waitingFor, /confirm that the bed/);
    await daemon.post(`${printer}/bed-clear`);
    await daemon.awaitState(job, "done");
});

test("a job never starts on a card print that began just before it", async (t) => {
    const { daemon, sim, printer, print, awaitPrinter } = await connect(t, "creality-1.1.6", [
        "--card",
    ]);
    sim.control("card 100000");
    const job = await print(sampleGcode(5));
    await awaitPrinter((shown) => shown.card && shown.job === null);
    await daemon.awaitState(job, "queued");
    assert.equal((await daemon.get(printer)).bedClear, false);
    assert.ok(!sim.executed().includes("G28"));
});

test("heat that was not ordered holds the queue, but not a person", async (t) => {
    const { daemon, printer, print, awaitPrinter } = await connect(t, "marlin-2.1");
    // The next daemon finds the bed on, as if someone had set it at the display.
    const heatByHand = async () => {
        await daemon.post(`${printer}/temperatures`, { bed: 50 });
        await daemon.process.stop("SIGKILL");
        await daemon.serve();
        await awaitPrinter(({ heatedByHand }) => heatedByHand);
    };
    await heatByHand();
    const job = await print(sampleGcode(5));
    assert.match((await daemon.awaitState(job, "queued")).waitingFor, /is busy\. A heater/);
    await daemon.post(`${printer}/bed-clear`);
    await daemon.awaitState(job, "done");

    await heatByHand();
    const file = ["b.gcode", sampleGcode(5)];
    assert.ok((await new OctoClient(daemon).upload({ file, print: true })).body.effectivePrint);
    await daemon.awaitState("/jobs/2", "done");
});

test("a recovery finds the printer's own layers, and is refused during a card print", async (t) => {
    const { daemon, sim, printer, print, awaitPrinter } = await connect(t, "marlin-1.1.9", [
        "--card",
    ]);
    const job = await print(M83_THEN_G90.replace("G1 Z0.8\n", "@pause\n$&"));
    await daemon.awaitState(job, "paused");
    sim.child.kill("SIGUSR2");
    await daemon.awaitState(job, "interrupted");
    await daemon.awaitState(printer, "idle");
    assert.equal((await daemon.get(`${job}/recovery`)).layerHeights.length, 30);

    sim.control("card 100000");
    await awaitPrinter(({ card }) => card);
    await daemon.refused(409, /busy.*card/, "POST", `${job}/recover`, { layer: 4, z: 5 });
    sim.child.kill("SIGUSR2");
    await daemon.awaitState(printer, "idle");
    await daemon.post(`${job}/recover`, { layer: 4, z: 5 });
    await daemon.awaitState(job, "done");
    assert.ok(!sim.executed().includes("M82"));
});

for (const [name, firmware] of [
    ["m25", "creality-1.1.6"],
    ["m601", "prusa-firmware"],
    ["m601", "buddy"],
]) {
    test(`${name} pauses on ${firmware}, and the print goes on hot`, async (t) => {
        const { daemon, sim, print } = await connect(t, firmware);
        const job = await print(faultyGcode(name));
        await daemon.awaitState(job, "paused");
        await daemon.post(`${job}/resume`);
        await daemon.awaitState(job, "done");
        assert.equal(sim.executed().includes("M602"), name === "m601");
    });
}

test("a person's M602 resumes what the firmware has paused", async (t) => {
    const { daemon, printer, print, awaitPrinter } = await connect(t, "prusa-firmware");
    const job = await print(faultyGcode("m601"));
    await awaitPrinter(({ question }) => question);
    await daemon.post(`${printer}/commands`, { commands: ["M602"] });
    await daemon.awaitState(job, "done");
});

test("Klipper's and Printrun's pauses are no findings, and pause", async (t) => {
    const { daemon, print } = await connect(t, "marlin-2.1");
    const job = await print(
        faultyGcode("m25").replace("M25", "PAUSE").replace("M104 S0", ";@pause\nM104 S0"),
    );
    for (let pauses = 0; pauses < 2; pauses += 1) {
        assert.deepEqual((await daemon.awaitState(job, "paused")).analysis.findings, []);
        await daemon.post(`${job}/resume`);
    }
    await daemon.awaitState(job, "done");
});

test("where only the knob can answer, the API says so", async (t) => {
    const { daemon, sim, printer, print, awaitPrinter } = await connect(t, "prusa-firmware");
    const job = await print(faultyGcode("m25").replace("M25", "M600"));
    const { question } = await awaitPrinter((shown) => shown.question?.atPrinter);
    assert.deepEqual(question.choices, []);
    await daemon.refused(409, /printer's knob/, "POST", `${job}/resume`);
    await daemon.refused(409, /printer's knob/, "POST", `${printer}/answer`, { choice: 0 });
    await until("the job to end", async () => {
        sim.control("knob");
        return (await daemon.get(job)).state === "done";
    });
});

test("a failed probe pauses the job, with an alarm that quotes it", async (t) => {
    const { daemon, print, awaitPrinter } = await connect(t, "marlin-2.1", [
        "--mesh",
        "--probe-fails",
    ]);
    await daemon.awaitState(await print(faultyGcode("probe")), "paused");
    const { alarms } = await awaitPrinter((shown) => shown.alarms.length > 0);
    assert.equal(alarms[0].kind, "spoilt");
    assert.match(alarms[0].message, /Probing Failed/);
});

test("a shared nozzle that has cooled in a pause is heated again", async (t) => {
    const { daemon, sim, print, awaitPrinter } = await connect(
        t,
        "marlin-2.1",
        ["--single-nozzle"],
        { pauseCoolAfter: 0.2 },
    );
    const job = await print(faultyGcode("single-nozzle").replace("G1 Z0.8\n", "@pause\n$&"));
    assert.deepEqual((await daemon.awaitState(job, "paused")).analysis.findings, []);
    await awaitPrinter(({ temperatures }) => temperatures.tool0.target === 0);
    const before = sim.executed().length;
    await daemon.post(`${job}/resume`);
    await daemon.awaitState(job, "done");
    assert.ok(
        sim
            .executed()
            .slice(before)
            .some((command) => /^M109( T1)? S215$/.test(command)),
    );
});

test("a laser is off before the head parks, and stays off after a cancel", async (t) => {
    const { daemon, sim, print } = await connect(t, "marlin-2.1", ["--laser"]);
    const job = await print(faultyGcode("laser").replace(/^(G1 .*\n)/m, "$1@pause\n"));
    await daemon.awaitState(job, "paused");
    await daemon.post(`${job}/cancel`);
    await until("the laser to be off", () => sim.executed().includes("M5"));
    const lit = sim.executed().slice(sim.executed().indexOf("M3 S255"));
    assert.equal(lit.slice(0, lit.indexOf("M5")).filter((line) => /^G[01] /.test(line)).length, 1);
    assert.equal(
        lit.findLast((command) => /^M[345]\b/.test(command)),
        "M5",
    );
});

test("a job that cuts the board's power is done", async (t) => {
    const { daemon, print } = await connect(t, "marlin-2.1", ["--power-switch"]);
    await daemon.awaitState(await print(faultyGcode("m81")), "done");
});

test("a babystep is sent where it works, and else refused with the reason", async (t) => {
    const able = await connect(t, "marlin-2.0");
    await able.daemon.post(`${able.printer}/babystep`, { z: -0.05 });
    assert.ok(able.sim.executed().includes("M290 Z-0.05"));

    const { daemon, sim, printer } = await connect(t, "creality-1.1.6");
    const answer = await daemon.request("POST", `${printer}/babystep`, { z: -0.05 });
    const { unsupported } = await daemon.get(printer);
    assert.deepEqual([answer.status, answer.body.detail], [409, unsupported.babystep]);
    assert.ok(!sim.executed().includes("M290 Z-0.05"));
});

test("a recovery is refused where the nozzle could not come down to the layer", async (t) => {
    const { daemon, sim, printer, print } = await connect(t, "marlin-1.1.0");
    const job = await print(layeredGcode(4).replace(";LAYER:4", "@pause\n;LAYER:4"));
    await daemon.awaitState(job, "paused");
    sim.child.kill("SIGUSR2");
    await daemon.awaitState(job, "interrupted");
    assert.ok((await daemon.awaitState(printer, "idle")).unsupported.descendInRecovery);
    const below = /starts at 5 mm, below the nozzle's 9 mm/;
    await daemon.refused(409, below, "POST", `${job}/recover`, { layer: 5, z: 9 });
    await daemon.post(`${job}/recover`, { layer: 6, z: 6 });
    await daemon.awaitState(job, "done");
});
