// From a dropped resin job to its light-off delays.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import {
    button,
    drop,
    field,
    fill,
    inspect,
    onBothDevices,
    region,
} from "../../support/browser.js";
import { CUP, gooOf } from "../../support/resin.js";

onBothDevices(
    "a dropped resin job shows its light-off delays and cups, and is downloaded",
    async ({ daemon, page, open }) => {
        const { bytes, waits } = gooOf(CUP);
        await open("queue");
        await page.getByRole("heading", { name: "Queue" }).waitFor();
        await drop(page, { "cup.goo": bytes });
        await region(page, "cup.goo").getByText("Time saved").waitFor();
        await region(page, "Suction cups").getByText("Layers 2 to 11").waitFor();
        const map = page.waitForResponse(/map\?layer=11/);
        await field(page, "Layer").fill("11");
        assert.equal((await map).status(), 200);
        await inspect(page, "resin");

        await fill(page, { "Longest rest (s)": 12 });
        await button(page, "Recalculate").click();
        await page
            .getByRole("img", { name: "Light-off delay of each layer" })
            .getByText("12 s")
            .waitFor();
        const saved = page.waitForEvent("download");
        await button(page, "GOO").click();
        assert.equal(readFileSync(await (await saved).path()).readFloatBE(waits[0]), 12);
        assert.deepEqual(await daemon.get("/jobs"), []);
    },
);
