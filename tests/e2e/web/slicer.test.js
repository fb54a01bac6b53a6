// From a dropped model to a print.
import assert from "node:assert/strict";

import {
    answer,
    button,
    drop,
    field,
    fill,
    goTo,
    inspect,
    onBothDevices,
    region,
} from "../../support/browser.js";
import { binaryStl, box, tube } from "../../support/meshes.js";

const RING = binaryStl(tube(15, 9, 8));

onBothDevices("a dropped model is queued with its presets", async ({ daemon, page, open }) => {
    await open("queue");
    await page.getByRole("heading", { name: "Queue" }).waitFor();
    await drop(page, { "ring.stl": RING });
    await field(page, "Material preset").selectOption("PETG");
    await inspect(page, "new-job-model");
    await answer(page, "Add to queue");
    const { analysis } = await daemon.awaitState("/jobs/1", "queued");
    assert.deepEqual([analysis.metadata.material, analysis.layers], ["PETG", 40]);
});

onBothDevices(
    "models are placed, sliced, previewed, printed and kept",
    async ({ daemon, page, open }) => {
        page.expected = /status of 422/;
        await open("create/slice");
        await page.getByText("The bed is empty").waitFor();
        await inspect(page, "slicer-empty");
        await page.getByRole("link", { name: "Queue" }).click();
        await page.getByRole("heading", { name: "Queue" }).waitFor();
        await drop(page, { "ring.stl": RING, "brick.stl": binaryStl(box([0, 0, 0], [30, 10, 5])) });
        await button(page, "Remove brick.stl").waitFor();
        const placed = page.waitForResponse(/preview\/model/);
        await answer(page, "Preview and adjust");
        const result = region(page, "Result");
        await result.getByText("30.0 x 46.0 x 8.0 mm").waitFor();
        await placed;
        await inspect(page, "slicer-placed");

        await fill(page, { "Find a setting": "height of a layer", "Layer height (mm)": 0.5 });
        await page.getByRole("alert").getByText("too tall for a nozzle").waitFor();
        await fill(page, { "Layer height (mm)": 0.25 });
        await button(page, "Save changes as a preset").click();
        await fill(page, { Name: "Quick" });
        await answer(page, "Save");
        await button(page, "Delete the preset Quick").waitFor();
        await button(page, "Slice").click();
        await result.getByText(/^\d+ min$/).waitFor();
        await page.getByText("32 of 32").waitFor();
        await inspect(page, "slicer-sliced");
        await button(page, "Print").click();
        await answer(page, "Add to queue");
        const { analysis } = await daemon.awaitState("/jobs/1", "queued");
        assert.deepEqual([analysis.layers, analysis.objects.length], [32, 2]);

        await button(page, "Remove brick.stl").click();
        await result.getByText("30.0 x 30.0 x 8.0 mm").waitFor();
        await button(page, "Save as recipe").click();
        await answer(page, "Save");
        await page.getByRole("link", { name: "Download ring.stl" }).waitFor();
        await page.getByText("32 of 32").waitFor();
    },
);

onBothDevices(
    "cones are previewed, and go to a printer that is given the axis",
    async ({ daemon, page, open }) => {
        const printer = await daemon.addPrinter("virtual", { inService: false });
        await open("create/slice");
        await page.getByText("The bed is empty").waitFor();
        await drop(page, { "cube.stl": binaryStl(box([0, 0, 0], [12, 12, 8])) });
        await field(page, "Layer shape").selectOption("Conic");
        await region(page, "Result").getByText("12.0 x 12.0 x 8.0 mm").waitFor();
        await button(page, "Slice").click();
        await field(page, "Top layer").fill("30");
        await field(page, "Move").press("PageDown");
        await inspect(page, "slicer-cones");

        await goTo(page, "admin/printers/1");
        const card = region(page, "For non-planar layers");
        await field(card, "Rotation axis").selectOption("A");
        await button(card, "Save").click();
        await page.getByText("Saved.").waitFor();
        assert.deepEqual((await daemon.get(printer)).head, {
            rotationAxis: "A",
            tiltAxis: null,
            endless: false,
            rotationOffset: -90,
            nozzleTilt: 45,
            belt: false,
        });
    },
);
