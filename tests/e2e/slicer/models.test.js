// Reading models, and mending them.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { zipOf } from "../../support/archives.js";
import {
    amfObject,
    binaryStl,
    box,
    flipped,
    FORMATS,
    modelOf3mf,
    moved,
    objectOf3mf,
    textStl,
    tube,
} from "../../support/meshes.js";
import { assertNear, readMoves, sumOf } from "../../support/moves.js";
import { NEEDS_SHARED, SHARED } from "../../support/processes.js";
import { seededRandom } from "../../support/random.js";
import { distinct, SlicerSandbox } from "../../support/slicing.js";

const BRICK = box([0, 0, 0], [12, 8, 4]);
const LARGE_BED = { bed_size_x: 400, bed_size_y: 400 };
const SOLID = { infill_density: 100, support_type: "none", skirt_layers: 0 };

async function figuresOf(shop, name, content, settings) {
    shop.write(name, content);
    return JSON.parse(await shop.make(["slice", name, "--json"], settings))[0];
}

test(
    "every public model has its size and volume, and gets that much plastic",
    NEEDS_SHARED,
    async (t) => {
        const shop = new SlicerSandbox(t);
        const truths = JSON.parse(readFileSync(join(SHARED, "models/truth.json")));
        for (const [name, { volume, size }] of Object.entries(truths)) {
            const path = join(SHARED, "models", name);
            const [read] = JSON.parse(await shop.make(["slice", path, "--json"], LARGE_BED));
            assertNear(read.volume / volume, 1, 0.0002, name);
            size.forEach((length, axis) => assertNear(read.size[axis], length, 0.002, name));
            if (Math.max(...size) > 200) {
                await shop.refuses(/larger than the bed.*scale by a further/, ["slice", path]);
                continue;
            }
            await shop.make(["slice", path, "-o", "out.gcode"], SOLID);
            const { filamentMm, findings } = JSON.parse(
                await shop.make(["analyze", "out.gcode", "--json", "--bed", "200,200,200"]),
            );
            assertNear((filamentMm * Math.PI * 0.875 ** 2) / volume, 1, 0.03, name);
            assert.deepEqual(findings, [], name);
        }
    },
);

test("each format gives the same G-code, however it is saved and whatever it is called", async (t) => {
    const shop = new SlicerSandbox(t);
    const slice = (content) => {
        shop.write("unnamed", content);
        return shop.make(["slice", "unnamed"]);
    };
    const wanted = await slice(binaryStl(BRICK));
    for (const [name, write] of Object.entries(FORMATS)) {
        const content = write(BRICK);
        const asWindowsSaves = (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`;
        const variants =
            typeof content === "string"
                ? [asWindowsSaves(content), Buffer.from(asWindowsSaves(content), "utf16le")]
                : [];
        for (const variant of [content, ...variants]) {
            assert.equal(await slice(variant), wanted, name);
        }
    }
    assert.equal(await slice(textStl(BRICK).toUpperCase().replaceAll(" ", "\t")), wanted);
    assert.equal(await slice(textStl(BRICK).replaceAll("\n", " ")), wanted);
});

test("units, nested transforms, mirrors and further parts count", async (t) => {
    const shop = new SlicerSandbox(t);
    const components =
        '<object id="2"><components><component objectid="1" p:path="/3D/Objects/a.model" transform="0 1 0 -1 0 0 0 0 1 0 0 0"/></components></object>';
    const build = '<item objectid="2" transform="-1 0 0 0 1 0 0 0 0.5 0 0 0"/>';
    const parts = {
        "_rels/.rels":
            '<Relationships><Relationship Target="/Main.model" Type="a/3dmodel"/></Relationships>',
        "main.model": modelOf3mf(components, build, "centimeter"),
        "3D/Objects/a.model": modelOf3mf(objectOf3mf(1, BRICK), ""),
    };
    const { size, volume } = await figuresOf(shop, "a.3mf", zipOf(parts));
    assert.deepEqual([size, volume], [[80, 120, 20], 192000]);
    assert.equal((await shop.attempt(["slice", "a.3mf", "--json"])).stderr, "");

    const instance = (move) => `<instance objectid="1">${move}</instance>`;
    const amf = `<amf unit="inch">${amfObject(1, box([0, 0, 0], [2, 1, 1]))}<constellation id="2">${instance("")}${instance("<deltax>4</deltax><rz>90</rz>")}</constellation></amf>`;
    assert.deepEqual((await figuresOf(shop, "a.amf", amf)).size, [101.6, 50.8, 25.4]);
    assert.deepEqual(
        (await figuresOf(shop, "a.stl", textStl(BRICK), { scale: "1,2,-3", rotate: "90,0,90" }))
            .size,
        [12, 12, 16],
    );

    const blocker =
        '<config><object id="1"><volume firstid="12" lastid="23"><metadata key="volume_type" value="SupportBlocker"/></volume></object></config>';
    const project = {
        "3D/3dmodel.model": modelOf3mf(objectOf3mf(1, [...BRICK, ...moved(BRICK, [30, 0, 0])])),
        "Metadata/Slic3r_PE_model.config": blocker,
    };
    assert.deepEqual((await figuresOf(shop, "b.3mf", zipOf(project))).size, [12, 8, 4]);
});

test("a faulty mesh is reported, and printed as a sound one", async (t) => {
    const shop = new SlicerSandbox(t);
    const ring = tube(10, 6, 3, 24);
    const { between } = seededRandom(7);
    const jitter = (value) => value + between(-0.5, 0.5) / 200;
    const hollow = [...box([0, 0, 0], [12, 12, 6]), ...flipped(box([3, 3, 2], [9, 9, 4]))];
    const apart = [...BRICK, ...moved(BRICK, [20, 0, 0])];
    const cases = [
        [/open edges/, ring, ring.filter((_, at) => at % 17 !== 3)],
        [/open edges/, ring, ring.map((triangle) => triangle.map((corner) => corner.map(jitter)))],
        [
            /flipped faces \(39\)/,
            ring,
            ring.map((triangle, at) => (at % 5 === 0 ? flipped([triangle])[0] : triangle)),
        ],
        [/inside out \(1\)/, hollow, flipped(hollow)],
        [/inside out \(1\)/, apart, [...BRICK, ...flipped(moved(BRICK, [20, 0, 0]))]],
        [
            /stray faces away from its bodies \(1\)/,
            BRICK,
            [
                ...BRICK,
                [
                    [0, 0, -5],
                    [3, 0, -5],
                    [0, 3, -4],
                ],
            ],
        ],
        [/duplicate faces \(192\)/, ring, [...ring, ...ring]],
        [/duplicate faces/, ring, [...ring, ...flipped(ring)]],
        [/overlapping bodies/, box([0, 0, 0], [17, 8, 4]), [...BRICK, ...moved(BRICK, [5, 0, 0])]],
        [
            /more than two faces|duplicate/,
            box([0, 0, 0], [24, 8, 4]),
            [...BRICK, ...moved(BRICK, [12, 0, 0])],
        ],
    ];
    for (const [report, sound, faulty] of cases) {
        const [wanted, got] = await Promise.all(
            [sound, faulty].map(async (mesh, at) => {
                shop.write(`${at}.stl`, binaryStl(mesh));
                const { stdout, stderr } = await shop.attempt(["slice", `${at}.stl`], SOLID);
                const beads = readMoves(stdout).filter(({ volume }) => volume > 0);
                return { stderr, plastic: sumOf(beads, "volume"), layers: distinct(beads, "z") };
            }),
        );
        assert.equal(wanted.stderr, "");
        assert.match(got.stderr, report);
        assert.deepEqual(got.layers, wanted.layers, String(report));
        assertNear(got.plastic / wanted.plastic, 1, 0.004, String(report));
    }
    assert.equal((await shop.attempt(["slice", "1.stl", "-n"])).stderr, "");
});

test("a bad model is refused with the cause, and leaves no file", async (t) => {
    const shop = new SlicerSandbox(t);
    const counting = (count) => {
        const bytes = binaryStl(BRICK);
        bytes.writeUInt32LE(count, 80);
        return bytes;
    };
    const placing = (id, inner, times) =>
        `<object id="${id}"><components>${`<component objectid="${inner}"/>`.repeat(times)}</components></object>`;
    const nest = (levels, times) =>
        modelOf3mf(
            objectOf3mf(0, BRICK) +
                Array.from({ length: levels }, (_, at) => placing(at + 1, at, times)).join(""),
            `<item objectid="${levels}"/>`,
        );
    const cases = [
        [/it is empty/, ""],
        [/no triangles/, "solid a\nendsolid a\n"],
        [/no triangles/, "G28\nG1 X5\n"],
        [/counts 4000000000 triangles, and holds 12/, counting(4e9)],
        [/counts 5 triangles, and holds 12/, counting(5)],
        [
            /triangle 1 has a corner at \(nan/,
            binaryStl([
                [
                    [NaN, 0, 0],
                    [1, 0, 0],
                    [0, 1, 0],
                ],
            ]),
        ],
        [/line 4: "nan" is not a finite number/, "solid\nfacet\nouter loop\nvertex nan 0 0\n"],
        [/line 2: a face names vertex 9, which is out of range/, "v 0 0 0\nf 1 9 1\n"],
        [/out of range/, FORMATS["a.3mfm"](BRICK).replace('v1="0"', 'v1="-1"')],
        [/out of range/, FORMATS["a.3mj"](BRICK).replace('"v":[0', '"v":[99')],
        [/limit of 50 million/, "OFF 3 99999999999 0\n"],
        [/object "1" contains itself/, modelOf3mf(placing(1, 2, 1) + placing(2, 1, 1))],
        [
            /contains itself/,
            '<amf><constellation id="1"><instance objectid="1"/></constellation></amf>',
        ],
        [/limit of 50 million/, nest(12, 10)],
        [/limit of 32 levels/, nest(40, 1)],
        [/unit "furlong"/, modelOf3mf("", "", "furlong")],
        [/0.02 x 0.02 x 0.02 mm.*inches.*metres/, binaryStl(box([0, 0, 0], [0.02, 0.02, 0.02]))],
        [/larger than the bed: 250 x 10 x 10 mm/, binaryStl(box([0, 0, 0], [250, 10, 10]))],
        [/is flat/, binaryStl(BRICK.slice(0, 2))],
        [/too thin everywhere/, binaryStl(box([0, 0, 0], [20, 0.05, 10]))],
        // A cut that falls between an OBJ's lines leaves no trace but a hole.
        ...Object.entries(FORMATS)
            .filter(([name]) => name !== "a.obj")
            .map(([, write]) => [/cut off|damaged/, Buffer.from(write(BRICK)).subarray(0, -30)]),
    ];
    for (const [cause, content] of cases) {
        shop.write("bad.stl", content);
        await shop.refuses(new RegExp(`bad\\.stl.*(${cause.source})`), [
            "slice",
            "bad.stl",
            "-o",
            "out.gcode",
        ]);
        assert.ok(!existsSync(shop.path("out.gcode")));
    }
});
