// From the first sign-in to the first print, the overview, and what every screen shares.
import assert from "node:assert/strict";
import { test } from "node:test";

import {
    answer,
    button,
    DESK,
    drop,
    field,
    fill,
    goTo,
    inspect,
    onBothDevices,
    openPage,
    PASSWORD,
    REFUSALS,
    region,
    signIn,
} from "../../support/browser.js";
import { Daemon } from "../../support/daemon.js";
import { commandsOf, CONFIG, layeredGcode, sampleGcode, twoRings } from "../../support/gcode.js";
import { until } from "../../support/processes.js";

const VASE = "[20, 0]\n[28, 12]\n[14, 30]\n[14, 31]\n[24, 32]\n";
const HOSTILE = `<img src=x onerror=alert(1)>${"W".repeat(40)}`;

/** How many pixels of the chart have the nozzle's colour in the light theme. */
function countNozzlePixels() {
    const canvas = document.querySelector(".chart canvas");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((red, at) => at % 4 === 0 && red === 0xd9 && data[at + 1] === 0x77).length;
}

onBothDevices(
    "the guide leads a newcomer from the link to a first print",
    async ({ daemon, page }) => {
        const sim = await daemon.startSim("tty", "--speed", "40");
        await page.goto(daemon.link);
        await fill(page, { Name: "Ada", Password: PASSWORD });
        await inspect(page, "setup");
        await button(page, "Create account").click();
        await button(page, "Add your printer").waitFor();
        await inspect(page, "farm-empty");

        await button(page, "Add your printer").click();
        await field(page, "Port").selectOption("virtual");
        await field(page, "Port").selectOption({ label: "Another port…" });
        await fill(page, { Name: "Workshop", "Path or tcp://host:port": sim.port });
        await inspect(page, "add-printer");
        await answer(page, "Add");
        await region(page, "Your first print").getByText("Clear the bed first").waitFor();

        page.expected = /status of 422/;
        await drop(page, { "vase.data": "[20, 0]\n[-3, 9]", "pla.json": CONFIG });
        await button(page, "Remove pla.json").waitFor();
        await button(page, "Add to queue").click();
        await page.getByRole("alert").getByText("vase.data line 2: point 2").waitFor();
        await inspect(page, "new-job");
        await drop(page, { "vase.data": VASE });
        await page.getByText(`${VASE.length} B`).waitFor();
        await answer(page, "Add to queue");

        const card = page.getByRole("article", { name: "Workshop" });
        await card.getByText(/^[3-8]\d %/).waitFor();
        await card.getByText(/left, ends \d\d:\d\d/).waitFor();
        await button(card, "Pause").click();
        await region(page, "Needs attention").getByText("Paused").waitFor();
        assert.equal(await page.evaluate(() => document.activeElement.textContent), "Workshop");
        await until("the chart", async () => (await page.evaluate(countNozzlePixels)) > 20);
        await inspect(page, "farm-one");
        await button(card, "Resume").click();
        await button(card, "The bed is clear").click();
        await card.getByText("Ready for a job").waitFor();
        const isExtrusion = (command) => /^G1 X.* E/.test(command);
        assert.deepEqual(
            sim.executed().filter(isExtrusion),
            commandsOf(await daemon.get("/jobs/1/gcode")).filter(isExtrusion),
        );
        await region(page, "Your first print").waitFor({ state: "hidden" });

        page.expected = /status of 401/;
        await button(page, "Account").click();
        await inspect(page, "account");
        await button(page, "Sign out").click();
        await fill(page, { Name: "Ada", Password: "wrong" });
        await button(page, "Sign in").click();
        await page.getByRole("alert").getByText("password is wrong").waitFor();
        await inspect(page, "sign-in");
        await field(page, "Password").fill(PASSWORD);
        await page.keyboard.press("Enter");
        await card.waitFor();
    },
);

onBothDevices(
    "among a hundred printers, those that need a person come first",
    async ({ daemon, page, open }) => {
        const add = (number) =>
            daemon.addPrinter(`virtual?speed=${number === 40 ? 500 : 1}`, {
                name: `Printer ${number}`,
                material: "PLA",
                nozzle: 0.4,
            });
        const printers = await Promise.all(
            Array.from({ length: 100 }, (_, index) => add(index + 1)),
        );
        const idOf = (number) => printers[number - 1].split("/").at(-1);
        await daemon.awaitState(
            await daemon.addJob({ file: ["clip.gcode", sampleGcode(5)], printer: idOf(40) }),
            "done",
        );
        for (const number of [1, 2, 3, 5, 8, 8, 13]) {
            await daemon.addJob({
                file: ["rings.gcode", twoRings(number + 5)],
                printer: idOf(number),
            });
        }
        await daemon.post(`${printers[89]}/emergency-stop`);
        await open("");
        await region(page, "Needs attention").getByText("Printer 90").waitFor();
        assert.deepEqual(
            await region(page, "Needs attention")
                .getByRole("heading", { level: 3 })
                .allTextContents(),
            ["Printer 90", "Printer 40"],
        );
        assert.equal(await page.getByRole("article").count(), 100);
        await region(page, "Up next").getByText("Printer 8 is busy").waitFor();
        await inspect(page, "farm-hundred");
        await field(page, "Find a printer").fill("printing");
        await until("the search", async () => (await page.getByRole("article").count()) === 6);

        await button(page, "Emergency stop").click();
        await field(page.getByRole("dialog"), "Printer").selectOption(idOf(2));
        await inspect(page, "stop-one-of-many");
        await answer(page, "Stop now");
        await daemon.awaitState(printers[1], "error");
        assert.equal((await daemon.get(printers[0])).state, "printing");
    },
);

onBothDevices(
    "a lost connection is said and got over, and names stay text",
    async ({ daemon, page, open }) => {
        await daemon.addPrinter("virtual", { name: HOSTILE, material: HOSTILE });
        await daemon.addJob({
            file: ["a.gcode", `;MESH:<b>x</b>\n${sampleGcode(5)}`],
            name: HOSTILE,
            held: true,
        });
        await open("");
        await page.getByRole("heading", { name: HOSTILE }).waitFor();
        await region(page, "Up next").getByRole("link", { name: HOSTILE }).waitFor();
        assert.equal(await page.locator("img[src=x]").count(), 0);

        page.expected = REFUSALS;
        await daemon.process.stop();
        await page.getByRole("status").getByText("stale").waitFor();
        await inspect(page, "stale");
        await button(page, "Emergency stop").click();
        await button(page, "Stop now").click();
        await page
            .getByRole("alert")
            .getByText(/cannot be reached.*Cut the printer's power/)
            .waitFor();
        await answer(page, "Go back");
        await daemon.serve();
        await page.getByRole("status").waitFor({ state: "hidden" });
        await daemon.ok("PATCH", "/printers/1", { name: "Back again" });
        await page.getByRole("heading", { name: "Back again" }).waitFor();
    },
);

test("a server that has gone silent is noticed, and a revoked session ends", async (t) => {
    const daemon = await Daemon.start(t);
    const page = await openPage(t, DESK);
    page.expected = REFUSALS;
    await signIn(page, daemon, "operator");
    await page.goto(daemon.url);
    await page.getByRole("heading", { name: "Farm" }).waitFor();
    daemon.process.child.kill("SIGSTOP");
    await page.getByRole("status").getByText("stale").waitFor();
    daemon.process.child.kill("SIGCONT");
    await page.getByRole("status").waitFor({ state: "hidden" });
    await daemon.ok("DELETE", "/users/1");
    await page.getByRole("heading", { name: "Sign in" }).waitFor();
    await page.finish();
});

onBothDevices("a viewer sees all, and no control", async ({ daemon, page, open }) => {
    const printer = await daemon.addPrinter("virtual?speed=1000");
    await daemon.awaitState(await daemon.addJob({ file: ["done.gcode", sampleGcode(5)] }), "done");
    await daemon.post("/files", { file: layeredGcode(2), name: "kept.gcode" });
    await daemon.addJob({ file: ["wide.gcode", sampleGcode(5).replaceAll("Y50", "Y900")] });
    await daemon.addPrinter("virtual?speed=1");
    await daemon.awaitState(
        await daemon.addJob({ file: ["rings.gcode", twoRings(99)], printer: 2 }),
        "printing",
    );
    await open("", "viewer");
    const landmarks = {
        "": "Take the part off",
        [printer.slice(1)]: "Round trip",
        "printers/2": "2 objects",
        queue: "wide.gcode",
        library: "kept.gcode",
        history: "done.gcode",
        "jobs/2": "1 error",
        create: "needs the role operator",
        admin: "needs the role admin",
    };
    for (const [route, text] of Object.entries(landmarks)) {
        await goTo(page, route);
        await page.getByText(text).first().waitFor();
        const names = await page
            .getByRole("button")
            .evaluateAll((all) => all.map((each) => each.ariaLabel ?? each.textContent));
        const controls = names.filter(
            (name) => !/^(Account|Zoom|Reset the view|Feature type|Speed|Layer height)/.test(name),
        );
        assert.deepEqual(controls, [], route);
    }
    await goTo(page, "printers/2");
    await page.getByText("2 objects").waitFor();
    assert.equal(await field(page, "Command").count(), 0);
    await inspect(page, "printer-as-viewer");
});

onBothDevices(
    "no slip clears a second bed, or stops more than was chosen",
    async ({ daemon, page, open }) => {
        for (const name of ["Left", "Right"]) {
            await daemon.addPrinter("virtual?speed=1000", { name });
            await daemon.awaitState(
                await daemon.addJob({ file: ["a.gcode", sampleGcode(5)] }),
                "done",
            );
        }
        const third = await daemon.addPrinter("virtual", { name: "Third" });
        await open("");
        const box = await button(page, "The bed is clear").first().boundingBox();
        await page.mouse.click(box.x + 9, box.y + 9);
        await region(page, "Needs attention").getByText("Left").waitFor({ state: "hidden" });
        await page.mouse.click(box.x + 9, box.y + 9);

        await button(page, "New job").click();
        await button(page.getByRole("dialog"), "Emergency stop").click();
        await page.getByRole("heading", { name: "Stop at once?" }).waitFor();
        await field(page.getByRole("dialog"), "Printer").selectOption("3");
        await daemon.post(`${third}/disconnect`);
        await page.getByText("1 offline").waitFor();
        page.expected = /status of 409/;
        await button(page, "Stop now").click();
        await page.getByRole("alert").getByText("Third cannot be stopped").waitFor();
        const printers = await daemon.get("/printers");
        assert.deepEqual(
            printers.slice(0, 2).map(({ state, bedClear }) => [state, bedClear]),
            [
                ["idle", true],
                ["idle", false],
            ],
        );
    },
);

test("the emergency stop works by keyboard, and by no slip of it", async (t) => {
    const daemon = await Daemon.start(t);
    const printer = await daemon.addPrinter("virtual");
    const page = await openPage(t, DESK);
    await signIn(page, daemon);
    await page.goto(`${daemon.url}/#/history`);
    await page.getByText("No job has ended").waitFor();
    const press = async (...keys) => {
        for (const key of keys) {
            await page.keyboard.press(key);
        }
    };
    await press("Shift+Tab", "Shift+Tab", "Enter");
    await page.getByRole("heading", { name: "Stop Printer at once?" }).waitFor();
    await press("Enter");
    await page.getByRole("dialog").waitFor({ state: "hidden" });
    await button(page, "Emergency stop").dblclick();
    await press("Escape");
    await page.getByRole("dialog").waitFor({ state: "hidden" });
    assert.equal((await daemon.get(printer)).state, "idle");
    await press("Enter");
    await page.getByRole("dialog").waitFor();
    await press("Tab", "Enter");
    await daemon.awaitState(printer, "error");
    await page.finish();
});
