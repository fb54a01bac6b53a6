// The vase studio, and the generators' forms.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import {
    answer,
    button,
    DESK,
    drag,
    drop,
    field,
    fill,
    inspect,
    onBothDevices,
    openPage,
    region,
    signIn,
} from "../../support/browser.js";
import { Daemon } from "../../support/daemon.js";
import { commandsOf, CONFIG, PROFILE } from "../../support/gcode.js";
import { until } from "../../support/processes.js";

async function download(page, what) {
    const [saved] = await Promise.all([
        page.waitForEvent("download"),
        button(page, `Download the ${what}`).click(),
    ]);
    return readFileSync(await saved.path(), "utf8");
}

async function gramsOf(page) {
    return parseFloat(await page.getByText(/^[\d.]+ g$/).textContent());
}

onBothDevices("a vase is drawn, undone, downloaded and printed", async ({ daemon, page, open }) => {
    await open("create");
    const first = await gramsOf(page);
    await inspect(page, "studio");
    const point = (number) => page.getByRole("button", { name: `Point ${number}:` });
    await drag(page, point(3), 60, 0);
    await until("more filament", async () => (await gramsOf(page)) > first * 1.1);
    await button(page, "Undo").click();
    await until("the first shape", async () => (await gramsOf(page)) === first);
    assert.ok(await button(page, "Undo").isDisabled(), "a drag is one step");

    await point(5).press("Shift+ArrowUp");
    await button(page, "Point 5: radius 21, height 120.1").waitFor();
    await button(page, "Add a point above").click();
    await field(page, "Smooth").uncheck();
    for (const [label, value] of [
        ["Height of the point", "123"],
        ["Radius of the point", "45"],
        ["Speed (mm/min), row 1", "1500"],
    ]) {
        await field(page, label).fill(value);
        await page.keyboard.press("Enter");
    }
    await page.getByText("from z = 120.1 to 123 is too shallow").waitFor();
    assert.equal(await page.locator(".plot-trouble").count(), 5);
    await page.getByRole("button", { name: "Fan 255 from" }).press("ArrowLeft");
    await field(page, "Layer height (mm)").fill("9");
    await page.locator("[aria-invalid=true] + p").getByText("out of range").waitFor();
    assert.ok(await button(page, "Print").isDisabled());
    await field(page, "Layer height (mm)").fill("0,3");
    await page.getByText("too shallow to print well:").waitFor();
    await inspect(page, "studio-trouble");

    daemon.write("vase.data", await download(page, "profile"));
    daemon.write("vase.json", await download(page, "config"));
    assert.deepEqual(JSON.parse(daemon.read("vase.json")).fanSpeeds, [180, 245]);
    const gcode = await download(page, "G-code");
    assert.equal((await daemon.run(["spin", "-p", "vase.data", "-c", "vase.json"])).stdout, gcode);
    await page.reload();
    await button(page, "Print").click();
    await answer(page, "Add to queue");
    const { analysis } = await daemon.awaitState("/jobs/1", "queued");
    assert.deepEqual(commandsOf(await daemon.get("/jobs/1/gcode")), commandsOf(gcode));
    await page.getByText(`${(analysis.filamentMm / 1000).toFixed(1)} m`, { exact: true }).waitFor();

    const sheet = Array.from({ length: 500 }, (_, row) =>
        `${(30 + 5 * Math.sin(row / 40)).toFixed(3)};${row / 5}`.replaceAll(".", ","),
    );
    await drop(page, {
        "wave.csv": Buffer.from(`\ufeffr;z\r\n${sheet.join("\r\n")}`, "utf16le"),
        "pla.json": CONFIG.replace("bedTemp", "bedTmep"),
    });
    await page.getByText("Did you mean bedTemp?").waitFor();
    await button(page, "Point 100: radius 29.54, height 99.8").waitFor();
    assert.equal(await field(page, "Nozzle temperature (°C)").inputValue(), "210");
});

onBothDevices(
    "a generator's form searches, blames a field, previews and prints",
    async ({ daemon, page, open }) => {
        await open("create/spin");
        await page.getByText("No preview yet").waitFor();
        await inspect(page, "form-empty");
        await drop(page, { "cup.data": PROFILE });
        await field(page, "Top layer").waitFor();
        await field(page, "Find a setting").fill("corners");
        assert.equal(await region(page, "Settings").getByRole("textbox").count(), 1);
        page.expected = /status of 422/;
        await fill(page, { Sides: 2 });
        await page.locator("[aria-invalid=true] + p").getByText("sides is 2").waitFor();
        await fill(page, { Sides: 6 });
        await page.locator("[aria-invalid=true]").waitFor({ state: "hidden" });
        await inspect(page, "form");
        await button(page, "Print").click();
        await answer(page, "Add to queue");
        assert.equal((await daemon.awaitState("/jobs/1", "queued")).name, "cup");
        assert.match(await daemon.get("/jobs/1/gcode"), /; sides = 6\n/);
    },
);

test("a generator that the page has never heard of gets its form", async (t) => {
    const daemon = await Daemon.start(t);
    const page = await openPage(t, DESK);
    const row = {
        unit: "",
        min: 0,
        max: 0,
        help: "Some help",
        title: null,
        group: "Gear",
        choices: [],
    };
    const settings = [
        { ...row, name: "toothCount", type: "integer", default: "12", max: 99 },
        { ...row, name: "hollow", type: "boolean", default: "false" },
        {
            ...row,
            name: "toothForm",
            type: "choice",
            default: "round",
            choices: ["round", "sharp"],
        },
    ];
    await page.routeWebSocket(/ws$/, (socket) => {
        socket.connectToServer().onMessage((text) => {
            const message = JSON.parse(text);
            if (Array.isArray(message.result?.[0]?.settings)) {
                message.result.push({ name: "gear", input: "", settings });
            }
            socket.send(JSON.stringify(message));
        });
    });
    page.expected = /status of 422/;
    await signIn(page, daemon);
    await page.goto(`${daemon.url}/#/create`);
    await page.getByRole("link", { name: "Gear" }).click();
    const sent = page.waitForRequest((request) =>
        request.postData()?.includes('{"toothCount":"30","hollow":"true","toothForm":"sharp"}'),
    );
    await fill(page, { "Tooth count": 30 });
    await field(page, "Hollow").selectOption("true");
    await field(page, "Tooth form").selectOption("sharp");
    await sent;
    await page.finish();
});

onBothDevices(
    "each vase of the gallery opens, and a hole's model is downloaded",
    async ({ daemon, page, open }) => {
        await open("create");
        for (const { name, profile, settings } of await daemon.get("/gallery")) {
            await page.getByRole("button", { name: name.replace("-", " ") }).click();
            const { grams } = await daemon.post("/preview", { profile, settings });
            await page.getByText(`${grams.toFixed(1)} g`, { exact: true }).waitFor();
        }
        assert.equal(await field(page, "Twist (°)").inputValue(), "120");
        await inspect(page, "studio-gallery");
        await page.getByRole("link", { name: "Hole" }).click();
        await field(page, "Screw").selectOption("M3");
        await page.getByText("4.2607 mm").waitFor();
        assert.match(await download(page, "SCAD"), /d = 4.2607/);
        await field(page, "Top layer").waitFor();
        await inspect(page, "form-hole");
    },
);

onBothDevices(
    "a recipe is saved, revised, imported, and printed only with code that was accepted",
    async ({ daemon, page, open }) => {
        await open("create/recipes");
        await page.getByText("No recipe yet").waitFor();
        await inspect(page, "recipes-empty");
        await page.getByRole("link", { name: "Pipe" }).click();
        await fill(page, { "Length (mm)": 20 });
        await drop(page, { "start.gcode": "G28\nM117 <b>Mine</b>" });
        await button(page, "Remove the start G-code").waitFor();
        await button(page, "Save as recipe").click();
        await button(page, "Add a parameter").click();
        await button(page, "Add a product").click();
        await field(page, "Setting").selectOption("radius");
        await fill(page, {
            Title: "Sleeve",
            Label: "Hose radius",
            Minimum: 8,
            Maximum: 30,
            Product: "AquaMax",
        });
        await inspect(page, "recipe-save");
        await answer(page, "Save");

        await page.getByText("M117 <b>Mine</b>").waitFor();
        await fill(page, { "Hose radius (mm)": 31 });
        await page.getByRole("alert").getByText("from 8 to 30").waitFor();
        await fill(page, { "Hose radius (mm)": 12 });
        for (const accepted of [false, true]) {
            await field(page, "I have read it. Use it").setChecked(accepted);
            await button(page, "Print").click();
            await answer(page, "Add to queue");
            const job = `/jobs/${accepted ? 2 : 1}`;
            await daemon.awaitState(job, "queued");
            const gcode = await daemon.get(`${job}/gcode`);
            assert.deepEqual(
                [gcode.includes("; radius = 12\n"), gcode.includes("Mine")],
                [true, accepted],
            );
        }
        await button(page, "Save a new version").click();
        await field(page, "Setting").getByText("Overlap").waitFor({ state: "attached" });
        await answer(page, "Save");
        await region(page, "Version 2")
            .getByRole("row", { name: "settings.radius – 12" })
            .waitFor();
        assert.equal((await daemon.get("/recipes/2")).parameters[0].setting, "radius");
        await field(page, "Top layer").waitFor();
        await inspect(page, "recipe");

        await page.getByRole("link", { name: "Recipes" }).click();
        await field(page, "Search the recipes").fill("cup");
        await drop(page, {
            "cup.json": JSON.stringify({
                spinneretRecipe: 1,
                title: "Cup",
                generator: "spin",
                profile: PROFILE,
            }),
        });
        await page.getByRole("link", { name: "Cup" }).waitFor();
        await field(page, "Search the recipes").fill("");
        await page.getByText("has a newer one").waitFor();
        await inspect(page, "recipes");
    },
);
