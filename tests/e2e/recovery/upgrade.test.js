// Data that earlier releases have stored opens whole.
import assert from "node:assert/strict";
import { cpSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { Daemon } from "../../support/daemon.js";
import { twoRings } from "../../support/gcode.js";
import { ROOT, until } from "../../support/processes.js";

const SCHEMA_2 = ["0001_printers_jobs_accounts.sql", "0002_recovery_and_alarms.sql"];
const ANALYSIS_2 = JSON.stringify({
    ...{ commands: 550, seconds: 9, filamentMm: 13.5, layers: 3, nozzle: [200, 2], bed: [0, 0] },
    plastic: [
        [40, 40, 1],
        [110, 60, 3],
    ],
    findings: [["warning", 7, "Mind this."]],
});

test("printers and jobs from the second schema", async (t) => {
    const daemon = new Daemon(t);
    const jobs = ["done", "interrupted", "queued"].map((state, index) => {
        mkdirSync(daemon.path(`data/jobs/${state}`), { recursive: true });
        daemon.write(`data/jobs/${state}/file`, twoRings(3));
        return `INSERT INTO jobs VALUES (${index + 1}, 'a.gcode', '${state}', NULL,
            ${state === "queued" ? "NULL" : 1}, '${state}', '', '{"file":"a.gcode"}', 'null',
            '${ANALYSIS_2}', 0, 0.5, '', 100, NULL, ${state === "done" ? 200 : "NULL"}, 300, 2);`;
    });
    const script = [
        ...SCHEMA_2.map((name) => readFileSync(join(ROOT, "migrations", name), "utf8")),
        `INSERT INTO printers VALUES (1, 'Old', 'virtual?speed=1000', 115200, 200, 200, 200, 260, 90,
            'strict', 0, 0, '{"scripts":{"end":"M84"},"resumeWithin":30}');`,
        ...jobs,
        "PRAGMA user_version = 2;",
    ];
    daemon.write("old.sql", script.join("\n"));
    assert.equal(
        (await daemon.run(["-bail", "data/spinneret.db", ".read old.sql"], "sqlite3")).code,
        0,
    );
    daemon.key = await daemon.addKey("admin");
    await daemon.serve();

    const before = await daemon.run(
        ["data/spinneret.format-2.db", "PRAGMA user_version; SELECT name, bed_clear FROM printers"],
        "sqlite3",
    );
    assert.equal(before.stdout, "2\nOld|0\n");
    const printer = await daemon.awaitState("/printers/1", "idle");
    assert.deepEqual(
        [printer.scripts, printer.resumeWithin, printer.nozzle],
        [{ end: "M84" }, 30, null],
    );
    const { analysis } = await daemon.get("/jobs/1");
    assert.deepEqual([analysis.seconds, analysis.max], [9, [110, 60, 3]]);
    assert.deepEqual(analysis.findings, [{ level: "warning", line: 7, message: "Mind this." }]);
    assert.equal((await daemon.request("GET", "/jobs/1/thumbnail")).status, 200);

    // Jobs that have not ended are analysed anew.
    for (const job of ["/jobs/2", "/jobs/3"]) {
        await until(
            "the objects",
            async () => (await daemon.get(job)).analysis?.objects.length === 2,
        );
    }
    assert.equal((await daemon.get("/jobs/2")).progress, 0.5);
    await daemon.post("/jobs/2/recover", {});
    await daemon.awaitState("/jobs/2", "done");
    await daemon.post("/printers/1/bed-clear");
    await daemon.awaitState("/jobs/3", "done");
});

/** `value` with only the members that `model` has, so that a later release may add its own. */
function shapedLike(model, value) {
    if (
        model === null ||
        value === null ||
        typeof model !== "object" ||
        typeof value !== "object"
    ) {
        return value;
    }
    if (Array.isArray(model)) {
        return value.map((item, index) => shapedLike(model[index] ?? null, item));
    }
    return Object.fromEntries(
        Object.keys(model).map((name) => [name, shapedLike(model[name], value[name])]),
    );
}

for (const name of readdirSync(join(ROOT, "tests/fixtures"))) {
    test(`the data folder of ${name} gives the answers that it gave then`, async (t) => {
        const daemon = new Daemon(t);
        const { key, password, answers } = JSON.parse(
            readFileSync(join(ROOT, "tests/fixtures", name, "answers.json")),
        );
        cpSync(join(ROOT, "tests/fixtures", name, "data"), daemon.path("data"), {
            recursive: true,
        });
        daemon.key = key;
        await daemon.serve();
        await daemon.awaitState("/printers/1", "idle");
        for (const [path, answer] of Object.entries(answers)) {
            assert.deepEqual(shapedLike(answer, await daemon.get(path)), answer, path);
        }
        await daemon.post("/session", { name: "Ada", password });
        await daemon.post("/printers/1/bed-clear");
        await daemon.awaitState("/jobs/2", "done");
    });
}
