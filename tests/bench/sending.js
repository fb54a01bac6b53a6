// All against `spinneret sim` at 250000 baud with a 4 ms round trip.
import { setTimeout as sleep } from "node:timers/promises";

import { Daemon } from "../support/daemon.js";
import { until } from "../support/processes.js";
import { median, report } from "./measure.js";

const BAUD = 250000;
const WIRE = ["--baud", String(BAUD), "--round-trip", "4", "--timestamps"];
const WINDOW_MS = 6000;

function wallClock() {
    return performance.timeOrigin + performance.now();
}

/** A circle in 0.25 mm segments, at a speed that the wire cannot keep up with. */
function fineCircle(extrudes) {
    const lines = ["G28", "M109 S200", "M83", "G1 X95 Y55 F15000"];
    for (let segment = 0; segment < 30000; segment += 1) {
        const [x, y] = [Math.cos, Math.sin].map((of) => (55 + 40 * of(segment / 160)).toFixed(3));
        lines.push(`G1 X${x} Y${y}${extrudes ? " E.00832" : ""}`);
    }
    return lines.join("\n");
}

/** The commands that the simulator has run, each with its time in ms. */
function timed(sim) {
    return sim
        .executed()
        .map((line) => ({ time: parseFloat(line), command: line.slice(line.indexOf(" ") + 1) }));
}

function movesOf(sim) {
    return timed(sim).filter(({ command }) => command.startsWith("G1 X"));
}

async function startCircle(t, sending, { simOptions = [], extrudes = true } = {}) {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty", ...WIRE, "--speed", "50", ...simOptions);
    const printer = await daemon.addPrinter(sim.port, { sending });
    const job = await daemon.addJob({ file: ["circle.gcode", fineCircle(extrudes)] });
    await until("the circle", () => sim.executed().length > 300);
    return { daemon, sim, printer, job };
}

/** Lines a second while `work` runs, and the most that the wire could carry of such lines. */
async function rateDuring(sim, work = () => sleep(WINDOW_MS)) {
    const start = wallClock();
    await work();
    const end = wallClock();
    const moves = movesOf(sim).filter(({ time }) => time >= start && time <= end);
    // The number and checksum of a typical line, N1234 and *12, and its end.
    const bytes = median(moves.map(({ command }) => command.length)) + 10;
    return { rate: (moves.length / (end - start)) * 1000, wire: BAUD / 10 / bytes };
}

async function overflowOf({ daemon, sim }) {
    await daemon.process.stop();
    await sim.stop();
    return Number(/(\d+) bytes lost/.exec(sim.stderr)[1]);
}

export async function sendingAhead(t) {
    let lost = 0;
    const measure = async (...how) => {
        const print = await startCircle(t, ...how);
        const result = await rateDuring(print.sim);
        lost += await overflowOf(print);
        return result;
    };
    const strict = await measure("strict");
    const auto = await measure("auto");
    report("0.25 mm segments, strict", strict.rate, "lines/s");
    report("0.25 mm segments, auto", auto.rate, "lines/s");
    report("  times as many as strict", auto.rate / strict.rate, "x", { atLeast: 2.5 });
    report("  as a share of the wire's limit", auto.rate / auto.wire, "", { atLeast: 0.75 });
    const sluggish = await measure("auto", { simOptions: ["--loop-time", "0.3"] });
    report("  the same with a firmware loop of 0.3 ms", sluggish.rate / sluggish.wire, "");
    for (const [firmware, simOptions] of [
        ["stock", []],
        ["emergency parser", ["--emergency-parser"]],
    ]) {
        const short = await measure("auto", { simOptions, extrudes: false });
        report(`  lines without E, ${firmware}: share of the limit`, short.rate / short.wire, "");
    }
    report("  bytes lost to a full receive buffer", lost, "bytes", { atMost: 0 });
}

/** Loads the API from wrk, uploads 100 MB and generates a large vase, all at once. */
async function burden(daemon) {
    const url = `${daemon.url}/api/v1`;
    const key = `X-Api-Key: ${daemon.key}`;
    const vase = {
        profile: ["p", "[50,0][50,200]"],
        config: ["c", "sides = 40000\nlayerHeight = 0.2"],
    };
    await daemon.addJob(vase);
    const runs = await Promise.all([
        daemon.run(["-t1", "-c8", `-d${WINDOW_MS / 1000}s`, "-H", key, `${url}/printers/1`], "wrk"),
        daemon.run(["-sSf", "-H", key, "-F", "file=@big.gcode", `${url}/jobs`], "curl"),
    ]);
    const failed = runs.find(({ code, stdout }) => code !== 0 || stdout.includes("Non-2xx"));
    if (failed) {
        throw new Error(`the load failed: ${failed.stdout}${failed.stderr}`);
    }
}

export async function underLoad(t) {
    const print = await startCircle(t, "auto");
    print.daemon.write("big.gcode", "G1 X10.123 Y20.456 E0.01\n".repeat(4e6));
    const calm = await rateDuring(print.sim);
    const loaded = await rateDuring(print.sim, () => burden(print.daemon));
    report(
        "rate lost to wrk, a 100 MB upload and a generator",
        100 * (1 - loaded.rate / calm.rate),
        "%",
        { atMost: 5 },
    );
}

export async function standstill(t) {
    const { daemon, sim } = await startCircle(t, "auto");
    for (let kills = 0; kills < 5; kills += 1) {
        await daemon.process.stop("SIGKILL");
        await daemon.serve();
        const before = sim.executed().length;
        await until("the print to go on", () => sim.executed().length > before + 300);
    }
    const gaps = movesOf(sim).map(
        ({ time }, index, moves) => time - (moves[index - 1]?.time ?? time),
    );
    report("longest standstill in five times kill -9 and restart", Math.max(...gaps) / 1000, "s", {
        atMost: 2,
    });
}

export async function emergencyStop(t) {
    const delays = [];
    while (delays.length < 5) {
        const { daemon, sim, printer } = await startCircle(t, "auto");
        const asked = wallClock();
        await daemon.post(`${printer}/emergency-stop`);
        const stop = await until("M112", () =>
            timed(sim).find(({ command }) => command === "M112"),
        );
        delays.push(stop.time - asked);
        await overflowOf({ daemon, sim });
    }
    report("slowest of five emergency stops, request to firmware", Math.max(...delays), "ms", {
        atMost: 20,
    });
}
