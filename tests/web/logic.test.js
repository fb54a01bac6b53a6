// The page's own readers and geometry, without a browser.
import assert from "node:assert/strict";
import { test } from "node:test";

import { Daemon } from "../support/daemon.js";
import { loadPageModule } from "../support/page_modules.js";

const { readMesh } = await loadPageModule("features/printer/meshReport.ts");
const { simplified } = await loadPageModule("features/vase-studio/simplify.ts");
const { movesUpTo, readToolpath, Trait } = await loadPageModule("features/viewer/toolpath.ts");

test("each of Marlin's mesh reports gives the same bed, back row first", () => {
    const reports = [
        "Bilinear Leveling Grid:\n      0      1\n 0 +0.100 -0.200\n 1 +0.300  =====\n\nSubdivided with CATMULL ROM Leveling Grid:\n 0 +9.00000 +9.00000",
        "Mesh Bed Level data:\n2x2 mesh. Z offset: 0.00000\nMeasured points:\n        0        1\n 0 +0.10000 -0.20000\n 1 +0.30000  =======",
        "Bed Topography Report:\n\n    (  1,219)      (219,219)\n        0       1\n 1 | +0.300     .\n   |\n 0 |[+0.100] -0.200\n        0       1\n    (  1,  1)      (219,  1)",
    ];
    for (const report of reports) {
        assert.deepEqual(
            readMesh(["X:0.00 Y:0.00", ...report.split("\n")]),
            [
                [0.3, null],
                [0.1, -0.2],
            ],
            report,
        );
    }
    const cut = ["Bilinear Leveling Grid:", " 0 +0.1 +0.2 +0.3", " 1 +0.1 +0.2"];
    assert.equal(readMesh(cut), null, "A row that has lost a point would show the wrong place.");
    assert.equal(readMesh(["echo:Invalid mesh.", "echo:Bed Leveling OFF"]), null);
});

test("a long profile keeps its corners when it is reduced", () => {
    const zigzag = Array.from({ length: 401 }, (_, z) => [20 + Math.abs((z % 200) - 100) / 4, z]);
    assert.deepEqual(simplified(zigzag, 100), [
        [45, 0],
        [20, 100],
        [45, 200],
        [20, 300],
        [45, 400],
    ]);
});

async function toolpathOf(daemon, parts) {
    const job = await daemon.addJob(parts);
    await daemon.awaitState(job, "queued");
    const response = await fetch(`${daemon.url}/api/v1${job}/toolpath`, {
        headers: { "X-Api-Key": daemon.key },
    });
    const path = readToolpath(new Uint8Array(await response.arrayBuffer()), 1.75);
    const moves = Array.from({ length: path.moves }, (_, move) => ({
        to: [...path.points.subarray(move * 4 + 4, move * 4 + 7)],
        ...Object.fromEntries(
            Object.entries(Trait).map(([name, place]) => [name, path.traits[move * 4 + place]]),
        ),
    }));
    return { path, extrusions: moves.filter(({ featureType }) => featureType >= 0) };
}

test("the viewer gets a helical arc, a spiral and a sloping layer as they are", async (t) => {
    const daemon = await Daemon.start(t);
    const start = "G28\nM109 S200\nM83\nG0 X120 Y100 Z1 F600\n";
    const helix = await toolpathOf(daemon, { file: `${start}G3 I-20 Z3 E5\n` });
    assert.ok(helix.extrusions.length > 100);
    for (const {
        to: [x, y, z],
        speed,
    } of helix.extrusions.slice(0, -1)) {
        const turn = (Math.atan2(y - 100, x - 100) / (2 * Math.PI) + 1) % 1;
        assert.ok(
            Math.abs(Math.hypot(x - 100, y - 100) - 20) < 0.002 &&
                Math.abs(z - 1 - 2 * turn) < 0.002 &&
                speed === 10,
        );
    }
    assert.deepEqual([movesUpTo(helix.path, 4), movesUpTo(helix.path, 5)], [1, helix.path.moves]);

    const vase = await toolpathOf(daemon, {
        profile: "[20, 0] [20, 6] [32, 9]",
        config: "layerHeight = 0.3\noverhang = 0.4\nlineWidth = 1",
    });
    const heightAt = (height) => vase.extrusions.find(({ to }) => to[2] > height).height;
    assert.ok(
        Math.abs(heightAt(3) - 0.3) < 0.005 && Math.abs(heightAt(8) - 0.1) < 0.005,
        `${heightAt(3)} ${heightAt(8)}`,
    );

    const roof = (z) => `;LAYER:${z - 1}\nG0 X100 Z${z}\nG1 X110 Z${z + 5} E1\nG1 X120 Z${z} E1\n`;
    const sloping = await toolpathOf(daemon, { file: start + roof(1) + roof(2) });
    assert.deepEqual(
        sloping.extrusions.map(({ to }) => Math.round(to[2])),
        [6, 1, 7, 2],
    );
    // Such a layer has no one rise, so its extrusion is twice as wide as high, with the volume that it has.
    const section = (Math.PI * 0.875 ** 2) / Math.hypot(10, 5);
    assert.ok(Math.abs(2 * sloping.extrusions.at(-1).height ** 2 - section) < 0.001);
});
