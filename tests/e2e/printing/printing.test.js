// The main job, from an upload to the last line on a pty.
import assert from "node:assert/strict";
import { once } from "node:events";
import { constants, openSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "node:test";
import { ReadStream } from "node:tty";

import { Daemon, form } from "../../support/daemon.js";
import { assertRanExactly, CONFIG, PROFILE, sampleGcode } from "../../support/gcode.js";
import { NEEDS_SHARED, SHARED, until } from "../../support/processes.js";

const WIRES = {
    "a clean wire": [],
    "3 % of lines corrupted": ["--corrupt", "0.03", "--seed", "5"],
};

async function assertFaults(sim, options) {
    await sim.stop();
    const faults = Number(/(\d+) faults made/.exec(sim.stderr)[1]);
    assert.ok(options.length === 0 ? faults === 0 : faults > 30, sim.stderr);
}

for (const [wire, options] of Object.entries(WIRES)) {
    test(`a profile and config sent over HTTP print exactly, with ${wire}`, async (t) => {
        const daemon = await Daemon.start(t);
        const sim = await daemon.startSim("tty", "--speed", "1000", ...options);
        const printer = await daemon.addPrinter(sim.port);

        const parts = { profile: ["cup.data", PROFILE], config: ["pla.json", CONFIG] };
        const created = await daemon.request("POST", "/jobs", form(parts));
        assert.equal(created.status, 201);
        const job = await daemon.awaitState(`/jobs/${created.body.id}`, "done");
        assert.deepEqual([job.name, job.progress, job.secondsLeft], ["cup.data", 1, 0]);
        assert.equal(job.analysis.max[2], 9);

        const gcode = await daemon.get(`/jobs/${job.id}/gcode`);
        assert.match(gcode, /^M109 S210$/m);
        assertRanExactly(sim, gcode);
        assert.equal((await daemon.awaitState(printer, "idle")).bedClear, false);
        await assertFaults(sim, options);
    });

    test(`a profile and config sent over the WebSocket print exactly, with ${wire}`, async (t) => {
        const daemon = await Daemon.start(t);
        const sim = await daemon.startSim("tty", "--speed", "50", ...options);
        const rpc = await daemon.openSocket();
        const printer = { name: "Printer", port: sim.port, bed: [220, 220, 250] };
        await rpc.call("printers.create", printer);

        const { result: job } = await rpc.call("jobs.create", { profile: PROFILE, config: CONFIG });
        const pushed = (method) =>
            rpc.events.filter((event) => event.method === method).map(({ params }) => params);
        await until("the end", () => pushed("job.changed").at(-1)?.state === "done");

        const states = new Set(pushed("job.changed").map(({ state }) => state));
        assert.deepEqual([...states], ["preparing", "queued", "printing", "done"]);
        assert.ok(pushed("job.changed").some(({ progress }) => progress > 0.1 && progress < 0.9));
        const samples = pushed("printer.temperatures");
        assert.ok(samples.some(({ temperatures }) => temperatures.tool0.actual === 210));

        const { result: gcode } = await rpc.call("jobs.gcode", { id: job.id });
        assert.equal(gcode.nextOffset, null);
        assertRanExactly(sim, gcode.text);
        await assertFaults(sim, options);
    });
}

test("the command line, a form and JSON make the same G-code", async (t) => {
    const daemon = await Daemon.start(t);
    daemon.write("cup.data", PROFILE);
    const spun = await daemon.run(["spin", "-p", "cup.data", "-S", "sides=7", "--e-temp=215"]);
    const profile = [
        [12, 0],
        [16, 4],
        [10, 9],
    ];
    for (const body of [
        form({ profile: ["cup.data", PROFILE], config: ["c.ini", "sides = 7\neTemp = 215"] }),
        { generator: "spin", settings: { sides: 7, eTemp: 215 }, profile },
        { generator: "spin", settings: { sides: 7, eTemp: 215, profile } },
    ]) {
        const job = `/jobs/${(await daemon.post("/jobs", body)).id}`;
        await daemon.awaitState(job, "queued");
        assert.equal(await daemon.get(`${job}/gcode`), spun.stdout);
    }
});

test("ready G-code prints the same however it was saved", async (t) => {
    const daemon = await Daemon.start(t);
    const gcode = sampleGcode(3000);
    const saved = [
        `\uFEFF${gcode.replaceAll("\n", "\r\n")}`,
        Buffer.from(`\uFEFF${gcode}`, "utf16le"),
        gcode.toLowerCase().replaceAll("\n", "\r").trimEnd(),
    ];
    for (const [index, content] of saved.entries()) {
        const sim = await daemon.startSim(`tty${index}`, "--speed", "100000");
        await daemon.addPrinter(sim.port);
        await daemon.awaitState(await daemon.addJob({ file: ["a.gcode", content] }), "done");
        assertRanExactly(sim, gcode);
    }
});

test("a real slicer's file prints", NEEDS_SHARED, async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty", "--speed", "100000");
    await daemon.addPrinter(sim.port, { bed: [350, 350, 350] });
    const gcode = readFileSync(join(SHARED, "jobs/slic3r.gcode"), "utf8");
    await daemon.awaitState(await daemon.addJob({ file: ["a.gcode", gcode] }), "done");
    const moves = (lines) => lines.filter((line) => line.startsWith("G1 ")).length;
    assert.equal(moves(sim.executed()), moves(gcode.split("\n")));
});

test("a printer behind a TCP bridge prints", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty", "--speed", "1000");
    const bridge = createServer({ noDelay: true }, (socket) => {
        const tty = new ReadStream(openSync(sim.port, constants.O_RDWR | constants.O_NOCTTY));
        tty.on("data", (bytes) => socket.write(bytes));
        socket.on("data", (bytes) => tty.write(bytes));
        for (const end of [tty, socket]) {
            end.on("error", () => end.destroy());
            t.after(() => end.destroy());
        }
    });
    t.after(() => bridge.close());
    await once(bridge.listen(0, "127.0.0.1"), "listening");
    await daemon.addPrinter(`tcp://127.0.0.1:${bridge.address().port}`);
    await daemon.awaitState(await daemon.addJob({ file: ["a.gcode", sampleGcode(50)] }), "done");
    assertRanExactly(sim, sampleGcode(50));
});

test("--demo has a simulated printer at work on a vase, also after a restart", async (t) => {
    const daemon = await Daemon.start(t, "--demo");
    await daemon.awaitState("/jobs/1", "printing");
    await daemon.process.stop("SIGKILL");
    await daemon.serve("--demo");
    assert.equal((await daemon.awaitState("/jobs/2", "printing")).name, "Sample vase");
    assert.deepEqual(
        (await daemon.get("/printers")).map(({ port }) => port),
        ["virtual"],
    );
});
