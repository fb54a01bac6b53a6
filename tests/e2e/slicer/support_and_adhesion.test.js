// What holds a part: bridges, support, and skirt, brim and raft.
import assert from "node:assert/strict";
import { test } from "node:test";

import { binaryStl, box, circle, moved, solid } from "../../support/meshes.js";
import { assertNear, readMoves, sumOf } from "../../support/moves.js";
import {
    distanceTo,
    distinct,
    only,
    PITCH,
    rangeOf,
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

test("a bridge runs from leg to leg, at its own speed and fan", async (t) => {
    const shop = new SlicerSandbox(t);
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
    const shop = new SlicerSandbox(t);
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
    const shop = new SlicerSandbox(t);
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
        [
            /starts in mid-air at z = 2.2, 15 mm left of the centre and 10 mm in front/,
            [...CUBE, ...moved(CUBE, [-30, -20, 2])],
            "--no-support",
        ],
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
    const shop = new SlicerSandbox(t);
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
