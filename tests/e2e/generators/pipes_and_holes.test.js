import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { Daemon } from "../../support/daemon.js";
import { CliSandbox } from "../../support/generate.js";
import { binaryStl, box } from "../../support/meshes.js";
import {
    assertNear,
    beadArea,
    beadsOf,
    measureStl,
    readMoves,
    sumOf,
} from "../../support/moves.js";

const at = (beads, z) => beads.filter(({ to }) => Math.abs(to.z - z) < 1e-6);

function assertEvenFlow(gcode) {
    for (const { area, to } of readMoves(gcode).filter(({ volume }) => volume > 0)) {
        assertNear(area / beadArea(0.5, 0.1), 1, 0.01, JSON.stringify(to));
    }
}

test("a pipe is circles at the stated radii, and its plug fits its socket", async (t) => {
    const shop = new CliSandbox(t);
    for (const [wall, fitGap] of [
        [2, 0],
        [1, 0],
        [5, 0.15],
    ]) {
        const gcode = await shop.make(["pipe"], { wall, fitGap });
        const beads = beadsOf(gcode);
        assert.equal(beads.length, 500 * wall);
        for (const [index, { radius, sweep, centre, z }] of beads.entries()) {
            const inside = 20 + Math.max(wall * 0.5 + fitGap - Math.max(z - 4, 0), 0);
            assertNear(radius, inside + ((index % wall) + 0.5) * 0.5, 0.001, `at ${z}`);
            assertNear(
                Math.abs(sweep - 2 * Math.PI) + Math.hypot(centre.x, centre.y),
                0,
                1e-6,
                "a whole circle",
            );
        }
        const socket = at(beads, 3.9)[0].radius - 0.25;
        assertNear(socket - (at(beads, 46).at(-1).radius + 0.25), fitGap, 0.001, "the gap");
        const priming = readMoves(gcode).filter(
            ({ role, volume }) => role === "SKIRT" && volume > 0,
        );
        assertNear(priming[0].to.x, socket + wall * 0.5 + 5, 0.001, "the square");
        assertEvenFlow(gcode);
    }
});

test("a half pipe has its bulkhead, its step and its diamond window, with even flow", async (t) => {
    const shop = new CliSandbox(t);
    for (const wall of [1, 2, 3, 4]) {
        const gcode = await shop.make(["pipe"], { half: true, wall });
        assertEvenFlow(gcode);
        const [beads, thick] = [beadsOf(gcode), wall * 0.5];
        const outerFace = (z) => Math.min(...at(beads, z).map(({ to }) => to.y)) - 0.25;
        for (const [z, face] of [
            [0.1, 0],
            [46 - thick, 0],
            [46.3 - thick, 0.3],
            [46, thick],
            [50, thick],
        ]) {
            assertNear(outerFace(z), face, 0.001, `the bulkhead at ${z}`);
        }
        const widest = Math.sqrt(400 - thick ** 2) - 2;
        for (let layer = 1; layer <= 500; layer += 1) {
            const [z, here] = [layer / 10, at(beads, layer / 10)];
            const half = Math.min(z - 4 - thick, 46 - thick - z, widest);
            const lines = here.filter(({ radius }) => !radius);
            assert.equal(here.length - lines.length, wall);
            assert.equal(
                lines.some(({ from, to }) => from.x * to.x < 0),
                half < 1e-6,
                `closed at ${z}`,
            );
            if (half > 1e-6) {
                assertNear(
                    Math.min(...lines.map(({ to }) => Math.abs(to.x))) - 0.25,
                    half,
                    0.001,
                    `the window at ${z}`,
                );
                const starts = new Set(here.map(({ from }) => `${from.x},${from.y}`));
                assert.equal(
                    here.filter(({ to }) => !starts.has(`${to.x},${to.y}`)).length,
                    wall % 2,
                    `loose ends at ${z}`,
                );
            }
        }
    }
});

test("an impossible pipe or hole is refused with the cause", async (t) => {
    const shop = new CliSandbox(t);
    await shop.refuses(/joint is longer than the pipe/, ["pipe"], { overlap: 30 });
    await shop.refuses(/gapEdge is 25 mm.*no room for the window/, ["pipe"], {
        half: true,
        gapEdge: 25,
    });
    await shop.refuses(/length is 10 mm.*no room for the window/, ["pipe"], {
        half: true,
        length: 10,
    });
    await shop.refuses(/no inside/, ["pipe"], { half: true, radius: 2 });
    await shop.refuses(/does not fit the bed/, ["pipe"], { radius: 95 });
    await shop.refuses(/hole of 0.05 mm must be larger/, ["hole", "0.05"]);
    await shop.refuses(/no such hole for M3/, ["hole", "M3", "--fit", "tap-fine"]);
    await shop.refuses(/screw must be one of/, ["hole", "M7"]);
    await shop.refuses(/needs -o/, ["hole", "--gauge"]);
});

test("every maker of G-code warns of a cold nozzle", async (t) => {
    const shop = new CliSandbox(t);
    shop.write("purge.g", "G28\r\nM104 S200\r\ng1 x60 e9 ; purge\r\n");
    shop.write("hot.g", "G28\nM109 S200\nG1 X60 E9\n");
    shop.write("cube.stl", binaryStl(box([0, 0, 0], [12, 12, 2])));
    for (const [command, heat] of [
        [["pipe"], "eTemp"],
        [["slice", "cube.stl"], "nozzle_0_temp"],
        [["slice", "cube.stl", "--axis=4"], "nozzle_0_temp"],
    ]) {
        const warningsOf = async (...more) => (await shop.run([...command, ...more])).stderr;
        assert.match(await warningsOf(`--${heat}=150`), /prints at 150 °C/);
        assert.match(await warningsOf("-s", "purge.g"), /M109 before its purge line/);
        assert.equal(await warningsOf("-s", "hot.g"), "");
    }
});

test("holes have the figures of the formula and the metric table", async (t) => {
    const shop = new CliSandbox(t);
    const figures = async (...args) =>
        JSON.parse(
            await shop.make([
                "hole",
                ...args,
                "--json",
                "-S",
                "nozzleSize=0.4",
                "-S",
                "layerHeight=0.3",
            ]),
        );
    assert.deepEqual(await figures("5"), { sides: 16, diameter: 5.6144, trackWidth: 0.48326 });
    assert.deepEqual(await figures("1"), { sides: 7, diameter: 1.7691, trackWidth: 0.48326 });
    assert.deepEqual(await figures("1cm"), { sides: 23, diameter: 10.5936, trackWidth: 0.48326 });
    for (const [screw, diameter] of [
        [["M3"], "3.4"],
        [["m1.6", "--fit", "tap"], "1.25"],
        [["M12", "--fit", "TAP_FINE"], "10.8"],
        [["M36", "--fit", "coarse"], "42"],
    ]) {
        assert.deepEqual(await figures(...screw), await figures(diameter));
    }
    await figures("5", "-o", "hole.scad");
    assert.equal(shop.read("hole.scad"), "cylinder(d = 5.6144, h = 5, $fn = 16);\n");
    await figures("5", "-o", "hole.stl");
    assertNear(
        measureStl(readFileSync(shop.path("hole.stl"))).volume,
        5 * 8 * 2.8072 ** 2 * Math.sin(Math.PI / 8),
        0.01,
        "the plug",
    );
});

test("both plates are closed solids with their holes, and print solid", async (t) => {
    const shop = new CliSandbox(t);
    const plate = async (kind) => {
        for (const name of ["plate.stl", "plate.scad", "plate.gcode"]) {
            await shop.make(["hole", kind, "-o", name]);
        }
        const model = measureStl(readFileSync(shop.path("plate.stl")));
        assertNear(
            sumOf(beadsOf(shop.read("plate.gcode")), "volume") / model.volume,
            1,
            0.03,
            `the plastic of ${kind}`,
        );
        return model;
    };
    const squares = await plate("--squares");
    assert.deepEqual(squares.size, [100, 17, 5]);
    assertNear(squares.volume, 5 * (1700 - 180), 0.01, "the squares");
    const holeEdges = new Set(
        squares.corners
            .filter(([, y]) => y > 0 && y < 17)
            .map(([x]) => Math.round(x * 1000) / 1000),
    );
    assert.deepEqual(
        [...holeEdges].sort((a, b) => a - b),
        [7, 13, 27, 33, 47, 53, 67, 73, 87, 93],
    );

    const gauge = await plate("--gauge");
    assert.ok(shop.read("plate.gcode").match(/^G1 E-/gm).length < 25 * 19 * 6, "retractions");
    const holes = [...shop.read("plate.scad").matchAll(/d = ([\d.]+), h = 7, \$fn = (\d+)/g)];
    const holeArea = holes.reduce(
        (sum, [, d, n]) => sum + (n / 8) * d ** 2 * Math.sin((2 * Math.PI) / n),
        0,
    );
    assert.deepEqual([holes.length, holes[0][2], holes[18][2], gauge.size[2]], [19, "7", "23", 5]);
    assertNear(gauge.volume, 5 * (gauge.size[0] * gauge.size[1] - holeArea), 0.2, "the gauge");
});

test("the API makes the same pipes and holes, and a printer prints them", async (t) => {
    const daemon = await Daemon.start(t);
    for (const [generator, settings, args] of [
        ["pipe", { length: 12, half: true }, ["--length=12", "--half=true"]],
        ["hole", { screw: "M4" }, ["M4", "-o", "-"]],
    ]) {
        const job = `/jobs/${(await daemon.post("/jobs", { generator, settings })).id}`;
        assert.deepEqual((await daemon.awaitState(job, "queued")).analysis.findings, []);
        assert.equal(
            await daemon.get(`${job}/gcode`),
            (await daemon.run([generator, ...args])).stdout,
        );
    }
    assert.match(
        await daemon.post("/preview/model", { generator: "hole", format: "scad" }),
        /^cylinder/,
    );
    await daemon.refused(422, /joint is longer/, "POST", "/jobs", {
        generator: "pipe",
        settings: { length: 5 },
    });
    await daemon.refused(422, /takes no profile/, "POST", "/jobs", {
        generator: "pipe",
        profile: "[9, 0] [9, 9]",
    });
    await daemon.addPrinter("virtual?speed=1000");
    await daemon.awaitState("/jobs/1", "done");
});
