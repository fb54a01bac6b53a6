import assert from "node:assert/strict";
import { test } from "node:test";

import { DESK, inspect, openPage, PHONE } from "../support/browser.js";
import { Daemon } from "../support/daemon.js";
import {
    commandsOf,
    CONFIG,
    isCooled,
    layeredGcode,
    sampleGcode,
    twoRings,
} from "../support/gcode.js";
import { until } from "../support/processes.js";

const VASE = "[20, 0]\n[28, 12]\n[14, 30]\n[14, 31]\n[24, 32]\n";

function button(scope, name) {
    return scope.getByRole("button", { name, exact: true });
}

async function enterAccount(page, submit, password = "correct horse") {
    await page.getByLabel("Name").fill("Ada");
    await page.getByLabel("Password").fill(password);
    await button(page, submit).click();
}

async function openDashboard(t, daemon, device) {
    const page = await openPage(t, device);
    await page.goto(daemon.link);
    await enterAccount(page, "Create account");
    await page.getByRole("heading", { name: "Printers" }).waitFor();
    return page;
}

/** Drops files on the page, as from a file manager. */
async function drop(page, files) {
    await page.evaluate((entries) => {
        const dataTransfer = new DataTransfer();
        for (const [name, content] of entries) {
            dataTransfer.items.add(new File([content], name));
        }
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, Object.entries(files));
    await button(page, `Remove ${Object.keys(files).at(-1)}`).waitFor();
}

/** How many pixels of the chart have the nozzle's colour in the light theme. */
function countNozzlePixels() {
    const canvas = document.querySelector(".chart canvas");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((red, at) => at % 4 === 0 && red === 0xd9 && data[at + 1] === 0x77).length;
}

test("a newcomer does the whole job through the page", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty", "--speed", "40");
    const page = await openPage(t, DESK);
    await page.goto(daemon.link);
    await page.getByRole("heading", { name: "Create the first admin" }).waitFor();
    await inspect(page, "setup");
    await enterAccount(page, "Create account");

    await button(page, "Add printer").click();
    await page.getByLabel("Name").fill("Workshop");
    await page.getByRole("combobox", { name: "Port" }).selectOption("virtual");
    await page.getByRole("combobox", { name: "Port" }).selectOption({ label: "Another port…" });
    await page.getByLabel("Path or").fill(sim.port);
    await inspect(page, "add-printer");
    await button(page, "Add").click();
    const card = page.getByRole("article", { name: "Workshop" });
    await card.getByText("Idle").waitFor();

    await drop(page, { "vase.data": "[20, 0]\n[-3, 9]", "pla.json": CONFIG });
    await button(page, "Add to queue").click();
    await page.getByRole("alert").getByText("vase.data line 2: point 2").waitFor();
    await inspect(page, "bad-profile");
    await drop(page, { "vase.data": VASE });
    await button(page, "Add to queue").click();
    await card.getByText("210.0 °C").waitFor();

    const file = {
        name: "next.gcode",
        mimeType: "text/plain",
        buffer: Buffer.from(sampleGcode(9000)),
    };
    await page.locator("input[type=file]").setInputFiles(file);
    await button(page, "Add to queue").click();
    await page.getByRole("region", { name: "Queue" }).getByText("Workshop is busy").waitFor();
    await card.getByText(/^[3-8]\d %/).waitFor();
    assert.ok((await page.evaluate(countNozzlePixels)) > 50);
    await inspect(page, "printing");

    await button(card, "Pause").click();
    await card.getByText("Paused").waitFor();
    await button(card, "Resume").click();
    await page.getByRole("region", { name: "Finished" }).getByText("Done").waitFor();
    const isBead = (command) => /^G1 X.* E/.test(command);
    const gcode = await daemon.get("/jobs/1/gcode");
    assert.deepEqual(sim.executed().filter(isBead), commandsOf(gcode).filter(isBead));
    await inspect(page, "clear-the-bed");

    await button(card, "The bed is clear").click();
    await card.getByText("next.gcode").waitFor();
    await button(card, "Cancel print").click();
    await button(page, "Cancel it").click();
    await page.getByRole("region", { name: "Finished" }).getByText("Cancelled").waitFor();
    await daemon.awaitState("/printers/1", "idle");
    await card.getByText("off").first().waitFor();
    assert.ok(isCooled(sim));

    await button(page, "Sign out").click();
    await enterAccount(page, "Sign in", "wrong");
    await page.getByRole("alert").getByText("password is wrong").waitFor();
    await enterAccount(page, "Sign in");
    await card.waitFor();
});

test("the page fits a phone, shows names as text, and outlives a restart", async (t) => {
    const daemon = await Daemon.start(t, "--demo");
    const page = await openDashboard(t, daemon, PHONE);
    const name = `<img src=x onerror=alert(1)>${"W".repeat(40)}`;
    await daemon.post("/printers", { name, port: daemon.path("tty"), bed: [200, 200, 200] });
    await page.getByRole("heading", { name }).waitFor();
    await page.getByRole("alert").getByText("tty does not exist").waitFor();
    await drop(page, { "vase.data": VASE, "pla.json": CONFIG });
    await page.getByText("205.0 °C").waitFor();
    await inspect(page, "phone");

    await daemon.process.stop();
    await page.getByRole("status").getByText("out of date").waitFor();
    await daemon.serve("--demo");
    await page.getByRole("status").waitFor({ state: "hidden" });
    await button(page, "Emergency stop").tap();
    await inspect(page, "phone-confirm");
    await button(page, "Stop now").tap();
    await daemon.awaitState("/printers/1", "error");
});

test("the page shows a question, a warning and an alarm, and guides a recovery", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim(
        "tty",
        "--speed",
        "30",
        "--host-actions",
        "--no-thermal-protection",
    );
    await daemon.addPrinter(sim.port);
    const page = await openDashboard(t, daemon, DESK);
    const job = await daemon.addJob({ file: ["tower.gcode", layeredGcode(300)] });
    await page.getByText("no thermal protection").waitFor();
    await page.getByText(/^[2-5]\d %/).waitFor();

    sim.child.kill("SIGHUP");
    await page.getByText("Nozzle Parked").waitFor();
    await inspect(page, "question");
    await button(page, "Continue").click();
    await button(page, "PurgeMore").waitFor();
    await button(page, "Continue").click();
    await daemon.awaitState(job, "printing");

    sim.child.kill("SIGUSR2");
    await page.getByRole("alert").getByText("board was reset").waitFor();
    await inspect(page, "interrupted");
    await button(page, "Recover").click();
    await page.getByLabel(/^Layer/).fill("10");
    await page.getByText("starts at 10 mm").waitFor();
    await inspect(page, "recover");
    await button(page, "Heat up and go on").click();
    await daemon.awaitState(job, "done");
    assert.ok(sim.executed().includes("G28 X Y R0"));

    await button(page, "Clear alarms").click();
    await page.getByText("board was reset").waitFor({ state: "hidden" });
});

test("jobs show their pictures and errors, and an object can be left out", async (t) => {
    const daemon = await Daemon.start(t);
    await daemon.addPrinter("virtual?speed=10", { material: "PLA" });
    const page = await openDashboard(t, daemon, DESK);
    await drop(page, { "rings.gcode": twoRings(8) });
    await page.getByLabel("Post-processing").fill("pause z=2");
    await button(page, "Add to queue").click();
    await button(page, "Resume").waitFor();
    await daemon.addJob({
        file: ["klipper.gcode", "; filament_type = ABS\nPRINT_START\nG1 X50 Y9 Z1 E1\n"],
    });
    await page.getByText("2 errors, 1 warning").waitFor();

    await page.getByText("2 objects").click();
    await button(page.getByRole("listitem", { name: "left" }), "Leave out").click();
    await button(page, "Leave it out").click();
    await page.getByText("1 of 2 objects").waitFor();
    const countPictures = () =>
        [...document.querySelectorAll(".thumbnail")].filter((image) => image.naturalWidth === 512)
            .length;
    await until("both pictures", async () => (await page.evaluate(countPictures)) === 2);
    await inspect(page, "objects");
    await page.setViewportSize(PHONE.viewport);
    await inspect(page, "objects-phone");
});
