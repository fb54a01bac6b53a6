import assert from "node:assert/strict";
import { closeSync, constants, openSync, readFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { ROOT, until } from "../support/processes.js";

const EMULATOR = join(ROOT, "build/firmware/emulated_board");

function writeLine(path, line) {
    const file = openSync(path, constants.O_WRONLY | constants.O_NOCTTY | constants.O_NONBLOCK);
    writeSync(file, `${line}\n`);
    closeSync(file);
}

/** The emulated printer. board.h says what it keeps in its folder. */
export class Board {
    #samples = [];
    #steps;
    #unread = "";

    /** It ends with the sandbox. `card` is the path of an SD card's image. */
    static async start(sandbox, { image, name, folder, card }) {
        const board = new Board();
        const started = sandbox.start([image, name, folder, ...(card ? [card] : [])], EMULATOR);
        board.process = started;
        board.folder = folder;
        board.port = join(folder, "port");
        await until("the board", () => started.stdout || started.stderr);
        board.assertRunning();
        board.baud = Number(/(\d+) baud/.exec(started.stdout)[1]);
        board.#steps = openSync(join(folder, "steps.log"));
        return board;
    }

    assertRunning() {
        const { child, stderr } = this.process;
        assert.ok(stderr === "" && !child.signalCode, `The board has ended. ${stderr}`);
    }

    /** One of knob, reset, crash, runout and load. */
    order(word) {
        writeLine(join(this.folder, "control"), word);
    }

    /** Gives the firmware commands while no host is connected, once it has started. */
    async type(commands) {
        const oks = () => this.traffic().split("< ok").length;
        await until("the firmware to start", async () => {
            const before = oks();
            writeLine(this.port, "M105");
            await sleep(2000);
            return oks() > before;
        });
        for (const command of commands) {
            const before = oks();
            writeLine(this.port, command);
            await until(`the ok for ${command}`, () => oks() > before);
        }
    }

    traffic() {
        return readFileSync(join(this.folder, "traffic.log"), "utf8");
    }

    /** Where the motors have been, a hundred times a second while they move. */
    samples() {
        const lines = (this.#unread + readFileSync(this.#steps, "utf8")).split("\n");
        this.#unread = lines.pop();
        for (const line of lines) {
            const [time, x, y, z, e, nozzle, bed] = line.split(" ").map(Number);
            this.#samples.push({ time, x, y, z, e, nozzle, bed });
        }
        return this.#samples;
    }

    latest() {
        return this.samples().at(-1);
    }
}
