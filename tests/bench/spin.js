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
