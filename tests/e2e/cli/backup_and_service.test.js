// Backups, the doctor, and what systemd is told.
import assert from "node:assert/strict";
import {
    existsSync,
    lstatSync,
    readdirSync,
    readFileSync,
    rmSync,
    statSync,
    symlinkSync,
} from "node:fs";
import { test } from "node:test";

import { zipOf } from "../../support/archives.js";
import { Daemon, form } from "../../support/daemon.js";
import { assertRanExactly, sampleGcode } from "../../support/gcode.js";
import { SPINNERET, until } from "../../support/processes.js";

test("a backup taken in mid-print is restored whole, and starts nothing by itself", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty", "--speed", "20");
    await daemon.addPrinter(sim.port);
    await daemon.addPrinter("virtual", { name: "Spare" });
    const printing = await daemon.addJob({ file: ["long.gcode", sampleGcode(1500)] });
    await daemon.awaitState(printing, "printing");
    const waiting = await daemon.addJob({ file: ["short.gcode", sampleGcode(9)], copies: 3 });
    await daemon.awaitState(waiting, "queued");
    await daemon.post("/files", form({ file: ["kept.gcode", sampleGcode(7)] }));
    assert.equal((await daemon.run(["backup", "all.zip", "--data", "data"])).code, 0);
    assert.equal((await daemon.get(printing)).state, "printing");
    assert.equal(statSync(daemon.path("all.zip")).mode & 0o077, 0);
    await daemon.awaitState(printing, "done");
    assertRanExactly(sim, sampleGcode(1500));
    assert.match((await daemon.run(["restore", "all.zip", "--data", "data"])).stderr, /not empty/);

    await daemon.process.stop();
    rmSync(daemon.path("data"), { recursive: true });
    assert.equal((await daemon.run(["restore", "all.zip", "--data", "data"])).code, 0);
    const links = readdirSync(daemon.path("data/contents")).map(
        (name) => statSync(daemon.path(`data/contents/${name}`)).nlink,
    );
    assert.deepEqual(links.sort(), [1, 2, 4]);
    await daemon.serve();
    await daemon.awaitState(printing, "interrupted");
    assert.equal(await daemon.get(`${waiting}/gcode`), sampleGcode(9));
    assert.equal(await daemon.get("/files/1/content"), sampleGcode(7));
    assert.deepEqual(
        (await daemon.get("/printers")).map(({ bedClear }) => bedClear),
        [false, false],
    );
});

test("a backup harms neither the data nor the last good backup", async (t) => {
    const daemon = new Daemon(t);
    await daemon.addKey("admin");
    const backUp = (name) => daemon.run(["backup", name, "--data", "data"]);
    assert.match((await backUp("data/spinneret.db")).stderr, /would lie in the data folder/);
    daemon.write("all.zip", "older");
    daemon.write("data/backup/broken-off/file", "");
    assert.equal((await backUp("all.zip")).code, 0);
    assert.deepEqual(
        [statSync(daemon.path("all.zip")).mode & 0o077, readdirSync(daemon.path("data/backup"))],
        [0, []],
    );
    const good = daemon.read("all.zip");
    symlinkSync("jobs", daemon.path("data/jobs"));
    assert.match((await backUp("all.zip")).stderr, /cannot read data.jobs/);
    rmSync(daemon.path("data/jobs"));
    daemon.write("data/spinneret.db", "");
    assert.match((await backUp("all.zip")).stderr, /empty or damaged/);
    assert.equal(daemon.read("all.zip"), good);
});

test("an archive cannot write outside the data folder, or leave a link in it", async (t) => {
    const daemon = new Daemon(t);
    await daemon.addKey("admin");
    const database = readFileSync(daemon.path("data/spinneret.db"));
    const listing = (...files) =>
        JSON.stringify({ format: 1, files: [{ path: "spinneret.db" }, ...files] });
    const restore = (name) => daemon.run(["restore", name, "--data", "new"]);
    for (const [cause, entries] of [
        [
            /no place in a data folder/,
            { "backup.json": listing({ path: "jobs/../../out", same: "spinneret.db" }) },
        ],
        [
            /no place in a data folder/,
            { "backup.json": listing({ path: daemon.path("out"), same: "spinneret.db" }) },
        ],
        [
            /no place in a data folder/,
            { "backup.json": listing({ path: "contents/a", same: "../data/spinneret.db" }) },
        ],
        [/is missing/, { "backup.json": listing({ path: "contents/a" }) }],
        [/cannot be read/, { "backup.json": listing({}) }],
        [/newer Spinneret/, { "backup.json": '{"format":2}' }],
        [/is damaged/, { "backup.json": listing(), "spinneret.db": "Dear printer, ".repeat(99) }],
        [/not a backup/, {}],
    ]) {
        daemon.write("bad.zip", zipOf({ "spinneret.db": database, ...entries }));
        assert.match((await restore("bad.zip")).stderr, cause);
        assert.deepEqual(
            [readdirSync(daemon.path("new")), existsSync(daemon.path("out"))],
            [[], false],
        );
    }

    daemon.write("backup.json", listing({ path: "contents/a" }));
    daemon.write("spinneret.db", database);
    daemon.write("contents/unlisted", "");
    symlinkSync(daemon.path("data"), daemon.path("contents/a"));
    await daemon.run(["-ry", "linked.zip", "backup.json", "spinneret.db", "contents"], "zip");
    assert.equal((await restore("linked.zip")).code, 0);
    assert.deepEqual(readdirSync(daemon.path("new/contents")), ["a"]);
    assert.ok(lstatSync(daemon.path("new/contents/a")).isFile());
});

test("the doctor says what is wrong, and what to do", async (t) => {
    const daemon = await Daemon.start(t);
    const examine = async (...options) =>
        (await daemon.run(["doctor", "--data", "data", ...options])).stdout;
    await daemon.addPrinter("virtual");
    assert.match(
        await examine(),
        /ok +Disk: \d+ MiB free\nok +Database: sound.*\n.*\nok +Printer Printer: virtual/,
    );
    await daemon.post("/printers", {
        name: "Gone",
        port: daemon.path("absent"),
        bed: [99, 99, 99],
    });
    assert.match(
        await examine(),
        /PROBLEM +Printer Gone: .*absent is not there. Switch the printer on/,
    );
    await daemon.post("/files", form({ file: ["kept.gcode", sampleGcode(7)] }));
    rmSync(daemon.path("data/contents"), { recursive: true });
    assert.match(await examine(), /PROBLEM +Jobs and files: data.contents.*No such file/);
    daemon.write("bad.conf", "[proxy]\ntrusted = example");
    assert.match(await examine("--config", "bad.conf"), /PROBLEM +Config file: bad.conf line 2/);

    await daemon.process.stop();
    const bytes = readFileSync(daemon.path("data/spinneret.db"));
    daemon.write("data/spinneret.db", bytes.fill(7, 4096, 12288));
    assert.match(await examine(), /PROBLEM +Database: it is damaged.*spinneret restore/);
    const { code, stderr } = await daemon.run([
        "serve",
        "--data",
        "data",
        "--listen",
        "127.0.0.1:0",
    ]);
    assert.deepEqual([code, /is damaged/.test(stderr)], [1, true], stderr);
    const elsewhere = await daemon.run(["doctor", "--data", "nowhere"]);
    assert.deepEqual([elsewhere.code, existsSync(daemon.path("nowhere"))], [1, false]);
});

test("systemd hears when it is ready, that it lives, and that it stops", async (t) => {
    const daemon = new Daemon(t);
    const heard = daemon.start(["-u", "UNIX-RECV:notify", "STDOUT"], "socat");
    await until("the socket", () => existsSync(daemon.path("notify")));
    const service = daemon.start(
        [
            `NOTIFY_SOCKET=${daemon.path("notify")}`,
            "WATCHDOG_USEC=150000",
            SPINNERET,
            "serve",
            "--listen",
            "127.0.0.1:0",
        ],
        "env",
    );
    await until("three signs of life", () => /^READY=1(WATCHDOG=1){3}/.test(heard.stdout));
    assert.equal(await service.stop(), 0);
    await until("the stop", () => heard.stdout.includes("STOPPING=1"));
});
