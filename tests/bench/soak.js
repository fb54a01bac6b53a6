// A farm under faults, uploads, browsers and kills. It runs only when it is named.
import { readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

import { DESK, goTo, openPage, REFUSALS, signIn } from "../support/browser.js";
import { Daemon, form } from "../support/daemon.js";
import { PROFILE, sampleGcode } from "../support/gcode.js";
import { until } from "../support/processes.js";
import { seededRandom } from "../support/random.js";
import { median, report, residentMegabytes } from "./measure.js";

const MINUTES = Number(process.env.SOAK_MINUTES ?? 30);
const PRINTERS = 20;
const MOVES = 1000;
const FAULTS = ["corrupt", "lose-line", "corrupt-reply", "lose-ok", "double-ok"].flatMap(
    (fault) => [`--${fault}`, "0.001"],
);
/** Growth shows only in one process, so it is killed only in this first share of the time. */
const KILLING_SHARE = 0.4;

/** Beads that do not follow the one before, and the jobs that ran to their last. */
function tally(sims) {
    const counts = { beads: 0, misplaced: 0, whole: 0 };
    for (const sim of sims) {
        let last = 0;
        for (const [, text] of sim
            .executed()
            .join("\n")
            .matchAll(/^G1 X\d+ Y50 E(\d+)$/gm)) {
            const bead = Number(text);
            counts.beads += 1;
            counts.misplaced += bead === last + 1 || (bead === 1 && last !== 1) ? 0 : 1;
            counts.whole += bead === MOVES ? 1 : 0;
            last = bead;
        }
    }
    return counts;
}

/** What people do: they clear beds, send jobs, and try designs. */
async function tendFarm(daemon) {
    for (const { id, state, bedClear } of await daemon.get("/printers")) {
        if (state === "idle" && !bedClear) {
            await daemon.request("POST", `/printers/${id}/bed-clear`);
        }
    }
    if ((await daemon.get("/queue")).total < 5) {
        await daemon.addJob({
            file: ["part.gcode", `; ${Date.now()}\n${sampleGcode(MOVES)}`],
            copies: 2,
        });
    }
    const vase = await daemon.addJob({ profile: ["vase.data", PROFILE], held: true });
    await daemon.post(`${vase}/cancel`);
    await daemon.ok("DELETE", vase);
    await daemon.refused(
        422,
        /not a G-code/,
        "POST",
        "/jobs",
        form({ file: ["a.gcode", "Dear printer"] }),
    );
}

export async function soak(t) {
    const { below } = seededRandom(1);
    const daemon = await Daemon.start(t);
    const sims = [];
    while (sims.length < PRINTERS) {
        sims.push(
            await daemon.startSim(
                `port${sims.length}`,
                "--speed",
                "3",
                "--seed",
                `${sims.length}`,
                ...FAULTS,
            ),
        );
        await daemon.addPrinter(sims.at(-1).port, { sending: "strict" });
    }
    const pages = [await openPage(t, DESK), await openPage(t, DESK)];
    for (const [index, page] of pages.entries()) {
        page.expected = REFUSALS;
        await signIn(page, daemon, "operator", `Person ${index}`);
        await page.goto(daemon.url);
    }

    const start = Date.now();
    const share = () => (Date.now() - start) / (MINUTES * 60000);
    const [samples, events] = [[], { kills: 0, unplugs: 0 }];
    while (share() < 1) {
        await tendFarm(daemon);
        const roll = below(100);
        if (roll < 8 && share() < KILLING_SHARE) {
            await sleep(below(200));
            await daemon.process.stop("SIGKILL");
            await daemon.serve();
            events.kills += 1;
        } else if (roll < 14) {
            const { child } = sims[below(PRINTERS)];
            child.kill("SIGUSR1");
            await sleep(300 + below(1000));
            child.kill("SIGUSR1");
            events.unplugs += 1;
        } else if (roll < 24) {
            await goTo(
                pages[below(2)],
                ["", "queue", "history", `printers/${1 + below(PRINTERS)}`][below(4)],
            );
        }
        await sleep(1000);
        samples.push({
            share: share(),
            megabytes: residentMegabytes(daemon.process),
            descriptors: readdirSync(`/proc/${daemon.process.child.pid}/fd`).length,
        });
    }
    const isRunning = ({ state }) => state === "printing";
    await until("the last jobs", async () => !(await daemon.get("/jobs")).some(isRunning), 600);
    await Promise.all(pages.map((page) => page.finish()));

    const { beads, misplaced, whole } = tally(sims);
    const { done, cancelled, failed } = await daemon.get("/statistics");
    report(
        `Soak of ${MINUTES} minutes, ${events.kills} kills, ${events.unplugs} unplugs: beads`,
        beads,
        "",
    );
    report("  lost, doubled or out of order", misplaced, "", { atMost: 0 });
    report("  jobs done", done, "", { atLeast: PRINTERS });
    report("  done, but not whole", Math.abs(done - whole), "", { atMost: 0 });
    report("  failed", failed, "", { atMost: 0 });
    report("  interrupted, and given up", cancelled, "");
    for (const [name, allowance] of [
        ["megabytes", 1],
        ["descriptors", 3],
    ]) {
        const near = (from) =>
            median(
                samples
                    .filter((each) => each.share > from && each.share < from + 0.1)
                    .map((each) => each[name]),
            );
        report(`  ${name} at the end`, near(0.9), "");
        report("    growth since the temperature history was full", near(0.9) - near(0.75), "", {
            atMost: allowance,
        });
    }
}
