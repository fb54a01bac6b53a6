import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { commandsOf, JOB_PREFACE, sampleGcode, withoutChatter } from "../support/gcode.js";
import { until } from "../support/processes.js";
import { Guest } from "./guest.js";

const UNPLUGGED_MS = 1000;

async function findUsbPort(guest) {
    const ports = await guest.get("/ports");
    return ports.find(({ device }) => device.startsWith("/dev/ttyUSB"));
}

/** Queues a job. Its `ran` leaves out what the printer ran before it. */
async function startJob(guest, sim, gcode) {
    const before = sim.executed().length;
    const path = await guest.addJob({ file: ["part.gcode", gcode] });
    const ran = () => withoutChatter(sim.executed().slice(before));
    return { path, ran, commands: [...JOB_PREFACE, ...commandsOf(gcode)] };
}

async function assertPrinted(guest, job) {
    // A timeout alone would not say what became of the job.
    await guest.awaitState(job.path, "done").catch(async (cause) => {
        const { state, error } = await guest.get(job.path);
        throw new Error(`The job is ${state}, not done: ${error}`, { cause });
    });
    assert.deepEqual(job.ran(), job.commands);
}

test("a printer behind a kernel USB-serial driver", async (t) => {
    const guest = new Guest(t);
    const sim = await guest.startSim("tty", "--speed", "10", "--baud", "250000");
    try {
        await guest.boot(sim.port);
        await exercise(t, guest, sim);
    } catch (error) {
        const traffic = await guest.get("/printers/1/log").catch(String);
        t.diagnostic(`The last serial traffic:\n${traffic.split("\n").slice(-60).join("\n")}`);
        throw error;
    } finally {
        t.diagnostic(`The guest's console:\n${guest.log()}`);
    }
});

async function exercise(t, guest, sim) {
    let found;
    await t.test("its port is listed once it is plugged in", async () => {
        assert.equal(await findUsbPort(guest), undefined);
        await guest.plugIn();
        found = await until("the USB port", () => findUsbPort(guest));
        // Only libserialport's reading of the USB descriptors gives this.
        assert.match(found.description, /QEMU USB SERIAL/);
    });
    assert.ok(found, "the rest needs a port");

    let printer;
    await t.test("it becomes idle at 250000 baud", async () => {
        printer = await guest.addPrinter(found.port, { baud: 250000 });
    });
    assert.ok(printer, "the rest needs a printer");

    await t.test("it prints exactly the lines of a job", async () => {
        const job = await startJob(guest, sim, sampleGcode(100));
        await assertPrinted(guest, job);
    });

    await guest.awaitState(printer, "idle");
    await guest.post(`${printer}/bed-clear`);
    const job = await startJob(guest, sim, sampleGcode(400));
    await until("the print to be under way", () => job.ran().length >= 100);
    await guest.unplug();
    const timeToReplug = sleep(UNPLUGGED_MS);

    await t.test("it goes offline when it is unplugged in mid-print", async () => {
        await guest.awaitState(printer, "offline");
        assert.ok(job.ran().length < job.commands.length, "the job ended before the unplug");
    });

    await timeToReplug;
    await guest.plugIn();

    await t.test("after a replug the job goes on by itself, and runs each line once", async () => {
        await assertPrinted(guest, job);
    });

    await t.test("it comes back idle", async () => {
        await guest.awaitState(printer, "idle");
    });
}
