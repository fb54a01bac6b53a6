import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { Daemon } from "../support/daemon.js";
import { sampleGcode } from "../support/gcode.js";
import { BUILD, Sandbox } from "../support/processes.js";
import { commandCpuSeconds, cpuSeconds, medianOf, report, residentMegabytes } from "./measure.js";

async function secondsToFirstAnswer(daemon) {
    const start = performance.now();
    const started = daemon.start(["serve", "--data", "new", "--listen", new URL(daemon.url).host]);
    while (!(await daemon.get("/health").catch(() => null))) {
        await sleep(1);
    }
    const seconds = (performance.now() - start) / 1000;
    await started.stop();
    rmSync(daemon.path("new"), { recursive: true });
    return seconds;
}

export async function startAndIdle(t) {
    const daemon = await Daemon.start(t);
    await daemon.addPrinter((await daemon.startSim("tty")).port);
    await daemon.openSocket();
    await sleep(3000);
    const megabytes = residentMegabytes(daemon.process);
    report("daemon idle, with one printer and one WebSocket", megabytes, "MB", { atMost: 15 });
    await daemon.process.stop();
    const seconds = await medianOf(9, () => secondsToFirstAnswer(daemon));
    report("from start to first answer, with a new data folder", seconds, "s", { atMost: 0.1 });
}

async function streamingCost(t, lines, simOptions) {
    const daemon = await Daemon.start(t);
    const job = await daemon.addJob({ file: ["job.gcode", sampleGcode(lines)] });
    await daemon.awaitState(job, "queued");
    const sim = await daemon.startSim("tty", "--speed", "100000", ...simOptions);
    const rpc = await daemon.openSocket();
    const before = cpuSeconds(daemon.process);
    await daemon.post("/printers", { name: "A", port: sim.port, bed: [200, 200, 200] });
    while (!rpc.events.some(({ params }) => params.state === "done")) {
        await sleep(200);
    }
    return ((cpuSeconds(daemon.process) - before) / lines) * 1000;
}

async function bareCost(t, lines, simOptions) {
    const box = new Sandbox(t);
    const sim = await box.startSim("tty", "--speed", "100000", "--no-banner", ...simOptions);
    const args = [join(BUILD, "tests/bare_host"), sim.port, String(lines)];
    return ((await commandCpuSeconds(box, '"$1" "$2" "$3"', args, 1)) / lines) * 1000;
}

export async function streaming(t) {
    for (const [wire, lines, simOptions] of [
        ["as fast as a pty goes", 200000, []],
        ["at 250000 baud with 4 ms latency", 3000, ["--baud", "250000", "--round-trip", "4"]],
    ]) {
        const ours = await streamingCost(t, lines, simOptions);
        report(`streaming 1,000 lines, ${wire}`, ours, "CPU s", { atMost: 0.02 });
        report("  a bare loop of write and read", await bareCost(t, lines, simOptions), "CPU s");
    }
}
