// The machine fails the daemon: its disk, its database, its descriptors and its clock.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { test } from "node:test";

import { Daemon, form } from "../../support/daemon.js";
import { isCooled, sampleGcode } from "../../support/gcode.js";
import { IS_SANITIZED, SPINNERET, until } from "../../support/processes.js";
import { startBackgroundPrint, startWrapped } from "../../support/background_print.js";

const OWN_MOUNTS = ["unshare", "--map-root-user", "--mount", "sh", "-c"];
const NEEDS_MOUNTS = {
    skip:
        spawnSync(OWN_MOUNTS[0], [...OWN_MOUNTS.slice(1), "true"]).status !== 0 &&
        "this user cannot make a mount namespace",
};
const SHORT = { file: ["short.gcode", sampleGcode(5)] };

/** A second printer that runs a job, with another job in its queue. */
async function startNeighbour(daemon) {
    const sim = await daemon.startSim("neighbour", "--speed", "100");
    const printer = await daemon.addPrinter(sim.port);
    const first = await daemon.addJob({ file: ["a.gcode", sampleGcode(60000)], printer: 2 });
    await until("the neighbour to print", () => sim.executed().some((line) => / E1$/.test(line)));
    const second = await daemon.addJob({ ...SHORT, printer: 2 });
    await daemon.awaitState(second, "queued");
    return { sim, printer, first, second };
}

async function assertStoredAs(daemon, job, state) {
    await until(`${job} to be stored as ${state}`, async () =>
        (await daemon.get("/history")).some(
            ({ id, outcome }) => job === `/jobs/${id}` && outcome === state,
        ),
    );
}

test(
    "on a full disk a print goes on, another can be stopped, and no job is lost",
    NEEDS_MOUNTS,
    async (t) => {
        const onSmallDisk =
            'cp -a data kept && mount -t tmpfs -o size=32m none data && cp -a kept/. data && exec "$@"';
        const daemon = await startWrapped(
            t,
            () => [...OWN_MOUNTS, onSmallDisk, "sh"],
            "--reserve",
            "0",
        );
        const background = await startBackgroundPrint(daemon);
        const { sim, printer, first, second } = await startNeighbour(daemon);
        const filler = `/proc/${daemon.process.child.pid}/root${daemon.path("data/filler")}`;
        assert.throws(() => writeFileSync(filler, Buffer.alloc(2 ** 25)), /ENOSPC/);

        await daemon.refused(507, /disk/, "POST", "/jobs", form(SHORT));
        await daemon.post(`${first}/cancel`);
        await until("the heaters to be off", () => isCooled(sim));
        assert.equal((await daemon.get(first)).state, "cancelled");
        assert.match(daemon.process.stderr, /Job 2 cannot be saved/);
        await daemon.refused(507, /disk is full/, "POST", `${printer}/bed-clear`);

        rmSync(filler);
        await assertStoredAs(daemon, first, "cancelled");
        await daemon.post(`${printer}/bed-clear`);
        await daemon.awaitState(second, "done");
        await background.assertUndisturbed();
    },
);

test("a database that takes no writes costs no print, and no job in the queue", async (t) => {
    const daemon = await Daemon.start(t);
    const background = await startBackgroundPrint(daemon);
    const sim = await daemon.startSim("late", "--speed", "1000");
    const printer = await daemon.addPrinter(sim.port);
    await daemon.post(`${printer}/disconnect`);
    await daemon.awaitState(printer, "offline");
    const job = await daemon.addJob(SHORT);
    await daemon.awaitState(job, "queued");
    const alter = async (sql) =>
        assert.equal(
            (await daemon.run(["-cmd", ".timeout 5000", "data/spinneret.db", sql], "sqlite3"))
                .stderr,
            "",
        );
    await alter(
        "CREATE TRIGGER shut BEFORE INSERT ON jobs BEGIN SELECT RAISE(FAIL, 'read-only'); END",
    );

    await daemon.post(`${printer}/connect`);
    await until("the cause", async () =>
        /cannot start yet.*read-only/.test((await daemon.get(job)).error),
    );
    assert.equal((await daemon.get(job)).state, "queued");
    assert.equal((await daemon.get(printer)).bedClear, true);
    await alter("DROP TRIGGER shut");
    assert.equal((await daemon.awaitState(job, "done")).error, null);
    await background.assertUndisturbed();
});

test("a database that is overwritten costs no print", async (t) => {
    const daemon = await Daemon.start(t);
    const background = await startBackgroundPrint(daemon);
    for (const name of ["spinneret.db", "spinneret.db-wal", "spinneret.db-shm"]) {
        const path = daemon.path(`data/${name}`);
        writeFileSync(path, readFileSync(path).fill(7), { flag: "r+" });
    }
    await daemon.refused(500, /is damaged.*spinneret restore/, "POST", "/jobs", form(SHORT));
    await background.assertUndisturbed();
});

test("a read-only data folder stops the start, with its cause", NEEDS_MOUNTS, async (t) => {
    const daemon = new Daemon(t);
    await daemon.addKey("admin");
    const readOnly =
        'mount --bind -o ro data data && exec "$0" serve --data data --listen 127.0.0.1:0';
    const { code, stderr } = await daemon.run(
        [...OWN_MOUNTS.slice(1), readOnly, SPINNERET],
        "unshare",
    );
    assert.equal(code, 1);
    assert.match(stderr, /data folder data cannot be used: Read-only file system/);
});

test(
    "with no descriptor left a print goes on, and the next job waits for one",
    { skip: IS_SANITIZED && "sanitizers need descriptors" },
    async (t) => {
        const daemon = await startWrapped(t, () => ["prlimit", "--nofile=80"]);
        const background = await startBackgroundPrint(daemon);
        const { printer, first, second } = await startNeighbour(daemon);
        await daemon.post(`${first}/cancel`);
        await daemon.awaitState(printer, "idle");
        const control = await daemon.openSocket();
        const crowd = Array.from({ length: 120 }, () => daemon.openRaw());
        await until("all to be taken", () =>
            readdirSync(`/proc/${daemon.process.child.pid}/fd`).includes("79"),
        );

        assert.equal((await control.call("printers.bedClear", { id: 2 })).error, undefined);
        const { result } = await control.call("jobs.get", { id: 3 });
        assert.equal(result.state, "queued");
        assert.match(result.error, /cannot start yet.*Too many open files/);
        crowd.forEach((socket) => socket.destroy());
        await daemon.awaitState(second, "done");
        await background.assertUndisturbed();
    },
);

test(
    "a clock that jumps by years disturbs no print",
    { skip: IS_SANITIZED && "sanitizers take no preloading" },
    async (t) => {
        const daemon = await startWrapped(t, (sandbox) => {
            sandbox.write("clock", "+0");
            return [
                "env",
                "LD_PRELOAD=/usr/$LIB/faketime/libfaketimeMT.so.1",
                `FAKETIME_TIMESTAMP_FILE=${sandbox.path("clock")}`,
                "FAKETIME_NO_CACHE=1",
                "FAKETIME_DONT_FAKE_MONOTONIC=1",
            ];
        });
        const background = await startBackgroundPrint(daemon);
        for (const years of [3, -3]) {
            writeFileSync(daemon.path("clock"), `${years > 0 ? "+" : ""}${years}y`, { flag: "r+" });
            const times = await until("a sample from then", async () => {
                const all = (await daemon.get(`${background.printer}/temperatures`)).map(
                    ({ time }) => time,
                );
                return Math.round((all.at(-1) - Date.now() / 1000) / 3.15e7) === years && all;
            });
            assert.deepEqual(times, times.slice().sort());
            await background.assertUndisturbed();
        }
        assert.deepEqual((await daemon.get(background.printer)).alarms, []);
        await daemon.post(`${background.job}/cancel`);
        const { startedAt, finishedAt } = await daemon.get(background.job);
        assert.ok(finishedAt >= startedAt);
    },
);
