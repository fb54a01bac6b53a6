import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { test } from "node:test";

import axe from "axe-core";
import { chromium } from "playwright-core";

import { Daemon } from "./daemon.js";
import { BUILD, until } from "./processes.js";

export const DESK = { viewport: { width: 1440, height: 900 } };
export const PHONE = { viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true };
export const PASSWORD = "correct horse";

/** What Chromium logs by itself about a request that is refused, or that finds no server. */
export const REFUSALS = /Failed to load resource|WebSocket connection to/;

function findChromium() {
    const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
    return process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
}

/**
 * A page in a browser of its own. An error in its console fails the test `t`, unless it matches
 * `page.expected`, and so does a request to another host.
 */
export async function openPage(t, device, args = []) {
    const browser = await chromium.launch({ executablePath: findChromium(), args });
    const page = await browser.newPage({ ...device, locale: "en-GB" });
    page.setDefaultTimeout(Number(process.env.PAGE_TIMEOUT_MS ?? 60000));
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.stack));
    page.on("console", (message) => {
        if (message.type() === "error" && !page.expected?.test(message.text())) {
            errors.push(`${message.text()} ${message.location().url}`);
        }
    });
    page.on("request", (request) => {
        if (!/^(blob:)?https?:\/\/127\.0\.0\.1:|^data:/.test(request.url())) {
            errors.push(`A request to ${request.url()}`);
        }
    });
    page.finish = async () => {
        const logged = [...errors];
        await browser.close();
        assert.deepEqual(logged, []);
    };
    t.after(() => browser.close());
    return page;
}

export function button(scope, name) {
    return scope.getByRole("button", { name, exact: true });
}

export function region(scope, name) {
    return scope.getByRole("region", { name, exact: true });
}

export function field(scope, label) {
    return scope.getByLabel(label, { exact: true });
}

/** Fills in fields by their labels. */
export async function fill(scope, values) {
    for (const [label, value] of Object.entries(values)) {
        await field(scope, label).fill(String(value));
    }
}

/** Presses a button of the open dialog, and waits until that has closed. */
export async function answer(page, name) {
    const dialog = await page.getByRole("dialog").elementHandle();
    await button(page.getByRole("dialog"), name).click();
    await dialog.waitForElementState("hidden");
}

export async function signIn(page, daemon, role = "admin", name = "Ada") {
    await daemon.post("/users", { name, role, password: PASSWORD });
    await page.request.post(`${daemon.url}/api/v1/session`, { data: { name, password: PASSWORD } });
}

/** Runs `walk` at a desk and on a phone, each with its own daemon. */
export function onBothDevices(title, walk) {
    for (const [name, device] of Object.entries({ desk: DESK, phone: PHONE })) {
        test(`${title} (${name})`, async (t) => {
            const daemon = await Daemon.start(t);
            const page = await openPage(t, device);
            const open = async (route, role) => {
                await signIn(page, daemon, role);
                await page.goto(`${daemon.url}/#/${route}`);
            };
            await walk({ t, daemon, page, open, isPhone: device === PHONE });
            await page.finish();
        });
    }
}

/** Playwright's own waitForFunction needs eval, which the page's policy forbids. */
export function untilInPage(page, probe) {
    return until(probe.toString(), () => page.evaluate(probe));
}

export function goTo(page, route) {
    return page.evaluate(`location.hash = ${JSON.stringify(`#/${route}`)}`);
}

/** Drops files on the page, as from a file manager. */
export function drop(page, files) {
    const entries = Object.entries(files).map(([name, content]) => [
        name,
        [...Buffer.from(content)],
    ]);
    return page.evaluate((named) => {
        const dataTransfer = new DataTransfer();
        for (const [name, bytes] of named) {
            dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
        }
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, entries);
}

/** Drags from the middle of an element: with a finger on a phone, and else with the mouse. */
export async function drag(page, locator, byX, byY) {
    await locator.evaluate((element) => element.scrollIntoView({ block: "center" }));
    const box = await locator.boundingBox();
    const way = [0, 0.25, 0.5, 0.75, 1].map((share) => ({
        x: box.x + box.width / 2 + byX * share,
        y: box.y + box.height / 2 + byY * share,
    }));
    if (page.viewportSize().width === PHONE.viewport.width) {
        const device = await page.context().newCDPSession(page);
        for (const [index, point] of way.entries()) {
            const type = index === 0 ? "touchStart" : "touchMove";
            await device.send("Input.dispatchTouchEvent", { type, touchPoints: [point] });
        }
        await device.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
        return;
    }
    await page.mouse.move(way[0].x, way[0].y);
    await page.mouse.down();
    await page.mouse.move(way[4].x, way[4].y, { steps: 4 });
    await page.mouse.up();
}

/** Checks accessibility and width in both themes. With SCREENSHOTS set, it leaves screenshots in build/screenshots. */
export async function inspect(page, name) {
    const { width } = page.viewportSize();
    if (!(await page.evaluate("'axe' in window"))) {
        await page.evaluate(axe.source);
    }
    for (const colorScheme of ["dark", "light"]) {
        await page.emulateMedia({ colorScheme });
        await page.locator(`[data-theme=${colorScheme}]`).waitFor();
        // Only colours differ between the two.
        const rules = colorScheme === "dark" ? "{ runOnly: ['color-contrast'] }" : "{}";
        const { violations } = await page.evaluate(`axe.run(${rules})`);
        const found = violations.map(
            ({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`,
        );
        assert.deepEqual(found, [], `${name}, ${colorScheme}`);
        if (process.env.SCREENSHOTS) {
            await page.evaluate("scrollTo(0, 0)");
            const path = join(BUILD, "screenshots", `${name}-${width}-${colorScheme}.png`);
            await page.screenshot({
                path,
                fullPage: (await page.getByRole("dialog").count()) === 0,
            });
        }
    }
    const scrollWidth = await page.evaluate("document.documentElement.scrollWidth");
    assert.ok(scrollWidth <= width, `${name} is ${scrollWidth} px wide`);
}
