import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";

import { Daemon } from "../../support/daemon.js";
import { sampleGcode } from "../../support/gcode.js";

const IMPORT = ["import-octoprint", "octo", "--data", "data"];
const CONFIG = `appearance:
  name: Ender in the Büro
printerProfiles:
  default: ender
serial:
  baudrate: 250000
  port: /dev/serial/by-id/usb-absent
webcam:
  snapshot: http://127.0.0.1:8080/?action=snapshot
  stream: /webcam/?action=stream
`;
const ENDER = `extruder:
  nozzleDiameter: 0.6
id: ender
name: Ender 3
volume:
  depth: 220.0
  height: 250.0
  width: 235.0
`;
const DELTA = "name: Kossel\nheatedBed: false\nvolume: {formFactor: circular, origin: center}\n";

async function stoppedDaemon(t, files) {
    const daemon = new Daemon(t);
    daemon.key = await daemon.addKey("admin");
    for (const [name, content] of Object.entries(files)) {
        daemon.write(`octo/${name}`, content);
    }
    return daemon;
}

test("uploads and profiles come over from OctoPrint, once", async (t) => {
    const daemon = await stoppedDaemon(t, {
        "config.yaml": CONFIG,
        "printerProfiles/ender.profile": Buffer.from(
            `\ufeff${ENDER.replaceAll("\n", "\r\n")}`,
            "utf16le",
        ),
        "printerProfiles/delta.profile": DELTA,
        "uploads/.metadata.json":
            '{"Wurfel.gcode": {"display": "Würfel/1.gcode", "minX": -Infinity}}',
        "uploads/Wurfel.gcode": sampleGcode(5),
        "uploads/parts/old/COPY.GCO": sampleGcode(5),
        "uploads/parts/model.stl": "solid",
    });
    const first = await daemon.run(IMPORT);
    assert.equal(first.code, 0, first.stderr);
    assert.match(first.stdout, /Printers: 2 added.*\nFiles: 2 added/);
    assert.match(first.stderr, /"Kossel": Its bed is round[^]*model\.stl is no G-code file/);
    assert.match((await daemon.run(IMPORT)).stdout, /0 added, 2 present.*\n.*0 added, 2 present/);
    assert.equal(readdirSync(daemon.path("data/contents")).length, 1);

    await daemon.serve();
    const [ender, delta] = await daemon.get("/printers");
    assert.deepEqual(
        [ender.name, ender.port, ender.baud, ender.bed, ender.nozzle, ender.inService],
        ["Ender in the Büro", "/dev/serial/by-id/usb-absent", 250000, [235, 220, 250], 0.6, false],
    );
    assert.deepEqual([delta.name, delta.maxBedTemp, delta.state], ["Kossel", 0, "offline"]);
    assert.match((await daemon.get("/printers/1/camera")).url, /action=snapshot$/);
    const files = await daemon.get("/files?search=gco");
    assert.deepEqual(files.map(({ path }) => path).sort(), [
        "Würfel_1.gcode",
        "parts/old/COPY.GCO",
    ]);
    assert.equal(await daemon.get(`/files/${files[0].id}/content`), sampleGcode(5));
    assert.match((await daemon.run(IMPORT)).stderr, /Another Spinneret is serving/);
});

test("what cannot come over is named, and costs nothing else", async (t) => {
    const daemon = await stoppedDaemon(t, { "uploads/a.gcode": sampleGcode(5) });
    assert.match((await daemon.run(["import-octoprint", "data"])).stderr, /neither uploads nor/);
    await daemon.run(IMPORT);
    daemon.write("octo/uploads/a.gcode", sampleGcode(6));
    daemon.write("octo/uploads/empty.gcode", "");
    daemon.write("octo/uploads/good.gcode", sampleGcode(7));
    daemon.write("octo/printerProfiles/broken.profile", "name: [\n");
    daemon.write("octo/printerProfiles/wide.profile", "volume: {width: huge}\n");
    const { code, stdout, stderr } = await daemon.run(IMPORT);
    assert.equal(code, 1);
    assert.match(
        stdout,
        /0 added, 0 present already, 2 failed\n.*1 added, 0 present already, 2 failed/,
    );
    assert.match(
        stderr,
        /broken\.profile, line \d[^]*volume\.width[^]*another "a\.gcode"[^]*empty/,
    );
    daemon.write("octo/config.yaml", "folder: {uploads: unmounted}");
    assert.match(
        (await daemon.run(IMPORT)).stderr,
        /keeps uploads in unmounted, which is not there/,
    );
    daemon.write("octo/config.yaml", "serial: [");
    assert.match((await daemon.run(IMPORT)).stdout, /1 failed\nFiles: 0 added, 1 present/);
    await daemon.serve();
    const [kept] = await daemon.get("/files?search=a.gcode");
    assert.equal(await daemon.get(`/files/${kept.id}/content`), sampleGcode(5));
});
