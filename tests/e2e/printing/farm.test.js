// The queue of a farm, its history, and the library.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { test } from "node:test";

import { Daemon, form } from "../../support/daemon.js";
import { commandsOf, PROFILE, sampleGcode } from "../../support/gcode.js";
import { until } from "../../support/processes.js";

const FAST = "virtual?speed=1000";
const SHORT = sampleGcode(5);

async function queueOf(daemon) {
    return (await daemon.get("/queue")).jobs.map(({ id }) => id);
}

test("40 jobs go to 20 printers, and each prints once", async (t) => {
    const daemon = await Daemon.start(t);
    const numbers = (count) => Array.from({ length: count }, (_, index) => index + 1);
    const sims = await Promise.all(
        numbers(20).map((number) => daemon.startSim(`port${number}`, "--speed", "200")),
    );
    await Promise.all(sims.map((sim) => daemon.addPrinter(sim.port)));
    const gcodeOf = (number) => `M117 job ${number}\n${sampleGcode(20)}`;
    await Promise.all(
        numbers(40).map((number) => daemon.addJob({ file: ["a.gcode", gcodeOf(number)] })),
    );
    for (const done of [20, 40]) {
        await until(
            `${done} to be done`,
            async () => (await daemon.get("/statistics")).done === done,
        );
        assert.equal((await daemon.get("/queue")).total, 40 - done);
        await Promise.all(numbers(20).map((id) => daemon.post(`/printers/${id}/bed-clear`)));
    }
    const printed = sims.map((sim) =>
        sim.executed().filter((command) => command.startsWith("M117 job")),
    );
    assert.ok(printed.every((jobs) => jobs.length === 2));
    assert.deepEqual(
        printed.flat().sort(),
        numbers(40)
            .map((number) => `M117 job ${number}`)
            .sort(),
    );
    const isMove = (command) => command.startsWith("G1 ");
    const moves = commandsOf(gcodeOf(0)).filter(isMove);
    sims.forEach((sim) => assert.deepEqual(sim.executed().filter(isMove), [...moves, ...moves]));
});

test("copies, priority, reordering and hold set the order, across a restart", async (t) => {
    const daemon = await Daemon.start(t);
    const { copies } = await daemon.post("/jobs", form({ file: ["a.gcode", SHORT], copies: 4 }));
    assert.deepEqual(copies, [1, 2, 3, 4]);
    await daemon.addJob({ file: ["urgent.gcode", SHORT], priority: 5, held: true });
    // More moves into one gap than a number has digits for.
    for (let move = 0; move < 60; move += 1) {
        await daemon.ok("PATCH", `/jobs/${3 + (move % 2)}`, {
            before: move === 0 ? 2 : 4 - (move % 2),
        });
        assert.deepEqual(
            await queueOf(daemon),
            move === 0 ? [5, 1, 3, 2, 4] : [5, 1, 3 + (move % 2), 4 - (move % 2), 2],
        );
    }
    await daemon.refused(409, /cannot be overtaken/, "PATCH", "/jobs/1", {
        before: (await daemon.post("/jobs/2/cancel")).id,
    });
    await daemon.process.stop("SIGKILL");
    await daemon.serve();
    assert.deepEqual(await queueOf(daemon), [5, 1, 4, 3]);
    assert.equal((await daemon.awaitState("/jobs/5", "queued")).waitingFor, "It is on hold.");

    await daemon.post("/printers", { name: "A", port: FAST, bed: [200, 200, 200] });
    await daemon.awaitState("/jobs/1", "done");
    await daemon.ok("PATCH", "/jobs/5", { held: false });
    await daemon.post("/printers/1/bed-clear");
    await daemon.awaitState("/jobs/5", "done");
    assert.deepEqual(await queueOf(daemon), [4, 3]);
    assert.equal(readdirSync(daemon.path("data/contents")).length, 1);
});

test("tags, material and service decide the printer, and a vase is made for its nozzle", async (t) => {
    const daemon = await Daemon.start(t);
    const plain = await daemon.addPrinter(FAST, { material: "PLA" });
    const settings = {
        name: "Boxed",
        tags: ["Enclosed", "big"],
        material: "ABS",
        nozzle: 1,
        inService: false,
    };
    const boxed = await daemon.addPrinter(FAST, settings);
    const tagged = await daemon.addJob({ file: ["a.gcode", SHORT], tags: "enclosed, quiet" });
    assert.match(
        (await daemon.awaitState(tagged, "queued")).waitingFor,
        /has the tags enclosed, quiet/,
    );
    assert.match(
        (await daemon.ok("PATCH", tagged, { tags: ["enclosed"] })).waitingFor,
        /Boxed is out of service/,
    );
    const vase = await daemon.addJob({
        profile: ["vase.data", PROFILE],
        material: "ABS",
        priority: 1,
    });
    await daemon.awaitState(vase, "queued");

    await daemon.ok("PATCH", boxed, { inService: true });
    assert.equal((await daemon.awaitState(vase, "done")).printer, 2);
    assert.match(await daemon.get(`${vase}/gcode`), /nozzleSize = 1\n/);
    await daemon.ok("PATCH", plain, { tags: "enclosed" });
    assert.equal((await daemon.awaitState(tagged, "done")).printer, 1);

    await daemon.post(`${boxed}/bed-clear`);
    const again = await daemon.post(`${vase}/reprint`);
    assert.equal((await daemon.awaitState(`/jobs/${again.id}`, "done")).printer, 2);
});

test("history, statistics, CSV and metrics tell what was printed, with names as text", async (t) => {
    const daemon = await Daemon.start(t);
    const printer = await daemon.addPrinter(FAST, { name: 'A "1" \\' });
    await daemon.awaitState(
        await daemon.addJob({ file: ["a.gcode", SHORT], name: '=SUM(1,"2")' }),
        "done",
    );
    await daemon.post(`${await daemon.addJob({ file: ["b.gcode", SHORT] })}/cancel`);
    const metrics = await (
        await fetch(`${daemon.url}/metrics`, { headers: { Authorization: `Bearer ${daemon.key}` } })
    ).text();
    assert.ok(
        metrics.includes(
            'spinneret_printer_state{printer="1",name="A \\"1\\" \\\\",state="idle"} 1\n',
        ),
    );
    const checked = spawnSync("promtool", ["check", "metrics"], {
        input: metrics,
        encoding: "utf8",
    });
    assert.deepEqual([checked.status, checked.stderr], [0, ""]);
    assert.equal((await fetch(`${daemon.url}/metrics`)).status, 401);
    const statistics = await daemon.get("/statistics");
    assert.deepEqual(
        [statistics.done, statistics.cancelled, statistics.filamentMm, statistics.printers[0].done],
        [1, 1, 5, 1],
    );
    assert.equal((await daemon.get("/history?printer=1")).length, 1);
    assert.equal((await daemon.get("/history?until=1000")).length, 0);

    await daemon.ok("DELETE", printer);
    const history = await daemon.get("/history");
    assert.deepEqual(
        history.map(({ outcome, printerName, filamentMm }) => [outcome, printerName, filamentMm]),
        [
            ["cancelled", null, 0],
            ["done", 'A "1" \\', 5],
        ],
    );
    const rows = (await daemon.get("/history.csv")).split("\r\n");
    assert.match(rows[2], /^1,"'=SUM\(1,""2""\)",done,"A ""1"" \\",20\d\d-.*Z,20.*Z,\d+,5,""$/);
});

test("the library keeps names as names, and each content once", async (t) => {
    const daemon = await Daemon.start(t);
    const add = (name, folder, gcode = SHORT) =>
        daemon.post("/files", form({ file: ["x", gcode], name, folder }));
    const odd = await add("../<script>'a'\t%_.gcode", "/Öl//b/");
    assert.equal(odd.path, "Öl/b/.._<script>'a' %_.gcode");
    const twin = await add("Twin.gcode", "Öl");
    const contents = () => readdirSync(daemon.path("data/contents"));
    assert.equal(contents().length, 1);
    await daemon.refused(
        422,
        /cannot be the name/,
        "POST",
        "/files",
        form({ file: ["a", SHORT], folder: "../x" }),
    );
    await daemon.refused(
        422,
        /not a G-code file/,
        "POST",
        "/files",
        form({ file: ["a", "<html>"] }),
    );
    const paths = async (query) => (await daemon.get(`/files?${query}`)).map(({ path }) => path);
    assert.deepEqual(await paths("folder=Öl"), ["Öl/Twin.gcode", "Öl/b"]);
    assert.deepEqual(await paths("search=öl/tWIN"), ["Öl/Twin.gcode"]);
    assert.deepEqual(await paths("search=%25_"), [odd.path]);

    const [top] = await daemon.get("/files");
    await daemon.refused(409, /into itself/, "PATCH", `/files/${top.id}`, { folder: "Öl/b" });
    await daemon.refused(409, /exists already/, "PATCH", `/files/${twin.id}`, { name: "b" });
    await daemon.ok("PATCH", `/files/${top.id}`, { name: "Oil" });
    assert.equal((await daemon.get(`/files/${twin.id}`)).path, "Oil/Twin.gcode");
    assert.equal(await daemon.get(`/files/${twin.id}/content`), SHORT);

    // A job outlives its file.
    const job = `/jobs/${(await daemon.post(`/files/${twin.id}/print`)).id}`;
    await until(
        "one link each",
        () => statSync(daemon.path(`data/contents/${contents()[0]}`)).nlink === 2,
    );
    await daemon.ok("DELETE", `/files/${top.id}`);
    assert.deepEqual(await paths("search=gcode"), []);
    await daemon.post("/printers", { name: "A", port: FAST, bed: [200, 200, 200] });
    await daemon.awaitState(job, "done");
    await daemon.ok("DELETE", job);
    assert.deepEqual(contents(), []);
});

test("at the disk's reserve uploads are refused, and a print goes on", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("port", "--speed", "30");
    await daemon.addPrinter(sim.port);
    const job = await daemon.addJob({ file: ["a.gcode", sampleGcode(300)] });
    await until("the print", () => sim.executed().length > 30);
    await daemon.process.stop();
    await daemon.serve("--reserve", "1000000000");
    for (const route of ["/jobs", "/files"]) {
        await daemon.refused(
            507,
            /down to its reserve/,
            "POST",
            route,
            form({ file: ["a.gcode", SHORT] }),
        );
    }
    await daemon.awaitState(job, "done");
    assert.equal(daemon.storedFolders().length, 1);
});
