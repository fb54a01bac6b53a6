// Layers that are not level, measured from their G-code.
import assert from "node:assert/strict";
import { test } from "node:test";

import { binaryStl, box, circle, moved, solid, tube } from "../../support/meshes.js";
import { assertNear, readMoves, sumOf } from "../../support/moves.js";
import { NEEDS_SHARED, SHARED } from "../../support/processes.js";
import { pointAt, pointsThroughPlastic } from "../../support/replay.js";
import { distinct, only, PITCH, rangeOf, SlicerSandbox } from "../../support/slicing.js";

const CUBE = box([-6, -6, 0], [6, 6, 12]);
const radians = (degrees) => (degrees * Math.PI) / 180;
const radiusOf = ({ x, y }) => Math.hypot(x, y);
const wrapped = (degrees) => degrees - 360 * Math.round(degrees / 360);
const beadsAmong = (moves) => moves.filter(({ volume }) => volume > 0);

const wave = ({ x, y }) => Math.cos((x * Math.PI) / 10) * Math.cos((y * Math.PI) / 10);
const dome = (point) => Math.sqrt(30 ** 2 - radiusOf(point) ** 2);

/** Settings, and the layer coordinate that they stand for. */
const GEOMETRIES = [
    [{ direction: "1,0,1" }, ({ x, z }) => (x + z) * Math.SQRT1_2],
    [{ axis: 3 }, ({ y, z }) => z - y],
    [{ axis: 3, "rot-fixed": 90, angle: 30 }, ({ x, z }) => z + x * Math.tan(radians(30))],
    [{ slicing: "conic" }, (point) => point.z + radiusOf(point)],
    [{ axis: 5, mode: "inside", center: "2,1" }, ({ x, y, z }) => z - Math.hypot(x - 2, y - 1)],
    [
        { slicing: "conic", axis: 3, angle: 20 },
        (point) => point.z + radiusOf(point) * Math.tan(radians(20)),
    ],
    [{ slicing: "cylindrical" }, radiusOf],
    [{ slicing: "cylindrical", direction: "1,0,0" }, ({ y, z }) => Math.hypot(y, z)],
    [{ slicing: "spherical" }, ({ x, y, z }) => Math.hypot(x, y, z)],
    [{ surface: "convex 30" }, (point) => point.z - dome(point)],
    [{ surface: "concave 30" }, (point) => point.z + dome(point)],
    [{ surface: "wave" }, (point) => point.z - wave(point)],
    [{ surface: "bezier 3 2: 0 2 0 0 2 0" }, ({ x, z }) => z + (x / 6) ** 2],
    [
        { surfaceEnd: "wave" },
        (point) => (point.z / (11 + wave(point))) * 11,
        (point) => point.z < 9,
    ],
    [{ path: "0,0,0 0,0,30 30,0,30" }, ({ x, z }) => 30 * Math.atan2(z, 30 - x)],
];

test("each geometry lays the part's volume, on its layers' surfaces and within the part", async (t) => {
    const shop = new SlicerSandbox(t);
    for (const [settings, levelOf, isCovered = () => true] of GEOMETRIES) {
        const what = JSON.stringify(settings);
        const moves = readMoves(await shop.gcodeOf(CUBE, { infill_density: 100, ...settings }));
        const beads = beadsAmong(moves);
        assertNear(sumOf(beads, "volume") / 12 ** 3, 1, 0.03, what);
        const levels = new Map();
        for (const bead of beads.filter(({ to }) => isCovered(to))) {
            levels.set(bead.layer, levels.get(bead.layer) ?? levelOf(bead.from));
            for (const share of [0.3, 0.5, 0.7, 1]) {
                assertNear(levelOf(pointAt(bead, share)), levels.get(bead.layer), 0.03, what);
            }
        }
        assert.ok(levels.size > 30, what);
        assertNear(
            rangeOf(beads, ({ x, y }) => Math.max(Math.abs(x), Math.abs(y)))[1],
            5.85,
            0.25,
            what,
        );
        const [lowest, highest] = rangeOf(beads, ({ z }) => z);
        assertNear(lowest, 0.2, 0.15, what);
        assertNear(highest, 12, 0.25, what);
        for (const move of moves.slice(1)) {
            assert.ok(move.to.z > 0, what);
            assert.ok(
                (move.feed * Math.abs(move.to.z - move.from.z)) / move.length <= 300.001,
                what,
            );
            assert.ok((move.feed * move.swing) / move.length <= 360 * 60.01, what);
        }
    }
});

test("a closed layer has one unbroken wall where its angle wraps", async (t) => {
    const shop = new SlicerSandbox(t);
    const beads = await shop.beadsOf(tube(9, 6, 8), {
        slicing: "cylindrical",
        infill_density: 100,
    });
    assertNear(sumOf(beads, "volume") / (Math.PI * (81 - 36) * 8), 1, 0.03);
    assert.equal(distinct(beads, "layer").length, 15);
    for (const layer of [2, 7, 12]) {
        const wall = only(beads, { layer, role: "WALL-OUTER" });
        assertNear(sumOf(wall, "length"), 4 * Math.PI * radiusOf(wall[0].to), 0.2, "two rims");
        const bySector = Array(12).fill(0);
        for (const bead of only(beads, { layer })) {
            const { x, y } = pointAt(bead, 0.5);
            bySector[Math.floor((Math.atan2(y, x) / Math.PI) * 6 + 12.5) % 12] += bead.volume;
        }
        assert.ok(Math.max(...bySector) / Math.min(...bySector) < 1.25, String(bySector));
    }
});

test("the head follows the layer, the short way round or within its one turn", async (t) => {
    const shop = new SlicerSandbox(t);
    const assertAimed = (beads, offset) => {
        for (const { to, turn } of beads.filter((bead) => radiusOf(bead.to) > 0.5)) {
            assertNear(wrapped(turn - offset - (Math.atan2(to.y, to.x) * 180) / Math.PI), 0, 1.1);
        }
    };
    const endless = readMoves(await shop.gcodeOf(CUBE, { axis: 4 }));
    assertAimed(beadsAmong(endless), 90);
    assert.ok(endless.slice(2).every(({ swing, tilt }) => swing <= 180 && tilt === undefined));
    assert.deepEqual(pointsThroughPlastic(endless), []);
    const inside = await shop.beadsOf(CUBE, {
        axis: 5,
        mode: "inside",
        angle: 30,
        "rot-offset": 0,
    });
    assertAimed(inside, 0);
    assert.deepEqual(distinct(inside, "tilt"), [30]);

    shop.write("part.stl", binaryStl(CUBE));
    const once = await shop.attempt([
        "slice",
        "part.stl",
        "--axis=4",
        "--rot-revolv=1",
        "--skirt_layers=0",
    ]);
    const limited = readMoves(once.stdout);
    assert.equal(once.stderr, "");
    assertAimed(beadsAmong(limited), 90);
    assert.ok(limited.slice(1).every(({ turn }) => Math.abs(turn) <= 180));
    assert.ok(beadsAmong(limited).every(({ swing, to }) => swing < 20 || radiusOf(to) < 1));
    assertNear(sumOf(limited, "volume"), sumOf(endless, "volume"), 1);
    assert.deepEqual(pointsThroughPlastic(limited), []);

    const lettered = await shop.gcodeOf(CUBE, {
        axis: 5,
        "rot-gcode": "U",
        "tilt-gcode": "V",
        "rot-fixed": -330,
        "rot-revolv": 1,
    });
    assert.deepEqual(
        [...new Set(lettered.match(/(?<=^G[01] .*)[ABUV]\S+/gm))],
        ["U30", "V45", "V0"],
    );
    assert.doesNotMatch(
        await shop.gcodeOf(CUBE, { slicing: "conic", axis: 3, angle: 20 }),
        /^G.* [AB]/m,
    );
});

test("an endless head ends within a turn of zero, without turning back", async (t) => {
    const gcode = await new SlicerSandbox(t).gcodeOf(CUBE, { axis: 4 });
    const { turn } = readMoves(gcode).at(-1);
    assert.ok(Math.abs(turn) > 3600);
    assertNear(Number(/^G92 A(.*)$/m.exec(gcode)[1]), wrapped(turn), 0.01);
});

test("a head with a stop goes over a low part, and not round its whole cone", async (t) => {
    const shop = new SlicerSandbox(t);
    const bar = box([-50, -3, 0], [50, 3, 2]);
    const moves = readMoves(await shop.gcodeOf(bar, { axis: 4, rot_revolv: 1 }));
    assert.ok(rangeOf(moves, ({ z }) => z)[1] < 40);
    assert.deepEqual(pointsThroughPlastic(moves), []);
});

test("a file of Slicer4RTN's works, with its coordinates, flows and limits", async (t) => {
    const shop = new SlicerSandbox(t);
    const cornered = moved(CUBE, [6, 6, 0]);
    const plain = await shop.beadsOf(cornered, { axis: 4, angle: 30, center: "4,6" });
    shop.write(
        "rtn.ini",
        "\uFEFF# cones\r\nangle = 30\r\nrecenter = 1\r\ntranslate = 2,0,0\r\ncenter = 0,0\r\nbed-center = 120,90\r\n" +
            "subdivide = 2\r\ninter-steps = 2\r\nerate = 1.2\r\nzoff = 0.1\r\nmax-speed = 600\r\nmotion-minz = 1\r\n" +
            "layer-height = 0.2\r\nefmin = 0.01\r\nefmax = 3\r\nstart-gcode = G28\\nM117 Go\r\nend-gcode = G28 X\r\n",
    );
    const gcode = await shop.gcodeOf(cornered, {}, "-l", "rtn.ini");
    const moves = readMoves(gcode);
    const beads = beadsAmong(moves);
    assertNear(beads[0].from.x, 20, 0.6, "the cones' tip");
    assertNear(plain[0].from.x, -2, 0.6, "the cones' tip");
    assertNear(rangeOf(beads, ({ y }) => y)[1], -4.2, 0.15);
    assertNear(rangeOf(beads, ({ z }) => z)[0] - rangeOf(plain, ({ z }) => z)[0], 0.1, 0.03);
    assertNear(sumOf(beads, "volume") / sumOf(plain, "volume"), 1.2, 0.01);
    assert.ok(beads.every(({ length, feed }) => length < 0.65 && feed <= 600));
    const across = moves.filter(
        ({ volume, from, to }) => volume === 0 && (from.x !== to.x || from.y !== to.y),
    );
    assert.ok(rangeOf(across, ({ z }) => z)[0] >= 1);
    assert.match(gcode, /^M117 Go$[^]*^G28 X$/m);
    assert.ok(moves.at(-1).to.z >= rangeOf(beads, ({ z }) => z)[1] + 4.99);

    const starved = await shop.beadsOf(cornered, { axis: 4, angle: 30, center: "4,6", efmax: 0.5 });
    assertNear(sumOf(starved, "volume") / sumOf(plain, "volume"), 0.5, 0.01);
});

test("the nozzle is primed on the level, and beads on the bed are slow and not cooled", async (t) => {
    const shop = new SlicerSandbox(t);
    const beads = await shop.beadsOf(CUBE, { axis: 4, adhesion_type: "brim", skirt_layers: 1 });
    assert.deepEqual(distinct(only(beads, { layer: 0 }), "role"), ["SKIRT", "BRIM"]);
    const onBed = beads.filter(({ to, layer }) => layer > 0 && to.z < 0.4);
    assert.ok(sumOf(onBed, "length") > 144 / 0.4);
    assert.ok(onBed.every(({ feed, fan }) => feed <= 1800 && fan === 0));
});

test("a belt printer gets flat layers along Z, for a part longer than its gantry", async (t) => {
    const shop = new SlicerSandbox(t);
    const settings = { belt: true, infill_density: 100, bed_size_y: 20 };
    const beads = await shop.beadsOf(box([0, 0, 0], [8, 30, 5]), settings);
    assertNear(sumOf(beads, "volume") / 1200, 1, 0.03);
    const [first, last] = rangeOf(beads, ({ z }) => z);
    assertNear(first, 0.6, 0.4);
    assertNear(last, 35, 0.5);
    assertNear(
        only(beads, { layer: 51 })[0].to.z - only(beads, { layer: 50 })[0].to.z,
        0.2 * Math.SQRT2,
        0.002,
    );
    const [low, high] = rangeOf(only(beads, { layer: 50 }), ({ y }) => y + 100);
    assertNear(low, 0.3, 0.1);
    assertNear(high, 5 * Math.SQRT2 - 0.1, 0.1);
});

test("layers that change their shape give each bead the plastic for its own thickness", async (t) => {
    const shop = new SlicerSandbox(t);
    const turning = await shop.beadsOf(CUBE, { path: "0,0,0 0,0,20 20,0,20" });
    const wall = only(turning, { layer: 15, role: "WALL-OUTER" }).filter(
        ({ length }) => length > 0.5,
    );
    assert.ok(wall.length > 10);
    for (const bead of wall) {
        const { x, z } = pointAt(bead, 0.5);
        assertNear(bead.area / ((PITCH * 0.2 * Math.hypot(20 - x, z)) / 20), 1, 0.01);
    }

    const ramp = solid([circle(8, 0, 4), circle(8, 6, 4).map(([x, y]) => [x, y, 6 + x / 5])]);
    for (const settings of [{ surface: "top" }, { surfaceEnd: "top" }]) {
        const beads = await shop.beadsOf(ramp, settings);
        const top = only(beads, { layer: beads.at(-1).layer });
        rangeOf(top, ({ x, z }) => z - x / 5).forEach((height) => assertNear(height, 6, 0.05));
        assertNear(sumOf(top, "length") * PITCH, 128, 15, "the whole top is one layer");
    }
});

test("what cannot be printed is refused, or named with its place", async (t) => {
    const shop = new SlicerSandbox(t);
    shop.write("part.stl", binaryStl(CUBE));
    for (const [cause, settings] of [
        [/angle is 90/, { angle: 90 }],
        [/spherical layers stand upright.* axis=5/, { slicing: "spherical", axis: 4 }],
        [/under their centre at x = 0, y = 0, z = 6/, { slicing: "spherical", center: "0,0,6" }],
        [/direction points down/, { direction: "1,0,-1" }],
        [
            /folds over itself at x = /,
            { surface: "bezier 3 2: -6,-6,0 30,-6,3 6,-6,0 -6,6,0 30,6,3 6,6,0" },
        ],
        [/layers would fold at x = /, { surface: "convex 6", surfaceEnd: "concave 6" }],
        [/would be 0.(067|334) mm thick.* at x = -?6/, { path: "0,0,0 0,0,9 9,0,9" }],
        [
            /no room for its bend at x = 0, y = 0, z = 9/,
            { path: "0,0,0 0,0,9 9,0,9", bend_radius: 20 },
        ],
        [/surface: "blob" is no surface/, { surface: "blob" }],
        [/surface: a patch of 9 points/, { surface: "nurbs 3 3: 1 2" }],
        [/surface: It names mesh 1, and 0/, { surface: "mesh 1" }],
        [/below the bed at x = /, { axis: 4, zoff: -1 }],
        [/leave the bed.* lower zoff/, { axis: 4, zoff: 100, bed_size_z: 50 }],
        [/two different letters/, { axis: 5, tilt_gcode: "A" }],
        [/one nozzle/, { axis: 4, infill_nozzle: 1 }],
        [/belt takes tilted layers/, { belt: true, slicing: "conic" }],
        [/puts it off the bed/, { axis: 4, bed_center: "3,100" }],
    ]) {
        await shop.refuses(cause, ["slice", "part.stl"], settings);
    }
    const warningsOf = async (settings) =>
        (await shop.attempt(["slice", "part.stl", "-o", "out.gcode"], settings)).stderr;
    const findings = async () =>
        JSON.parse(await shop.make(["analyze", "--json", "out.gcode"])).findings;
    for (const harmless of [
        { axis: 4 },
        { axis: 3 },
        { slicing: "conic", axis: 3, angle: 25 },
        { slicing: "spherical", zoff: 20 },
    ]) {
        assert.equal(await warningsOf(harmless), "");
        assert.deepEqual(await findings(), []);
    }
    assert.match(
        await warningsOf({ slicing: "spherical" }),
        /would hit the bed, where it leans \d+°/,
    );
    assert.match(
        await warningsOf({ slicing: "conic", axis: 3 }),
        /collide .* at x = .* 45° from square/,
    );
    const [{ level, line, message }] = await findings();
    assert.deepEqual(
        [level, shop.read("out.gcode").split("\n")[line - 1]],
        ["error", `;COLLISION: ${message}`],
    );
    assert.equal(await warningsOf({ slicing: "conic", axis: 3, clearanceAngle: 46 }), "");

    shop.write("part.stl", binaryStl([...CUBE, ...box([5, -5, 9], [20, 5, 11])]));
    assert.match(
        await warningsOf({ axis: 4, center: "15,0" }),
        /starts in mid-air at x = 1[45].*z = 9/,
    );
    assert.equal(await warningsOf({ axis: 4, center: "0,0", report_faults: false }), "");
    assert.match(
        await warningsOf({ slicing: "conic", axis: 3, angle: 5, center: "0,0" }),
        /wall hangs in mid-air/,
    );
    for (const tilted of [{ nozzle_tilt: 45 }, { axis: 4 }]) {
        assert.match(
            await warningsOf({ slicing: "planar", ...tilted }),
            /collide .* 45° from square/,
        );
    }

    await shop.make(["example", "t-conic"]);
    const stubs = await shop.attempt([
        "slice",
        "t-conic.stl",
        "--slicing=tilted",
        "-o",
        "out.gcode",
    ]);
    assert.match(stubs.stderr, /wall hangs in mid-air/);
});

test("layers follow the top of a model with steps and holes", NEEDS_SHARED, async (t) => {
    const shop = new SlicerSandbox(t);
    const slice = [
        "slice",
        `${SHARED}/models/voron-cube.stl`,
        "--scale=0.5",
        "--no-support",
        "--infill_density=100",
    ];
    const plasticOf = async (...more) =>
        sumOf(readMoves(await shop.make([...slice, ...more])), "volume");
    assertNear((await plasticOf("--surface=top")) / (await plasticOf("--recenter")), 1, 0.03);
});
