// The page in Debian's Chromium. With no GPU, as on a build machine, WebGL runs on the CPU.
import { setTimeout as sleep } from "node:timers/promises";

import { DESK, field, goTo, openPage, signIn, untilInPage } from "../support/browser.js";
import { Daemon } from "../support/daemon.js";
import { until } from "../support/processes.js";
import { median, report } from "./measure.js";

/** Notes in `window.finished` when each frame with at least `least` vertices has its pixels. */
function watchFrames(least) {
    window.finished = [];
    for (const [name, place] of [
        ["drawArrays", 2],
        ["drawElements", 1],
    ]) {
        const draw = WebGL2RenderingContext.prototype[name];
        WebGL2RenderingContext.prototype[name] = function (...args) {
            draw.apply(this, args);
            if (args[place] >= least) {
                this.readPixels(0, 0, 1, 1, this.RGBA, this.UNSIGNED_BYTE, new Uint8Array(4));
                window.finished.push(performance.now());
            }
        };
    }
}

async function startPage(t, leastVertices) {
    const daemon = await Daemon.start(t);
    const page = await openPage(t, DESK);
    await page.addInitScript(watchFrames, leastVertices);
    await signIn(page, daemon);
    return { daemon, page };
}

export async function firstLoad(t) {
    const { daemon, page } = await startPage(t, Infinity);
    const transferred = async (route, landmark) => {
        await page.goto("about:blank");
        await page.goto(`${daemon.url}/#/${route}`);
        await page.getByText(landmark).waitFor();
        await page.waitForLoadState("networkidle");
        return page.evaluate(
            () =>
                performance
                    .getEntries()
                    .reduce((sum, entry) => sum + (entry.transferSize ?? 0), 0) / 1000,
        );
    };
    report("page, first load", await transferred("", "No printer yet"), "kB", { atMost: 150 });
    report("  second load", await transferred("", "No printer yet"), "kB");
    report(
        "  three.js, when it is first needed",
        await transferred("create", "Weight in PLA"),
        "kB",
    );
}

export async function studioDrag(t) {
    const { daemon, page } = await startPage(t, 5000);
    await page.goto(`${daemon.url}/#/create`);
    await untilInPage(page, () => window.finished.length > 0);
    await sleep(2000);
    const box = await page.getByRole("button", { name: "Point 3:" }).boundingBox();
    await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2);
    await page.mouse.down();
    await page.evaluate(() =>
        addEventListener("pointermove", ({ timeStamp }) => (window.movedAt = timeStamp)),
    );
    const delays = [];
    for (let step = 1; step <= 40; step += 1) {
        await page.mouse.move(box.x + box.width / 2 + step, box.y + box.height / 2);
        await sleep(200);
        delays.push(
            await page.evaluate(
                () =>
                    (window.finished.find((time) => time > window.movedAt) ?? Infinity) -
                    window.movedAt,
            ),
        );
    }
    report("studio, from a drag's step to its 3D frame: median", median(delays), "ms", {
        atMost: 100,
    });
    report("  slowest of 40", Math.max(...delays), "ms");
}

export async function millionMoves(t) {
    const { daemon, page } = await startPage(t, 1e6);
    const job = await daemon.addJob({
        profile: "[30, 0] [60, 80] [25, 160] [40, 200]",
        config: "nozzleSize = 0.4\nlayerHeight = 0.2\nsides = 1000",
    });
    const { analysis } = await daemon.awaitState(job, "queued");
    await page.goto(daemon.url);
    await page.getByText("Up next").waitFor();
    const start = await page.evaluate(() => performance.now());
    await goTo(page, job.slice(1));
    await untilInPage(page, () => window.finished.length > 0);
    const seconds = ((await page.evaluate(() => window.finished[0])) - start) / 1000;
    report(`viewer, first opening of ${analysis.commands} moves`, seconds, "s", { atMost: 3 });
    await field(page, "Top layer").waitFor();
}

/** Plays a day of a print's events to the page, as fast as it takes them, in place of the server's. */
async function playHour([hour, printer, job]) {
    const tell = (method, params) =>
        window.socket.onmessage({ data: JSON.stringify({ method, params }) });
    for (let second = hour * 3600; second < (hour + 1) * 3600; second += 1) {
        const temperatures = {
            tool0: { actual: 205 + Math.sin(second), target: 205 },
            bed: { actual: 60, target: 60 },
        };
        tell("printer.temperatures", { printer: printer.id, time: 2e9 + second, temperatures });
        for (const half of [0, 0.5]) {
            tell("job.changed", {
                ...job,
                progress: (second + half) / 86400,
                secondsLeft: 86400 - second,
            });
        }
        if (second % 4 === 0) {
            // Lets the page show them, and run its polls.
            await new Promise((resolve) => window.realTimeout(resolve));
        }
    }
}

/** Keeps the socket at hand, and makes timers a thousand times as fast, but for the heartbeat. */
function hurry() {
    const { WebSocket: Socket, setTimeout: timeout, setInterval: interval } = window;
    window.realTimeout = timeout.bind(window);
    window.setTimeout = (action, delay = 0, ...rest) => timeout(action, delay / 1000, ...rest);
    window.setInterval = (action, delay) => interval(action, delay === 3000 ? delay : delay / 100);
    window.WebSocket = class extends Socket {
        constructor(url) {
            super(url);
            window.socket = this;
        }
    };
}

export async function openForADay(t) {
    const daemon = await Daemon.start(t, "--demo");
    const page = await openPage(t, DESK);
    await page.addInitScript(hurry);
    await signIn(page, daemon);
    const job = await daemon.awaitState("/jobs/1", "printing");
    const printer = await daemon.get("/printers/1");
    // A real print fills the terminal in its first hours, and this one's messages come in real time.
    await daemon.post("/printers/1/commands", { commands: Array(100).fill("M118 filler") });
    await page.goto(`${daemon.url}/#/printers/1`);
    await until("the page", () => page.getByText("Round trip").isVisible());
    const browser = await page.context().newCDPSession(page);
    const samples = [];
    for (let hour = 0; hour < 24; hour += 1) {
        await page.evaluate(playHour, [hour, printer, job]);
        await browser.send("HeapProfiler.collectGarbage");
        samples.push({
            ...(await browser.send("Runtime.getHeapUsage")),
            ...(await browser.send("Memory.getDOMCounters")),
        });
    }
    // Single readings waver by a tenth, so each is the median of eight hours.
    const medians = (from) =>
        ["usedSize", "nodes"].map((name) =>
            median(samples.slice(from, from + 8).map((sample) => sample[name])),
        );
    const [[earlyHeap, earlyNodes], [lateHeap, lateNodes]] = [medians(4), medians(16)];
    report("a printer's page through a day: heap in hours 5 to 12", earlyHeap / 1e6, "MB");
    report("  in hours 17 to 24", lateHeap / 1e6, "MB");
    report("  growth of the heap", 100 * (lateHeap / earlyHeap - 1), "%", { atMost: 5 });
    report("  growth of the DOM", lateNodes - earlyNodes, "nodes", { atMost: 0 });
}
