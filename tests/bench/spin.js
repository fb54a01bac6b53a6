import { existsSync } from "node:fs";
import { join } from "node:path";

import { Sandbox, SHARED, SPINNERET } from "../support/processes.js";
import { commandCpuSeconds, report } from "./measure.js";

export async function spin(t) {
    const examples = join(SHARED, "examples/spinner");
    if (!existsSync(examples)) {
        console.log("spin: skipped, because ../shared is absent");
        return;
    }
    const box = new Sandbox(t);
    const inputs = [join(examples, "martini.data"), join(examples, "spinner.json")];
    const ours = await commandCpuSeconds(box, '"$1" spin -p "$2" -c "$3" -S sides=360 >out', [
        SPINNERET,
        ...inputs,
    ]);
    const gzip = await commandCpuSeconds(box, "gzip -1 <out >out.gz", []);
    report("spin, martini with 360 sides", ours, "CPU s");
    report("  as a share of gzip -1 on its output", ours / gzip, "", { atMost: 0.8 });

    // Spinner has 360 sides by default, and needs start and end files.
    if (process.env.SPINNER) {
        box.write("empty", "");
        const command = '"$1" -p "$2" -c "$3" -s empty -e empty >theirs';
        const theirs = await commandCpuSeconds(box, command, [process.env.SPINNER, ...inputs], 5);
        report("  times as fast as Spinner", theirs / ours, "x", { atLeast: 10 });
    }
}

export async function generators(t) {
    const box = new Sandbox(t);
    for (const [name, settings] of [
        ["a 50 mm pipe at 0.1 mm layers", ""],
        ["a half pipe", "-S half=true"],
    ]) {
        const seconds = await commandCpuSeconds(box, `"$1" pipe ${settings} >out`, [SPINNERET]);
        report(name, seconds * 1000, "CPU ms", { atMost: 20 });
        report("  its size", box.read("out").length / 1000, "kB", { atMost: 100 });
    }
    box.write("vase.data", "[35, 0] [55, 70] [28, 160] [38, 200]");
    const decoration =
        "smooth=true floorLayers=4 brim=4 twist=120 flutes=16 fluteDepth=3 ripples=10 nozzleSize=0.4 layerHeight=0.2";
    const command = `"$1" spin -p vase.data ${decoration.replaceAll(/\S+/g, "-S $&")} >out`;
    report("a decorated 200 mm vase", await commandCpuSeconds(box, command, [SPINNERET]), "CPU s", {
        atMost: 0.3,
    });
    report("  its size", box.read("out").length / 1e6, "MB");
}
