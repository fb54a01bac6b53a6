// The queue, the library and the history.
import assert from "node:assert/strict";
import { test } from "node:test";

import {
    answer,
    button,
    DESK,
    drag,
    drop,
    field,
    fill,
    goTo,
    inspect,
    onBothDevices,
    openPage,
    region,
    signIn,
    untilInPage,
} from "../../support/browser.js";
import { Daemon } from "../../support/daemon.js";
import { layeredGcode, sampleGcode, twoRings } from "../../support/gcode.js";
import { until } from "../../support/processes.js";

test("a job moves to a row that has only just appeared", async (t) => {
    const daemon = await Daemon.start(t);
    const page = await openPage(t, DESK);
    await daemon.awaitState(await daemon.addJob({ file: ["a.gcode", twoRings(3)] }), "queued");
    await signIn(page, daemon);
    await page.goto(`${daemon.url}/#/queue`);
    await page.getByRole("button", { name: "Move a.gcode" }).waitFor();
    await page.evaluate(() => {
        const list = document.querySelector(".rows");
        new MutationObserver((_, observer) => {
            observer.disconnect();
            list.querySelector(".grip").dispatchEvent(new KeyboardEvent("keydown", { key: "End" }));
        }).observe(list, { childList: true });
    });
    await daemon.addJob({ file: ["b.gcode", twoRings(3)] });
    await page.getByText("a.gcode is now number 2.").waitFor({ state: "attached" });
    assert.equal((await daemon.get("/queue")).jobs[0].name, "b.gcode");
});

onBothDevices(
    "the queue is filled, reordered, changed and overridden",
    async ({ daemon, page, open }) => {
        const printer = await daemon.addPrinter("virtual", { inService: false });
        await open("queue");
        await page.getByText("Nothing is waiting").waitFor();
        await inspect(page, "queue-empty");
        await drop(page, {
            "a.gcode": twoRings(9),
            "b.gcode": twoRings(20),
            "c.gcode": layeredGcode(3),
        });
        await button(page, "Remove c.gcode").waitFor();
        await answer(page, "Add to queue");
        const hasOrder = (letters) =>
            until(letters, async () => {
                const stored = (await daemon.get("/queue")).jobs
                    .map(({ name }) => name[0])
                    .join("");
                const shown = (await page.locator(".rows .name").allTextContents())
                    .map((name) => name[0])
                    .join("");
                return stored === letters && shown === letters;
            });
        await hasOrder("abc");
        await daemon.awaitState("/jobs/3", "queued");

        const grip = (name) => page.getByRole("button", { name: `Move ${name}.gcode` });
        await grip("a").press("ArrowDown");
        await hasOrder("bac");
        await page.keyboard.press("ArrowDown");
        await hasOrder("bca");
        await page.keyboard.press("Home");
        await hasOrder("abc");
        const rowHeight = (await page.getByRole("listitem", { name: "b.gcode" }).boundingBox())
            .height;
        await drag(page, grip("c"), 0, -1.3 * rowHeight);
        await hasOrder("acb");

        await button(page, "Change b.gcode").click();
        await fill(page, { Priority: 5000 });
        await button(page, "Save").click();
        await page.getByRole("alert").getByText("priority must be").waitFor();
        await fill(page, { Priority: 5 });
        await answer(page, "Save");
        await button(page, "Print a.gcode again").click();
        await fill(page, { Copies: 2 });
        await answer(page, "Add to queue");
        await button(page, "Cancel c.gcode").click();
        await answer(page, "Cancel it");
        await hasOrder("baaa");
        for (const id of [1, 4, 5]) {
            await daemon.ok("PATCH", `/jobs/${id}`, { held: true });
        }
        await button(page, "Hold b.gcode").click();
        await button(page, "Release b.gcode").waitFor();

        await daemon.ok("PATCH", printer, { inService: true });
        const wide = await daemon.addJob({
            file: ["wide.gcode", twoRings(3).replaceAll(" Y", " Y9")],
        });
        await button(page, "Print anyway").waitFor();
        await untilInPage(
            page,
            () => [...document.images].filter((image) => image.naturalWidth === 512).length >= 3,
        );
        await inspect(page, "queue");
        await button(page, "Print anyway").click();
        await answer(page, "Print it");
        await daemon.awaitState(wide, "printing");
    },
);

onBothDevices("files are kept, found, moved and printed", async ({ daemon, page, open }) => {
    await open("library");
    await page.getByText("Nothing here yet").waitFor();
    await inspect(page, "library-empty");
    await button(page, "New folder").click();
    await fill(page, { Name: "Öl & #1?" });
    await answer(page, "Create");

    page.expected = /status of 422/;
    const held = {};
    await page.route(
        "**/files",
        (route) => new Promise((resolve) => (held.go = resolve)).then(() => route.continue()),
        { times: 1 },
    );
    await drop(page, {
        "rings.gcode": twoRings(12),
        "empty.gcode": "",
        "tower.gcode": layeredGcode(3),
    });
    await page.getByRole("progressbar", { name: "Uploading rings.gcode" }).waitFor();
    (await until("the request", () => held.go))();
    await page.getByRole("alert").getByText("empty.gcode").waitFor();
    await untilInPage(
        page,
        () => [...document.images].filter((image) => image.naturalWidth === 512).length === 2,
    );
    await inspect(page, "library");
    await drop(page, { "tower.gcode": layeredGcode(4) });
    await answer(page, "Replace");

    await button(page, "Rename tower.gcode").click();
    await fill(page, { Name: "mast.gcode", Folder: "Öl & #1?" });
    await answer(page, "Save");
    await field(page, "Search the library").fill("MAST");
    await page.getByText("Öl & #1?/mast.gcode").waitFor();
    await field(page, "Search the library").fill("");
    await page.getByRole("link", { name: "Öl & #1?" }).click();
    await button(page, "Print mast.gcode").click();
    await fill(page, { Copies: 3 });
    await page.getByText("More options").click();
    await inspect(page, "print-dialog");
    await answer(page, "Add to queue");
    assert.equal((await daemon.get("/queue")).total, 3);
    await daemon.awaitState("/jobs/1", "queued");
    assert.equal(await daemon.get("/jobs/1/gcode"), layeredGcode(4));
    await button(page, "Delete mast.gcode").click();
    await answer(page, "Delete it");
    await page.getByText("Nothing here yet").waitFor();
});

onBothDevices("the history adds up, and prints a job again", async ({ daemon, page, open }) => {
    await open("history");
    await page.getByText("No job has ended yet").waitFor();
    await inspect(page, "history-empty");
    for (const [name, layers] of [
        ["Left", 30],
        ["Right", 90],
    ]) {
        await daemon.addPrinter("virtual?speed=100", { name });
        await daemon.awaitState(
            await daemon.addJob({ file: [`rings-${layers}.gcode`, twoRings(layers)] }),
            "done",
        );
    }
    await daemon.post(`${await daemon.addJob({ file: ["never.gcode", sampleGcode(5)] })}/cancel`);
    await region(page, "Statistics").getByText("67 %").waitFor();
    await inspect(page, "history");
    await field(page, "Printer").selectOption({ label: "Left" });
    await region(page, "Statistics").getByText("100 %").waitFor();
    const [download] = await Promise.all([
        page.waitForEvent("download"),
        page.getByRole("link", { name: "CSV" }).click(),
    ]);
    assert.match(download.url(), /history\.csv\?printer=1$/);

    await button(page, "Print rings-30.gcode again").click();
    await answer(page, "Add to queue");
    assert.equal((await daemon.get("/jobs/4")).printer, 1);
    await goTo(page, "jobs/3");
    await button(page, "Delete").click();
    await button(page, "Delete it").click();
    await region(page, "Statistics").getByText("100 %").waitFor();
});
