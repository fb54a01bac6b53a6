// Vases beyond the plain spiral, measured from their G-code.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { CliSandbox } from "../../support/generate.js";
import {
    assertNear,
    beadArea,
    beadsOf,
    measureStl,
    readMoves,
    sumOf,
} from "../../support/moves.js";
import { ROOT } from "../../support/processes.js";
import { seededRandom } from "../../support/random.js";

const SPIN = ["spin", "-p", "vase.data"];
const PLAIN = { nozzleSize: 0.4, layerHeight: 0.2, lineWidth: 0.5, extrusionFactor: 1 };
const radiusOf = ({ x, y }) => Math.hypot(x, y);

function spin(shop, profile, settings) {
    shop.write("vase.data", profile);
    return shop.make(SPIN, { ...PLAIN, ...settings });
}

/** The largest step sideways and up from one turn to the next, along 97 rays from the axis. */
function largestSteps(gcode) {
    const rays = Array.from({ length: 97 }, () => []);
    const rayOf = ({ x, y }) => (Math.atan2(y, x) / (2 * Math.PI)) * rays.length - 0.123;
    for (const move of beadsOf(gcode).filter(({ role }) => role === "WALL-OUTER")) {
        const pieces = move.at ? Math.ceil(move.length * 4) : 1;
        const inner = Array.from({ length: pieces - 1 }, (_, at) => move.at((at + 1) / pieces));
        const points = [move.from, ...inner, move.to];
        for (let piece = 0; piece < pieces; piece += 1) {
            const [a, b] = points.slice(piece);
            const last = rayOf(b) < rayOf(a) - 48 ? rayOf(b) + rays.length : rayOf(b);
            for (let ray = Math.floor(rayOf(a)) + 1; ray <= last; ray += 1) {
                const angle = ((ray + 0.123) / rays.length) * 2 * Math.PI;
                const [x, y] = [Math.cos(angle), Math.sin(angle)];
                const share = (a.x * y - a.y * x) / ((a.x - b.x) * y - (a.y - b.y) * x);
                const radius = Math.hypot(a.x + share * (b.x - a.x), a.y + share * (b.y - a.y));
                rays[(ray + rays.length) % rays.length].push({
                    radius,
                    z: a.z + share * (b.z - a.z),
                });
            }
        }
    }
    const steps = rays.flatMap((ray) =>
        ray.slice(1).map((here, below) => ({
            out: Math.abs(here.radius - ray[below].radius),
            up: here.z - ray[below].z,
        })),
    );
    const most = (member) => steps.reduce((largest, step) => Math.max(largest, step[member]), 0);
    return { out: most("out"), up: most("up") };
}

test("the threshold holds at every angle of random decorated vases", async (t) => {
    const shop = new CliSandbox(t);
    const { between } = seededRandom(20261221);
    const draw = (min, max) => Number(between(min, max).toFixed(2));
    const pick = (...choices) => choices[Math.floor(draw(0, choices.length - 0.01))];
    let closest = 0;
    for (let round = 0; round < 60; round += 1) {
        const profile = [0, draw(3, 6), draw(7, 10), draw(11, 14)]
            .map((z) => `[${draw(12, 18)}, ${z}]`)
            .join(" ");
        const settings = {
            layerHeight: pick(0.2, 0.3),
            overhang: draw(0.15, 0.4),
            sides: pick("auto", "auto", 3, 4, 7),
            twist: pick(0, draw(-90, 90), draw(-400, 400)),
            flutes: pick(0, 0, 5, 12),
            fluteDepth: draw(0.5, 3),
            ripples: pick(0, 0, 3),
            smooth: pick(true, false),
            arcs: pick(true, false, false),
            floorLayers: pick(0, 0, 3),
        };
        const { out, up } = largestSteps(await spin(shop, profile, settings));
        // A polygon's long sides lie a hair askew, as on a plain vase.
        const slack = settings.sides === "auto" ? 0.001 : 0.005;
        const what = `${out} out and ${up} up: ${profile} ${JSON.stringify(settings)}`;
        assert.ok(out <= settings.overhang + slack && up <= settings.layerHeight + slack, what);
        closest = Math.max(closest, out / settings.overhang);
    }
    assert.ok(closest > 0.97, "no vase came near the threshold");
});

test("flutes, ripples and a twist have their size", async (t) => {
    const shop = new CliSandbox(t);
    const fluted = beadsOf(
        await spin(shop, "[20, 0] [20, 20]", { flutes: 6, fluteDepth: 3, twist: 45 }),
    );
    for (const { to } of fluted) {
        const angle = Math.atan2(to.y, to.x) - ((Math.PI / 4) * (to.z - 0.2)) / 19.8;
        assertNear(radiusOf(to), 20 - 1.5 * (1 - Math.cos(6 * angle)), 0.005, "flute");
    }
    for (const { to } of beadsOf(
        await spin(shop, "[20, 0] [20, 20]", { ripples: 4, rippleDepth: 1 }),
    )) {
        assertNear(
            radiusOf(to),
            20 - 0.5 * (1 - Math.cos((2 * Math.PI * to.z) / 5)),
            0.01,
            "ripple",
        );
    }
    await shop.refuses(/fluteDepth is 20 mm.*deeper than the radius/, SPIN, {
        flutes: 6,
        fluteDepth: 20,
    });
    await shop.refuses(/rippleDepth is 21 mm.*deeper than the radius/, SPIN, {
        ripples: 2,
        rippleDepth: 21,
    });
    assert.match((await shop.attempt(SPIN, { ripples: 100 })).stderr, /ripples lower the turns/);
    await shop.refuses(/floorLayers is 90/, SPIN, { floorLayers: 90 });
    await shop.refuses(/120[.\d]* mm with the brim/, SPIN, { brim: 100 });
    await shop.refuses(/same length/, SPIN, { lineWidths: "1,2" });
});

test("a floor is solid whatever the flow and shape, and runs into the wall with no break", async (t) => {
    const shop = new CliSandbox(t);
    const pitch = beadArea(0.5, 0.2) / 0.2;
    const shapes = [
        [{ extrusionFactor: 0.85 }, Math.PI * (20 - pitch / 2) ** 2],
        [{ sides: 4, shells: 2 }, (20 * Math.SQRT2 - 3 * pitch) ** 2],
    ];
    for (const [settings, area] of shapes) {
        const gcode = await spin(shop, "[20, 0] [20, 3]", { floorLayers: 3, brim: 2, ...settings });
        const floor = beadsOf(gcode).filter(({ role }) => role === "SKIN");
        for (const z of [0.2, 0.4, 0.6]) {
            assertNear(
                sumOf(
                    floor.filter(({ to }) => to.z === z),
                    "volume",
                ) /
                    (area * 0.2),
                1,
                0.01,
                `floor at ${z}`,
            );
        }
        assert.equal(Math.max(...floor.slice(-9).map(({ to }) => to.z)), 0.6);
    }
    const moves = readMoves(await spin(shop, "[20, 0] [20, 3]", { floorLayers: 3, brim: 2 }));
    const wall = moves.slice(
        moves.findIndex(({ role, z, volume }) => role === "WALL-OUTER" && z === 0.6 && volume > 0),
        -1,
    );
    assert.ok(wall.every(({ volume }) => volume > 0) && wall.at(-1).z === 3);
    const brim = moves
        .filter(({ role, to, volume }) => role === "SKIRT" && volume > 0 && radiusOf(to) < 25)
        .map(({ to }) => radiusOf(to));
    assertNear(Math.min(...brim), 20 + pitch, 0.002, "brim");
    assertNear(Math.max(...brim), 20 + 4 * pitch, 0.002, "brim");
});

test("arcs follow the same spiral with the same plastic, in far fewer lines", async (t) => {
    const shop = new CliSandbox(t);
    const profile = "[20, 0] [24, 20]";
    const [lines, arcs] = [
        beadsOf(await spin(shop, profile)),
        beadsOf(await spin(shop, profile, { arcs: true })),
    ];
    assert.ok(arcs.length < lines.length / 8, `${arcs.length} of ${lines.length}`);
    assertNear(sumOf(arcs, "volume") / sumOf(lines, "volume"), 1, 0.003, "plastic");
    for (const arc of arcs.filter(({ at, z }) => at && z > 0.7 && z < 19.5)) {
        assertNear(radiusOf(arc.at(0.3)), 20 + arc.at(0.3).z / 5, 0.01, "radius");
        assertNear(radiusOf(arc.at(1)), radiusOf(arc.to), 0.003, "end");
        assertNear(arc.area / beadArea(0.5, 0.197), 1, 0.01, "flow");
    }
});

test("speed gives way to turn time and flow, and steps are blended over a turn", async (t) => {
    const shop = new CliSandbox(t);
    const limited = beadsOf(
        await spin(shop, "[4, 0] [4, 3] [30, 40] [30, 43]", {
            printSpeed: 6000,
            minTurnTime: 2,
            maxFlow: 6,
        }),
    );
    const stem = limited.filter(({ layer }) => layer === 5);
    assertNear(
        stem.reduce((seconds, { length, feed }) => seconds + (60 * length) / feed, 0),
        2,
        0.02,
        "turn time",
    );
    const flows = limited
        .filter(({ length }) => length > 1)
        .map(({ area, feed }) => (area * feed) / 60);
    assertNear(
        flows.reduce((a, b) => Math.max(a, b)),
        6,
        0.03,
        "flow",
    );

    const table = { fanStarts: 2, fanSpeeds: 240, printSpeeds: 2600, blendSteps: true };
    const blended = beadsOf(await spin(shop, "[20, 0] [20, 4]", table));
    const changing = blended.filter(({ fan }) => fan > 0 && fan < 240);
    assertNear(changing.at(-1).z - changing[0].z, 0.19, 0.01, "height of the blend");
    assert.ok(
        blended
            .slice(1)
            .every(
                ({ fan, feed }, before) =>
                    fan - blended[before].fan <= 15 && feed - blended[before].feed <= 100,
            ),
    );
    assert.deepEqual([blended.at(-1).fan, blended.at(-1).feed], [240, 2600]);
});

test("the bead widens on a slope for a true wall, and with height as the table says", async (t) => {
    const shop = new CliSandbox(t);
    const areaAt = (beads, z) => beads.find(({ to }) => to.z >= z).area;
    const sloped = beadsOf(await spin(shop, "[20, 0] [20, 3] [26, 11]", { trueThickness: true }));
    assertNear(areaAt(sloped, 2) / beadArea(0.5, 0.2), 1, 0.01, "upright");
    assertNear(areaAt(sloped, 8) / beadArea(0.5 * 1.25, 0.2), 1, 0.01, "sloping");
    const tapered = beadsOf(
        await spin(shop, "[20, 0] [20, 10]", { widthHeights: "2,6", lineWidths: "1,0.6" }),
    );
    for (const [z, width] of [
        [1, 1],
        [4, 0.8],
        [8, 0.6],
    ]) {
        assertNear(areaAt(tapered, z) / beadArea(width, 0.2), 1, 0.01, `at ${z}`);
    }
});

test("a smooth profile passes through its points with no kink, and never overshoots them", async (t) => {
    const wall = beadsOf(
        await spin(new CliSandbox(t), "[20, 0] [26, 10] [20, 20] [20, 25]", { smooth: true }),
    );
    const radiusAt = (z) => radiusOf(wall.find(({ to }) => to.z >= z).to);
    assertNear(radiusAt(10), 26, 0.01, "at the point");
    assertNear(radiusAt(9.5), 26, 0.06, "beside it");
    assert.ok(wall.every(({ to }) => radiusOf(to) > 19.998 && radiusOf(to) < 26.002));
});

test("an SVG's path is a profile, in its units and under its transforms", async (t) => {
    const shop = new CliSandbox(t);
    const page = (content) =>
        `<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg" width="10cm" viewBox="0 0 200 200">${content}</svg>`;
    const lines = await spin(shop, "[20, 0] [20, 5] [25, 15]");
    for (const content of [
        '<defs><path d="M0 0"/></defs><path d="M40,100V90L50 70"/>',
        '<g transform="translate(10 7) scale(2)"><path d="m20 0-5 1e1v5"/></g>',
        '<g style="fill:red; display: none"><path d="M9 9V0"/></g><path d="M40,100V90L50 70"/>',
        '<polyline points="40 100, 40 90, 50 70"/>',
    ]) {
        assert.equal(
            await spin(shop, Buffer.from(`\ufeff${page(content)}`, "utf16le")),
            lines,
            content,
        );
    }
    const wide =
        '<svg width="9in" height="10cm" viewBox="0 0 200 200"><path d="M40,100V90L50 70"/></svg>';
    assert.equal(await spin(shop, wide), lines);
    for (const [curve, within] of [
        ["a40 40 0 00-40-40", 0.005],
        ["C100 77.909 82.091 60 60 60", 0.012],
    ]) {
        for (const { to } of beadsOf(await spin(shop, page(`<path d="M100 100${curve}"/>`)))) {
            assertNear(Math.hypot(radiusOf(to) - 30, to.z), 20, within, curve);
        }
    }
    for (const [content, cause] of [
        ['<path d="M9 9L9 0Z"/>', /closed/],
        ['<path d="M9 90L9 0L20 30"/>', /falls again/],
        ['<path d="M9 9L"/>', /number was expected/],
        ['<path style="transform:scale(2)" d="M9 9V0"/>', /transform in a style/],
        ["<rect/>", /no path/],
        ["<g>", /no sound SVG/],
    ]) {
        shop.write("vase.data", page(content));
        await shop.refuses(cause, SPIN);
    }
});

test("a vase's model is a closed solid, also one that no bed would take", async (t) => {
    const shop = new CliSandbox(t);
    const model = async (profile, settings) => {
        shop.write("vase.data", profile);
        await shop.make([...SPIN, "-o", "vase.STL"], settings);
        return measureStl(readFileSync(shop.path("vase.STL")));
    };
    assertNear(
        (await model("[150, 0] [150, 10] [0, 40]")).volume / (Math.PI * 150 ** 2 * 20),
        1,
        0.001,
        "tent",
    );
    assertNear(
        (await model("[0, 0] [20, 0] [20, 30]", { sides: 4, twist: 90 })).volume / 24000,
        1,
        0.01,
        "twisted box",
    );
    await shop.refuses(/spin writes no model as "scad"/, [...SPIN, "-o", "vase.scad"]);
    await shop.refuses(/no model as "3mf"/, [...SPIN, "-o", "vase.3mf"]);
});

test("each vase of the gallery is made with no warning, and passes the checks", async (t) => {
    const shop = new CliSandbox(t);
    const gallery = join(ROOT, "examples/gallery");
    const names = readdirSync(gallery).filter((name) => name.endsWith(".data"));
    assert.equal(names.length, 6);
    for (const profile of names.map((name) => join(gallery, name))) {
        const { stderr } = await shop.attempt([
            "spin",
            "-p",
            profile,
            "-c",
            profile.replace(".data", ".json"),
            "-o",
            "out.gcode",
        ]);
        const { findings } = JSON.parse(
            await shop.make(["analyze", "out.gcode", "--json", "--bed", "200,200,200"]),
        );
        assert.deepEqual([stderr, findings], ["", []], profile);
    }
});
