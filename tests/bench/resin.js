import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";

import { CliSandbox } from "../support/generate.js";
import { binaryStl, tube } from "../support/meshes.js";
import { BUILD, SHARED, SPINNERET } from "../support/processes.js";
import { report, timed } from "./measure.js";

const PLAIN = join(BUILD, "tests/plain_rest");
/** The plain way takes many minutes for all of them. */
const HEAP_LAYERS = Number(process.env.HEAP_LAYERS ?? 40);

export async function rests(t) {
    const job = join(SHARED, "jobs/Shape-Box.sl1");
    if (!existsSync(job)) {
        console.log("rests: skipped, because ../shared is absent");
        return;
    }
    const shop = new CliSandbox(t);
    const inflating = await timed(shop, [PLAIN, "inflate", job], 3);
    report("Shape-Box.sl1: inflating its PNGs with zlib", inflating.cpu, "CPU s");
    for (const method of ["relax", "dijkstra"]) {
        const { cpu, clock, megabytes } = await timed(
            shop,
            [SPINNERET, "rest", job, `--method=${method}`],
            3,
        );
        report(`its rests by ${method}`, cpu, "CPU s");
        report("  on the clock", clock, "s");
        report(
            "  as a share of inflating",
            cpu / inflating.cpu,
            "",
            method === "relax" && { atMost: 3 },
        );
        report("  peak memory", megabytes, "MB", { atMost: 300 });
    }

    const names = Array.from(
        { length: HEAP_LAYERS },
        (_, layer) => `Shape-Box${String(layer).padStart(5, "0")}.png`,
    );
    await shop.run([job, "--copy", "--out", "first.zip", ...names], "zip");
    const ours = await timed(shop, [SPINNERET, "rest", "first.zip", "-o", "ours.json"], 3);
    const plain = await timed(
        shop,
        ["sh", "-c", `"${PLAIN}" heap first.zip ${HEAP_LAYERS} > plain.txt`],
        1,
    );
    assert.deepEqual(
        JSON.parse(shop.read("ours.json")).layers.map(({ resistance }) => resistance),
        shop.read("plain.txt").trim().split("\n").map(Number),
    );
    report(`its first ${HEAP_LAYERS} layers by a plain binary heap`, plain.cpu, "CPU s");
    report("  times as long as ours, with the same results", plain.cpu / ours.cpu, "", {
        atLeast: 20,
    });
}

export async function largePanel(t) {
    const shop = new CliSandbox(t);
    shop.write("ring.stl", binaryStl(tube(55, 40, 1)));
    await shop.make(["slice", "ring.stl", "-o", "ring.uvj"], {
        resolutionX: 15120,
        resolutionY: 6230,
        pixelSize: 0.019,
    });
    for (const setting of ["method=relax", "method=dijkstra", "channel=20"]) {
        const { cpu, megabytes } = await timed(
            shop,
            [SPINNERET, "rest", "ring.uvj", "-S", setting],
            1,
        );
        report(`20 layers of 15120 x 6230, ${setting}`, cpu, "CPU s");
        report("  peak memory", megabytes, "MB", { atMost: 3000 });
    }
}
