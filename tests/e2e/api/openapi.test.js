import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { formatReference, REFERENCE } from "../../support/api_reference.js";
import { checkAnswer, readOpenApi } from "../../support/api_schema.js";
import { Daemon } from "../../support/daemon.js";

test("the command and the route give one description, and the manual has it", async (t) => {
    const document = readOpenApi();
    assert.deepEqual(await (await Daemon.start(t)).get("/openapi.json"), document);
    const isCurrent = readFileSync(REFERENCE, "utf8") === formatReference(document);
    assert.ok(isCurrent, "run `node tests/support/api_reference.js`");
});

test("an answer with a member too few, too many or of another type fails a test", async (t) => {
    const printer = await (await Daemon.start(t, "--demo")).get("/printers/1");
    for (const change of [{ bed: undefined }, { colour: "red" }, { baud: "fast" }]) {
        const answer = { status: 200, body: { ...printer, ...change } };
        assert.throws(() => checkAnswer("GET", "/printers/1", answer), /differs from openapi/);
    }
});
