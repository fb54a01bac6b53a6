// Each limit, and clients that misbehave, under a cap on memory and beside a print.
import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";

import { zipOf } from "../../support/archives.js";
import { form } from "../../support/daemon.js";
import { PROFILE, sampleGcode } from "../../support/gcode.js";
import { IS_SANITIZED, until } from "../../support/processes.js";
import { startBackgroundPrint, startWrapped } from "../../support/background_print.js";

const MEMORY_CAP = IS_SANITIZED ? [] : ["prlimit", `--data=${768 * 2 ** 20}`];
const IN_TIME = { timeout: 240000 };
const PART = '--b\r\nContent-Disposition: form-data; name="file"; filename="a.gcode"\r\n\r\nG28\n';

/** A ZIP whose one entry claims to unpack to nearly 4 GiB. */
function claimingZip(name) {
    const zip = zipOf({ [name]: "G28" });
    zip.writeUInt32LE(2 ** 32 - 2, zip.indexOf("PK\x01\x02") + 24);
    return zip;
}

test("input past each limit is refused by that limit's name", IN_TIME, async (t) => {
    const daemon = await startWrapped(t, () => MEMORY_CAP);
    const background = await startBackgroundPrint(daemon);
    const profile = ["v.data", PROFILE];
    const points = Array.from({ length: 1_000_001 }, (_, z) => `[9,${z}]`).join("");
    for (const [parts, cause] of [
        [{ profile: ["v.data", points] }, /1 million points|1000000 points/],
        [{ profile, config: ["c.ini", " ".repeat(2 ** 20 + 1)] }, /limit of 1 MiB/],
        [{ profile, config: ["c.json", '{"a":'.repeat(33) + "1" + "}".repeat(33)] }, /32 levels/],
        [{ profile, config: ["c", "sides=100000\nshells=50\noverhang=0.01"] }, /200 million/],
        [{ model: ["a.off", "OFF 3 50000001 0\n"] }, /limit of 50 million/],
        [{ model: ["a.amf", claimingZip("a.amf")] }, /limit of 1 GiB/],
    ]) {
        const { status, body } = await daemon.request("POST", "/jobs", form(parts));
        assert.ok([413, 422].includes(status), `${status} for ${cause}`);
        assert.match(body.detail, cause);
    }
    assert.match(await daemon.sendRaw(daemon.uploadHead(5 * 2 ** 30)), /413 .*limit of 4/s);
    assert.match(
        await daemon.sendRaw(`GET / HTTP/1.1\r\nX: ${"a".repeat(17000)}`),
        /431 .*16 KiB/s,
    );

    const values = `[${"{},".repeat(20_000_000)}{}]`;
    await daemon.refused(413, /more values than the limit/, "POST", "/jobs", values);
    const { error } = await (await daemon.openSocket()).exchange(values, null);
    assert.match(error.message, /more values than the limit/);

    const guesses = Array.from({ length: 30 }, () =>
        daemon.request("POST", "/session", { name: "Ada", password: "a wrong guess" }, {}),
    );
    const tried = (await Promise.all(guesses)).filter(({ status }) => status !== 429);
    assert.equal(tried.length, 10);
    await background.assertUndisturbed();
    assert.equal(daemon.storedFolders().length, 1);
});

test("broken forms are refused, wherever they break", IN_TIME, async (t) => {
    const daemon = await startWrapped(t, () => MEMORY_CAP);
    const background = await startBackgroundPrint(daemon);
    const whole = `${PART}\r\n--b--`;
    for (const body of [
        ...Array.from(whole, (_, length) => whole.slice(0, length)),
        whole.replace("name=", "nom="),
        whole.replace("\r\n\r\n", `\r\nX: ${"a".repeat(100000)}\r\n\r\n`),
        `${PART}\r\n`.repeat(5000) + "--b--",
    ]) {
        assert.match(await daemon.sendRaw(daemon.uploadHead(body.length) + body), /^HTTP\/1.1 4/);
    }
    await background.assertUndisturbed();
    await until("the uploads to be gone", () => daemon.storedFolders().length === 1);
});

test("stalled clients are cut off, and a crowd of them is turned away", IN_TIME, async (t) => {
    const daemon = await startWrapped(t, () => MEMORY_CAP);
    const background = await startBackgroundPrint(daemon);
    const large = await daemon.addJob({ file: ["large.gcode", sampleGcode(900000)], held: true });
    await daemon.awaitState(large, "queued");
    const control = await daemon.openSocket();
    const open = async (bytes) => {
        const socket = daemon.openRaw();
        await once(socket, "connect");
        socket.write(bytes);
        return socket;
    };
    const deaf = await open(
        `GET /api/v1${large}/gcode HTTP/1.1\r\nX-Api-Key: ${daemon.key}\r\n\r\n`,
    );
    deaf.pause();
    const dripping = await open("GET / HTTP/1.1\r\nX: ");
    const drip = setInterval(() => dripping.write("a"), 500);
    t.after(() => clearInterval(drip));
    const stalled = [dripping];
    while (stalled.length < 1000) {
        stalled.push(await open(stalled.length % 10 === 0 ? daemon.uploadHead(1e6) + PART : ""));
    }
    await daemon.refused(503, /limit of 1000 connections/, "GET", "/health");
    assert.equal((await control.call("printers.get", { id: 1 })).result.state, "printing");

    await until("all to be cut off", () => stalled.every((socket) => socket.closed));
    await daemon.get("/health");
    deaf.resume();
    await until("the download to end", () => deaf.closed);
    assert.ok(deaf.answer.length < sampleGcode(900000).length);
    await background.assertUndisturbed();
    assert.equal(daemon.storedFolders().length, 2);
});
