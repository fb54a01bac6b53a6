import assert from "node:assert/strict";

import {
    answer,
    button,
    field,
    fill,
    inspect,
    onBothDevices,
    region,
    untilInPage,
} from "../../support/browser.js";
import { isCooled, layeredGcode, twoRings } from "../../support/gcode.js";
import { startCamera } from "../../support/peers.js";
import { until } from "../../support/processes.js";

onBothDevices(
    "a printer is heated, moved, tuned and talked to",
    async ({ t, daemon, page, open }) => {
        const sim = await daemon.startSim("tty", "--speed", "100", "--mesh");
        const printer = await daemon.addPrinter(sim.port, { name: "Workshop", maxNozzleTemp: 240 });
        const camera = await startCamera(t);
        await daemon.ok("PATCH", `${printer}/camera`, { url: `${camera.url}/snapshot` });
        await open("printers/1");
        const ran = (command) => until(command, () => sim.executed().includes(command));
        const pressFor = async (name, command) => {
            await button(page, name).click();
            await ran(command);
        };

        await button(page, "ABS 245/100").click();
        await page.getByRole("alert").getByText("limit of 240 °C").waitFor();
        assert.ok(await button(page, "Extrude 10 mm").isDisabled());
        await pressFor("PLA 205/60", "M104 T0 S205");
        await pressFor("Extrude 10 mm", "G1 E10 F180");
        await pressFor("Home X and Y", "G28 X Y");
        await button(page, "1 mm").click();
        await pressFor("Move X +1 mm", "G1 X1 F3000");
        assert.ok(await button(page, "Babystep down 0.05 mm").isDisabled());
        await region(page, "Tune").getByText("cannot babystep").waitFor();
        await pressFor("Motors off", "M84");
        await pressFor("Fan up 10 %", "M106 S26");
        await pressFor("Speed up 10 %", "M220 S110");
        await pressFor("Flow down 1 %", "M221 S99");
        await pressFor("Reset to 100 %", "M221 S100");
        await button(page, "Other…").click();
        await fill(page, { "Bed (°C)": 45 });
        await answer(page, "Set");
        await ran("M140 S45");

        const log = page.getByRole("log");
        await field(page, "Command").fill("M118 <b>hello</b>");
        await page.keyboard.press("Enter");
        await log.getByText("<b>hello</b>", { exact: true }).waitFor();
        await page.keyboard.press("ArrowUp");
        assert.equal(await field(page, "Command").inputValue(), "M118 <b>hello</b>");
        await field(page, "Show").selectOption("errors");
        await log.getByText("<b>hello</b>", { exact: true }).waitFor({ state: "hidden" });
        await log.getByText('Unknown command: "M290 Z0"').waitFor();
        await field(page, "Show").selectOption("all");
        await field(page, "Filter").fill("t:205");
        await log.getByText("T:205.00").first().waitFor();
        await field(page, "Show").selectOption("commands");
        await field(page, "Filter").fill("");

        await button(page, "Read the mesh").click();
        await page.getByText("a range of 0.222 mm").waitFor();
        assert.equal(await region(page, "Bed mesh").getByRole("cell").last().textContent(), "0.15");
        await untilInPage(page, () => document.querySelector(".camera img")?.naturalWidth === 321);
        await region(page, "Connection").getByText("Round trip").waitFor();
        await inspect(page, "printer-idle");

        await button(page, "Material and service").click();
        await fill(page, { "Material loaded": "PETG" });
        await answer(page, "Save");
        assert.equal((await daemon.get(printer)).material, "PETG");
        await button(page, "Disconnect").click();
        await button(page, "Connect").waitFor();
        assert.ok(isCooled(sim));
        await inspect(page, "printer-offline");
    },
);

onBothDevices(
    "an object is cancelled by a click on it, and a print is cancelled",
    async ({ daemon, page, open }) => {
        await daemon.addPrinter("virtual?speed=20", { name: "Workshop" });
        const job = await daemon.addJob({ file: ["rings.gcode", twoRings(200)] });
        await open("printers/1");
        await button(page, "Cancel object left").click();
        await answer(page, "Cancel object");
        await page.getByText("1 of 2 objects").waitFor();
        assert.deepEqual(
            (await daemon.get(job)).analysis.objects.map(({ cancelled }) => cancelled),
            [true, false],
        );
        assert.ok(await button(page, "Home Z").isDisabled());
        await button(page, "Cool down").click();
        await page.getByRole("heading", { name: "in the middle of a job" }).waitFor();
        await answer(page, "Go back");
        await inspect(page, "printer-printing");
        await button(page, "Cancel print").click();
        await answer(page, "Cancel it");
        await daemon.awaitState(job, "cancelled");
    },
);

onBothDevices(
    "a firmware's question is answered, and a recovery is guided",
    async ({ daemon, page, open }) => {
        const sim = await daemon.startSim(
            "tty",
            "--speed",
            "30",
            "--host-actions",
            "--no-thermal-protection",
        );
        await daemon.addPrinter(sim.port);
        await open("printers/1");
        await page.getByText("no thermal protection").waitFor();
        await button(page, "Read the mesh").click();
        await page.getByText("has no bed levelling").waitFor();
        const job = await daemon.addJob({ file: ["tower.gcode", layeredGcode(600)] });
        await page
            .getByText(/^[1-4]\d %/)
            .first()
            .waitFor();
        await until("some layers", () => sim.executed().length > 700);

        sim.child.kill("SIGHUP");
        await page.getByRole("alert").getByText("Nozzle Parked").waitFor();
        await inspect(page, "printer-question");
        await button(page, "Continue").click();
        await button(page, "PurgeMore").waitFor();
        await button(page, "Continue").click();
        await daemon.awaitState(job, "printing");

        sim.child.kill("SIGUSR2");
        await page.getByRole("alert").getByText("board was reset").waitFor();
        await inspect(page, "printer-interrupted");
        await button(page, "Recover").click();
        await page.getByLabel(/^Resume from layer/).fill("10");
        await page.getByText("starts at 10 mm").waitFor();
        await inspect(page, "recover");
        await answer(page, "Heat up and resume");
        await daemon.awaitState(job, "done");
        assert.ok(sim.executed().includes("G28 X Y R0"));
        await button(page, "Clear alarms").click();
        await page.getByText("board was reset").waitFor({ state: "hidden" });
    },
);
