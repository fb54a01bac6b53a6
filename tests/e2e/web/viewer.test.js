import assert from "node:assert/strict";
import { test } from "node:test";

import {
    button,
    DESK,
    drag,
    field,
    goTo,
    inspect,
    onBothDevices,
    openPage,
    signIn,
    untilInPage,
} from "../../support/browser.js";
import { Daemon } from "../../support/daemon.js";
import { twoRings } from "../../support/gcode.js";
import { until } from "../../support/processes.js";

/** A tower of full-circle arcs, with infill at another speed. */
function arcTower(layers) {
    const lines = ["G28", "M109 S200", "M83"];
    for (let layer = 1; layer <= layers; layer += 1) {
        lines.push(`;LAYER:${layer - 1}`, `G0 X120 Y100 Z${layer * 0.5} F6000`);
        lines.push(";TYPE:WALL-OUTER", "G2 I-20 E20 F1200", ";TYPE:FILL", "G1 X80 E6 F3000");
    }
    return lines.join("\n");
}

/** How many of the view's pixels are of each hue, and where the coloured ones lie. */
async function look(page) {
    await page.evaluate(
        () => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))),
    );
    const screenshot = await page.locator(".viewport canvas").screenshot();
    return page.evaluate(async (base64) => {
        const image = await createImageBitmap(
            new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]),
        );
        const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
        context.drawImage(image, 0, 0);
        const { data } = context.getImageData(0, 0, image.width, image.height);
        const seen = { teal: 0, amber: 0, violet: 0, place: 0 };
        for (let at = 0; at < data.length; at += 4) {
            const [red, green, blue] = data.subarray(at, at + 3);
            seen.teal += Number(green > red + 40 && green > blue);
            seen.amber += Number(red > blue + 40 && red > green);
            seen.violet += Number(blue > green + 40);
            seen.place += green > red + 40 ? at : 0;
        }
        return seen;
    }, screenshot.toString("base64"));
}

onBothDevices(
    "the viewer draws arcs, colours them, cuts layers and turns",
    async ({ daemon, page, open }) => {
        await daemon.awaitState(
            await daemon.addJob({ file: ["tower.gcode", arcTower(40)] }),
            "queued",
        );
        await open("jobs/1");
        await page.getByText("40 of 40 · Z 20.00").waitFor();
        const whole = await look(page);
        assert.ok(
            whole.teal > 10000 && whole.amber > 500 && whole.violet === 0,
            JSON.stringify(whole),
        );
        await inspect(page, "viewer");

        await button(page, "Speed").click();
        await page.getByText(/20\s+50 mm\/s/).waitFor();
        assert.ok((await look(page)).violet > whole.teal * 0.9);
        await button(page, "Layer height").click();
        await page.getByText(/0.5\s+0.5 mm/).waitFor();
        await button(page, "Feature type").click();
        await field(page, "Travel").check();
        assert.ok((await look(page)).violet > 50);
        await field(page, "Travel").uncheck();

        await field(page, "Top layer").fill("9");
        await page.getByText("10 of 40 · Z 5.00").waitFor();
        const low = await look(page);
        await field(page, "Bottom layer").fill("9");
        const ring = await look(page);
        await field(page, "Move").press("Home");
        await page.getByText("Line 61").waitFor();
        assert.ok(
            whole.teal > low.teal * 1.5 &&
                low.teal > ring.teal * 2 &&
                ring.teal > (await look(page)).teal * 10,
        );

        await field(page, "Top layer").fill("39");
        const canvas = page.locator(".viewport canvas");
        const moves = [
            () => drag(page, canvas, 40, 60),
            () => canvas.press("ArrowUp"),
            () => canvas.press("Shift+ArrowLeft"),
        ];
        for (const move of moves) {
            const before = await look(page);
            await move();
            await until(move.toString(), async () => (await look(page)).place !== before.place);
        }
        await button(page, "Reset the view").click();
        const far = await look(page);
        await button(page, "Zoom in").click();
        assert.ok((await look(page)).teal > far.teal * 1.1);
    },
);

onBothDevices("the viewer follows a running print", async ({ daemon, page, open }) => {
    await daemon.addPrinter("virtual?speed=20");
    const job = await daemon.addJob({ file: ["rings.gcode", twoRings(240)] });
    await open("jobs/1");
    await until("some layers", async () => (await field(page, "Top layer").inputValue()) > 12);
    await button(page, "Pause").click();
    const { line } = await daemon.awaitState(job, "paused");
    await until(
        "the same line",
        async () =>
            Math.abs(
                (await field(page, "Move").getAttribute("aria-valuetext")).replace(/\D/g, "") -
                    line,
            ) < 400,
    );
    await inspect(page, "viewer-live");
    await field(page, "Follow the print").uncheck();
    await page.getByText("240 of 240").waitFor();
});

test("without WebGL, the server's thumbnails are shown, and three.js is not loaded", async (t) => {
    const daemon = await Daemon.start(t);
    await daemon.awaitState(await daemon.addJob({ file: ["tower.gcode", arcTower(40)] }), "queued");
    const page = await openPage(t, DESK, ["--disable-3d-apis"]);
    page.on("request", (request) => assert.doesNotMatch(request.url(), /engine/));
    await signIn(page, daemon);
    await page.goto(daemon.url);
    for (const route of ["jobs/1", "create"]) {
        await goTo(page, route);
        await page
            .getByRole("heading", { name: route === "create" ? "Shape" : "Details" })
            .waitFor();
        await untilInPage(
            page,
            () => document.querySelector(".viewport img")?.naturalWidth === 512,
        );
        await inspect(page, `no-webgl-${route.split("/")[0]}`);
    }
    await page.finish();
});
