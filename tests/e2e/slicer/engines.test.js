// The three ways from a mesh to layers.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { Daemon } from "../../support/daemon.js";
import { binaryStl, box, flipped, moved, tube } from "../../support/meshes.js";
import { assertNear, sumOf } from "../../support/moves.js";
import { IS_SANITIZED, NEEDS_SHARED, SHARED } from "../../support/processes.js";
import { rangeOf, SlicerSandbox } from "../../support/slicing.js";

const SOLID = { infill_density: 100, support_type: "none", skirt_layers: 0 };
const BRICK = box([0, 0, 0], [12, 8, 4]);
/** The top, the bottom and one end, which leave a hole that is not flat. */
const isOnOpenSide = (corners) =>
    corners.every(([, , z]) => z === corners[0][2]) || corners.every(([x]) => x === 0);

test("the engines agree on the volume of real models", NEEDS_SHARED, async (t) => {
    const shop = new SlicerSandbox(t);
    for (const model of ["3DBenchy.3mf", "voron-cube.stl"]) {
        const filament = [];
        for (const engine of ["mesh", "raster", "voxel"]) {
            await shop.make(["slice", `${SHARED}/models/${model}`, "-o", "out.gcode"], {
                ...SOLID,
                engine,
            });
            filament.push(
                JSON.parse(await shop.make(["analyze", "--json", "out.gcode"])).filamentMm,
            );
        }
        assertNear(Math.max(...filament) / Math.min(...filament), 1, 0.02, model);
        assert.equal(new Set(filament).size, 3);
    }
});

test("raster and voxel slice overlapping and open shells, and keep cavities", async (t) => {
    const shop = new SlicerSandbox(t);
    const cavity = [...box([0, 0, 0], [12, 12, 9]), ...flipped(box([2, 2, 2], [10, 10, 7]))];
    for (const engine of ["raster", "voxel"]) {
        for (const [mesh, volume] of [
            [[...BRICK, ...moved(BRICK, [5, 3, 1])], 2 * 384 - 7 * 5 * 3],
            [[...BRICK.slice(2), ...moved(BRICK.slice(0, -3), [5, 0, 0])], 17 * 8 * 4],
            [tube(9, 5, 4).slice(9), Math.PI * 56 * 4],
            [cavity, 1296 - 320],
            [[...cavity, ...box([4, 4, 3], [8, 8, 6])], 1296 - 320 + 48],
            [[...cavity, ...box([1, 4, 3], [11, 8, 6])], 1296 - 320 + 96],
            [BRICK.filter((corners) => !isOnOpenSide(corners)), 384],
        ]) {
            assertNear(
                sumOf(await shop.beadsOf(mesh, { ...SOLID, engine }), "volume") / volume,
                1,
                0.03,
                `${engine} ${volume}`,
            );
        }
    }
});

test("the size of a pixel or a voxel decides what is too fine", async (t) => {
    const shop = new SlicerSandbox(t);
    const finned = [...BRICK, ...box([11, 3.7, 0], [20, 4.1, 4])];
    for (const [fine, coarse] of [
        [
            { engine: "raster", pixelSize: 0.02 },
            { engine: "raster", pixelSize: 1 },
        ],
        [
            { engine: "voxel", voxelSize: 0.1 },
            { engine: "voxel", voxelCount: 8 },
        ],
    ]) {
        const lengthBy = async (settings) =>
            rangeOf(await shop.beadsOf(finned, settings), ({ x }) => x)[1] + 10;
        assertNear(await lengthBy(fine), 19.9, 0.2);
        assert.ok((await lengthBy(coarse)) < 14);
    }
    await shop.refuses(/either voxelSize or voxelCount/, ["slice", "part.stl"], {
        engine: "voxel",
        voxelSize: 1,
        voxelCount: 9,
    });
    await shop.refuses(/more voxels than the limit/, ["slice", "part.stl"], {
        engine: "voxel",
        voxelSize: 0.005,
        scale: 5,
    });
});

test("a .vdb file is written, and sliced here and on the server", async (t) => {
    const shop = new SlicerSandbox(t);
    shop.write("ring.stl", binaryStl(tube(9, 5, 4)));
    await shop.make(["slice", "ring.stl", "-o", "ring.vdb"]);
    const { stdout, stderr } = await shop.attempt(["slice", "ring.vdb", "--json"]);
    const [{ size, volume }] = JSON.parse(stdout);
    assert.equal(stderr, "");
    assertNear(volume / (Math.PI * 56 * 4), 1, 0.005);
    assertNear(size[2], 4, 0.02);
    const vdb = readFileSync(shop.path("ring.vdb"));
    shop.write("cut.vdb", vdb.subarray(0, vdb.length / 2));
    await shop.refuses(/cut.vdb is damaged or cut off/, ["slice", "cut.vdb"]);
    const skip = IS_SANITIZED && "sanitizers end the program at a huge allocation";
    await t.test("a length that no memory holds is damage", { skip }, async () => {
        shop.write("long.vdb", Buffer.from(vdb).fill(0xfa, 60, 61));
        await shop.refuses(/long.vdb is damaged or cut off \(std::bad_alloc/, [
            "slice",
            "long.vdb",
        ]);
    });

    const daemon = await Daemon.start(t);
    const job = await daemon.addJob({
        model: ["ring.vdb", vdb],
        settings: "engine=voxel\nvoxelSize=0.2",
    });
    assert.equal((await daemon.awaitState(job, "queued")).analysis.layers, 20);
});
