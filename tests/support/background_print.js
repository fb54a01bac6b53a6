import assert from "node:assert/strict";

import { Daemon } from "./daemon.js";
import { sampleGcode } from "./gcode.js";
import { until } from "./processes.js";

const LONGEST_STANDSTILL_MS = 2000;

/** A daemon that is run through `wrapper`, whose function gets the daemon. */
export async function startWrapped(t, wrapper, ...options) {
    const daemon = new Daemon(t);
    daemon.key = await daemon.addKey("admin");
    daemon.wrapper = wrapper(daemon);
    await daemon.serve(...options);
    return daemon;
}

/** A print that outlasts a test, and shows whether what the test does has disturbed it. */
export async function startBackgroundPrint(daemon) {
    const sim = await daemon.startSim("background", "--speed", "100", "--timestamps");
    const printer = await daemon.addPrinter(sim.port, { name: "Background" });
    const slowMoves = sampleGcode(30000).replace("F6000", "F600");
    const job = await daemon.addJob({ file: ["background.gcode", slowMoves] });
    const beads = () =>
        sim.executed().flatMap((line) => {
            const [, time, count] = /^([\d.]+) .* E(\d+)$/.exec(line) ?? [];
            return time ? [{ time: Number(time), count: Number(count) }] : [];
        });
    await until("the background print to print", () => beads().length > 0);
    const assertUndisturbed = async () => {
        const before = beads().length;
        await until("the background print to go on", () => beads().length > before);
        beads().forEach(({ time, count }, index, all) => {
            assert.equal(count, index + 1);
            assert.ok(time - all[Math.max(index - 1, 0)].time < LONGEST_STANDSTILL_MS);
        });
    };
    return { printer, job, assertUndisturbed };
}
