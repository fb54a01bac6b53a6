// Runs every benchmark but the soak, or those whose names are given.
import * as daemon from "./daemon.js";
import * as farm from "./farm.js";
import * as jobs from "./jobs.js";
import * as page from "./page.js";
import * as resin from "./resin.js";
import * as sending from "./sending.js";
import * as slice from "./slice.js";
import { soak } from "./soak.js";
import * as spin from "./spin.js";

const wanted = process.argv.slice(2);
for (const [name, benchmark] of Object.entries({
    ...spin,
    ...slice,
    ...resin,
    ...jobs,
    ...daemon,
    ...sending,
    ...farm,
    ...page,
    ...(wanted.includes("soak") ? { soak } : {}),
})) {
    if (wanted.length > 0 && !wanted.includes(name)) {
        continue;
    }
    const cleanups = [];
    try {
        await benchmark({ after: (cleanup) => cleanups.push(cleanup) });
    } finally {
        await Promise.all(cleanups.map((cleanup) => cleanup()));
    }
}
