// Plans of segments, and non-planar jobs in the rest of the product.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { Daemon, form } from "../../support/daemon.js";
import { sampleGcode } from "../../support/gcode.js";
import { binaryStl, box } from "../../support/meshes.js";
import { assertNear, measureStl, readMoves, sumOf } from "../../support/moves.js";
import { until } from "../../support/processes.js";
import { pointsInMidAir, pointsThroughPlastic } from "../../support/replay.js";
import { distinct, rangeOf, SlicerSandbox } from "../../support/slicing.js";

const CUBE = box([0, 0, 0], [10, 10, 6]);
const SOLID = { infill_density: 100, skirt_layers: 0 };

for (const name of ["t-conic", "t-tilted", "t-sideways", "in-and-out", "balcony", "elbow"]) {
    test(`the example ${name} has no bead in mid-air, where level layers have`, async (t) => {
        const shop = new SlicerSandbox(t);
        await shop.make(["example", name]);
        const { stdout, stderr } = await shop.attempt(
            ["slice", `${name}.stl`, "--plan", `${name}.json`],
            SOLID,
        );
        assert.equal(stderr, "");
        const moves = readMoves(stdout);
        const { volume } = measureStl(readFileSync(shop.path(`${name}.stl`)));
        assertNear(sumOf(moves, "volume") / volume, 1, 0.03);
        assert.deepEqual(pointsInMidAir(moves).slice(0, 3), []);
        assert.deepEqual(pointsThroughPlastic(moves.slice(2)).slice(0, 3), []);
        const level = await shop.make(["slice", `${name}.stl`, "--no-support"], SOLID);
        assert.ok(pointsInMidAir(readMoves(level)).length > 100);
    });
}

test("a plan is proposed from the overhangs", async (t) => {
    const shop = new SlicerSandbox(t);
    for (const [name, layers, settings] of [
        ["t-conic", ["planar", "conic", "outside"]],
        ["in-and-out", ["planar", "conic", "inside", "conic", "outside"], { clearanceAngle: 65 }],
    ]) {
        await shop.make(["example", name]);
        const { stdout, stderr } = await shop.attempt(["slice", `${name}.stl`, "--plan", "auto"], {
            ...SOLID,
            ...settings,
        });
        const [, plan] =
            /^warning: The proposed plan is (.*)\n$/.exec(stderr) ?? assert.fail(stderr);
        assert.deepEqual(plan.match(/planar|conic|tilted|inside|outside/g), layers);
        assert.deepEqual(pointsInMidAir(readMoves(stdout)).slice(0, 3), []);
    }
    assert.deepEqual(await shop.beadsOf(CUBE, { plan: "auto" }), await shop.beadsOf(CUBE, {}));
});

test("segments are bounded by heights, boxes and meshes, and have their own settings", async (t) => {
    const shop = new SlicerSandbox(t);
    shop.write("plans/left.stl", binaryStl(box([-1, -1, 3.1], [5, 11, 9])));
    const segments = [
        { below: 3.1, settings: { layer_height: 0.3, first_layer_height: 0.2 } },
        { mesh: "left.stl", settings: { infill_density: 0, top_layers: 0, bottom_layers: 0 } },
        {
            box: [
                [5, 0, 3.1],
                [10, 10, 6],
            ],
            settings: { "Feed-Rate": "7mm/s" },
        },
    ];
    shop.write(
        "plans/a.json",
        Buffer.from(`\uFEFF// Three parts\r\n${JSON.stringify({ segments })}`, "utf16le"),
    );
    const beads = await shop.beadsOf(CUBE, { infill_density: 100 }, "--plan", "plans/a.json");
    const base = beads.filter(({ layer }) => layer < 11);
    assert.equal(rangeOf(base, ({ z }) => z)[1], 3.1);
    assertNear(sumOf(base, "volume"), 310, 9);
    const left = beads.filter(({ to }) => to.z > 3.2 && to.x < 0);
    assert.deepEqual(distinct(left, "role").sort(), ["WALL-INNER", "WALL-OUTER"]);
    const right = beads.filter(({ to }) => to.z > 3.2 && to.x > 0);
    assert.ok(right[0].layer > left.at(-1).layer && right.every(({ feed }) => feed <= 420));
});

test("a plan that overlaps, leaves a gap or is out of order says where", async (t) => {
    const shop = new SlicerSandbox(t);
    shop.write("part.stl", binaryStl(CUBE));
    const slice = (segments) => [
        "slice",
        "part.stl",
        "-o",
        "out.gcode",
        "--plan",
        JSON.stringify({ segments }),
    ];
    for (const [cause, segments] of [
        [
            /Segment 2 \("top"\) overlaps an earlier one at x = .*z = 2\./,
            [{ below: 3 }, { name: "top", above: 2 }],
        ],
        [/leave a gap at x = .*z = 3\./, [{ below: 3 }, { above: 3.05 }]],
        [/Segment 2 holds nothing/, [{}, { above: 7 }]],
        [/Segment 1: A segment has no "bellow"/, [{ bellow: 3 }]],
        [
            /Segment 1: There is no setting "angel". Did you mean angle/,
            [{ settings: { angel: 3 } }],
        ],
        [/bed_temp holds for the whole job/, [{ settings: { bed_temp: 150 } }]],
        [/toward must be \[x, y, z\]/, [{ halfSpace: { point: [0, 0, 0] } }]],
        [/segments must be a list/, []],
    ]) {
        await shop.refuses(cause, slice(segments));
    }
    await shop.refuses(/must be auto, or JSON: .*line 1/, ["slice", "part.stl", "--plan={oops"]);
    const warningsOf = async (segments) => (await shop.attempt(slice(segments))).stderr;
    assert.match(
        await warningsOf([{ above: 3 }, {}]),
        /Segment 1: Plastic starts in mid-air at .*z = 3.1. Print the segment/,
    );
    assert.match(
        await warningsOf([
            {
                box: [
                    [0, 0, 0],
                    [5, 10, 6],
                ],
            },
            {},
        ]),
        /Segment 2: .* collide .* x = [5-9].*order/,
    );
});

test("turning the head takes time, as the firmware's limits allow", async (t) => {
    const shop = new SlicerSandbox(t);
    const analyze = async (lines, limits) => {
        shop.write("a.gcode", `G28\n${lines}\n`);
        shop.write("m503.txt", `M203 X300 Y300 Z5 ${limits} E25`);
        return JSON.parse(
            await shop.make(["analyze", "--json", "--limits", "m503.txt", "a.gcode"]),
        );
    };
    const spun = await analyze("G1 A720 F3600\nG92 A0\nG91\nG1 A-60", "");
    assert.deepEqual([spun.seconds, spun.axes], [13, "XYZA"]);
    assertNear((await analyze("G1 X10 A90 B30 F6000", "A9 B9")).seconds, 10.1, 0.1);
    assert.equal((await analyze("G1 X10 A0 F6000", "")).axes, "XYZ");
});

test("a job goes only to a printer that has its head", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty", "--speed", "1000");
    const printer = await daemon.addPrinter(sim.port);
    const model = ["cube.stl", binaryStl(box([0, 0, 0], [6, 6, 2]))];
    const job = await daemon.addJob({ model, settings: "slicing=conic" });
    const waitsFor = (path, reason) =>
        until(String(reason), async () => reason.test((await daemon.get(path)).waitingFor));
    await waitsFor(job, /rotates the head with an axis A, which the printer does not have/);
    const endless = await daemon.get(`${job}/gcode`);
    const ready = await daemon.addJob({ file: ["endless.gcode", endless] });
    const foreign = await daemon.addJob({ file: ["other.gcode", endless.replace(/;HEAD.*/, "")] });
    await waitsFor(foreign, /Line \d+: The job turns an axis A/);
    await daemon.post(`${foreign}/cancel`);

    await daemon.refused(422, /rotationAxis must be/, "PATCH", printer, {
        head: { rotationAxis: "X" },
    });
    await daemon.ok("PATCH", printer, { head: { rotationAxis: "A", nozzleTilt: 30 } });
    assert.equal((await daemon.awaitState(job, "done")).analysis.axes, "XYZA");
    const turns = sim.executed().flatMap((line) => /^G[01] .* A(\S+)/.exec(line)?.[1] ?? []);
    assert.ok(turns.length > 100 && turns.every((turn) => Math.abs(turn) <= 180));
    assert.match(await daemon.get(`${job}/gcode`), /^; angle = 30$/m);
    await waitsFor(ready, /fixed at 45° from upright, and the printer's is at 30°/);
    await daemon.ok("PATCH", printer, { head: { rotationAxis: "A", rotationOffset: 0 } });
    await waitsFor(ready, /leans another way/);
    await daemon.ok("PATCH", printer, { head: { rotationAxis: "A" } });
    await waitsFor(ready, /goes only to 180°/);
    await waitsFor(
        await daemon.addJob({ file: ["level.gcode", sampleGcode(9)] }),
        /has a tilted nozzle/,
    );
    await waitsFor(
        await daemon.addJob({ model, settings: "axis=3" }),
        /never turns its tilted nozzle/,
    );
    await daemon.ok("PATCH", printer, { head: null });

    const planned = await daemon.addJob({
        model,
        plan: ["p.json", '{"segments":[{"settings":{"surface":"convex 4"}}]}'],
    });
    const { analysis } = await daemon.awaitState(planned, "queued");
    assert.deepEqual(
        analysis.findings
            .filter(({ message }) => /collide/.test(message))
            .map(({ level }) => level),
        ["error"],
    );
    await daemon.refused(
        422,
        /leave a gap at/,
        "POST",
        "/jobs",
        form({ model, plan: '{"segments":[{"below":1}]}' }),
    );
    daemon.write("a.gcode", endless);
    const direct = await daemon.run(["print", "--port", "virtual", "a.gcode"]);
    assert.match(direct.stderr, /needs a tilted nozzle on the axes XYZA.*--force/);
});
