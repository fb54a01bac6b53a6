import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";

import { Daemon } from "../../support/daemon.js";
import { assertRanExactly, layeredGcode } from "../../support/gcode.js";
import { OctoClient } from "../../support/octoprint.js";
import { startCamera } from "../../support/peers.js";
import { freePort, until } from "../../support/processes.js";

function fetchAs(key, url) {
    return fetch(url, { headers: key ? { "X-Api-Key": key } : {} });
}

async function bytesOf(response) {
    assert.equal(response.status, 200);
    return Buffer.from(await response.arrayBuffer());
}

/** Reads a stream until it has shown `picture` three times. Returns its reader. */
async function watch(response, picture) {
    assert.match(response.headers.get("content-type"), /^multipart\/x-mixed-replace/);
    const reader = response.body.getReader();
    let seen = "";
    while (seen.split(picture.toString("latin1")).length <= 3) {
        seen += Buffer.from((await reader.read()).value).toString("latin1");
    }
    return reader;
}

test("a camera is relayed behind sign-in, over one connection for all who watch", async (t) => {
    const daemon = await Daemon.start(t);
    const camera = await startCamera(t);
    const printer = await daemon.addPrinter("virtual");
    const relay = `${daemon.url}/api/v1${printer}`;
    const viewer = await daemon.post("/keys", { name: "wall", role: "viewer" });
    await daemon.refused(404, /no camera/, "GET", `${printer}/snapshot`);

    for (const path of ["/snapshot", "/stream"]) {
        await daemon.ok("PATCH", `${printer}/camera`, { url: camera.url + path });
        assert.deepEqual(
            await bytesOf(await fetchAs(viewer.key, `${relay}/snapshot`)),
            camera.picture,
        );
        const reader = await watch(await fetchAs(viewer.key, `${relay}/stream`), camera.picture);
        await reader.cancel();
    }
    await until("the camera to be let go", () => camera.streams === 0);
    assert.equal((await fetchAs("", `${relay}/stream`)).status, 401);
    assert.equal((await fetchAs(viewer.key, `${relay}/camera`)).status, 403);
    assert.ok(!JSON.stringify(await daemon.get(printer)).includes(camera.url));

    camera.mostStreams = 0;
    const first = await watch(await fetchAs(daemon.key, `${relay}/stream`), camera.picture);
    const second = await watch(await fetchAs(viewer.key, `${relay}/stream`), camera.picture);
    assert.equal(camera.mostStreams, 1);
    await daemon.ok("DELETE", `/keys/${viewer.id}`);
    await until("the revoked stream to end", () =>
        second.read().then(
            ({ done }) => done,
            () => true,
        ),
    );
    await first.cancel();
});

test("OctoPrint's clients get the camera by a URL that dies with their key", async (t) => {
    const daemon = await Daemon.start(t);
    const camera = await startCamera(t);
    const printers = [await daemon.addPrinter("virtual"), await daemon.addPrinter("virtual")];
    for (const printer of printers) {
        await daemon.ok("PATCH", `${printer}/camera`, { url: `${camera.url}/stream` });
    }
    const cura = await daemon.post("/keys", { name: "Cura", role: "operator" });
    const { webcam } = await new OctoClient(daemon, printers[0], cura.key).get("api/settings");
    assert.ok(webcam.webcamEnabled && !webcam.streamUrl.includes(cura.key));
    assert.deepEqual(await bytesOf(await fetch(webcam.snapshotUrl)), camera.picture);
    await (await watch(await fetch(webcam.streamUrl), camera.picture)).cancel();
    assert.equal((await fetch(webcam.snapshotUrl.replace(...printers))).status, 403);
    await daemon.ok("DELETE", `/keys/${cura.id}`);
    assert.equal((await fetch(webcam.snapshotUrl)).status, 403);
});

test("a camera that gives no picture says why, and a silent one holds no print up", async (t) => {
    const daemon = await Daemon.start(t);
    const camera = await startCamera(t);
    const sim = await daemon.startSim("tty", "--speed", "100");
    const printer = await daemon.addPrinter(sim.port);
    for (const url of ["file:///picture.jpg", "camera", "http://"]) {
        await daemon.refused(422, /http/, "PATCH", `${printer}/camera`, { url });
    }
    for (const [url, cause] of [
        [`${camera.url}/page`, /neither MJPEG nor a JPEG/],
        [`${camera.url}/locked`, /401/],
        [`http://127.0.0.1:${await freePort()}/`, /connect/],
    ]) {
        await daemon.ok("PATCH", `${printer}/camera`, { url });
        await daemon.refused(502, cause, "GET", `${printer}/snapshot`);
        await daemon.refused(502, cause, "GET", `${printer}/stream`);
    }
    await daemon.ok("PATCH", `${printer}/camera`, { url: `${camera.url}/silent`, timelapse: true });
    const gcode = layeredGcode(20);
    await daemon.awaitState(await daemon.addJob({ file: ["tower.gcode", gcode] }), "done");
    assertRanExactly(sim, gcode);
    assert.equal(
        (await daemon.get("/timelapses")).some(({ state }) => state === "done"),
        false,
    );
});

test("a timelapse has a picture for each layer, outlives a restart, and goes with its job", async (t) => {
    const daemon = await Daemon.start(t);
    const camera = await startCamera(t);
    const printer = await daemon.addPrinter("virtual?speed=20");
    await daemon.ok("PATCH", `${printer}/camera`, { url: `${camera.url}/stream`, timelapse: true });
    const job = await daemon.addJob({ file: ["tower.gcode", layeredGcode(250)] });
    await daemon.awaitState(job, "done");
    await until("the video", async () => (await daemon.get("/timelapses"))[0]?.state === "done");
    await daemon.process.stop("SIGKILL");
    await daemon.serve();

    const video = await fetchAs(daemon.key, `${daemon.url}/api/v1${job}/timelapse`);
    writeFileSync(daemon.path("video.mp4"), await bytesOf(video));
    const probe = await daemon.run(["-show_streams", "-of", "json", "video.mp4"], "ffprobe");
    const [stream] = JSON.parse(probe.stdout).streams;
    assert.deepEqual([stream.codec_name, stream.width, stream.height], ["h264", 320, 240]);
    // Ten layers and the end, and the last is held for 25. A busy machine may skip a layer.
    assert.ok(stream.nb_frames >= 33 && stream.nb_frames <= 36, stream.nb_frames);

    await daemon.ok("DELETE", job);
    assert.deepEqual(await daemon.get("/timelapses"), []);
});
