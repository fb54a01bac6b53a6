import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { text } from "node:stream/consumers";
import { test } from "node:test";

import { Daemon } from "../../support/daemon.js";
import { assertRanExactly, sampleGcode } from "../../support/gcode.js";
import { serveHttp } from "../../support/peers.js";
import { until } from "../../support/processes.js";

/** Answers every call with its `status`, or never if that is 0. */
async function startReceiver(t, status = 204) {
    const receiver = { status, calls: [], events: () => receiver.calls.map(({ event }) => event) };
    receiver.url = await serveHttp(t, async (request, response) => {
        const body = await text(request);
        receiver.calls.push({ ...JSON.parse(body), body, headers: request.headers });
        if (receiver.status) {
            response.writeHead(receiver.status).end();
        }
    });
    return receiver;
}

test("paused, done, alarm and failed are posted in order, signed, with names as text", async (t) => {
    const daemon = await Daemon.start(t);
    const receiver = await startReceiver(t);
    const hook = await daemon.post("/webhooks", { url: receiver.url, secret: "s3cret" });
    const printer = await daemon.addPrinter("virtual?speed=100", { name: "Left" });
    const name = '<!channel> "vase"';
    const job = await daemon.addJob({ file: ["a.gcode", sampleGcode(1500)], name });
    await daemon.awaitState(job, "printing");
    await daemon.post(`${job}/pause`);
    await daemon.awaitState(job, "paused");
    await daemon.post(`${job}/resume`);
    await daemon.awaitState(job, "done");
    await daemon.post(`${printer}/bed-clear`);
    await daemon.awaitState(
        await daemon.addJob({ file: ["b.gcode", sampleGcode(9000)] }),
        "printing",
    );
    await daemon.post(`${printer}/emergency-stop`);

    await until("four calls", () => receiver.calls.length === 4);
    assert.deepEqual(receiver.events().slice(0, 2), ["paused", "done"]);
    assert.deepEqual(receiver.events().slice(2).sort(), ["alarm", "failed"]);
    const [, done] = receiver.calls;
    assert.deepEqual([done.job.name, done.printer.name], [name, "Left"]);
    assert.equal(done.text, '&lt;!channel&gt; "vase" on Left: done.');
    const signature = createHmac("sha256", "s3cret").update(done.body).digest("hex");
    assert.equal(done.headers["x-spinneret-signature"], `sha256=${signature}`);
    const shown = JSON.stringify([hook, await daemon.get("/webhooks"), await daemon.get("/audit")]);
    assert.ok(!shown.includes("s3cret"));
});

test("a call is tried again, also after kill -9, unless the receiver refuses it", async (t) => {
    const daemon = await Daemon.start(t);
    const busy = await startReceiver(t, 503);
    const refusing = await startReceiver(t, 404);
    await daemon.post("/webhooks", { url: busy.url, events: ["started", "done"] });
    await daemon.post("/webhooks", { url: refusing.url, events: ["done"] });
    await daemon.addPrinter("virtual?speed=100");
    await daemon.awaitState(await daemon.addJob({ file: ["a.gcode", sampleGcode(5)] }), "done");
    const pending = async () => (await daemon.get("/webhooks")).map((hook) => hook.pending).join();
    await until("retries", async () => busy.calls.length > 2 && (await pending()) === "2,0");
    assert.match((await daemon.get("/webhooks"))[0].error, /503/);

    await daemon.process.stop("SIGKILL");
    busy.status = 200;
    await daemon.serve();
    await until("the deliveries", async () => (await pending()) === "0,0");
    assert.deepEqual(busy.events().slice(-2), ["started", "done"]);
    assert.equal(new Set(busy.calls.map(({ headers }) => headers["x-spinneret-delivery"])).size, 2);
    assert.deepEqual(refusing.events(), ["done"]);
});

test("a receiver that never answers holds up neither prints nor other webhooks", async (t) => {
    const daemon = await Daemon.start(t);
    const silent = await startReceiver(t, 0);
    const sound = await startReceiver(t);
    for (const { url } of [silent, sound]) {
        await daemon.post("/webhooks", { url, events: ["started", "done"] });
    }
    const sim = await daemon.startSim("tty", "--speed", "100");
    await daemon.addPrinter(sim.port);
    await daemon.addJob({ file: ["a.gcode", sampleGcode(50)] });
    await until("both events", () => sound.calls.length === 2);
    assertRanExactly(sim, sampleGcode(50));
    assert.ok(!silent.events().includes("done"));
});

test("a webhook can be tried, and a wrong one is refused", async (t) => {
    const daemon = await Daemon.start(t);
    const receiver = await startReceiver(t);
    const path = `/webhooks/${(await daemon.post("/webhooks", { url: receiver.url })).id}`;
    await daemon.post(`${path}/test`);
    assert.deepEqual(receiver.events(), ["test"]);
    receiver.status = 500;
    await daemon.refused(502, /500/, "POST", `${path}/test`);
    await daemon.refused(422, /http/, "POST", "/webhooks", { url: "file:///hook" });
    await daemon.refused(422, /no event "over"/, "PATCH", path, { events: ["over"] });
    await daemon.ok("DELETE", path);
    assert.deepEqual(await daemon.get("/webhooks"), []);
});
