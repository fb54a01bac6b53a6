import { Daemon, form } from "../support/daemon.js";
import { sampleGcode } from "../support/gcode.js";
import { until } from "../support/processes.js";
import { cpuSeconds, medianOf, report, residentMegabytes } from "./measure.js";

const LINES = 2000;

/** Each move takes the simulator a tenth of a second, so ten times its speed is 100 lines a second. */
async function runFarm(t, count, mostMegabytes) {
    const daemon = await Daemon.start(t);
    await daemon.run(["-a", "-p", "-c", "0", String(daemon.process.child.pid)], "taskset");
    const sims = [];
    while (sims.length < count) {
        sims.push(await daemon.startSim(`port${sims.length}`, "--speed", "10"));
    }
    await Promise.all(sims.map((sim) => daemon.addPrinter(sim.port)));
    await daemon.post("/jobs", form({ file: ["a.gcode", sampleGcode(LINES)], copies: count }));
    const movesOf = (sim) => sim.executed().filter((command) => / E\d+$/.test(command));
    const total = () => sims.reduce((sum, sim) => sum + movesOf(sim).length, 0);
    await until("all to print", () => movesOf(sims.at(-1)).length > 50, 120);

    const [lines, cpu, start] = [total(), cpuSeconds(daemon.process), performance.now()];
    await new Promise((resolve) => setTimeout(resolve, 8000));
    const seconds = (performance.now() - start) / 1000;
    report(
        `${count} printers, daemon on one core: each`,
        (total() - lines) / count / seconds,
        "lines/s",
    );
    report("  share of that core", (cpuSeconds(daemon.process) - cpu) / seconds, "", { atMost: 1 });
    report("  memory", residentMegabytes(daemon.process), "MB", { atMost: mostMegabytes });
    await until("all to end", async () => (await daemon.get("/statistics")).done === count, 180);
    const isWhole = (moves) =>
        moves.length === LINES && moves.every((move, index) => move.endsWith(`E${index + 1}`));
    report(
        "  jobs with a line lost or doubled",
        sims.filter((sim) => !isWhole(movesOf(sim))).length,
        "",
        { atMost: 0 },
    );
}

export async function twentyPrinters(t) {
    await runFarm(t, 20, 60);
}

export async function hundredPrinters(t) {
    await runFarm(t, 100, 100);
}

export async function jobPolling(t) {
    const daemon = await Daemon.start(t, "--demo");
    await daemon.awaitState("/jobs/1", "printing");
    const options = ["-t1", "-c8", "-d5", "--latency", "-H", `X-Api-Key: ${daemon.key}`];
    const { stdout } = await daemon.run([...options, `${daemon.url}/api/job`], "wrk");
    const [, p99, unit] = /99% +([\d.]+)(\w+)/.exec(stdout);
    report(
        "GET /api/job with 8 connections",
        Number(/Requests\/sec: +([\d.]+)/.exec(stdout)[1]),
        "a second",
        { atLeast: 10000 },
    );
    report("  p99", Number(p99) * { us: 1e-3, ms: 1, s: 1e3 }[unit], "ms", { atMost: 5 });
    report("  refused", Number(/Non-2xx.*: (\d+)/.exec(stdout)?.[1] ?? 0), "", { atMost: 0 });
}

export async function longQueue(t) {
    const daemon = await Daemon.start(t);
    const printer = await daemon.addPrinter("virtual?speed=1000", { material: "PLA" });
    await daemon.awaitState(await daemon.addJob({ file: ["a.gcode", sampleGcode(5)] }), "done");
    const stuck = await daemon.addJob({ file: ["a.gcode", sampleGcode(5)], material: "ABS" });
    await daemon.awaitState(stuck, "queued");
    await daemon.process.stop();
    const columns =
        "name, state, printer, generator, input_names, made_for, analysis, overridden, progress, error, created_at, started_at, options, content, printer_name, filament_mm";
    const multiply = (id, times) =>
        `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${times})
         INSERT INTO jobs (folder, finished_at, ${columns}) SELECT folder || i, finished_at - i, ${columns} FROM jobs, n WHERE id = ${id};`;
    await daemon.run(["data/spinneret.db", multiply(1, 100000) + multiply(2, 9999)], "sqlite3");
    await daemon.serve();
    await daemon.awaitState(printer, "idle");
    const timed = (what, call, limit) =>
        medianOf(9, async () => {
            const start = performance.now();
            await call();
            return performance.now() - start;
        }).then((ms) => report(what, ms, "ms", limit));
    const target = { atMost: 20 };
    await timed(
        "100,000 finished and 10,000 queued: GET /queue",
        () => daemon.get("/queue"),
        target,
    );
    await timed("  GET /history", () => daemon.get("/history"), target);
    await timed("  GET /jobs, which holds all 10,000", () => daemon.get("/jobs"), target);
    await timed("  GET /statistics", () => daemon.get("/statistics"));
    await timed(
        "  a dispatch in which no job fits",
        () => daemon.post(`${printer}/bed-clear`),
        target,
    );
    await timed(
        "  the same after a printer has changed",
        () => daemon.ok("PATCH", printer, { material: "PLA" }),
        target,
    );
}
