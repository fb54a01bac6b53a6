// Parts that differ: holes, modifiers, materials and several models; and Mandoline's flags.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { amfObject, binaryStl, box, tube } from "../../support/meshes.js";
import { assertNear, readMoves } from "../../support/moves.js";
import { ROOT } from "../../support/processes.js";
import { distinct, only, rangeOf, SlicerSandbox, WIDTH } from "../../support/slicing.js";

const CUBE = box([-10, -10, 0], [10, 10, 4]);
/** A roof on two legs, with 20 mm between them. */
const GATE = [
    ...box([-14, -4, 0], [-10, 4, 4]),
    ...box([10, -4, 0], [14, 4, 4]),
    ...box([-14, -4, 4], [14, 4, 6]),
];
const radiusOf = ({ x, y }) => Math.hypot(x, y);
const reachOf = ({ x, y }) => Math.max(Math.abs(x), Math.abs(y));
const layersWith = (beads, role) => distinct(only(beads, { role }), "layer");

test("round holes are widened by either rule, and a nut's hexagon is not", async (t) => {
    const shop = new SlicerSandbox(t);
    const innermost = async (mesh, holeCompensation) =>
        only(await shop.beadsOf(mesh, { holeCompensation }), {
            layer: 2,
            role: "WALL-OUTER",
        }).filter(({ to }) => radiusOf(to) < 6);
    const washer = tube(10, 2.5, 1);
    assertNear(rangeOf(await innermost(washer, "off"), radiusOf)[1], 2.5 + WIDTH / 2, 0.006, "off");
    assertNear(
        rangeOf(await innermost(washer, "arc"), radiusOf)[1],
        (WIDTH + Math.hypot(WIDTH, 5)) / 2,
        0.004,
        "arc",
    );
    const { sides, diameter } = JSON.parse(await shop.make(["hole", "5", "--json"]));
    const polyhole = await innermost(washer, "polyhole");
    assert.equal(polyhole.length, sides);
    assertNear(
        rangeOf(polyhole, radiusOf)[1],
        diameter / 2 + WIDTH / 2 / Math.cos(Math.PI / sides),
        0.005,
        "polyhole",
    );
    assert.deepEqual(
        await innermost(tube(10, 3, 1, 6), "polyhole"),
        await innermost(tube(10, 3, 1, 6), "off"),
    );
});

test("the plate's five holes get 1 to 5 walls, and a mesh changes infill and tool", async (t) => {
    const shop = new SlicerSandbox(t);
    await shop.make(["hole", "--squares", "-o", "plate.stl"]);
    const moves = readMoves(
        await shop.make(["slice", "plate.stl", "-l", join(ROOT, "examples/five-walls.ini")]),
    );
    const walls = only(moves, { layer: 10 }).filter(
        ({ volume, role }) => volume > 0 && role.startsWith("WALL"),
    );
    const ringsRound = (x) =>
        new Set(
            walls
                .map(({ to }) => reachOf({ x: to.x - x, y: to.y }).toFixed(2))
                .filter((reach) => reach < 5.5),
        ).size;
    assert.deepEqual([-40, -20, 0, 20, 40].map(ringsRound), [1, 2, 3, 4, 5]);

    shop.write("half.stl", binaryStl(box([0, -20, -1], [20, 20, 9])));
    const layerWith = async (change) =>
        only(
            await shop.beadsOf(
                CUBE,
                { modifiers: `mesh 1: ${change}`, prime_tower_size: 0 },
                "--modifier",
                "half.stl",
            ),
            { layer: 9 },
        );
    const dense = await layerWith("infill_density=100");
    assert.ok(
        rangeOf(only(dense, { role: "SKIN" }), ({ x }) => x)[0] > 0 &&
            rangeOf(only(dense, { role: "FILL" }), ({ x }) => x)[1] < 0,
    );
    assert.ok(
        (await layerWith("default_nozzle=1")).every(({ tool, to }) => tool === Number(to.x > 0)),
    );
    await shop.refuses(/"layer_height" cannot change by region/, ["slice", "part.stl"], {
        modifiers: "box 0,0,0 1,1,1: layer_height=0.1",
    });
});

test("materials and roles get their nozzles, with heat, offsets and a tower", async (t) => {
    const shop = new SlicerSandbox(t);
    shop.write(
        "two.amf",
        `<amf>${amfObject(1, box([-10, -5, 0], [0, 5, 2]), 7)}${amfObject(2, box([0, -5, 0], [10, 5, 4]), 8)}</amf>`,
    );
    const gcode = await shop.make(["slice", "two.amf", "-f", "PLA,PETG"], {
        nozzle_1_yoff: 20,
        retract_extruder: 9,
    });
    assert.match(
        gcode,
        /M140 S70\nM104 T0 S205\nM104 T1 S230\nM190 S70\nM109 T0 S205\nM109 T1 S230\n/,
    );
    assert.match(gcode, /M104 T0 S0\nM104 T1 S0\nM140 S0\nM107\n$/);
    assert.match(gcode, /G1 E-9 F3600\nG0 Z[\d.]+ F300\nT1\n/);
    const beads = readMoves(gcode).filter(({ volume }) => volume > 0);
    const extentOf = (tool, axis) =>
        rangeOf(
            only(beads, { tool, role: "WALL-OUTER" }),
            (point) => Math.round(point[axis] * 2) / 2 + 0,
        );
    assert.deepEqual(
        [extentOf(0, "x"), extentOf(1, "x"), extentOf(0, "y"), extentOf(1, "y")],
        [
            [-10, 0],
            [0, 10],
            [-5, 5],
            [-25, -15],
        ],
    );
    const changes = beads.filter((bead, at) => at > 0 && bead.tool !== beads[at - 1].tool);
    assert.deepEqual(distinct(changes, "role"), ["PRIME-TOWER"]);
    assert.ok(changes.length <= 11);
    assert.deepEqual(layersWith(beads, "PRIME-TOWER"), [...Array(11).keys()]);
    assert.doesNotMatch(await shop.make(["slice", "two.amf"]), /^T\d|TOWER/m);

    const byRole = await shop.beadsOf(GATE, {
        support_type: "External",
        support_nozzle: 1,
        infill_nozzle: 2,
    });
    assert.deepEqual(
        ["WALL-OUTER", "SUPPORT", "FILL"].map((role) => distinct(only(byRole, { role }), "tool")),
        [[0], [1], [2]],
    );
    assert.match(
        await shop.gcodeOf(CUBE, { infill_nozzle: 1 }, "-f", "ABS"),
        /M109 T1 S230\n[^]*M106 S38\n/,
    );
    await shop.refuses(/support_nozzle names nozzle 1/, ["slice", "part.stl"], {
        support_nozzle: 1,
        extruder_count: 1,
    });
});

test("several models stand apart as objects, and a random place stays on the bed", async (t) => {
    const shop = new SlicerSandbox(t);
    shop.write("big.stl", binaryStl(box([0, 0, 0], [90, 90, 1])));
    await shop.make(["slice", ...Array(4).fill("big.stl"), "-o", "out.gcode"]);
    const { objects, findings, min, max } = JSON.parse(
        await shop.make(["analyze", "out.gcode", "--json", "--bed", "200,200,200"]),
    );
    assert.deepEqual(
        [objects.map(({ name }) => name).sort(), findings],
        [[1, 2, 3, 4].map((at) => `${at} big.stl`), []],
    );
    assert.ok(max[0] - min[0] > 186 && max[1] - min[1] > 186);
    await shop.refuses(/Side by side, the models are larger/, [
        "slice",
        ...Array(5).fill("big.stl"),
    ]);
    const places = new Set();
    for (let random_seed = 0; random_seed < 6; random_seed += 1) {
        const beads = await shop.beadsOf(CUBE, {
            random_pos: true,
            random_seed,
            bed_geometry: "Cylindrical",
        });
        assert.ok(rangeOf(beads, radiusOf)[1] < 100);
        places.add(beads[0].to.x);
    }
    assert.equal(places.size, 6);
});

test("Mandoline's flags and files work", async (t) => {
    const shop = new SlicerSandbox(t);
    shop.write("part.stl", binaryStl(CUBE.slice(0, 3).concat(CUBE.slice(4))));
    shop.write(
        "printer.ini",
        "# Saved\nnozzle_0_temp=199\nrandom_starts=False\ninfill_type=Hexagons\nstart_gcode=G28 X0 Y0 ; home\\nG28 Z0\n",
    );
    const gcode = await shop.make([
        "slice",
        "-l",
        "printer.ini",
        "-f",
        "abs",
        "-S",
        "abs_bed_temp=95",
        "-M",
        "scale=1,1,2",
        "part.stl",
    ]);
    assert.match(gcode, /\nG28 X0 Y0 ; home\nG28 Z0\nM140 S95\nM104 S230\n/);
    assert.match(gcode, /;LAYER:39\n(?![^]*;LAYER)/);
    assert.match(
        await shop.make(["slice", "-Q", "skirt_l"]),
        /^skirt_layers = auto[^]*^skirt_lines = 2/m,
    );

    await shop.make(["slice", "-w", "--no-support", "-S", "feed_rate=1800mm/min"]);
    assert.match(
        await shop.make(["slice", "--show-configs"]),
        /^support_type = None\n[^]*^feed_rate = 30\n/m,
    );
    await shop.make(["slice", "part.stl", "-F", "svg"], { layer_height: 0.4 });
    assert.equal(
        readdirSync(shop.folder).filter((name) => /^part-0000\d\.svg$/.test(name)).length,
        10,
    );
    assert.match(
        shop.read("part-00003.svg"),
        /<title>z = 1.6<.*\n<path fill="#\w+" d="(M|[19 L0]+){4,}Z "\/>\n<path fill="none" stroke="red"/,
    );
    await shop.refuses(/filament_type takes.*not "wood"/, ["slice", "part.stl", "-f", "wood"]);
    await shop.refuses(/layer_height is 0.5 mm, which is too tall/, ["slice", "part.stl"], {
        layer_height: 0.5,
    });

    // Its retractSpeed is in other units than the slicer's, and out of that one's range.
    const { code, stderr } = await shop.attempt(["settings"], { retractSpeed: 2000 });
    assert.deepEqual([code, /\[slice\] is left out/.test(stderr)], [0, true]);
});
