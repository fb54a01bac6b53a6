// The slicer's routes, measured from their G-code.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { ball, box, circle, moved, prism, solid, tube } from "../../support/meshes.js";
import { assertNear, readMoves, sumOf } from "../../support/moves.js";
import { NEEDS_SHARED, SHARED } from "../../support/processes.js";
import { seededRandom } from "../../support/random.js";
import {
    distanceTo,
    distinct,
    isInside,
    only,
    PITCH,
    pointsAlong,
    rangeOf,
    sectionOf,
    SlicerSandbox,
    WIDTH,
} from "../../support/slicing.js";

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
        const shop = new SlicerSandbox(t);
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
    const shop = new SlicerSandbox(t);
    const draw = seededRandom(20261221).between;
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
    const shop = new SlicerSandbox(t);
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
    const shop = new SlicerSandbox(t);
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
    const beads = await new SlicerSandbox(t).beadsOf(stepped, { top_layers: 3, bottom_layers: 2 });
    assert.deepEqual(layersWith(beads, "SKIN"), [0, 1, 17, 18, 19, 37, 38, 39]);
    const ledge = only(beads, { layer: 19, role: "SKIN" });
    assert.ok(rangeOf(ledge, reachOf)[0] > 3 && rangeOf(ledge, reachOf)[0] < 4);
    assert.ok(only(beads, { layer: 19, role: "FILL" }).length > 0);
});

test("each pattern has its density on every layer", async (t) => {
    const shop = new SlicerSandbox(t);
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

test("seams line up, go to the rear, or scatter", async (t) => {
    const shop = new SlicerSandbox(t);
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
    const shop = new SlicerSandbox(t);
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
    const shop = new SlicerSandbox(t);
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
    const shop = new SlicerSandbox(t);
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
