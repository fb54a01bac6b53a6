// Bad uploads: each is refused with its cause, leaves nothing behind, and disturbs no print.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { Daemon, form } from "../../support/daemon.js";
import { assertRanExactly, PROFILE, sampleGcode } from "../../support/gcode.js";
import { IS_SANITIZED, until } from "../../support/processes.js";

const PART = '--b\r\nContent-Disposition: form-data; name="file"; filename="a.gcode"\r\n\r\nG28\n';

test("bad input is refused with its cause and place, while a print goes on", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty", "--speed", "100");
    await daemon.addPrinter(sim.port);
    const job = await daemon.addJob({ file: ["long.gcode", sampleGcode(2000)] });

    const profile = ["v.data", PROFILE];
    for (const [parts, detail, status = 422] of [
        [{ profile: ["v.data", ""] }, /v.data is empty/],
        [{ profile: ["v.data", "[9,0]"] }, /only one point/],
        [{ profile: ["v.data", "[9,0]\n[9,5]\n[9,4]"] }, /v.data line 3: point 3 .* falls/],
        [{ profile: ["v.data", "[9,0][-9,5]"] }, /point 2 .* negative radius/],
        [{ profile: ["v.data", "[9,0][x,5]"] }, /not a number/],
        [
            { profile: ["v.data", "[9,0][120,5]"], config: ["c", "bedsizeX=400"] },
            /220 x 220 mm bed/,
        ],
        [{ profile, config: ["c", "sides=100000\nshells=50\noverhang=0.01"] }, /200 million/, 413],
        [{ profile, config: ["c.ini", "fanStarts=1"] }, /same length/],
        [{ profile, config: ["c.ini", "\nlayerHeight=9"] }, /c.ini line 2: layerHeight is 9/],
        [{ profile, config: ["c.ini", " ".repeat(2 ** 20 + 1)] }, /c.ini .* limit of 1 MiB/, 413],
        [{ profile, printer: 9 }, /no printer 9/, 404],
        [{ profile, confg: ["c", ""] }, /no part "confg"/],
        [{ profile, file: ["a.gcode", "G28"] }, /either file alone/],
        [{ config: ["c", ""] }, /nothing to print/],
        [{ model: ["a.stl", "solid"] }, /a.stl: it is cut off/],
        [{ file: ["a.gcode", ""] }, /a.gcode is empty/],
        [{ file: ["a.gcode", "Dear printer,\n"] }, /a.gcode is not a G-code file/],
        [{ file: ["a.png", Buffer.from([0x89, 0, 0, 0, 1, 0, 0])] }, /not a G-code file/],
    ]) {
        await daemon.refused(status, detail, "POST", "/jobs", form(parts));
    }
    await daemon.refused(400, /not valid JSON.*line 1/, "POST", "/jobs", "{oops");
    await daemon.refused(422, /no field "confg"/, "POST", "/jobs", { profile: PROFILE, confg: "" });
    await daemon.refused(400, /32 levels/, "POST", "/jobs", "[".repeat(100000));
    await daemon.refused(422, /no generator "lathe"/, "POST", "/jobs", { generator: "lathe" });

    await daemon.awaitState(job, "done");
    assertRanExactly(sim, sampleGcode(2000));
    assert.equal((await daemon.get("/jobs")).length, 1);
    assert.equal(daemon.storedFolders().length, 1);
});

test("a broken, cut-off or oversized request leaves nothing", async (t) => {
    const daemon = await Daemon.start(t);
    for (const [bytes, answer] of [
        [daemon.uploadHead(5000) + PART, /^HTTP\/1.1 400 .*cut off after \d+ bytes/s],
        [daemon.uploadHead(PART.length) + PART, /^HTTP\/1.1 400 .*no closing boundary/s],
        [daemon.uploadHead(5 * 2 ** 30), /^HTTP\/1.1 413 .*limit of 4(\.001)? GiB/s],
        [`GET / HTTP/1.1\r\nX: ${"a".repeat(17000)}\r\n\r\n`, /^HTTP\/1.1 431 .*16 KiB/s],
        ["hello\r\n\r\n", /^HTTP\/1.1 400 .*not valid HTTP/s],
    ]) {
        assert.match(await daemon.sendRaw(bytes), answer);
    }
    assert.deepEqual([await daemon.get("/jobs"), daemon.storedFolders()], [[], []]);
});

test("an upload that a crash cut off is gone after the restart", async (t) => {
    const daemon = await Daemon.start(t);
    const socket = daemon.openRaw();
    socket.write(daemon.uploadHead(1e6) + PART + "G1 X1\n".repeat(50000));
    await until("the upload to begin", () => daemon.storedFolders().length === 1);
    await daemon.process.stop("SIGKILL");
    socket.destroy();
    await daemon.serve();
    assert.deepEqual(daemon.storedFolders(), []);
});

test("a fault deep in a file fails its job with the line", async (t) => {
    const daemon = await Daemon.start(t);
    const job = await daemon.addJob({ file: ["a.gcode", `${"G1 X1\n".repeat(50000)}G1\0\0`] });
    assert.match((await daemon.awaitState(job, "failed")).error, /a.gcode line 50001 holds binary/);
});

test("a large upload goes to disk, not into memory", async (t) => {
    const daemon = await Daemon.start(t);
    const gcode = "G1 X10.123 Y20.456 E0.01234\n".repeat(4e6);
    const job = await daemon.addJob({ file: ["big.gcode", gcode] });
    assert.equal((await daemon.awaitState(job, "queued")).analysis.commands, 4e6);
    assert.ok((await daemon.get(`${job}/gcode`)) === gcode);
    const status = readFileSync(`/proc/${daemon.process.child.pid}/status`, "utf8");
    const peakBytes = Number(/VmHWM:\s+(\d+)/.exec(status)[1]) * 1024;
    const skip = IS_SANITIZED && "sanitizers take much memory of their own";
    await t.test("its peak memory", { skip }, () => {
        assert.ok(peakBytes < gcode.length / 3, `${peakBytes} bytes`);
    });
});

test("a file's name stays a name", async (t) => {
    const daemon = await Daemon.start(t);
    const name = "../'; DROP TABLE jobs;\r\nX-Evil: <b>花瓶.gcode";
    const job = await daemon.post("/jobs", { file: "G28", name });
    assert.equal(job.name, name.replace("\r\n", "  "));
    await daemon.awaitState(`/jobs/${job.id}`, "queued");
    const { headers } = await daemon.request("GET", `/jobs/${job.id}/gcode`);
    assert.match(headers.get("content-disposition"), /^attachment; filename\*=UTF-8''[\w%.~-]+$/);
    assert.equal(headers.get("x-evil"), null);
});
