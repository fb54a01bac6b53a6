// What the server has for the page: its files, previews, macros, presets and the library's pictures.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";

import { Daemon, form } from "../../support/daemon.js";
import { CONFIG, PROFILE, twoRings } from "../../support/gcode.js";
import { until } from "../../support/processes.js";

test("assets are named by their content, gzipped where that is taken, and under a strict policy", async (t) => {
    const daemon = await Daemon.start(t);
    const page = await fetch(daemon.url);
    assert.equal(page.headers.get("cache-control"), "no-cache");
    assert.match(
        page.headers.get("content-security-policy"),
        /^default-src 'self';(?!.*unsafe).*trusted-types/,
    );
    const assets = [...(await page.text()).matchAll(/(?:src|href)="([^"]+)"/g)].map(
        ([, path]) => path,
    );
    assert.equal(assets.length, 3);
    for (const path of assets) {
        assert.match(path, /^assets\/\w+-\w{8}\.\w+$/);
        const fetchWith = (coding) =>
            fetch(`${daemon.url}/${path}`, { headers: { "Accept-Encoding": coding } });
        const [zipped, plain] = [await fetchWith("br, GZIP;q=0.5"), await fetchWith("gzip;q=0")];
        assert.deepEqual(
            [zipped, plain].map(({ headers }) => headers.get("content-encoding")),
            ["gzip", null],
        );
        assert.match(zipped.headers.get("cache-control"), /immutable/);
        assert.equal(await zipped.text(), await plain.text());
    }
    assert.equal((await fetch(`${daemon.url}/assets/app-OLD.js`)).status, 404);
});

test("a preview is what the job would be, and leaves nothing behind", async (t) => {
    const daemon = await Daemon.start(t);
    const audited = (await daemon.get("/audit")).length;
    const inputs = { profile: "[20, 0] [20, 6] [32, 7]", config: CONFIG };
    const quick = await daemon.post("/preview", inputs);
    const exact = await daemon.post("/preview", form({ ...inputs, exact: true }));
    const gcode = await daemon.post("/preview/gcode", inputs);
    assert.match(await daemon.post("/preview/toolpath", inputs), /^SPTP/);
    assert.match(await daemon.post("/preview/picture", inputs), /^.PNG/);
    await daemon.refused(422, /point 2 .*negative/, "POST", "/preview", {
        profile: "[9, 0] [-1, 5]",
    });
    await daemon.refused(422, /Ready G-code/, "POST", "/preview", { file: "G28" });
    await until("the files to go", () => daemon.storedFolders().length === 0);
    assert.equal((await daemon.get("/audit")).length, audited);

    const job = await daemon.addJob(inputs);
    const { analysis } = await daemon.awaitState(job, "queued");
    assert.equal(await daemon.get(`${job}/gcode`), gcode);
    assert.equal(exact.seconds, analysis.seconds);
    assert.ok(Math.abs(quick.seconds / analysis.seconds - 1) < 0.1);
    assert.ok(Math.abs(quick.filamentMm / analysis.filamentMm - 1) < 0.01);
    assert.ok(Math.abs(quick.grams / analysis.filamentMm - 0.00298) < 0.00005);
    assert.deepEqual(quick.settings, { eTemp: "210", bedTemp: "55", layerHeight: "0.4" });
    assert.deepEqual(quick.outline.troubles, [[6, 7]]);
    assert.deepEqual(
        [quick.outline.turns[5], quick.outline.turns.at(-1)],
        [
            [2.4, 20, 0.4, 0],
            [7, 32, 0.033, 0.398],
        ],
    );

    await daemon.addPrinter("virtual", { bed: [20, 20, 50], inService: false });
    await daemon.refused(422, /does not fit the bed/, "POST", "/preview", {
        profile: PROFILE,
        printer: 1,
    });
});

test("macros and presets are checked, kept, and replaced whole or not at all", async (t) => {
    const daemon = await Daemon.start(t);
    const printer = await daemon.addPrinter("virtual");
    const macros = [
        { name: "Hot", commands: ["M104 S300"], printer: null },
        { name: "Park", commands: ["G28 X", "G1 Y200 ; front"], printer: 1 },
    ];
    await daemon.ok("PUT", "/macros", { macros });
    await daemon.refused(422, /"Hot".*limit of 275/, "PUT", "/macros", {
        macros: [{ ...macros[0], printer: 1 }],
    });
    await daemon.refused(422, /line break/, "PUT", "/macros", {
        macros: [{ name: "Two", commands: ["G28\nG1"] }],
    });
    await daemon.refused(422, /nozzle/, "PUT", "/presets", {
        presets: [{ name: "Sun", nozzle: 6000, bed: 0 }],
    });
    await daemon.process.stop("SIGKILL");
    await daemon.serve();
    assert.deepEqual(await daemon.get("/macros"), macros);
    assert.deepEqual((await daemon.get("/presets"))[0], { name: "PLA", nozzle: 205, bed: 60 });
    await daemon.ok("DELETE", printer);
    assert.deepEqual(await daemon.get("/macros"), macros.slice(0, 1));
});

test("a library file's picture is kept for as long as the file", async (t) => {
    const daemon = await Daemon.start(t);
    const file = `/files/${(await daemon.post("/files", { file: twoRings(3), name: "a.gcode" })).id}`;
    await until("the analysis", async () => (await daemon.get(file)).analysis);
    assert.match(await daemon.get(`${file}/thumbnail`), /^.PNG/);
    await daemon.process.stop();
    await daemon.serve();
    assert.equal(readdirSync(daemon.path("data/contents")).length, 2);
    await daemon.ok("DELETE", file);
    assert.deepEqual(readdirSync(daemon.path("data/contents")), []);
});
