import { appendFileSync, existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

import { commandsOf } from "../support/gcode.js";
import { ROOT, Sandbox, SHARED, SPINNERET } from "../support/processes.js";
import { commandCpuSeconds, medianOf, report } from "./measure.js";

/** tests/core/motion/motion_test.cpp says how they were measured. */
const MARLIN_SECONDS = {
    "arcs.gcode": 35.04,
    "square-retract.gcode": 40.221,
    "tiny-circle.gcode": 22.581,
    "zigzag.gcode": 50.31,
};

/** Leaves about 3 MB of PrusaSlicer's Benchy in the file `job`. Null if the model is absent. */
async function sliceBenchy(t) {
    const model = join(SHARED, "models/3DBenchy.3mf");
    if (!existsSync(model)) {
        console.log("skipped, because ../shared is absent");
        return null;
    }
    const box = new Sandbox(t);
    const settings = ["--layer-height", "0.25", "--fill-pattern", "gyroid", "--center", "100,100"];
    await box.run(["-g", model, "-o", "job.gcode", ...settings], "prusa-slicer");
    return box;
}

async function analysisOf(box, file) {
    return JSON.parse((await box.run(["analyze", "--json", file])).stdout);
}

export async function estimate(t) {
    const box = new Sandbox(t);
    for (const [name, seconds] of Object.entries(MARLIN_SECONDS)) {
        const ours = await analysisOf(box, join(ROOT, "tests/data/timings", name));
        report(
            `estimate off Marlin's clock, ${name}`,
            Math.abs(ours.seconds / seconds - 1) * 100,
            "%",
            { atMost: 1 },
        );
    }
}

export async function analysis(t) {
    const box = await sliceBenchy(t);
    if (!box) {
        return;
    }
    const job = readFileSync(box.path("job.gcode"));
    const growTo = (bytes) => {
        while ((statSync(box.path("long"), { throwIfNoEntry: false })?.size ?? 0) < bytes) {
            appendFileSync(box.path("long"), job);
        }
        return statSync(box.path("long")).size / 1e6;
    };
    const peakMegabytes = async () => {
        const { stderr } = await box.run(
            ["-f", "%M", SPINNERET, "analyze", "long"],
            "/usr/bin/time",
        );
        return (Number(stderr) * 1024) / 1e6;
    };
    const megabytes = growTo(10e6);
    const ours = await commandCpuSeconds(box, '"$1" analyze long >out', [SPINNERET]);
    const gzip = await commandCpuSeconds(box, "gzip -1 <long >out", []);
    report("analysis", megabytes / ours, "MB/CPU s");
    report("  as a share of gzip -1", ours / gzip, "", { atMost: 1.5 });
    const small = await peakMegabytes();
    report("  peak memory for 10 MB", small, "MB");
    growTo(1e9);
    report("  peak memory for 1 GB", await peakMegabytes(), "MB", {
        atMost: Math.ceil(small + 0.5),
    });
}

export async function picture(t) {
    const box = await sliceBenchy(t);
    if (!box) {
        return;
    }
    const seconds = await medianOf(15, async () => {
        const start = performance.now();
        await box.run(["render", "job.gcode"]);
        return (performance.now() - start) / 1000;
    });
    const megabytes = (statSync(box.path("job.gcode")).size / 1e6).toFixed(1);
    report(`512 x 512 picture of ${megabytes} MB`, seconds, "s", { atMost: 0.3 });
}

export async function welding(t) {
    const box = await sliceBenchy(t);
    if (!box) {
        return;
    }
    const circle = Array.from({ length: 721 }, (_, side) => {
        const angle = (side / 360) * Math.PI;
        return `G1 X${(50 + 20 * Math.cos(angle)).toFixed(3)} Y${(50 + 20 * Math.sin(angle)).toFixed(3)} E0.006`;
    });
    box.write("circle", ["M83", ...circle].join("\n"));
    const linesLeft = async (file) => {
        await box.run(["weld", file, "-o", "welded"]);
        return (100 * commandsOf(box.read("welded")).length) / commandsOf(box.read(file)).length;
    };
    report("welding: lines left of a circle of 720", await linesLeft("circle"), "%", { atMost: 3 });
    report("  lines left of Benchy", await linesLeft("job.gcode"), "%");
    const [before, after] = [await analysisOf(box, "job.gcode"), await analysisOf(box, "welded")];
    report(
        "  change in its plastic",
        Math.abs(after.filamentMm / before.filamentMm - 1) * 100,
        "%",
        { atMost: 0.2 },
    );
    report(
        "  time to weld it",
        await commandCpuSeconds(box, '"$1" weld job.gcode >out', [SPINNERET], 5),
        "CPU s",
    );
}
