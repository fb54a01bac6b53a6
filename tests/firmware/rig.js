import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { Board } from "./board.js";
import { MODELS, sliceCoin } from "./jobs.js";
import { Part } from "./part.js";

const ENDINGS = ["done", "failed", "cancelled", "interrupted"];
/** Longer than any heat-up or dwell. */
const STANDSTILL_SECONDS = 150;

/** The real daemon, one emulated printer, and the job that is being watched. */
export class Rig {
    #lastMove = { place: "", at: 0 };

    /** `folder` takes the logs. */
    constructor(daemon, image, name, folder) {
        Object.assign(this, { daemon, image, name, folder, model: MODELS[name] });
    }

    async powerOn(card) {
        const { image, name, folder } = this;
        this.board = await Board.start(this.daemon, { image, name, folder, card });
        if (this.model.setUp) {
            await this.board.type(this.model.setUp);
        }
    }

    async connect(settings = {}) {
        const { port, baud } = this.board;
        const printer = { name: this.name, port, baud, bed: this.model.bed, ...settings };
        this.printer = `/printers/${(await this.daemon.post("/printers", printer)).id}`;
    }

    async start() {
        await this.powerOn();
        await this.connect();
        await this.daemon.awaitState(this.printer, "idle");
    }

    slice() {
        return sliceCoin(this.daemon, this.model);
    }

    printFile(gcode) {
        return this.print({ file: ["part.gcode", gcode] });
    }

    async print(parts) {
        this.job = await this.daemon.addJob(parts);
        await this.awaitJob("printing");
        this.expect(await this.daemon.get(`${this.job}/gcode`));
    }

    expect(gcode) {
        writeFileSync(join(this.folder, "job.gcode"), gcode);
        this.part = new Part(gcode, this.model.stepsPerMm);
    }

    /** Polls until `probe` gives something true. It gives up once the motors stand for long. */
    async waitFor(what, probe) {
        this.#lastMove.at = Date.now();
        for (;;) {
            this.board.assertRunning();
            const job = this.job && (await this.daemon.get(this.job));
            const result = await probe(job);
            if (result) {
                return result;
            }
            const cause = job?.error ?? job?.waitingFor ?? "no cause given";
            const news = `Waiting for ${what}` + (job ? `, the job is ${job.state}: ${cause}` : "");
            assert.ok(!ENDINGS.includes(job?.state), news);
            assert.ok(this.#secondsStill() < STANDSTILL_SECONDS, `Nothing moves. ${news}`);
            await sleep(250);
        }
    }

    #secondsStill() {
        const { x, y, z, e } = this.board.latest() ?? {};
        const place = [x, y, z, e].join();
        if (place !== this.#lastMove.place) {
            this.#lastMove = { place, at: Date.now() };
        }
        return (Date.now() - this.#lastMove.at) / 1000;
    }

    awaitJob(state) {
        return this.waitFor(`it to be ${state}`, (job) => job.state === state);
    }

    awaitStandstill() {
        return this.waitFor("the motors to stop", () => this.#secondsStill() > 3);
    }

    laid() {
        return this.part.laidBy(this.board.samples());
    }

    /** How much of the part's plastic has been laid, from 0 to 1. */
    share() {
        return (this.laid().at(-1)?.end ?? 0) / this.part.plastic;
    }

    awaitShare(share) {
        return this.waitFor(`${share * 100} % of the part`, () => this.share() >= share);
    }

    async pause() {
        await this.daemon.post(`${this.job}/pause`);
        await this.awaitParked();
    }

    async awaitParked() {
        await this.awaitJob("paused");
        await this.waitFor("the nozzle to park", () => !this.part.covers(this.board.latest()));
        await this.awaitStandstill();
    }

    resume() {
        return this.daemon.post(`${this.job}/resume`);
    }

    async killAndRestart() {
        await this.daemon.process.stop("SIGKILL");
        await this.daemon.serve();
    }

    /** Waits for `done`, which promises that nothing moves any more, and for the log to catch up. */
    async finish() {
        await this.awaitJob("done");
        await sleep(500);
    }

    assertWhole(allowances) {
        return this.part.assertWhole(this.board.samples(), allowances);
    }
}
