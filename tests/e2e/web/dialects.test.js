import assert from "node:assert/strict";

import { button, field, goTo, inspect, onBothDevices, region } from "../../support/browser.js";
import { faultyGcode, layeredGcode } from "../../support/gcode.js";
import { until } from "../../support/processes.js";

onBothDevices(
    "the page shows what a firmware does by itself, and what it cannot do",
    async ({ daemon, page, open }) => {
        const add = async (name, firmware, ...options) => {
            const sim = await daemon.startSim(
                name,
                "--firmware",
                firmware,
                "--speed",
                "100",
                ...options,
            );
            return { sim, path: await daemon.addPrinter(sim.port, { name }) };
        };
        const ender = await add("Ender", "creality-1.1.6", "--card");
        const prusa = await add("Prusa", "prusa-firmware");
        const mega = await add("Mega", "marlin-1.1.0");
        const s1 = await add("S1", "marlin-2.0", "--no-thermal-protection");
        ender.sim.control("card 3000");
        const change = faultyGcode("m25").replace("M25", "M600");
        await daemon.addJob({ file: ["change.gcode", change], printer: 2 });
        const tower = layeredGcode(4).replace(";LAYER:4", "@pause\n;LAYER:4");
        await daemon.awaitState(
            await daemon.addJob({ file: ["tower.gcode", tower], printer: 3 }),
            "paused",
        );
        mega.sim.child.kill("SIGUSR2");

        await open("");
        const card = (name) => page.getByRole("article", { name });
        await card("Ender").getByText("From the SD card").waitFor();
        await daemon.awaitState(ender.path, "printing");
        await button(card("Ender"), "The bed is clear").waitFor({ state: "hidden" });
        await card("Prusa").getByText("Only the printer's knob can answer").waitFor();
        assert.equal(
            await card("Prusa")
                .getByRole("button", { name: /Resume|Continue/ })
                .count(),
            0,
        );
        await button(card("Mega"), "Recover").waitFor();
        await card("S1").getByText("can start a fire").waitFor();
        await card("Ender").getByRole("link", { name: "A warning about its firmware" }).waitFor();
        await inspect(page, "firmware-farm");

        const { unsupported } = await daemon.awaitState(mega.path, "idle");
        await button(card("Mega"), "Recover").click();
        await page.getByRole("dialog").getByText(unsupported.descendInRecovery).waitFor();
        await inspect(page, "firmware-recover");
        await page.keyboard.press("Escape");

        await goTo(page, "printers/1");
        await region(page, "SD card print").getByRole("progressbar").waitFor();
        await page.getByText((await daemon.get(ender.path)).unsupported.babystep).waitFor();
        assert.ok(await button(page, "Babystep up 0.05 mm").isDisabled());
        assert.ok(await button(page, "Home X and Y").isDisabled());
        await page.getByText("inactivity shutdown").waitFor();
        await inspect(page, "firmware-card");

        await until("the job to end", async () => {
            prusa.sim.control("knob");
            return (await daemon.get(prusa.path)).job === null;
        });
        await goTo(page, "printers/4");
        await button(page, "Babystep down 0.05 mm").click();
        await page.getByText("-0.05 mm from this page").waitFor();
        assert.ok(s1.sim.executed().includes("M290 Z-0.05"));

        await goTo(page, "admin/printers/2");
        const dialect = field(page, "Firmware dialect");
        assert.match(await dialect.innerText(), /Auto: detected Prusa-Firmware/);
        await inspect(page, "firmware-settings");
        await dialect.selectOption("generic");
        await button(region(page, "Connection"), "Save").click();
        await until(
            "the dialect",
            async () => (await daemon.get(prusa.path)).dialect === "generic",
        );
    },
);
