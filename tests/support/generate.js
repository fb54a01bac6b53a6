import assert from "node:assert/strict";

import { Sandbox } from "./processes.js";

/** Runs the generators' commands, with settings as an object. */
export class CliSandbox extends Sandbox {
    attempt(args, settings = {}) {
        return this.run([
            ...args,
            ...Object.entries(settings).map(([name, value]) => `--${name}=${value}`),
        ]);
    }

    async make(args, settings) {
        const { code, stdout, stderr } = await this.attempt(args, settings);
        assert.equal(code, 0, stderr);
        return stdout;
    }

    async refuses(cause, args, settings) {
        const { code, stdout, stderr } = await this.attempt(args, settings);
        assert.deepEqual([code > 0, stdout], [true, ""], stderr);
        assert.match(stderr, cause);
    }
}
