import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { test } from "node:test";

import { Daemon, form } from "../../support/daemon.js";
import { assertRanExactly, twoRings } from "../../support/gcode.js";
import { until } from "../../support/processes.js";

const JOB = twoRings(3);
const FAST = "virtual?speed=1000";

async function startWith(t, config) {
    const daemon = new Daemon(t);
    daemon.write("server.conf", config(daemon));
    daemon.key = await daemon.addKey("admin");
    await daemon.serve("--config", "server.conf");
    return daemon;
}

test("a job's chain and then its printer's make the G-code that is printed", async (t) => {
    const daemon = await startWith(t, () =>
        [
            "[chains]",
            "usual = warmer, weld tolerance=0.02",
            "[commands]",
            "warmer = sed -i 's#M109 S200#M109 S210#; s/nothing//' %i",
            "copy = cp %i %o",
        ].join("\n"),
    );
    const sim = await daemon.startSim("port", "--speed", "1000");
    const printer = await daemon.addPrinter(sim.port, { postProcess: "usual" });
    const job = await daemon.addJob({
        file: ["$(a); b.gcode", JOB],
        postProcess: "copy, filamentChange z=9",
    });
    const done = await daemon.awaitState(job, "done");
    assert.equal(done.postProcess, "copy, filamentChange z=9, usual");
    assert.equal(done.analysis.arcs, 12);
    assert.match(done.analysis.findings[0].message, /filamentChange z=9 does nothing/);
    assertRanExactly(sim, await daemon.get(`${job}/gcode`));
    assert.ok(sim.executed().includes("M109 S210"));
    assert.equal(daemon.read(`data/jobs/${daemon.storedFolders()[0]}/file`), JOB);

    const listed = await daemon.get("/post-processors");
    assert.deepEqual(listed.at(-2), { name: "warmer", kind: "command" });
    await daemon.refused(422, /only in the server's config/, "PATCH", printer, {
        postProcess: "/bin/cp %i %o",
    });
    for (const [postProcess, detail] of [
        ["copy -v", /takes no arguments/],
        ["pause", /needs a height/],
        ["weld 7", /0.001 to 1/],
    ]) {
        await daemon.refused(422, detail, "POST", "/jobs", form({ file: ["a", JOB], postProcess }));
    }
});

test("a print pauses at its height, and goes on", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("port", "--speed", "1000");
    await daemon.addPrinter(sim.port);
    const job = await daemon.addJob({ file: ["a.gcode", JOB], postProcess: "pause z=2" });
    const beads = () => sim.executed().filter((command) => command.endsWith("E0.025")).length;
    await daemon.awaitState(job, "paused");
    assert.equal(beads(), 180);
    await daemon.post(`${job}/resume`);
    await daemon.awaitState(job, "done");
    assert.equal(beads(), 540);
});

test("arcs become lines for the firmware that has none, and only for that", async (t) => {
    const daemon = await Daemon.start(t);
    const gcode = "G28\nM109 S200\nG1 X50 Y50 Z1\nG2 I5 E1\nM104 S0\n";
    const job = await daemon.addJob({ file: ["a.gcode", gcode] });
    assert.equal((await daemon.awaitState(job, "queued")).analysis.arcs, 1);
    const sim = await daemon.startSim("port", "--speed", "1000", "--no-arcs");
    await daemon.post("/printers", { name: "Old", port: sim.port, bed: [200, 200, 200] });
    assert.equal((await daemon.awaitState(job, "done")).postProcess, "lines");
    assert.equal(sim.executed().filter((command) => /^G1 .* E/.test(command)).length, 72);

    await daemon.post("/printers", { name: "New", port: FAST, bed: [200, 200, 200] });
    const other = await daemon.addJob({ file: ["a.gcode", gcode], printer: 2 });
    assert.equal((await daemon.awaitState(other, "done")).analysis.arcs, 1);
});

test("a command that fails costs no queued job, and one that hangs ends with its job", async (t) => {
    const daemon = await startWith(t, (box) =>
        [
            "[commands]",
            "fails = sh -c 'echo out of glue >&2; exit 3' %i",
            "missing = no-such-program %i",
            "silent = true %i %o",
            "hot = sed -i s/S200/S300/ %i",
            `hangs = sh -c 'echo $$ >${box.path("pid")}; exec sleep 600' %i`,
        ].join("\n"),
    );
    const failures = {
        fails: /exit code 3: out of glue/,
        missing: /cannot be started/,
        silent: /wrote no G-code/,
    };
    for (const [postProcess, cause] of Object.entries(failures)) {
        const failed = await daemon.awaitState(
            await daemon.addJob({ file: ["a", JOB], postProcess }),
            "failed",
        );
        assert.match(failed.error, cause);
    }
    const hanging = await daemon.addJob({ file: ["a", JOB], postProcess: "hangs" });
    const pid = await until(
        "the command",
        () => existsSync(daemon.path("pid")) && daemon.read("pid").trim(),
    );
    await daemon.post(`${hanging}/cancel`);
    await until("its end", () => !existsSync(`/proc/${pid}`));

    // It suits neither printer, and must not be made for one and the other for ever.
    const job = await daemon.addJob({ file: ["a", JOB] });
    await daemon.awaitState(job, "queued");
    const waitsFor = (reason) =>
        until(reason, async () => reason.test((await daemon.get(job)).waitingFor));
    const first = await daemon.addPrinter(FAST, { postProcess: "fails" });
    await waitsFor(/out of glue/);
    await daemon.addPrinter(FAST, { postProcess: "hot" });
    await waitsFor(/300 °C/);
    await daemon.ok("PATCH", first, { postProcess: null });
    assert.equal((await daemon.awaitState(job, "done")).printer, 1);
    assert.equal(await daemon.get(`${job}/gcode`), JOB);
});

test("a bad config file stops the start, with its line", async (t) => {
    const daemon = new Daemon(t);
    const cases = {
        "[commands]\nweld = cp %i %o": /line 2: the name weld is taken/,
        "[commands]\na = cp": /line 2: the command a needs %i/,
        "[chains]\na = b\nb = a": /line 2: .*must not hold itself/,
        "[chains]\na = wled": /line 2: There is no post-processing step "wled"/,
        "port = 1": /line 1: "port" must stand under/,
    };
    for (const [config, cause] of Object.entries(cases)) {
        daemon.write("server.conf", config);
        assert.match(
            (await daemon.run(["serve", "--data", "data", "--config", "server.conf"])).stderr,
            cause,
        );
    }
});
