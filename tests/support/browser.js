import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

import axe from "axe-core";
import { chromium } from "playwright-core";

import { BUILD } from "./processes.js";

export const DESK = { viewport: { width: 1200, height: 900 } };
export const PHONE = {
    viewport: { width: 360, height: 740 },
    isMobile: true,
    hasTouch: true,
    colorScheme: "dark",
};

function findChromium() {
    const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
    return process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
}

/** A page in a browser of its own. A script error in it fails the test `t`. */
export async function openPage(t, device) {
    const browser = await chromium.launch({ executablePath: findChromium() });
    const page = await browser.newPage(device);
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => {
        if (/Content Security Policy/.test(message.text())) {
            errors.push(message.text());
        }
    });
    t.after(async () => {
        await browser.close();
        assert.deepEqual(errors, []);
    });
    return page;
}

/** Checks accessibility and width, and leaves a picture in build/screenshots. */
export async function inspect(page, name) {
    await page.screenshot({ path: join(BUILD, "screenshots", `${name}.png`), fullPage: true });
    await page.evaluate(axe.source);
    const { violations } = await page.evaluate("axe.run()");
    const found = violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
    assert.deepEqual(found, [], name);
    const width = await page.evaluate("document.documentElement.scrollWidth");
    assert.ok(width <= page.viewportSize().width, `${name} is ${width} px wide`);
}
