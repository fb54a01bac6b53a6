import { existsSync } from "node:fs";
import { join } from "node:path";

import { ball, binaryStl, box } from "../support/meshes.js";
import { SHARED, SPINNERET } from "../support/processes.js";
import { ENGINES, SlicerSandbox } from "../support/slicing.js";
import { report, timed } from "./measure.js";

const SETTINGS = {
    line_width: 0.4,
    layer_height: 0.2,
    shell_count: 2,
    top_layers: 4,
    bottom_layers: 4,
    infill_density: 20,
    infill_type: "Grid",
    support_type: "None",
};
const asOptions = (settings) =>
    Object.entries(settings).map(([name, value]) => `--${name}=${value}`);

/** In metres, from the first layer on. */
function travelOf(gcode) {
    let [x, y, travel] = [0, 0, 0];
    for (const line of gcode.slice(gcode.search(/;LAYER/)).match(/^G[01] .*[XY].*/gm)) {
        const [toX, toY] = [
            Number(/X([-\d.]+)/.exec(line)?.[1] ?? x),
            Number(/Y([-\d.]+)/.exec(line)?.[1] ?? y),
        ];
        travel += /E/.test(line.split(";")[0]) || x + y === 0 ? 0 : Math.hypot(toX - x, toY - y);
        [x, y] = [toX, toY];
    }
    return travel / 1000;
}

export async function slicers(t) {
    const model = join(SHARED, "models/3DBenchy.3mf");
    if (!existsSync(model)) {
        console.log("slicers: skipped, because ../shared is absent");
        return;
    }
    const shop = new SlicerSandbox(t);
    await shop.make(["slice", model, "-o", "benchy.stl"]);
    shop.write("server.conf", ENGINES);
    const slice = [
        SPINNERET,
        "slice",
        "benchy.stl",
        "--server-config",
        "server.conf",
        ...asOptions(SETTINGS),
    ];
    // The peers run through Spinneret, for the same settings. What that adds is taken off again.
    const handover = await timed(shop, [...slice, "-o", "placed.stl"], 5);
    const results = {};
    for (const engine of ["mesh", "cura", "prusa"]) {
        const run = await timed(
            shop,
            [...slice, `--engine=${engine}`, "-o", "out.gcode"],
            engine === "mesh" ? 9 : 3,
        );
        const { seconds, filamentMm } = JSON.parse(
            await shop.make(["analyze", "--json", "out.gcode"]),
        );
        results[engine] = {
            ...run,
            cpu: run.cpu - (engine === "mesh" ? 0 : handover.cpu),
            seconds,
            travel: travelOf(shop.read("out.gcode")),
        };
        report(`Benchy with the engine ${engine}`, results[engine].cpu, "CPU s");
        report("  peak memory", run.megabytes, "MB");
        report("  print time", seconds / 60, "min");
        report("  filament", filamentMm / 1000, "m");
        report("  travel", results[engine].travel, "m");
    }
    const { mesh, cura, prusa } = results;
    report("ours: CPU time as a share of CuraEngine's", mesh.cpu / cura.cpu, "", { atMost: 0.333 });
    report("  memory as a share of CuraEngine's", mesh.megabytes / cura.megabytes, "", {
        atMost: 1.5,
    });
    report("  cores in use", mesh.cpu / mesh.clock, "", { atLeast: 1.3 });
    report(
        "  print time as a share of the quicker peer's",
        mesh.seconds / Math.min(cura.seconds, prusa.seconds),
        "",
        { atMost: 1 },
    );
    report("  travel", mesh.travel, "m", {
        atMost: Number(Math.min(prusa.travel, 22.6).toFixed(1)),
    });
}

export async function moreTriangles(t) {
    const shop = new SlicerSandbox(t);
    const seconds = [];
    for (const steps of [224, 708]) {
        const mesh = ball(30, steps);
        shop.write("ball.stl", binaryStl(mesh));
        const { cpu, megabytes } = await timed(
            shop,
            [SPINNERET, "slice", "ball.stl", ...asOptions(SETTINGS), "-o", "out.gcode"],
            3,
        );
        report(`a ball of ${mesh.length} triangles`, cpu, "CPU s");
        report("  peak memory", megabytes, "MB");
        seconds.push(cpu);
    }
    report("ten times the triangles", seconds[1] / seconds[0], "x the time", { atMost: 10 });
}

export async function cones(t) {
    const shop = new SlicerSandbox(t);
    const conic = ["--slicing=conic", "--angle=45", "--infill_density=20", "-o", "out.gcode"];
    shop.write("cube.stl", binaryStl(box([0, 0, 0], [20, 20, 20])));
    await shop.make(["slice", "cube.stl", ...conic]);
    report("a 20 mm cube in 45° cones", shop.read("out.gcode").length / 1024, "KiB", {
        atMost: 2500,
    });
    const model = join(SHARED, "models/3DBenchy.3mf");
    if (!existsSync(model)) {
        console.log("Benchy in cones: skipped, because ../shared is absent");
        return;
    }
    await shop.make(["slice", model, "-o", "benchy.stl"]);
    const { cpu, megabytes } = await timed(shop, [SPINNERET, "slice", "benchy.stl", ...conic], 5);
    report("Benchy in cones", cpu, "CPU s", { atMost: 2.5 });
    report("  peak memory", megabytes, "MB");
}
