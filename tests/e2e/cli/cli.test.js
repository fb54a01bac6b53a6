import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { Daemon } from "../../support/daemon.js";
import {
    commandsOf,
    CONFIG,
    isCooled,
    JOB_PREFACE,
    PROFILE,
    sampleGcode,
    withoutChatter,
} from "../../support/gcode.js";
import { BUILD, NEEDS_SHARED, ROOT, Sandbox, SHARED, until } from "../../support/processes.js";

test("spinner takes Spinner's default files from the current folder", async (t) => {
    const box = new Sandbox(t);
    box.write("spinner_profile.data", PROFILE);
    box.write("spinner_config.json", CONFIG);
    box.write("spinner_start.gcode", "G28 ; mine");
    box.write("spinner_end.gcode", "M84 ; mine too\n");
    const { code, stdout, stderr } = await box.run(["-d"], join(BUILD, "spinner"));
    assert.equal(code, 0);
    assert.match(stdout, /^G28 ; mine\nM140 S55$[^]*^M84 ; mine too$/m);
    assert.match(stderr, /^turn 1: z 0.400 to 0.79\d, radius 12.400 to 12.79\d/m);
});

test("every profile of Spinner's works with every config of Spinner's", NEEDS_SHARED, async (t) => {
    const box = new Sandbox(t);
    const folder = join(SHARED, "examples/spinner");
    const files = (ending) => readdirSync(folder).filter((name) => name.endsWith(ending));
    assert.ok(files(".data").length > 0);
    for (const profile of files(".data")) {
        for (const config of [[], ...files(".json").map((name) => ["-c", join(folder, name)])]) {
            const run = await box.run([
                "spin",
                "-p",
                join(folder, profile),
                ...config,
                "-o",
                "out",
            ]);
            assert.equal(run.code, 0, run.stderr);
            assert.doesNotMatch(run.stderr, /unknown/);
            assert.match(box.read("out"), /M104 S0\nM140 S0\nM107\n$/);
        }
    }
});

test("a failure names its cause, and leaves the output file as it was", async (t) => {
    const box = new Sandbox(t);
    box.write("good.data", PROFILE);
    box.write("bad.data", "[9, 0]\n[9, x]");
    box.write("out.gcode", "kept");
    for (const [args, message] of [
        [[], /cannot read spinner_profile.data: No such file/],
        [["-p", "bad.data"], /bad.data line 2: point 2/],
        [["-p", "good.data", "-c", "gone.json"], /cannot read gone.json/],
        [["-p", "good.data", "-s", "gone.gcode"], /cannot read gone.gcode/],
        [["-p", "good.data", "-S", "shells=0"], /-S: shells is 0, which is out of range/],
        [["-p", "good.data", "-s", "./out.gcode"], /is an input, and -o would replace it/],
        [["-p", "good.data", "--nonsense"], /--nonsense/],
    ]) {
        const { code, stdout, stderr } = await box.run(["spin", ...args, "-o", "out.gcode"]);
        assert.match(stderr, message);
        assert.deepEqual([code > 0, stdout, box.read("out.gcode")], [true, "", "kept"]);
    }
    assert.deepEqual(readdirSync(box.folder).sort(), ["bad.data", "good.data", "out.gcode"]);
});

test("later sources of settings win, and settings says which did", async (t) => {
    const box = new Sandbox(t);
    mkdirSync(box.path(".config/spinneret"), { recursive: true });
    box.write(
        ".config/spinneret/settings.ini",
        "[spin]\neTemp = 201\nbedTemp = 41\nsides = 4\nshells = 2",
    );
    box.write("a.ini", "bedTemp = 42\nsides = 5\nshells = 3");
    box.write("b.json", '{"sides": 6, "shells": 4}');
    const sources = ["-S", "shells=5", "-c", "a.ini", "-l", "b.json", "--shells=6"];
    const { stdout } = await box.run(["settings", ...sources, "-S", "fanStarts=[1,2]"]);
    assert.match(stdout, /^nozzleSize = 0.8 mm .*0.1 to 5 mm; from default/m);
    assert.match(stdout, /^eTemp = 201 °C .*settings.ini line 2/m);
    assert.match(stdout, /^bedTemp = 42 °C .*from a.ini line 1/m);
    assert.match(stdout, /^sides = 6 .*from b.json line 1/m);
    assert.match(stdout, /^shells = 6 .*from -S/m);
    assert.match(stdout, /^fanStarts = \[1, 2\] mm/m);

    const found = await box.run(["settings", "retract_length"]);
    assert.deepEqual([...new Set(found.stdout.match(/^\w+(?= =)/gm))], ["retractLength"]);
});

test("the settings page of the manual is what the table says", async (t) => {
    const page = readFileSync(join(ROOT, "docs/settings.md"), "utf8");
    const { stdout } = await new Sandbox(t).run(["settings", "--markdown"]);
    assert.match(stdout, /\| `layerHeight` \| 0.5 \|/);
    assert.ok(page.includes(stdout), "paste `spinneret settings --markdown` into docs/settings.md");
});

test("print --port generates, prints and leaves the printer cold", async (t) => {
    const box = new Sandbox(t);
    const sim = await box.startSim("tty", "--speed", "1000");
    box.write("cup.data", PROFILE);
    box.write("pla.json", CONFIG);
    const printed = await box.run(["print", "cup.data", "-c", "pla.json", "--port", sim.port]);
    assert.equal(printed.code, 0, printed.stderr);
    assert.match(printed.stderr, /100% done/);
    const expected = [
        ...JOB_PREFACE,
        ...commandsOf((await box.run(["spin", "-p", "cup.data", "-c", "pla.json"])).stdout),
    ];
    assert.deepEqual(withoutChatter(sim.executed()).slice(0, expected.length), expected);
    assert.ok(isCooled(sim));
});

test("print --port refuses a missing port and too much heat, and cools on Ctrl-C", async (t) => {
    const box = new Sandbox(t);
    box.write("a.gcode", sampleGcode(9000));
    const missing = await box.run(["print", "a.gcode", "--port", box.path("tty")]);
    assert.deepEqual([missing.code, /tty does not exist/.test(missing.stderr)], [1, true]);
    const hot = await box.run([
        "print",
        "a.gcode",
        "--port",
        "virtual",
        "--max-nozzle-temp",
        "190",
    ]);
    assert.match(hot.stderr, /Line 3: The job heats the nozzle to 200/);

    const sim = await box.startSim("tty", "--speed", "100");
    const printing = box.start(["print", "a.gcode", "--port", sim.port]);
    await until("some moves", () => sim.executed().length > 50);
    assert.equal(await printing.stop("SIGINT"), 1);
    assert.ok(isCooled(sim));
});

test("print --server queues a job and follows it", async (t) => {
    const daemon = await Daemon.start(t);
    await daemon.addPrinter("virtual?speed=1000");
    daemon.write("cüp%22.data", PROFILE);
    const print = (key) =>
        daemon.run(["print", "cüp%22.data", "--sides=5", "--server", daemon.url, "--key", key]);
    assert.match((await print("wrong")).stderr, /key is not valid/);
    const printed = await print(daemon.key);
    assert.deepEqual([printed.code, printed.stdout], [0, "1\n"]);
    assert.equal((await daemon.get("/jobs/1")).state, "done");
    assert.equal((await daemon.get("/jobs/1")).name, "cüp%22.data");
    assert.match(await daemon.get("/jobs/1/gcode"), /; sides = 5/);

    await daemon.process.stop();
    assert.match((await print(daemon.key)).stderr, /does not answer/);
});
