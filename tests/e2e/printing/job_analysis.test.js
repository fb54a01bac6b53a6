// What the daemon makes of a job: checks for its printer, times, pictures and objects.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { sizeOfPng, zipOf } from "../../support/archives.js";
import { Daemon, form } from "../../support/daemon.js";
import { assertRanExactly, twoRings } from "../../support/gcode.js";
import { NEEDS_SHARED, SHARED, until } from "../../support/processes.js";

const FAST = "virtual?speed=1000";

async function download(daemon, path) {
    const headers = { "X-Api-Key": daemon.key, Connection: "close" };
    const response = await fetch(`${daemon.url}/api/v1${path}`, { headers });
    return {
        type: response.headers.get("content-type"),
        bytes: Buffer.from(await response.arrayBuffer()),
    };
}

/** Reads the format as docs/jobs.md gives it. */
function decodeToolpath(bytes) {
    assert.equal(bytes.toString("latin1", 0, 5), "SPTP\x01");
    let at = 5;
    const unsigned = () => {
        const byte = bytes[at++];
        return byte < 128 ? byte : byte - 128 + 128 * unsigned();
    };
    const signed = () => {
        const zigzag = unsigned();
        return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
    };
    const move = { layer: 0, role: 0, object: 0, feed: 0, flow: 0, x: 0, y: 0, z: 0, line: 0 };
    const moves = [];
    while (at < bytes.length) {
        const flags = bytes[at++];
        for (const [bit, field] of ["layer", "role", "object", "feed", "flow"].entries()) {
            move[field] = flags & (2 << bit) ? unsigned() : move[field];
        }
        move.z += flags & 64 ? signed() : 0;
        move.x += signed();
        move.y += signed();
        move.line += unsigned();
        moves.push({ ...move, plastic: (flags & 1) === 1 });
    }
    return moves;
}

test("a job waits for a printer that it suits, and says on which line it does not", async (t) => {
    const daemon = await Daemon.start(t);
    const printer = await daemon.addPrinter(FAST, { nozzle: 0.4, material: "PLA" });
    const gcode = "; nozzle_diameter = 0.6\n; filament_type = PETG\nG1 X9 Y9 Z1 E1\nM104 S0\n";
    const job = await daemon.addJob({ file: ["a.gcode", gcode] });
    const errorLines = async () => {
        const { analysis } = await daemon.awaitState(job, "queued");
        return analysis.findings.filter(({ level }) => level === "error").map(({ line }) => line);
    };
    assert.deepEqual(await errorLines(), [1, 2, 3, 3]);
    assert.match((await daemon.get(job)).waitingFor, /Line 1: The job is made for a 0.6 mm nozzle/);
    await daemon.ok("PATCH", printer, { nozzle: null, material: "petg" });
    assert.deepEqual(await errorLines(), [3, 3]);
    await daemon.ok("PATCH", printer, { scripts: { start: "G28\nM109 S230" } });
    await daemon.awaitState(job, "done");
});

test("an override covers only the errors that were shown", async (t) => {
    const daemon = await Daemon.start(t);
    const big = await daemon.addPrinter(FAST, { material: "PETG" });
    await daemon.awaitState(await daemon.addJob({ file: ["a", twoRings(1)] }), "done");
    const job = await daemon.addJob({ file: ["b", `; filament_type = PLA\n${twoRings(1)}`] });
    assert.match((await daemon.awaitState(job, "queued")).waitingFor, /PETG/);
    await daemon.post(`${job}/override`);
    await daemon.addPrinter(FAST, { bed: [80, 80, 80] });
    await daemon.post(`${big}/bed-clear`);
    assert.equal((await daemon.awaitState(job, "done")).printer, 1);
});

test("time follows the printer's limits and heaters, not bytes, and reaches its display", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("port", "--speed", "20", "--progress");
    // Nearly all of the bytes come in the first tenth of the time.
    const gcode = `M109 S200\nG28\n${"G1 X1 F6000\nG1 X2\n".repeat(50)}G1 X200\nM400\nM104 S0\n`;
    const job = await daemon.addJob({ file: ["a.gcode", gcode] });
    const stock = await daemon.awaitState(job, "queued");
    assert.equal(stock.secondsLeft, Math.ceil(stock.analysis.seconds + 87.5 + 10));

    await daemon.post(`${job}/cancel`);
    const printer = await daemon.addPrinter(sim.port);
    await daemon.post(`${printer}/commands`, { commands: ["M203 X2"] });
    await until("the limits", async () => (await daemon.get(printer)).limits.includes("M203 X2 "));
    const slow = await daemon.addJob({ file: ["a.gcode", gcode] });
    await until("the long move", () => sim.executed().includes("G1 X200"));
    const running = await daemon.get(slow);
    assert.ok(Math.abs(running.analysis.seconds - 149) < 1.5, `${running.analysis.seconds}`);
    assert.ok(running.progress < 0.6);
    await daemon.awaitState(slow, "done");
    await until("the display", () => sim.executed().includes("M73 P100 R0"));
    assert.ok(sim.executed().some((command) => /^M73 P[1-4]\d R[23]$/.test(command)));

    // This heater is 20 times as fast as life, which is remembered across a restart.
    await daemon.process.stop();
    await daemon.serve();
    const next = await daemon.awaitState(
        await daemon.addJob({ file: ["a.gcode", gcode] }),
        "queued",
    );
    assert.ok(next.secondsLeft - next.analysis.seconds < 30);
    assert.equal(next.analysis.seconds, running.analysis.seconds);
});

test("packed jobs print as their text, and damaged ones are refused at upload", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("port", "--speed", "1000");
    await daemon.addPrinter(sim.port);
    const plates = zipOf({
        "Metadata/plate_1.gcode": twoRings(1),
        "Metadata/plate_2.gcode": twoRings(2),
    });
    const job = await daemon.addJob({ file: ["a.gcode.3mf", plates], plate: 2 });
    await daemon.awaitState(job, "done");
    assertRanExactly(sim, twoRings(2));
    assert.equal(await daemon.get(`${job}/gcode`), twoRings(2));

    const cut = gzipSync(twoRings(50)).subarray(0, -9);
    await daemon.refused(422, /a.gz is cut off/, "POST", "/jobs", form({ file: ["a.gz", cut] }));
    await daemon.refused(
        422,
        /no sliced plate 3/,
        "POST",
        "/jobs",
        form({ file: ["a.3mf", plates], plate: 3 }),
    );
    assert.equal(daemon.storedFolders().length, 1);
});

test("every job has a thumbnail and a toolpath", async (t) => {
    const daemon = await Daemon.start(t);
    const gcode = twoRings(2);
    const job = await daemon.addJob({ file: ["a.gcode", gcode] });
    await daemon.awaitState(job, "queued");
    const drawn = await download(daemon, `${job}/thumbnail`);
    assert.deepEqual([drawn.type, sizeOfPng(drawn.bytes)], ["image/png", [512, 512]]);
    const rpc = await daemon.openSocket();
    assert.equal(
        (await rpc.call("jobs.thumbnail", { id: 1 })).result.base64,
        drawn.bytes.toString("base64"),
    );

    const { bytes } = await download(daemon, `${job}/toolpath`);
    const moves = decodeToolpath(bytes);
    assert.ok(bytes.length < gcode.length / 4);
    assert.equal(moves.filter(({ plastic }) => plastic).length, 360);
    assert.deepEqual(moves.at(-1), {
        ...{ plastic: true, layer: 2, role: 1, object: 2, feed: 3000, flow: 358 },
        ...{ x: 110000, y: 50000, z: 2000, line: gcode.split("\n").length - 2 },
    });

    const jpeg = Buffer.from("ffd8ffe000ffd9", "hex");
    const header = `; thumbnail_JPG begin 8x8 12\n; ${jpeg.toString("base64")}\n; thumbnail_JPG end\n`;
    const own = await daemon.addJob({ file: ["b.gcode", header + gcode] });
    await daemon.awaitState(own, "queued");
    assert.deepEqual(await download(daemon, `${own}/thumbnail`), {
        type: "image/jpeg",
        bytes: jpeg,
    });
});

test("a cancelled object stays cancelled across kill -9, and the other is printed whole", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("port", "--speed", "15");
    await daemon.addPrinter(sim.port);
    const job = await daemon.addJob({ file: ["a.gcode", twoRings(30)] });
    const beads = (side) => sim.executed().filter((command) => side.test(command)).length;
    const [left, right] = [/^G1 X[456]\d\.\d+ .*E0.025/, /^G1 X(9|1\d)\d\.\d+ .*E0.025/];
    await until("some of it", () => beads(right) > 100);
    const before = await daemon.get(job);
    await daemon.refused(422, /from 1 to 2/, "POST", `${job}/cancel-object`, { object: 3 });
    const after = await daemon.post(`${job}/cancel-object`, { object: 1 });
    assert.deepEqual(
        after.analysis.objects.map(({ cancelled }) => cancelled),
        [true, false],
    );
    assert.ok(after.secondsLeft < 0.7 * before.secondsLeft);

    const soFar = beads(right);
    await until("two more layers", () => beads(right) > soFar + 180);
    const leftWhenCancelled = beads(left);
    await daemon.process.stop("SIGKILL");
    await daemon.serve();
    await daemon.awaitState(job, "done");
    assert.equal(beads(right), 30 * 90);
    assert.equal(beads(left), leftWhenCancelled);
    assert.ok(leftWhenCancelled < 25 * 90);
});

test("a job for Klipper waits, and Prusa's binary G-code prints", NEEDS_SHARED, async (t) => {
    const daemon = await Daemon.start(t);
    await daemon.addPrinter(FAST, { bed: [250, 210, 220] });
    const upload = (name) =>
        daemon.addJob({ file: [name, readFileSync(join(SHARED, "jobs", name))] });
    const klipper = await upload("orcaslicer.gcode");
    const prusa = await daemon.awaitState(await upload("mini_cube_ps2.8.1.bgcode"), "done");
    assert.deepEqual(prusa.analysis.findings, []);
    assert.match((await daemon.get(klipper)).waitingFor, /before it has homed.*PRINT_START/);
});

test("what PrusaSlicer slices prints exactly, with no finding", async (t) => {
    const daemon = await Daemon.start(t);
    const corners = "v 0 0 0\nv 12 0 0\nv 0 12 0\nv 0 0 6\n";
    daemon.write("part.obj", `${corners}f 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n`);
    const variants = [
        ["--gcode-flavor", "marlin2", "--duplicate", "2", "--gcode-label-objects"],
        [
            "--gcode-flavor",
            "marlin",
            "--spiral-vase",
            "--perimeters=1",
            "--top-solid-layers=0",
            "--fill-density=0",
            "--gcode-comments",
        ],
    ];
    for (const [index, options] of variants.entries()) {
        const slicing = ["-g", "part.obj", "--center", "100,100", "-o", "part.gcode", ...options];
        const sliced = await daemon.run(slicing, "prusa-slicer");
        assert.equal(sliced.code, 0, sliced.stderr);
        const sim = await daemon.startSim(`port${index}`, "--speed", "1000");
        await daemon.addPrinter(sim.port, { nozzle: 0.4, material: "PLA" });
        const gcode = daemon.read("part.gcode");
        const { analysis } = await daemon.awaitState(
            await daemon.addJob({ file: ["a.gcode", gcode] }),
            "done",
        );
        assert.deepEqual(analysis.findings, []);
        assert.ok(Math.abs(analysis.filamentMm / analysis.metadata.filamentMm - 1) < 0.01);
        assert.deepEqual(
            [analysis.objects.length, analysis.metadata.vase],
            index === 0 ? [2, false] : [0, true],
        );
        assertRanExactly(sim, gcode);
    }
});
