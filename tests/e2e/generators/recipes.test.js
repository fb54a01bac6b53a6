import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";

import { Daemon, form } from "../../support/daemon.js";
import { CONFIG, PROFILE } from "../../support/gcode.js";
import { serveHttp } from "../../support/peers.js";

const SLEEVE = {
    title: "Hose sleeve for the Müller pump",
    description: "Joins two hoses.",
    author: "Ada",
    licence: "CC0-1.0",
    tags: ["garden"],
    fits: [{ product: "AquaMax", model: "400", revision: "B" }],
    generator: "pipe",
    settings: { radius: 12, length: "2 cm" },
    parameters: [
        {
            setting: "radius",
            label: "Hose radius",
            min: 8,
            max: 30,
            howToMeasure: "Half its width.",
        },
    ],
};
const VASE = {
    title: "Fluted cup",
    generator: "spin",
    profile: PROFILE,
    settings: { flutes: 7, twist: 33.123456789 },
};

async function gcodeOf(daemon, path, body) {
    const job = `/jobs/${(await daemon.post(path, body)).id}`;
    await daemon.awaitState(job, "queued");
    return daemon.get(`${job}/gcode`);
}

test("recipes are stored once, searched, revised and compared", async (t) => {
    const daemon = await Daemon.start(t);
    const first = await daemon.post("/recipes", SLEEVE);
    assert.deepEqual(
        [first.version, first.parent, first.settings],
        [1, null, { radius: 12, length: 20 }],
    );
    assert.equal(
        (await daemon.post("/recipes", { ...SLEEVE, settings: { Length: 20.0, radius: "12" } })).id,
        first.id,
    );
    await daemon.post("/recipes", {
        ...VASE,
        description: "No hose.",
        model: { name: "../cup.stl", base64: btoa("solid") },
    });
    assert.equal(await daemon.get("/recipes/2/model"), "solid");
    const second = await daemon.post("/recipes", {
        parent: 1,
        settings: { radius: 14, length: 20 },
        tags: null,
    });
    assert.deepEqual(
        [second.version, second.parentHash, (await daemon.get("/recipes/1")).child],
        [2, first.hash, 3],
    );
    assert.deepEqual(await daemon.get("/recipes/3/changes"), [
        { name: "settings.radius", from: 12, to: 14 },
        { name: "tags", from: ["garden"], to: null },
        { name: "version", from: 1, to: 2 },
    ]);

    const found = async (words) =>
        (await daemon.get(`/recipes?search=${encodeURIComponent(words)}`)).map(({ id }) => id);
    assert.deepEqual(await found("MULLER aquam gard"), [1]);
    assert.equal((await found("hose")).at(-1), 2);
    for (const syntax of ['" OR', "title:*", "NEAR(", "'; DROP TABLE recipes"]) {
        assert.deepEqual(await found(syntax), []);
    }
    await daemon.ok("DELETE", "/recipes/1");
    assert.deepEqual(await found("aquamax"), [3]);
});

test("a recipe prints with new parameters, within their ranges", async (t) => {
    const daemon = await Daemon.start(t);
    const { hash } = await daemon.post("/recipes", SLEEVE);
    const gcode = await gcodeOf(daemon, "/recipes/1/print", { settings: { radius: 15 } });
    assert.equal(gcode, (await daemon.run(["pipe", "--radius=15", "--length=20"])).stdout);
    await daemon.refused(422, /radius is 31.*8 to 30/, "POST", "/recipes/1/print", {
        settings: { radius: 31 },
    });
    await daemon.refused(422, /Did you mean radius/, "POST", "/recipes/1/print", {
        settings: { raduis: 9 },
    });
    const recorded = await daemon.get("/jobs/1/recipe");
    assert.deepEqual(
        [(await daemon.get("/jobs/1")).recipe, recorded.parent, recorded.settings.radius],
        [hash, hash, 15],
    );
});

test("every generated job has a recipe that makes the same bytes elsewhere", async (t) => {
    const daemon = await Daemon.start(t);
    await daemon.addPrinter("virtual", { bed: [180, 240, 100], nozzle: 0.6, inService: false });
    const parts = {
        profile: ["cup.csv", Buffer.from("\ufeffr;z\r\n12;0\r\n15,5;9\r\n", "utf16le")],
        config: CONFIG,
        start: "G28\r\nM117 Hi",
    };
    const gcode = await gcodeOf(daemon, "/jobs", form(parts));
    const recipe = await daemon.get("/jobs/1/recipe");
    daemon.write("cup.json", JSON.stringify(recipe));

    const refused = await daemon.run(["recipe", "make", "cup.json"]);
    assert.deepEqual([refused.code, refused.stdout], [1, ""]);
    assert.match(refused.stderr, /start code:\n {4}G28\n {4}M117 Hi\n/);
    const [code] = /[0-9a-f]{40}/.exec(refused.stderr);
    assert.equal((await daemon.run(["recipe", "make", "cup.json", "--code", code])).stdout, gcode);
    const hot = await daemon.run(["recipe", "make", "cup.json", "--code", "omit", "--eTemp=480"]);
    assert.match(hot.stderr, /eTemp is 480 °C, and most printers take 275/);
    assert.equal((await daemon.post("/recipes", { job: 1 })).hash, recipe.id);
    await daemon.refused(
        409,
        /ready G-code/,
        "GET",
        `${await daemon.addJob({ file: "G28" })}/recipe`,
    );
});

test("a collection goes from one data folder to another by folder or by URL, and gives the same bytes", async (t) => {
    const [home, near, far] = await Promise.all([1, 2, 3].map(() => Daemon.start(t)));
    await home.post("/recipes", SLEEVE);
    await home.post("/recipes", VASE);
    await home.run(["recipe", "export", "site", "--data", "data"]);
    assert.match(
        (await near.run(["recipe", "import", home.path("site"), "--data", "data"])).stdout,
        /2 added/,
    );
    const url = await serveHttp(t, (request, response) =>
        response.end(readFileSync(home.path(request.url))),
    );
    assert.deepEqual(await far.post("/recipes/fetch", { url: `${url}/site` }), {
        recipes: [1, 2],
        added: 2,
        failures: [],
    });
    assert.equal((await far.post("/recipes/fetch", { url: `${url}/site/index.json` })).added, 0);
    for (const path of ["/recipes/1/print", "/recipes/2/print"]) {
        const [gcode, ...copies] = await Promise.all(
            [home, near, far].map((daemon) => gcodeOf(daemon, path)),
        );
        assert.deepEqual(copies, [gcode, gcode]);
    }

    const zip = await fetch(`${home.url}/api/v1/recipes.zip`, {
        headers: { "X-Api-Key": home.key },
    });
    home.write("all.zip", Buffer.from(await zip.arrayBuffer()));
    assert.equal(
        (await home.run(["-T", "-sf", "all.zip"], "zip")).stdout.match(/\.json/g).length,
        readdirSync(home.path("site")).length,
    );

    home.write("www/index.json", "{}");
    for (const [cause, ...words] of [
        [/Unpack it/, "import", "all.zip", "--data", "data"],
        [/left as it is/, "export", "www", "--data", "data"],
        [/no data folder typo/, "export", "site", "--data", "typo"],
    ]) {
        assert.match((await home.run(["recipe", ...words])).stderr, cause);
    }
    assert.match(
        (await home.run(["recipe", "list", "garden", "pump", "--data", "data"])).stdout,
        /sleeve/,
    );

    const [sleeve, vase] = JSON.parse(home.read("site/index.json")).recipes;
    home.write(`site/${sleeve.file}`, home.read(`site/${vase.file}`));
    await far.ok("DELETE", "/recipes/1");
    assert.match(
        (await far.post("/recipes/fetch", { url: `${url}/site/` })).failures[0],
        /not the recipe that the index names/,
    );
    home.write(
        "site/index.json",
        '{"spinneretCollection": 1, "recipes": [{"id": "../data/spinneret"}]}',
    );
    await far.refused(502, /each with an id/, "POST", "/recipes/fetch", { url: `${url}/site/` });
});

test("a recipe's own code is used only by someone who has been shown it", async (t) => {
    const daemon = await Daemon.start(t);
    const { codeHash, start } = await daemon.post("/recipes/import", {
        file: { spinneretRecipe: 1, ...SLEEVE, start: "G28\nM502\n" },
    });
    assert.equal(start, "G28\nM502\n");
    await daemon.post("/recipes", { parent: 1, start: "G28\nM500\n" });
    await daemon.refused(409, /G-code of its own/, "POST", "/recipes/1/print");
    await daemon.refused(409, /G-code of its own/, "POST", "/recipes/2/print", { code: codeHash });
    assert.doesNotMatch(await gcodeOf(daemon, "/recipes/1/print", { code: "omit" }), /M502/);
    assert.match(await gcodeOf(daemon, "/recipes/1/print", { code: codeHash }), /\nM502\n/);
});

test("a recipe keeps its id however it is saved, and a damaged, altered or newer one is refused", async (t) => {
    const daemon = await Daemon.start(t);
    await daemon.post("/recipes", SLEEVE);
    const recipe = await daemon.get("/recipes/1/file");
    // Ids are shared, so the way to them must never change.
    assert.equal(recipe.id, "701c93efab1e70cf4284092d258046adf0434361");
    const send = (content) => ["POST", "/recipes/import", form({ file: ["r.json", content] })];
    const reordered = JSON.stringify(
        Object.fromEntries(Object.entries(recipe).reverse()),
        null,
        "\t",
    );
    assert.equal(
        (
            await daemon.ok(
                ...send(Buffer.from(`\ufeff${reordered.replaceAll("\n", "\r\n")}`, "utf16le")),
            )
        ).id,
        1,
    );

    const draft = { ...recipe, id: undefined };
    for (const [content, cause] of [
        [reordered.slice(0, 99), /r\.json: it is damaged/],
        [{ ...recipe, start: "M104 S300" }, /altered/],
        [{ ...recipe, spinneretRecipe: 2 }, /newer version/],
        [{ title: "A" }, /no recipe/],
        [{ ...draft, postProcess: "tidy" }, /unknown member "postProcess"/],
        [{ ...draft, start: "M502\r; harmless" }, /start must be text/],
        [{ ...draft, generator: "gear" }, /no generator "gear"/],
        [{ ...draft, settings: { length: 5 } }, /joint is longer/],
        [
            { ...draft, parameters: [{ setting: "half", min: 0, max: 1 }] },
            /"half" is no setting of pipe that takes a number/,
        ],
    ]) {
        await daemon.refused(
            422,
            cause,
            ...send(typeof content === "string" ? content : JSON.stringify(content)),
        );
    }
    assert.equal((await daemon.get("/recipes")).length, 1);
});
