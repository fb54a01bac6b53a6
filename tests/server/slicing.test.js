// The slicer's routes, measured from their G-code.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import {
    amfObject,
    ball,
    binaryStl,
    box,
    circle,
    moved,
    prism,
    solid,
    tube,
} from "../support/meshes.js";
import { assertNear, readMoves, sumOf } from "../support/moves.js";
import { NEEDS_SHARED, ROOT, SHARED } from "../support/processes.js";
import {
    distanceTo,
    distinct,
    isInside,
    only,
    PITCH,
    pointsAlong,
    rangeOf,
    sectionOf,
    SlicingShop,
    WIDTH,
} from "../support/slicing.js";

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

/** No layer is missing, no bead leaves the outline, and no travel crosses it unretracted. */
function assertFollows(mesh, moves, every) {
    const beads = moves.filter(({ volume }) => volume > 0);
    const top = mesh.flat().reduce((most, corner) => Math.max(most, corner[2]), 0);
    const layers = distinct(beads, "layer");
    assert.deepEqual(layers, [...Array(Math.round(top / 0.2)).keys()]);
    for (const layer of layers.filter((each) => each % every === 0)) {
        const section = sectionOf(mesh, 0.2 * layer + 0.1002);
        const own = only(moves, { layer });
        const laid = own.filter(({ volume }) => volume > 0);
        for (const point of laid.flatMap((bead) => pointsAlong(bead, 1.5))) {
            assert.ok(
                isInside(section, point),
                `layer ${layer} leaves the outline at ${point.x}, ${point.y}`,
            );
        }
        for (const travel of own
            .slice(own.indexOf(laid[0]))
            .filter(({ volume, retracted }) => volume === 0 && retracted === 0)) {
            const inside = (point) =>
                isInside(section, point) || section.some((edge) => distanceTo(edge, point) < 0.02);
            assert.ok(
                pointsAlong(travel, 0.5).every(inside),
                `layer ${layer} has a travel across a wall`,
            );
        }
        // Only the tips of sharp corners may be further from a bead.
        const edgePoints = section.flatMap((edge) => {
            const length = Math.hypot(edge.to.x - edge.from.x, edge.to.y - edge.from.y);
            return pointsAlong({ ...edge, length }, 0.5).map((point, _, all) => ({
                ...point,
                length: length / all.length,
            }));
        });
        const bare = edgePoints.filter(
            (point) => !laid.some((bead) => distanceTo(bead, point) < 0.6),
        );
        assert.ok(
            sumOf(bare, "length") <= 0.1 * sumOf(edgePoints, "length"),
            `layer ${layer} lacks ${sumOf(bare, "length")} mm of its outline`,
        );
    }
}

test(
    "Benchy and the Voron cube have every layer, and stay within their outlines",
    NEEDS_SHARED,
    async (t) => {
        const shop = new SlicingShop(t);
        for (const [name, every] of [
            ["3DBenchy.3mf", 13],
            ["voron-cube.stl", 5],
        ]) {
            await shop.make(["slice", join(SHARED, "models", name), "-o", "placed.stl"]);
            const bytes = readFileSync(shop.path("placed.stl"));
            const mesh = Array.from({ length: bytes.readUInt32LE(80) }, (_, triangle) =>
                [0, 1, 2].map((corner) =>
                    [0, 1, 2].map(
                        (axis) =>
                            bytes.readFloatLE(96 + 50 * triangle + 12 * corner + 4 * axis) -
                            (axis < 2 ? 100 : 0),
                    ),
                ),
            );
            assertFollows(mesh, readMoves(await shop.gcodeOf(mesh)), every);
        }
    },
);

test("random stars are followed, filled with their volume, and the same wherever they sit", async (t) => {
    const shop = new SlicingShop(t);
    let seed = 20261221;
    const draw = (min, max) =>
        min + ((max - min) * (seed = (seed * 48271) % 2147483647)) / 2147483647;
    const toSixteenths = (corner) => corner.map((value) => Math.round(value * 16) / 16);
    for (let round = 0; round < 12; round += 1) {
        const radii = Array.from({ length: 7 }, () => draw(3, 14));
        const rings = [0, 1, 2].map((z) =>
            circle(1, z, 14).map(([x, y], at) =>
                toSixteenths([x * (radii[at % 7] - z * 0.3), y * (radii[at % 7] - z * 0.3), z]),
            ),
        );
        const mesh = solid(rings);
        const settings = {
            shell_count: 1 + (round % 4),
            infill_density: 100,
            outerWallFirst: round % 2,
        };
        const gcode = await shop.gcodeOf(mesh, settings);
        const [{ volume }] = JSON.parse(await shop.make(["slice", "part.stl", "--json"]));
        assertFollows(mesh, readMoves(gcode), 1);
        assertNear(sumOf(readMoves(gcode), "volume") / volume, 1, 0.03, `round ${round}`);
        assert.equal(
            await shop.gcodeOf(moved(mesh, [1234.5, -77.25, 9]).reverse(), settings),
            gcode,
        );
    }
});

test("walls lie a pitch apart in either order, and a solid skin has just its volume", async (t) => {
    const shop = new SlicingShop(t);
    for (const outerWallFirst of [false, true]) {
        const layer = only(await shop.beadsOf(CUBE, { shell_count: 3, outerWallFirst }), {
            layer: 1,
        });
        const walls = layer.filter(({ role }) => role.startsWith("WALL"));
        const wanted = [0, 1, 2].map((depth) => 10 - WIDTH / 2 - depth * PITCH);
        const reaches = [...new Set(walls.map(({ to }) => reachOf(to).toFixed(2)))];
        assert.equal(reaches.length, 3);
        reaches.forEach((reach, at) =>
            assertNear(reach, wanted[outerWallFirst ? at : 2 - at], 0.01, "wall"),
        );
        assertNear(
            sumOf(only(layer, { role: "SKIN" }), "volume") / ((2 * wanted[2] - PITCH) ** 2 * 0.2),
            1,
            0.003,
            "skin",
        );
    }
});

test("thin walls, pins and gaps get one bead of their own width", async (t) => {
    const shop = new SlicingShop(t);
    for (const [thickness, role] of [
        [0.3, "WALL-OUTER"],
        [0.7, "WALL-OUTER"],
        [1.2, "GAP-FILL"],
    ]) {
        const layer = only(await shop.beadsOf(tube(10, 10 - thickness, 1)), { layer: 2 });
        const single = only(layer, { role });
        rangeOf(single, radiusOf).forEach((radius) =>
            assertNear(radius, 10 - thickness / 2, 0.04, "centre"),
        );
        assertNear(sumOf(single, "length") / (Math.PI * (20 - thickness)), 1, 0.02, "length");
        assertNear(
            sumOf(layer, "volume") / (Math.PI * (20 - thickness) * thickness * 0.2),
            1,
            0.05,
            "plastic",
        );
    }
    assert.deepEqual(
        layersWith(await shop.beadsOf(tube(10, 8.8, 1), { gap_fill: false }), "GAP-FILL"),
        [],
    );
    const pinned = [...box([-5, -5, 0], [5, 5, 1]), ...prism(circle(0.22, 0, 32), 1, 3)];
    assert.equal(distinct(await shop.beadsOf(pinned), "layer").length, 15);
    assert.equal(distinct(await shop.beadsOf(pinned, { thin_walls: false }), "layer").length, 5);
});

test("skins close the top, the bottom and a level between", async (t) => {
    const stepped = [...CUBE, ...box([-4, -4, 4], [4, 4, 8])];
    const beads = await new SlicingShop(t).beadsOf(stepped, { top_layers: 3, bottom_layers: 2 });
    assert.deepEqual(layersWith(beads, "SKIN"), [0, 1, 17, 18, 19, 37, 38, 39]);
    const ledge = only(beads, { layer: 19, role: "SKIN" });
    assert.ok(rangeOf(ledge, reachOf)[0] > 3 && rangeOf(ledge, reachOf)[0] < 4);
    assert.ok(only(beads, { layer: 19, role: "FILL" }).length > 0);
});

test("each pattern has its density on every layer", async (t) => {
    const shop = new SlicingShop(t);
    const inside = (60 - WIDTH - 3 * PITCH) ** 2 * 0.2;
    for (const infill_type of ["Lines", "Grid", "Triangles", "Hexagons", "Gyroid"]) {
        for (const infill_density of [12, 40]) {
            const beads = await shop.beadsOf(box([0, 0, 0], [60, 60, 4]), {
                infill_type,
                infill_density,
                infill_link: 0,
            });
            assert.equal(layersWith(beads, "FILL").length, 14);
            const shares = layersWith(beads, "FILL").map((layer) => ({
                share:
                    (100 * sumOf(only(beads, { layer, role: "FILL" }), "volume")) /
                    inside /
                    infill_density,
            }));
            // A gyroid's curves are longer at some heights than at others.
            shares.forEach(({ share }) => assertNear(share, 1, 0.2, infill_type));
            assertNear(sumOf(shares, "share") / 14, 1, 0.07, `${infill_type} ${infill_density}`);
        }
    }
    assert.deepEqual(layersWith(await shop.beadsOf(CUBE, { infill_density: 0 }), "FILL"), []);
});

test("a bridge runs from leg to leg, at its own speed and fan", async (t) => {
    const shop = new SlicingShop(t);
    for (const [rotate, axis] of [
        [0, "y"],
        [90, "x"],
    ]) {
        const beads = await shop.beadsOf(GATE, {
            rotate,
            bridge_speed: 20,
            bridge_fan_speed: 40,
            min_layer_time: 0,
        });
        const bridge = only(beads, { role: "BRIDGE" });
        const spans = bridge.filter(({ length }) => length > 20);
        assert.ok(
            spans.length >= 15 &&
                spans.every(({ from, to }) => Math.abs(from[axis] - to[axis]) < 0.01),
        );
        assert.deepEqual(
            ["layer", "feed", "fan"].map((member) => distinct(bridge, member)),
            [[20], [1200], [102]],
        );
        const walls = only(beads, { layer: 20, role: "WALL-OUTER" });
        assert.deepEqual(
            distinct(
                walls.filter(({ length }) => length > 20),
                "feed",
            ),
            [1200],
        );
    }
});

test("overhangs have support under them, with a gap and an interface", async (t) => {
    const shop = new SlicingShop(t);
    const support = only(await shop.beadsOf(GATE, { support_type: "External" }), {
        role: "SUPPORT",
    });
    assert.deepEqual(distinct(support, "layer"), [...Array(19).keys()]);
    assertNear(
        Math.min(...support.map((bead) => distanceTo(bead, { x: 10, y: 0 }))),
        0.5 + WIDTH / 2,
        0.03,
        "outset",
    );
    const roof = only(support, { layer: 18 });
    for (let x = -9; x <= 9; x += 0.7) {
        for (let y = -3.9; y < 4; y += 0.7) {
            assert.ok(
                roof.some((bead) => distanceTo(bead, { x, y }) < 0.4),
                `nothing under ${x}, ${y}`,
            );
        }
    }
    assert.ok(sumOf(roof, "volume") > 1.5 * sumOf(only(support, { layer: 16 }), "volume"));

    const onPlinth = [...box([-20, -10, 0], [20, 10, 2]), ...moved(GATE, [0, 0, 2])];
    assert.deepEqual(
        layersWith(await shop.beadsOf(onPlinth, { support_type: "External" }), "SUPPORT"),
        [],
    );
    const standing = layersWith(
        await shop.beadsOf(onPlinth, { support_type: "Everywhere" }),
        "SUPPORT",
    );
    assert.deepEqual([standing[0], standing.at(-1), standing.length], [11, 28, 18]);

    const withBeam = (width, length) => [
        ...box([-5, -5, 0], [5, 5, 4]),
        ...box([5, 0, 3], [5 + length, width, 4]),
    ];
    const isSupported = async (mesh) =>
        layersWith(await shop.beadsOf(mesh, { support_type: "External" }), "SUPPORT").length > 0;
    assert.deepEqual(
        [await isSupported(withBeam(5, 1)), await isSupported(withBeam(1, 5))],
        [false, true],
    );

    const funnel = (spread) => solid([circle(3, 0), circle(3 + spread, 6)]);
    assert.deepEqual(
        layersWith(await shop.beadsOf(funnel(6), { support_type: "External" }), "SUPPORT"),
        [],
    );
    assert.ok(await isSupported(funnel(7.2)));
    const shallow = await shop.beadsOf(funnel(12), { support_type: "External" });
    for (const layer of [10, 20, 28]) {
        const below = only(shallow, { role: "SUPPORT", layer: layer - 3 });
        assert.ok(
            only(shallow, { layer, role: "WALL-OUTER" }).every(({ to }) =>
                below.some((bead) => distanceTo(bead, to) < 1),
            ),
            `layer ${layer}`,
        );
    }
});

test("a hanging tip gets a pillar, and what cannot hold is named", async (t) => {
    const shop = new SlicingShop(t);
    const stalactite = [...GATE, ...solid([circle(0.01, 1.5, 24), circle(1.5, 4, 24)])];
    const moves = readMoves(await shop.gcodeOf(stalactite, { support_type: "External" }));
    const tip = moves.find(
        ({ role, to, volume }) => role === "WALL-OUTER" && volume > 0 && radiusOf(to) < 2,
    );
    assert.ok(
        only(moves, { role: "SUPPORT", layer: tip.layer - 2 }).some(
            (bead) => bead.volume > 0 && distanceTo(bead, tip.to) < 0.8,
        ),
    );

    const pinned = [...CUBE, ...box([0, 0, 4], [0.2, 0.2, 5]), ...moved(CUBE, [0, 0, 5])];
    const onPlinth = [...box([-20, -10, 0], [20, 10, 2]), ...moved(GATE, [0, 0, 2])];
    shop.write("sheet.stl", binaryStl(box([0, 0, 0], [20, 0.05, 4])));
    for (const [warning, mesh, ...options] of [
        [/Nothing of the model is printed at z = 4.2/, pinned, "--no-support"],
        [/starts in mid-air at z = 2.2/, [...CUBE, ...moved(CUBE, [30, 0, 2])], "--no-support"],
        [/From z = 6.2 up, some overhangs/, onPlinth],
        [/2 sheet.stl is too thin everywhere/, CUBE, "sheet.stl"],
        [/region 1 misses the model/, CUBE, "--modifiers=box 90,90,0 110,110,9: shell_count=3"],
        [/^$/, [...CUBE, ...moved(CUBE, [30, 0, 2])]],
    ]) {
        shop.write("part.stl", binaryStl(mesh));
        assert.match((await shop.attempt(["slice", "part.stl", ...options])).stderr, warning);
    }
});

test("skirt, brim and raft lie where they should, and stay on the bed", async (t) => {
    const shop = new SlicingShop(t);
    const skirt = only(await shop.beadsOf(CUBE, { skirt_layers: 2, prime_length: 20 }), {
        role: "SKIRT",
    });
    assert.deepEqual(distinct(skirt, "layer"), [0, 1]);
    assertNear(
        sumOf(only(skirt, { layer: 0 }), "volume") / (Math.PI * 0.875 ** 2),
        22,
        2,
        "primed",
    );
    assert.ok(skirt.every((bead) => reachOf(bead.to) > 12));
    const brim = only(await shop.beadsOf(CUBE, { brim_width: 4 }, "--brim"), {
        role: "BRIM",
        layer: 0,
    });
    assertNear(rangeOf(brim, reachOf)[1] + WIDTH / 2, 14, 0.21, "brim");
    assert.ok(
        brim.some((bead) => Math.abs(distanceTo(bead, { x: 10 - WIDTH / 2, y: 0 }) - PITCH) < 0.01),
    );
    const rafted = await shop.beadsOf(CUBE, {}, "--raft");
    assert.deepEqual(distinct(only(rafted, { role: "RAFT" }), "z"), [0.3, 0.5, 0.7]);
    assert.deepEqual([only(rafted, { role: "WALL-OUTER" })[0].z, rafted.at(-1).z], [1, 4.8]);

    const small = { bed_size_x: 24, bed_size_y: 24 };
    await shop.refuses(/brim does not fit the bed/, ["slice", "part.stl", "--brim"], small);
    await shop.refuses(/larger than the bed.*round/, ["slice", "part.stl"], {
        ...small,
        bed_geometry: "cylindrical",
    });
    assert.match(
        (await shop.attempt(["slice", "part.stl"], small)).stderr,
        /no room for the skirt/,
    );
    const delta = await shop.beadsOf(CUBE, {
        bed_geometry: "Cylindrical",
        bed_center_x: 0,
        bed_center_y: 0,
    });
    assert.deepEqual(
        rangeOf(delta, ({ x }) => Number((x + 100).toFixed(3))),
        [-9.775, 9.775],
    );
});

test("seams line up, go to the rear, or scatter", async (t) => {
    const shop = new SlicingShop(t);
    const seamsOf = async (mesh, settings) => {
        const walls = only(await shop.beadsOf(mesh, settings), { role: "WALL-OUTER" });
        return distinct(walls, "layer").map((layer) => only(walls, { layer })[0].from);
    };
    const post = prism(circle(8, 0), 0, 4);
    const places = (seams) => new Set(seams.map(({ x, y }) => `${x} ${y}`)).size;
    assert.ok(
        (await seamsOf(post)).every(
            ({ x, y }, _, [first]) => Math.hypot(x - first.x, y - first.y) < 0.2,
        ),
    );
    assert.ok((await seamsOf(post, { seam: "rear" })).every(({ y }) => y > 7.7));
    assert.ok(places(await seamsOf(post, { random_starts: true })) > 15);
    assert.ok((await seamsOf(CUBE, { seam: "nearest" })).every(({ x, y }) => Math.abs(x * y) > 95));
});

test("speeds go by role, and a quick layer is slowed and cooled", async (t) => {
    const shop = new SlicingShop(t);
    const speeds = {
        first_layer_speed: 11,
        outer_shell_speed: 22,
        shell_speed: 33,
        top_speed: 44,
        infill_speed: 200,
        min_layer_time: 0,
    };
    const beads = await shop.beadsOf(CUBE, speeds);
    const feedsOf = (wanted) => distinct(only(beads, wanted), "feed").map((feed) => feed / 60);
    assert.deepEqual(
        [
            { layer: 0 },
            { layer: 5, role: "WALL-OUTER" },
            { layer: 5, role: "WALL-INNER" },
            { layer: 19, role: "SKIN" },
            { role: "FILL" },
        ].map(feedsOf),
        [[11], [22], [33], [44], [75]],
    );
    assert.deepEqual(
        [0, 1, 2].map((layer) => only(beads, { layer })[0].fan),
        [0, 128, 255],
    );
    const slowed = only(await shop.beadsOf(CUBE, { min_layer_time: 15 }), { layer: 9 });
    assertNear(
        slowed.reduce((seconds, { length, feed }) => seconds + (60 * length) / feed, 0),
        14.7,
        0.3,
        "layer time, less travel",
    );
});

test("a travel goes round inside a part, and retracts only between parts", async (t) => {
    const shop = new SlicingShop(t);
    const ring = tube(9, 4, 3);
    const inRing = readMoves(await shop.gcodeOf(ring, { infill_link: 0 })).slice(0, -1);
    assertFollows(ring, inRing, 1);
    assert.deepEqual(distinct(inRing, "retracted"), [0]);
    const hops = readMoves(
        await shop.gcodeOf(GATE, { retract_dist: 1.5, retract_lift: 0.4 }),
    ).filter(({ from, to, layer }) => layer < 20 && from.x * to.x < 0 && from.y > -50);
    assert.ok(
        hops.length >= 20 &&
            hops.every(
                ({ retracted, z, layer }) =>
                    retracted === 1.5 && Math.abs(z - 0.2 * layer - 0.6) < 1e-6,
            ),
    );
    assert.doesNotMatch(await shop.gcodeOf(GATE, { retract_enable: false }), /E-/);
});

test("adaptive layers are low on shallow slopes, and end on ledges", async (t) => {
    const shop = new SlicingShop(t);
    const heightsOf = async (mesh) =>
        distinct(await shop.beadsOf(mesh, { adaptive_layers: true }), "z");
    const tops = await heightsOf(ball(8, 40));
    const steps = tops.slice(1).map((z, below) => Number((z - tops[below]).toFixed(3)));
    assert.ok(steps.every((step) => step >= 0.08 && step <= 0.3));
    assert.deepEqual(
        [steps[2] < 0.1, steps[tops.findIndex((z) => z > 8)], steps.at(-3) < 0.1],
        [true, 0.3, true],
    );
    const ledged = await heightsOf([
        ...box([-9, -9, 0], [9, 9, 2.37]),
        ...box([-4, -4, 2.37], [4, 4, 5.11]),
    ]);
    assert.deepEqual([ledged.includes(2.37), ledged.at(-1)], [true, 5.11]);
});

test("round holes are widened by either rule, and a nut's hexagon is not", async (t) => {
    const shop = new SlicingShop(t);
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
    const shop = new SlicingShop(t);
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
    const shop = new SlicingShop(t);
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
    const shop = new SlicingShop(t);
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
    const shop = new SlicingShop(t);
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
