// Each scenario takes a Rig, and returns its line of figures.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";

import { assertNear } from "../support/moves.js";
import { makeCard, vase } from "./jobs.js";
import { HOMING, ROUNDING, SHORT_MOVE } from "./part.js";

const MINUTE_MS = 60_000;
/** An MK3S that breaks off a move runs it again with all of its filament. */
const ONE_MOVE = ROUNDING + SHORT_MOVE;
/** An MK3S's M600 retracts 2 mm, unloads 80, loads 95 and primes 5. */
const FILAMENT_CHANGE = 18;

async function pauseKillAndFinish(rig) {
    await rig.awaitShare(0.5);
    await rig.pause();
    await rig.resume();
    await rig.awaitShare(0.75);
    await rig.killAndRestart();
    await rig.finish();
    return rig.assertWhole();
}

async function spunVase(rig) {
    await rig.start();
    await rig.print(vase(3));
    return pauseKillAndFinish(rig);
}

async function sliced(rig) {
    await rig.start();
    await rig.printFile(await rig.slice());
    return pauseKillAndFinish(rig);
}

/** Outlasts a timeout of 15 minutes twice. It has no pause, which would restart the firmware's clock. */
async function long(rig) {
    await rig.start();
    await sleep(16 * MINUTE_MS);
    await rig.print(vase(70));
    await rig.finish();
    const laid = rig.laid();
    const minutes = (laid.at(-1).to.time - laid[0].to.time) / 60;
    assert.ok(minutes > 20, `The job lasted only ${minutes} minutes`);
    return `stood 16 minutes, printed for ${minutes.toFixed(1)}, ${rig.assertWhole()}`;
}

/**
 * A fault in a wall costs the firmware at most one short move. In a retraction, it would itself
 * lay enough extra plastic to hide lines that the host has lost.
 */
async function awaitWall(rig) {
    await rig.awaitShare(0.4);
    await rig.waitFor("a wall", () => rig.part.isCurveAfter(rig.laid().at(-1).end + SHORT_MOVE));
}

async function runout(rig, minutes = 20) {
    await rig.start();
    await rig.printFile(await rig.slice());
    await awaitWall(rig);
    rig.board.order("runout");
    await rig.awaitParked();
    await sleep(minutes * MINUTE_MS);
    assert.equal((await rig.daemon.get(rig.job)).state, "paused");

    // The first choice of each question is the one that goes on.
    rig.board.order("load");
    await rig.waitFor("the filament change to end", async () => {
        rig.board.order("knob");
        await sleep(1500);
        return rig.part.covers(rig.board.latest());
    });
    await rig.finish();
    const figures = rig.assertWhole({ slack: ONE_MOVE, purged: FILAMENT_CHANGE });
    return `left for ${minutes} minutes, ${figures}`;
}

async function crash(rig) {
    await rig.start();
    await rig.printFile(await rig.slice());
    await awaitWall(rig);
    rig.board.order("crash");
    await rig.finish();
    assert.ok(rig.board.traffic().includes("CRASH_DETECTED"), "The firmware saw no crash");
    return rig.assertWhole({ slack: ONE_MOVE });
}

async function m601(rig) {
    await rig.start();
    const layers = (await rig.slice()).split(";LAYER_CHANGE\n");
    layers[2] += "M601\n";
    await rig.printFile(layers.join(";LAYER_CHANGE\n"));
    await rig.awaitParked();
    // The firmware turns the nozzle off, and this lets it cool.
    await sleep(20_000);
    await rig.resume();
    await rig.finish();
    return rig.assertWhole();
}

/** Orders X well past the bed, where only the firmware's limit can stop it. */
async function assertSoftEndstopsHold(rig) {
    const [width] = rig.model.bed;
    const commands = ["G28 X", "G90", `G1 X${width + 60} F6000`];
    await rig.daemon.post(`${rig.printer}/commands`, { commands });
    await rig.waitFor("X to cross the bed", () => rig.board.latest().x > width - 1);
    await rig.awaitStandstill();
    const { x } = rig.board.latest();
    assert.ok(x < width + 30, `The soft endstops are off: X went to ${x}`);
    return `X stops at ${x.toFixed(0)}`;
}

async function recovery(rig) {
    const { daemon } = rig;
    await rig.start();
    await rig.printFile(await rig.slice());
    await rig.awaitShare(0.45);
    await rig.pause();
    const before = rig.laid();
    rig.part.assertInPlace(before, ROUNDING);
    rig.board.order("reset");
    await rig.awaitJob("interrupted");
    await daemon.awaitState(rig.printer, "idle");

    // A person would measure the height. The offer must be right too, as the nozzle was at rest.
    const offer = await daemon.get(`${rig.job}/recovery`);
    assertNear(offer.z, rig.board.latest().z, HOMING, "the height on offer");
    await daemon.post(`${rig.job}/recover`, { layer: offer.layer, z: offer.z });
    await rig.finish();

    // The layer starts again, so this half is counted back from the end of the file.
    const after = rig.laid().slice(before.length);
    const accuracy = rig.part.assertInPlace(after, ROUNDING, rig.part.plastic - after.at(-1).end);
    const wanted = rig.part.plastic - rig.part.plasticBelow(offer.layerHeights[offer.layer - 1]);
    const plastic = after.at(-1).end - after[0].start;
    assertNear(plastic, wanted, ROUNDING, "the filament after the recovery");
    rig.job = undefined;
    return (
        `from layer ${offer.layer} and Z${offer.z}, ${plastic.toFixed(2)} of ` +
        `${wanted.toFixed(2)} mm, ${accuracy}, ${await assertSoftEndstopsHold(rig)}`
    );
}

async function card(rig) {
    const { daemon } = rig;
    const idleOffAfter = 10;
    const { profile, config } = vase(6);
    daemon.write(...profile);
    daemon.write(...config);
    const { stdout: gcode } = await daemon.run(["spin", "-p", profile[0], "-c", config[0]]);
    rig.expect(gcode);
    await rig.powerOn(await makeCard(daemon, gcode));
    // Each firmware has its own menus, so these stand in for a person.
    await rig.board.type(["M21", "M23 part.gco", "M24"]);
    await rig.awaitShare(0.01);

    await rig.connect({ idleOffAfter });
    await rig.waitFor("most of the card's print", () => {
        rig.part.assertInPlace(rig.laid(), ROUNDING);
        return rig.share() > 0.7;
    });
    const busy = await daemon.get(rig.printer);
    assert.deepEqual([busy.state, busy.job], ["printing", null]);
    assert.ok(busy.card, "The printer shows no print from its card");

    const queued = await daemon.addJob(vase(3));
    await rig.awaitShare(0.99);
    await daemon.awaitState(rig.printer, "idle");
    await rig.awaitStandstill();
    assert.equal((await daemon.get(rig.printer)).bedClear, false, "The bed counts as clear");
    assert.equal((await daemon.get(queued)).state, "queued");
    return `idleOffAfter ${idleOffAfter}, ${rig.assertWhole()}`;
}

export const SCENARIOS = { vase: spunVase, sliced, long, runout, crash, m601, recovery, card };
