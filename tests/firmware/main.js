import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";

import { Daemon } from "../support/daemon.js";
import { MODELS } from "./jobs.js";
import { Rig } from "./rig.js";
import { SCENARIOS } from "./scenarios.js";

function checkKnown(kind, name, table) {
    if (!Object.hasOwn(table, name)) {
        console.error(`There is no ${kind} ${name}. There are: ${Object.keys(table).join(" ")}`);
        process.exit(2);
    }
}

const [image, board, ...words] = process.argv.slice(2);
const chosen = (words.length > 0 ? words : ["vase", "sliced"]).map((word) => word.split("="));
checkKnown("board", board, MODELS);
for (const [name, minutes = 0] of chosen) {
    checkKnown("scenario", name, SCENARIOS);
    if (!(Number(minutes) >= 0)) {
        console.error(`${minutes} is no number of minutes.`);
        process.exit(2);
    }
}

for (const [name, ...minutes] of chosen) {
    test(`${name} on ${board}`, async (t) => {
        const daemon = await Daemon.start(t);
        const folder = mkdtempSync(join(tmpdir(), `firmware-${board}-${name}-`));
        const rig = new Rig(daemon, image, board, folder);
        try {
            t.diagnostic(await SCENARIOS[name](rig, ...minutes.map(Number)));
            rmSync(folder, { recursive: true });
        } catch (error) {
            writeFileSync(join(folder, "daemon.log"), daemon.process.stderr);
            t.diagnostic(`The traffic, the steps and the job are in ${folder}`);
            throw error;
        }
    });
}
