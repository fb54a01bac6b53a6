// The commands that read ready jobs: analyze, render and weld.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { replaced, sizeOfPng, zipOf } from "../../support/archives.js";
import { commandsOf, twoRings } from "../../support/gcode.js";
import { BUILD, Sandbox, SPINNERET } from "../../support/processes.js";

const JOB = twoRings(3);

async function analyze(box, content, ...options) {
    box.write("job", content);
    const { code, stdout, stderr } = await box.run(["analyze", "job", "--json", ...options]);
    return code === 0 ? JSON.parse(stdout) : stderr;
}

test("analyze gives the figures, and findings do not change its exit code", async (t) => {
    const box = new Sandbox(t);
    const analysis = await analyze(box, JOB, "--bed", "100,100,100");
    assert.deepEqual(
        [analysis.filamentMm, analysis.layers, analysis.min, analysis.max],
        [13.5, 3, [40, 40.006, 1], [110, 59.994, 3]],
    );
    assert.deepEqual(
        analysis.objects.map(({ name }) => name),
        ["left", "right"],
    );
    assert.deepEqual(
        analysis.findings.map(({ level, line }) => [level, line]),
        [["error", 101]],
    );

    box.write("m503.txt", Buffer.from("\ufeffecho:  M203 X5.00 Y5.00\r\nok\r\n", "utf16le"));
    const slow = await analyze(box, JOB, "--limits", "m503.txt");
    assert.ok(slow.seconds > 8 * analysis.seconds);
    const piped = await box.run(["-c", 'gzip <job | "$0" analyze -', SPINNERET], "sh");
    assert.match(piped.stdout, /Filament +13.5 mm\nLayers +3\n/);
});

test("every container gives the same analysis", async (t) => {
    const box = new Sandbox(t);
    const plain = await analyze(box, JOB);
    const ufp = zipOf({ "x3D/model.gcode": JOB, "Cura/other.gcode": "G28" });
    const wrappings = [
        gzipSync(JOB),
        Buffer.from(`\ufeff${JOB.replaceAll("\n", "\r\n")}`, "utf16le"),
        replaced(ufp, "x3D/", "/3D/"),
        zipOf({ "Part.GCODE": JOB, "__MACOSX/._Part.gcode": "x" }),
    ];
    for (const wrapped of wrappings) {
        assert.deepEqual(await analyze(box, wrapped), plain);
    }

    const plates = zipOf({
        "Metadata/plate_2.gcode": JOB,
        "Metadata/plate_10.gcode": twoRings(5),
    });
    const first = await analyze(box, plates);
    assert.deepEqual([first.layers, first.plates], [3, 2]);
    assert.match(first.findings[0].message, /plates 2, 10. This is plate 2/);
    assert.equal((await analyze(box, plates, "--plate", "10")).layers, 5);
    assert.match(
        await analyze(box, plates, "--plate", "1"),
        /no sliced plate 1. Choose from: 2, 10/,
    );
});

test("an archive that cannot be used is refused with the cause", async (t) => {
    const box = new Sandbox(t);
    const ufp = zipOf({ "3D/model.gcode": JOB });
    const md5 = createHash("md5").update(JOB).digest("hex").toUpperCase();
    const plate = (job) =>
        zipOf({ "Metadata/plate_1.gcode": job, "Metadata/plate_1.gcode.md5": md5 });
    assert.equal((await analyze(box, plate(JOB))).layers, 3);
    assert.match(await analyze(box, plate(`${JOB}M84\n`)), /job is damaged.*MD5/);
    assert.match(
        await analyze(box, replaced(ufp, "M109 S200", "M109 S201")),
        /checksum in it is wrong/,
    );
    assert.match(await analyze(box, ufp.subarray(0, -40)), /job is cut off/);
    assert.match(await analyze(box, zipOf({ "3D/3dmodel.model": "<model/>" })), /is a model/);
    assert.match(
        await analyze(box, zipOf({ "a.gcode": JOB, "b.gcode": JOB })),
        /holds 2 G-code files/,
    );
});

test("render takes its options and several files, and a bad one stops only itself", async (t) => {
    const box = new Sandbox(t);
    const picture = (name) => readFileSync(box.path(name));
    box.write("a.gcode", JOB);
    box.write("b.gcode.gz", gzipSync(JOB));
    box.write("bad.gcode", "<html>");
    mkdirSync(box.path("out"));
    const several = await box.run(["render", "a.gcode", "bad.gcode", "b.gcode.gz", "-o", "out"]);
    assert.equal(several.code, 1);
    assert.match(several.stderr, /bad.gcode is not a G-code file.*\n.*1 of 3 files/);
    assert.deepEqual(sizeOfPng(picture("out/a.png")), [512, 512]);
    assert.deepEqual(picture("out/b.png"), picture("out/a.png"));
    assert.ok(!existsSync(box.path("out/bad.png")));

    const options = [
        "--dist=1",
        "--rotate=-10,5,60",
        "--dist=2",
        "--color=255,0,0",
        "--color=.1,.8,.1",
        "--grid=0",
        "--grid-size=5",
        "--nozzle=1",
        "--complete=50%",
        "--autolevel",
    ];
    const seen = new Set();
    for (const option of options) {
        const { code } = await box.run(["render", "a.gcode", "--size=120x80", option]);
        assert.equal(code, 0, option);
        assert.deepEqual(sizeOfPng(picture("a.png")), [120, 80]);
        seen.add(picture("a.png").toString("hex"));
    }
    assert.equal(seen.size, options.length);
    for (const option of ["--size=9000x9", "--rotate=1,2", "--color=red", "--complete=150%"]) {
        const { code, stderr } = await box.run(["render", "a.gcode", option]);
        assert.equal(code, 2);
        assert.match(stderr, /takes/);
    }
    assert.match((await box.run(["render", "a.gcode", "-o", "a.gcode"])).stderr, /is an input/);
});

test("the installed thumbnailer draws every type that the MIME file declares", async (t) => {
    const box = new Sandbox(t);
    assert.equal((await box.run(["--install", BUILD, "--prefix", box.folder], "cmake")).code, 0);
    assert.equal((await box.run(["share/mime"], "update-mime-database")).code, 0);
    const entry = box.read("share/thumbnailers/spinneret.thumbnailer");
    const types = [...box.read("share/mime/globs2").matchAll(/^\d+:([^:]+):\*/gm)].map(
        ([, type]) => type,
    );
    assert.ok(types.includes("text/x.gcode"));
    assert.deepEqual(
        types.filter((type) => !entry.includes(`${type};`)),
        [],
    );

    box.write("my job.gcode", JOB);
    const filled = { "%s": "128", "%i": box.path("my job.gcode"), "%o": box.path("thumb") };
    const [program, ...words] = /^Exec=(.*)/m.exec(entry)[1].split(" ");
    await box.run(
        words.map((word) => filled[word] ?? word),
        box.path(`bin/${program}`),
    );
    assert.deepEqual(sizeOfPng(readFileSync(box.path("thumb"))), [128, 128]);
});

test("weld follows its tolerance, and leaves no output when it fails", async (t) => {
    const box = new Sandbox(t);
    box.write("job", JOB);
    const welded = await box.run(["weld", "job", "-o", "out"]);
    assert.match(welded.stderr, /^540 moves became 12 arcs/);
    assert.ok(commandsOf(box.read("out")).length < 40);
    assert.equal((await box.run(["weld", "job", "-S", "tolerance=0.002"])).stdout, JOB);
    assert.match(
        (await box.run(["weld", "job", "-S", "tolerance=9"])).stderr,
        /tolerance.*0.001 to 1/,
    );

    box.write("cut.gz", gzipSync(twoRings(40)).subarray(0, -20));
    assert.match((await box.run(["weld", "cut.gz", "-o", "never"])).stderr, /cut.gz is cut off/);
    assert.ok(!existsSync(join(box.folder, "never")));
});

test("print checks a job before it opens the port, and fits it to the firmware", async (t) => {
    const box = new Sandbox(t);
    const sim = await box.startSim("port", "--speed", "200", "--no-arcs");
    box.write("job.gcode.gz", gzipSync("M109 S200\nG1 X50 Y50 Z1\nG2 I5 E1\nM104 S0\n"));
    const refused = await box.run(["print", "job.gcode.gz", "--port", sim.port]);
    assert.match(refused.stderr, /error: Line 3: The job prints before it has homed.*--force/);
    assert.deepEqual(sim.executed(), []);
    assert.equal((await box.run(["print", "job.gcode.gz", "--port", sim.port, "--force"])).code, 0);
    assert.equal(sim.executed().filter((command) => /^G1 .* E/.test(command)).length, 72);
});
