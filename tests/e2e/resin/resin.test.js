// Rests for resin printers: files in, files out, and through the server.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { test } from "node:test";

import { replaced, zipOf } from "../../support/archives.js";
import { Daemon, form } from "../../support/daemon.js";
import { CliSandbox } from "../../support/generate.js";
import { binaryStl, box } from "../../support/meshes.js";
import { assertNear } from "../../support/moves.js";
import { NEEDS_SHARED, SHARED } from "../../support/processes.js";
import { BLOCK, CUP, gooOf, layerOf, pngOf, rowsOfPng, sl1Of, uvjOf } from "../../support/resin.js";

class ResinSandbox extends CliSandbox {
    async restsOf(name, settings) {
        return JSON.parse(await this.make(["rest", name, "--json"], settings));
    }

    bytesOf(name) {
        return readFileSync(this.path(name));
    }

    unzip(name, entry) {
        return execFileSync("unzip", ["-p", this.path(name), entry], { maxBuffer: 1e8 });
    }
}

const resistancesOf = ({ layers }) => layers.map(({ resistance }) => resistance);

test("every format gives the same rests, by either method", async (t) => {
    const shop = new ResinSandbox(t);
    const stack = [...BLOCK, ...BLOCK, ...BLOCK];
    stack.forEach((layer, index) => {
        shop.write(
            `plain/Layer ${index + 1}.${index === 2 ? "PNG" : "png"}`,
            pngOf(layer, { filter: index % 4 }),
        );
        shop.write(`colour/${index}.png`, pngOf(layer, { colour: true }));
    });
    shop.write("plain/._Layer 1.png", "no picture");
    shop.write("plain/notes.txt", "");
    shop.write(
        "a.zip",
        zipOf(Object.fromEntries(stack.map((layer, index) => [`in/${index}.png`, pngOf(layer)]))),
    );
    stack.forEach((layer, index) => shop.write(`named/preview${index}_of_12.png`, pngOf(layer)));
    shop.write("named/thumbnail400.png", "no layer");
    shop.write("a.sl1s", sl1Of(stack));
    shop.write("a.uvj", uvjOf(stack));
    shop.write("a.goo", gooOf(stack).bytes);
    shop.write("jupiter", gooOf(stack, "LE").bytes);
    const wanted = [70, 45, ...Array(10).fill(20)];
    for (const name of [
        "plain",
        "colour",
        "named",
        "a.zip",
        "a.sl1s",
        "a.uvj",
        "a.goo",
        "jupiter",
    ]) {
        for (const method of ["relax", "dijkstra"]) {
            assert.deepEqual(
                resistancesOf(await shop.restsOf(name, { channel: 2, method })),
                wanted,
                name,
            );
        }
    }
    const { layers, savedSeconds } = await shop.restsOf("plain", { channel: 2, tMax: 10, tMin: 6 });
    assert.deepEqual([layers[0], layers[2].rest], [{ resistance: 70, rest: 10 }, 6]);
    assertNear(layers[1].rest, 10 * Math.sqrt(45 / 70), 1e-8);
    assertNear(savedSeconds, 50 - layers[1].rest, 0.001);
});

test("a UVJ gets a wait on every layer, and keeps all else", async (t) => {
    const shop = new ResinSandbox(t);
    shop.write("a.uvj", uvjOf(CUP));
    shop.write("a.sl1", sl1Of(CUP));
    shop.write("a.goo", gooOf(CUP).bytes);
    const { layers } = await shop.restsOf("a.uvj");
    const configs = {};
    for (const format of ["uvj", "sl1", "goo"]) {
        await shop.make(["rest", `a.${format}`, "-o", "out.uvj"]);
        const config = (configs[format] = JSON.parse(shop.unzip("out.uvj", "config.json")));
        config.Layers.forEach(({ Exposure }, index) => {
            assertNear(Exposure.WaitTimeBeforeCure, layers[index].rest, 1e-5);
            assert.deepEqual([Object.keys(Exposure).length, Exposure.LightOffTime], [14, 0]);
        });
        assert.deepEqual(rowsOfPng(shop.unzip("out.uvj", "slice/00000011.png")), CUP[11]);
        assert.deepEqual((await shop.restsOf("out.uvj")).layers, layers);
    }
    const lightsOf = ({ Layers }) => Layers.slice(0, 5).map(({ Exposure }) => Exposure.LightOnTime);
    assert.deepEqual(lightsOf(configs.uvj), [33, 33, 3, 9, 3]);
    assert.deepEqual(lightsOf(configs.sl1), [20, 2, 2, 2, 2]);
    assert.deepEqual(lightsOf(configs.goo), [2.5, 3.5, 4.5, 5.5, 6.5]);
    const { Properties, Layers } = configs.uvj;
    assert.deepEqual(
        [Properties.Vendor, Layers[0].Z, Layers[5].Exposure.LiftHeight],
        [{ mine: 1 }, 0.1, 7],
    );
    assert.deepEqual(configs.sl1.Properties.Size, {
        X: 80,
        Y: 48,
        Millimeter: { X: 81, Y: 128 },
        Layers: 12,
        LayerHeight: 0.1,
    });
});

test("in the copy of a GOO file, only the waits and their two switches change", async (t) => {
    const shop = new ResinSandbox(t);
    for (const order of ["BE", "LE"]) {
        const { bytes, waits } = gooOf(CUP, order);
        shop.write("a.goo", bytes);
        const { stdout, stderr } = await shop.attempt(["rest", "a.goo", "-o", "b.GOO", "--json"]);
        assert.match(stderr, /light-off delays[^]*own values/);
        assert.ok(shop.bytesOf("a.goo").equals(bytes));
        JSON.parse(stdout).layers.forEach(({ rest }, index) =>
            bytes[`writeFloat${order}`](rest, waits[index]),
        );
        bytes[195340] = 1;
        bytes[195445] = 1;
        assert.ok(shop.bytesOf("b.GOO").equals(bytes));
    }
});

test("cups, the plot, the heat map and the table show the rests", async (t) => {
    const shop = new ResinSandbox(t);
    shop.write("a.uvj", uvjOf(CUP));
    const { layers, cups } = await shop.restsOf("a.uvj");
    assert.deepEqual(cups, [{ firstLayer: 2, lastLayer: 11, x: 40, y: 12, cubicMm: 6.25 }]);
    const summary = await shop.make([
        "rest",
        "a.uvj",
        "-o",
        "a.csv",
        "-o",
        "a.svg",
        "-o",
        "a.png",
        "--layer",
        "11",
    ]);
    assert.match(summary, /Saved +\d+ min[^]*cup of 6.25 mm³ in layers 2 to 11[^]*yellow at 15\n/);
    assert.equal(shop.read("a.csv").split("\n")[1], `0,0.1,${layers[0].resistance},30`);
    assert.equal(shop.read("a.svg").match(/V[\d.]+H[\d.]+(?=V|")/g).length, 12);
    // Over the rim's three pixels, the cost climbs to that of all the inside.
    assert.deepEqual(
        rowsOfPng(shop.bytesOf("a.png"))[24].slice(24, 30),
        [0, 85, 170, 255, 255, 255],
    );
});

test("a model becomes masks with soft edges, and their rests", async (t) => {
    const shop = new ResinSandbox(t);
    shop.write(
        "part.stl",
        binaryStl([...box([0, 0, 0], [6.05, 2, 1]), ...box([0, 1, 0], [2, 8, 1])]),
    );
    const panel = {
        resolutionX: 100,
        resolutionY: 120,
        pixelSize: 0.1,
        layer_height: 0.1,
        tMax: 8,
    };
    const plain = await shop.attempt(["slice", "part.stl", "-o", "part.uvj", "--json"]);
    assert.equal(JSON.parse(plain.stdout).length, 1);
    assert.match(plain.stderr, /0.05 mm high, with pixels of 0.05 mm/);
    await shop.make(["slice", "part.stl", "-o", "part.uvj"], panel);
    const rows = rowsOfPng(shop.unzip("part.uvj", "slice/00000009.png"));
    assertNear(rows.flat().reduce((sum, grey) => sum + grey) / 25500, 6.05 * 2 + 2 * 6, 0.01);
    // The long leg is at the front, which is the picture's bottom.
    assert.deepEqual([rows[90].slice(79, 82), rows[30][79], rows[30][20]], [[255, 64, 0], 0, 255]);
    const { Layers } = JSON.parse(shop.unzip("part.uvj", "config.json"));
    const { layers } = await shop.restsOf("part.stl", panel);
    assert.deepEqual([Layers.length, Layers[0].Exposure.WaitTimeBeforeCure], [10, 8]);
    assertNear(Layers[9].Exposure.WaitTimeBeforeCure, layers[9].rest, 1e-5);
    await shop.refuses(/the panel only 5 x 12 mm/, ["rest", "part.stl"], {
        ...panel,
        resolutionX: 50,
    });
});

test("bad input is named, and leaves no output", async (t) => {
    const shop = new ResinSandbox(t);
    const [png, goo] = [pngOf(BLOCK[0]), gooOf(BLOCK)];
    const flipped = (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1);
    for (const [name, bytes] of Object.entries({
        "good/0.png": png,
        "sizes/1.png": png,
        "sizes/2.png": pngOf(layerOf(5, 6, () => 0)),
        "gap/a1.png": png,
        "gap/a3.png": png,
        "inner/1_50um.png": png,
        "inner/3_50um.png": png,
        "stray/1.png": png,
        "stray/cover.png": png,
        "falling.uvj": zipOf({
            "job/config.json": '{"Properties":{"Size":{}},"Layers":[{"Z":2},{"Z":1}]}',
            "job/slice/0.png": png,
            "job/slice/1.png": png,
        }),
        "negative.uvj": zipOf({
            "config.json": '{"Properties":{"Size":{},"Exposure":{"LightOnTime":-4}}}',
            "slice/0.png": png,
        }),
        "blank.goo": Buffer.from(goo.bytes).fill(0, goo.waits[1] - 16, goo.waits[1]),
        "few.goo": Buffer.from(goo.bytes).fill(2, 195313, 195314),
        "cut/0.png": png.subarray(0, -20),
        "flipped/0.png": flipped(png, 45),
        "empty/notes.txt": "",
        "short.sl1": sl1Of(BLOCK, 5),
        "cut.sl1": sl1Of(BLOCK).subarray(0, 400),
        "damaged.uvj": replaced(uvjOf(BLOCK), "Vendor", "vendor"),
        "typed.uvj": zipOf({
            "config.json": '{"Properties":{"Size":{"LayerHeight":"a"}}}',
            "slice/0.png": png,
        }),
        "cut.goo": goo.bytes.subarray(0, -20),
        "flipped.goo": flipped(goo.bytes, goo.waits[2] + 46),
        "huge.goo": Buffer.from(goo.bytes).fill(255, 195314, 195318),
        "text.sl1": "Dear printer",
    })) {
        shop.write(name, bytes);
    }
    for (const [cause, ...args] of [
        [/layer 1 \(2.png\): its size is 5 x 6 pixels, and that of the first layer 5 x 5/, "sizes"],
        [/a gap in its numbering: "a1.png" is followed by "a3.png"/, "gap"],
        [/layer 0 \(0.png\): it is damaged/, "cut"],
        [/layer 0 \(0.png\): it is damaged/, "flipped"],
        [/a gap in its numbering: "1_50um.png"/, "inner"],
        [/not of one series: "1.png" is followed by "cover.png"/, "stray"],
        [/layer 1 does not rise/, "falling.uvj"],
        [/negative or huge/, "negative.uvj"],
        [/no exposure of its own in layer 1/, "blank.goo"],
        [/more than the 2 layers/, "few.goo"],
        [/folder with no PNG/, "empty"],
        [/should have 5 layers, and has 4/, "short.sl1"],
        [/cut.sl1 is cut off/, "cut.sl1"],
        [/checksum in it is wrong/, "damaged.uvj"],
        [/config.json cannot be read/, "typed.uvj"],
        [/cut off in layer 3/, "cut.goo"],
        [/layer 2: its picture is damaged/, "flipped.goo"],
        [/65535 x 65535 pixels. The limit/, "huge.goo"],
        [/holds no layers/, "text.sl1"],
        [/tMin is 40 s, which is above tMax/, "good", "--tMin=40"],
        [/channel is 0/, "good", "--channel=0"],
        [/SL1 file cannot hold waits by layer/, "good", "-o", "a.sl1"],
        [/only as a copy of one/, "good", "-o", "a.goo"],
        [/is an input/, "flipped.goo", "-o", "flipped.goo"],
        [/would lie among the layers/, "good", "-o", "good/0.png", "--layer", "0"],
        [/--layer from 0 to 0/, "good", "-o", "a.png", "--layer", "1"],
    ]) {
        await shop.refuses(cause, ["rest", ...args, "-o", "out.csv"]);
        assert.ok(!existsSync(shop.path("out.csv")));
    }
});

test("a slicer's own SL1S is read", NEEDS_SHARED, async (t) => {
    const shop = new ResinSandbox(t);
    const job = `${SHARED}/jobs/UVtools_demo_file.sl1s`;
    const rests = await shop.restsOf(job);
    assert.deepEqual(
        [rests.layers.length, rests.width, rests.height, rests.layerHeight],
        [10, 1620, 2560, 0.1],
    );
    assert.deepEqual(rests, await shop.restsOf(job, { method: "dijkstra" }));
});

test("the server works out rests, draws and hands back, and never queues them", async (t) => {
    const daemon = await Daemon.start(t);
    const file = ["cup.goo", gooOf(CUP).bytes];
    daemon.write(...file);
    const local = await daemon.run(["rest", "cup.goo", "--json", "-o", "out.goo", "--tMax=12"]);
    const { id } = await daemon.post("/resin", form({ file, settings: "tMax = 12" }));
    const { peaks, ...result } = (await daemon.awaitState(`/resin/${id}`, "done")).result;
    assert.deepEqual([result, peaks[11]], [JSON.parse(local.stdout), 15]);
    const fetchBytes = async (path) => {
        const response = await fetch(`${daemon.url}/api/v1/resin/${id}/${path}`, {
            headers: { "X-Api-Key": daemon.key },
        });
        return Buffer.from(await response.arrayBuffer());
    };
    assert.ok(
        (await fetchBytes("download?format=goo")).equals(readFileSync(daemon.path("out.goo"))),
    );
    assert.match(
        String(await fetchBytes("download?format=csv")),
        /^layer,z,resistance,rest\n0,0.05,\d+,12\n/,
    );
    assert.equal(rowsOfPng(await fetchBytes("map?layer=11"))[24][40], 255);
    await daemon.refused(404, /last layer is 11/, "GET", `/resin/${id}/map?layer=12`);
    await daemon.refused(
        422,
        /cannot hold waits by layer/,
        "GET",
        `/resin/${id}/download?format=sl1`,
    );
    await daemon.refused(
        422,
        /above tMax/,
        "POST",
        "/resin",
        form({ file, settings: "tMin = 99" }),
    );

    for (const part of [
        file,
        ["a.sl1", sl1Of(CUP)],
        ["renamed.gcode", file[1]],
        ["renamed.zip", uvjOf(CUP)],
    ]) {
        await daemon.refused(422, /is for a resin printer/, "POST", "/jobs", form({ file: part }));
    }
    for (let count = 0; count < 8; count += 1) {
        const cut = await daemon.post(
            "/resin",
            form({ file: ["cut.goo", file[1].subarray(0, 99)] }),
        );
        assert.match(
            (await daemon.awaitState(`/resin/${cut.id}`, "failed")).error,
            /cut.goo is cut off/,
        );
    }
    await daemon.refused(404, /Only the last 8/, "GET", `/resin/${id}`);
    for (const job of (await daemon.get("/resin")).jobs) {
        await daemon.ok("DELETE", `/resin/${job.id}`);
    }
    assert.deepEqual([daemon.storedFolders(), await daemon.get("/jobs")], [[], []]);
});
