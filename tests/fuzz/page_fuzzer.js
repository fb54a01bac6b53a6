// The page's two readers, on seeded mutations of good input, for as many seconds as the argument says.
// libFuzzer cannot follow JavaScript, so this search is blind.
import assert from "node:assert/strict";

import { loadPageModule } from "../support/page_modules.js";
import { seededRandom } from "../support/random.js";

const { readMesh } = await loadPageModule("features/printer/meshReport.ts");
const { movesUpTo, readToolpath } = await loadPageModule("features/viewer/toolpath.ts");

const SLOWEST_MS = 2000;
const MESHES = [
    "Bilinear Leveling Grid:\n 0 1\n 0 +0.100 -0.200\n 1 +0.300 =====\nSubdivided\n 0 +9.0 +9.0",
    "Bed Topography Report:\n 1 | +0.300 .\n |\n 0 |[+0.100] -0.200\n (1, 1) (219, 1)",
];
const TOOLPATH = "SPTP\x01\x7f\x01\x02\x01\x64\x50\x40\x10\x10\x01\xc3\x02\x40\x09\x21\x10\x01";

const { below } = seededRandom(1);

function mutate(seed) {
    const bytes = [...Buffer.from(seed, "latin1")];
    for (let edits = below(12); edits >= 0; edits -= 1) {
        const from = below(bytes.length + 1);
        const piece = below(2) ? [below(256)] : bytes.slice(from, from + below(20));
        const repeats = below(8) ? 1 : below(200);
        bytes.splice(below(bytes.length + 1), below(3), ...Array(repeats).fill(piece).flat());
    }
    return Buffer.from(bytes);
}

function checkMesh(bytes) {
    const mesh = readMesh(bytes.toString("latin1").split("\n")) ?? [];
    assert.ok(mesh.every((row) => row.length === mesh[0].length));
    assert.ok(mesh.flat().every((height) => height === null || Number.isFinite(height)));
}

function checkToolpath(bytes) {
    let path;
    try {
        path = readToolpath(bytes, 1.75);
    } catch (error) {
        assert.equal(error.constructor, Error, "A refusal is a plain Error.");
        return;
    }
    assert.ok(path.moves < bytes.length);
    assert.ok(movesUpTo(path, 2) <= path.moves);
    assert.ok(path.layers.every(({ firstMove }) => firstMove < path.moves));
}

const end = performance.now() + 1000 * Number(process.argv[2]);
let runs = 0;
for (; performance.now() < end; runs += 1) {
    const [check, seed] = below(2) ? [checkMesh, MESHES[below(2)]] : [checkToolpath, TOOLPATH];
    const bytes = mutate(seed);
    const start = performance.now();
    try {
        check(bytes);
        assert.ok(performance.now() - start < SLOWEST_MS, "It is slow.");
    } catch (error) {
        console.error(`${check.name} fails on ${JSON.stringify(bytes.toString("latin1"))}`);
        throw error;
    }
}
console.log(`page: ${runs} runs`);
