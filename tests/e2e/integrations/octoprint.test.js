// The requests of OctoPrint's clients, in their own order and spelling.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import WebSocket from "ws";

import { Daemon } from "../../support/daemon.js";
import { assertRanExactly, sampleGcode } from "../../support/gcode.js";
import { OctoClient } from "../../support/octoprint.js";
import { ROOT, until } from "../../support/processes.js";

const SHORT = sampleGcode(5);
const LONG = sampleGcode(20000);

async function start(t, settings) {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("port", "--speed", "100");
    const printer = await daemon.addPrinter(sim.port, settings);
    const client = new OctoClient(daemon);
    const awaitText = (text) =>
        until(text, async () => (await client.get("api/job")).state === text);
    return { daemon, sim, printer, client, awaitText };
}

/** Asks for a key as `client`, lets the admin allow it, and gives it to the client. */
async function obtainKey(daemon, client, request) {
    await client.expect(204, "GET", "plugin/appkeys/probe");
    const asked = await client.command("plugin/appkeys/request", request, 201);
    const poll = `plugin/appkeys/request/${asked.body.app_token}`;
    assert.equal(asked.headers.get("location"), `${client.base}/${poll}`);
    assert.equal((await fetch(asked.body.auth_dialog)).status, 200);
    assert.ok((await client.expect(202, "GET", poll)).body.message);

    const admin = new OctoClient(daemon);
    await admin.command(`plugin/appkeys/decision/${asked.body.app_token}`, { decision: true }, 404);
    const [{ userToken }] = await daemon.get("/applications");
    await admin.command(`plugin/appkeys/decision/${userToken}`, { decision: true });
    client.key = (await client.get(poll)).api_key;
    assert.match(client.key, /^\w{32,43}$/);
    await client.expect(404, "GET", poll);
}

test("PrusaSlicer: print now starts that one job, and does not release the queue", async (t) => {
    const { daemon, sim, printer, client, awaitText } = await start(t);
    const version = await client.get("api/version");
    assert.ok(
        version.api && version.text.startsWith("OctoPrint") && /^[\d.]+$/.test(version.server),
    );
    const first = await client.upload({ print: "true", path: "", file: ["a.gcode", SHORT] });
    assert.deepEqual([first.body.effectivePrint, first.body.effectiveSelect], [true, true]);
    await awaitText("Operational");
    assertRanExactly(sim, SHORT);
    assert.equal((await client.get("api/job")).progress.completion, 100);

    const waiting = await daemon.addJob({ file: ["waits.gcode", SHORT] });
    assert.ok(
        (await client.upload({ print: "true", file: ["b.gcode", LONG] })).body.effectivePrint,
    );
    assert.ok(
        !(await client.upload({ print: "true", file: ["c.gcode", SHORT] })).body.effectivePrint,
    );
    await client.upload({ file: ["b.gcode", SHORT] }, 409);
    await client.command("api/job", { command: "cancel" });
    await awaitText("Operational");
    const queued = async () => (await daemon.get("/queue")).jobs.map(({ name }) => name);
    assert.deepEqual(await queued(), ["waits.gcode", "c.gcode"]);
    assert.match((await daemon.get(waiting)).waitingFor, /confirm that the bed/);

    // A job that could not start at once has no claim on the bed later.
    await client.upload({ print: "true", file: ["unhomed.gcode", "G1 X5 E1\n"] });
    await daemon.post("/jobs/5/override");
    await daemon.ok("PATCH", printer, { demandsClearBed: true });
    assert.ok(!(await client.upload({ print: "Y", file: ["d.gcode", SHORT] })).body.effectivePrint);
    await daemon.post(`${printer}/disconnect`);
    await awaitText("Offline");
    await client.upload({ print: "true", file: ["offline.gcode", SHORT] });
    assert.deepEqual(await queued(), ["waits.gcode", "c.gcode", "unhomed.gcode", "d.gcode"]);
});

test("Cura: a key, its polls, flags after the file, and a pause that toggles", async (t) => {
    const { daemon, sim, awaitText } = await start(t, { name: "Ender", nozzle: 0.6 });
    const cura = new OctoClient(daemon, "/printers/1", "");
    await cura.expect(403, "GET", "api/settings");
    await obtainKey(daemon, cura, { app: "Cura" });
    const odd = { "Content-Type": "application/json", Authorization: "Basic eDp5" };
    assert.equal(
        (await cura.expect(200, "GET", "api/settings", undefined, odd)).body.feature.sdSupport,
        false,
    );
    assert.equal((await cura.command("api/login", { passive: true }, 200)).body.name, "Cura");
    const profile = (await cura.get("api/printerprofiles")).profiles._default;
    assert.deepEqual(
        [profile.current, profile.name, profile.volume.height, profile.extruder.nozzleDiameter],
        [true, "Ender", 250, 0.6],
    );
    const { state, temperature } = await cura.get("api/printer");
    assert.deepEqual(
        Object.keys(state.flags).filter((flag) => state.flags[flag]),
        ["operational", "ready"],
    );
    assert.deepEqual(temperature.tool0, { actual: 25, target: 0, offset: 0 });
    assert.equal((await cura.get("api/job")).job.file.name, null);
    await cura.command("api/printer/command", { commands: ["G91", "G0 Z1", "G90"] });
    await cura.command("api/job", { command: "start" });
    await cura.command("api/job", { command: "pause" }, 409);

    const sent = await cura.upload({
        path: "my parts",
        file: ["Größe #1.gcode", LONG],
        select: "false",
        print: "false",
    });
    const route = `api/${sent.headers.get("location").split("api/")[1]}`;
    assert.equal(route, "api/files/local/my%20parts/Gr%C3%B6%C3%9Fe%20%231.gcode");
    await cura.command(route, { command: "select", print: true });
    await until("some progress", async () => (await cura.get("api/job")).progress.completion > 0);
    const { job, progress } = await cura.get("api/job");
    assert.deepEqual(
        [job.file.name, job.file.size, job.user],
        ["Größe #1.gcode", LONG.length, "Cura"],
    );
    assert.ok(progress.printTimeLeft > 0 && progress.printTime >= 0);
    await cura.command("api/job", { command: "start" }, 409);
    await cura.command("api/printer/printhead", { command: "jog", x: 1 }, 409);
    await cura.expect(409, "DELETE", "api/files/local/my%20parts");
    for (const text of ["Paused", "Printing", "Paused"]) {
        await cura.command("api/job", { command: "pause" });
        await awaitText(text);
    }
    await cura.command("api/job", { command: "restart" });
    await until(
        "the second start",
        () => sim.executed().filter((line) => line === "G28").length === 2,
    );
    await cura.command("api/job", { command: "cancel" });
    await awaitText("Operational");
    assert.equal((await cura.get("api/job")).progress.completion, null);
    assert.equal((await cura.get(route)).prints.failure, 2);
});

test("Home Assistant: an identity for each printer, doubled slashes, and offline", async (t) => {
    const { daemon, sim, awaitText } = await start(t);
    await daemon.addPrinter("virtual");
    const home = new OctoClient(daemon, "", "wrong");
    await home.expect(403, "GET", "api/job");
    await obtainKey(daemon, home, { app: "Home Assistant", user: "someone" });
    const uuidAt = async (base) =>
        (await new OctoClient(daemon, base).get("api/settings")).plugins.discovery.upnpUuid;
    const uuid = await uuidAt("");
    assert.notEqual(await uuidAt("/printers/2"), uuid);

    await home.command("api/printer/tool", { command: "target", targets: { tool0: 180 } });
    await home.command("/api/printer/bed", { command: "target", target: 50, offset: 0 });
    await home.command("/api/printer/bed", { command: "target", target: 500 }, 400);
    assert.ok(sim.executed().includes("M104 T0 S180") && sim.executed().includes("M140 S50"));
    await home.command("/api/system/commands/core/shutdown", undefined, 404);
    await home.command("api/connection", { command: "disconnect" });
    await awaitText("Offline");
    await home.expect(409, "GET", "api/printer");
    await home.command("api/job", { command: "pause", action: "pause" }, 409);
    assert.equal((await home.get("api/connection")).current.state, "Closed");
    await home.command("api/connection", { command: "connect", port: "/dev/null", baudrate: 9600 });
    await awaitText("Operational");

    await daemon.post("/printers/2/make-default");
    await daemon.process.stop();
    await daemon.serve();
    assert.deepEqual(
        [await uuidAt("/printers/1"), await uuidAt("")],
        [uuid, await uuidAt("/printers/2")],
    );
    await new OctoClient(daemon, "/printers/9").expect(404, "GET", "api/job");
});

test("controls send their commands, and an offset shifts a job's temperatures", async (t) => {
    const { daemon, sim, client, awaitText } = await start(t);
    const controls = [
        ["printhead", { command: "jog", x: 5, y: -1 }, "G0 X5 Y-1 F6000"],
        ["printhead", { command: "home", axes: ["x", "y"] }, "G28 X Y"],
        ["printhead", { command: "feedrate", factor: 1.05 }, "M220 S105"],
        ["tool", { command: "flowrate", factor: 95 }, "M221 S95"],
        ["tool", { command: "extrude", amount: 3 }, "G1 E3 F300"],
        ["tool", { command: "select", tool: "tool0" }, "T0"],
    ];
    for (const [part, body, command] of controls) {
        await client.command(`api/printer/${part}`, body);
        await until(command, () => sim.executed().includes(command));
    }
    await client.command("api/printer/command", { command: "G28", commands: [] }, 400);
    await client.command("api/printer/tool", { command: "dance" }, 400);
    await client.expect(409, "GET", "api/printer/chamber");
    const parts = await client.get("api/printer?exclude=state,sd&history=true&limit=1");
    assert.deepEqual([Object.keys(parts), parts.temperature.history.length], [["temperature"], 1]);

    await client.command("api/printer/tool", { command: "offset", offsets: { tool0: 7 } });
    assert.equal((await client.get("api/printer/tool")).tool0.offset, 7);
    assert.deepEqual((await daemon.get("/printers/1")).offsets, { tool0: 7 });
    const base = await client.expect(302, "GET", "printers/1/");
    assert.equal(base.headers.get("location"), "/#/printers/1");
    await client.upload({ print: "1", file: ["a.gcode", SHORT] });
    await awaitText("Operational");
    const heating = sim.executed().filter((command) => /^M1(0[49]|40)/.test(command));
    assert.deepEqual(heating, ["M140 S50", "M109 S207", "M104 S0", "M140 S0"]);
    assert.deepEqual((await daemon.ok("DELETE", "/printers/1/offsets")).offsets, {});
});

test("start prints no deleted file, and queues no second copy of one that waits", async (t) => {
    const { daemon, printer, client } = await start(t, { demandsClearBed: true });
    await client.upload({ print: "true", file: ["x.gcode", SHORT] });
    await daemon.awaitState("/jobs/1", "done");
    await client.upload({ select: "true", file: ["y.gcode", SHORT] });
    await client.get("api/job");
    await client.expect(204, "DELETE", "api/files/local/y.gcode");
    await client.command("api/job", { command: "start" });
    assert.equal((await daemon.get("/queue")).total, 0);

    await client.upload({ print: "true", file: ["z.gcode", SHORT] });
    await daemon.awaitState("/jobs/2", "queued");
    const { body } = await client.command("api/job", { command: "start" }, 409);
    assert.match(body.error, /in the queue already.*bed/);
    await daemon.post(`${printer}/bed-clear`);
    await daemon.awaitState("/jobs/2", "done");
    assert.equal((await daemon.get("/jobs")).length, 2);
});

test("a job that is starting refuses a pause, and fails with an emergency stop", async (t) => {
    const daemon = new Daemon(t);
    daemon.key = await daemon.addKey("admin");
    daemon.write("slow.conf", "[commands]\nslow = sh -c 'exec sleep 30' %i\n");
    await daemon.serve("--config", "slow.conf");
    const printer = await daemon.addPrinter("virtual", { postProcess: "slow" });
    const client = new OctoClient(daemon);
    const upload = client.upload({ print: "true", file: ["a.gcode", SHORT] });
    await until("the start", async () => (await client.get("api/job")).state === "Starting");
    await client.command("api/job", { command: "pause" }, 409);
    await daemon.post(`${printer}/emergency-stop`);
    assert.equal((await upload).body.effectivePrint, false);
    assert.equal((await daemon.awaitState("/jobs/1", "failed")).error, "Emergency stop");
});

test("an interrupted job shows as an error until it is cancelled", async (t) => {
    const { sim, client, awaitText } = await start(t);
    await client.upload({ print: "true", file: ["a.gcode", LONG] });
    await until("some moves", () => sim.executed().length > 100);
    sim.child.kill("SIGUSR2");
    await awaitText("Error");
    assert.match((await client.get("api/job")).error, /interrupted.*reset/);
    await client.command("api/job", { command: "start" }, 409);
    await client.command("api/job", { command: "cancel" });
    await awaitText("Operational");
});

test("slashes, quotes and great length leave a file its own name", async (t) => {
    const client = new OctoClient(await Daemon.start(t));
    for (const [sent, kept] of [
        ["1/2 inch.gcode", "1_2 inch.gcode"],
        ['5" tall.gcode', '5" tall.gcode'],
        [`${"花".repeat(100)}.gcode`, `${"花".repeat(83)}.gcode`],
    ]) {
        assert.equal((await client.upload({ file: [sent, SHORT] })).body.files.local.path, kept);
    }
    const move = { command: "move", destination: "notes.txt" };
    await client.command("api/files/local/1_2 inch.gcode", move, 415);
});

test("files are listed, copied, moved and downloaded, even with no printer", async (t) => {
    const daemon = await Daemon.start(t);
    const client = new OctoClient(daemon);
    assert.equal((await client.get("api/job")).state, "Offline");
    await client.upload({ file: ["a.gcode", SHORT], path: "x/y", unknown: "field" });
    assert.equal((await client.upload({ foldername: "z" })).body.folder.path, "z");
    await client.upload({ path: "x" }, 400);
    await client.upload({ file: ["a.stl", SHORT] }, 415);
    await client.upload({ file: ["a.gcode", SHORT], path: "x/y", noOverwrite: "true" }, 409);
    await client.command("api/files/local/x/y/a.gcode", { command: "copy", destination: "z" }, 201);
    await client.command("api/files/local/x/y", { command: "move", destination: "w" }, 201);
    const entry = await until("its analysis", async () => {
        const file = await client.get("api/files/local/w/a.gcode");
        return file.gcodeAnalysis && file;
    });
    assert.match(entry.hash, /^[0-9a-f]{40}$/);
    assert.deepEqual(
        [entry.typePath, entry.gcodeAnalysis.filament.tool0.length],
        [["machinecode", "gcode"], 5],
    );

    const listing = await client.expect(200, "GET", "api/files?recursive=true");
    const tree = listing.body.files.map(({ name, children }) => [name, children.length]);
    assert.deepEqual(tree, [
        ["w", 1],
        ["x", 0],
        ["z", 1],
    ]);
    await client.expect(304, "GET", "api/files?recursive=true", undefined, {
        "If-None-Match": listing.headers.get("etag"),
    });
    assert.equal((await fetch(entry.refs.download)).status, 403);
    assert.equal(await (await fetch(`${entry.refs.download}?apikey=${daemon.key}`)).text(), SHORT);
    const download = (status, Range) =>
        client.expect(status, "GET", "downloads/files/local/z/a.gcode", undefined, { Range });
    assert.equal((await download(206, "bytes=4-7")).body, "M140");
    assert.equal((await download(206, "bytes=-3")).body, "S0\n");
    await download(416, "bytes=9999-");
    await client.expect(204, "DELETE", "api/files/local/z/a.gcode");
    await client.expect(404, "GET", "api/files/local/z/a.gcode");
});

test("the push socket is silent until auth, and again once its key is revoked", async (t) => {
    const { daemon, client } = await start(t);
    const key = await daemon.post("/keys", { name: "pushed", role: "viewer" });
    const login = (
        await new OctoClient(daemon, "", key.key).command("api/login", { passive: true }, 200)
    ).body;
    const open = async (path) => {
        const socket = new WebSocket(`${daemon.url.replace("http", "ws")}/sockjs/${path}`);
        const frames = [];
        socket
            .on("message", (text) => frames.push(String(text)))
            .on("error", () => socket.terminate());
        await once(socket, "open");
        return {
            socket,
            frames,
            has: (part) => until(part, () => frames.some((frame) => frame.includes(part))),
        };
    };
    const [plain, framed, stranger] = [
        await open("websocket"),
        await open("1/a/websocket"),
        await open("websocket"),
    ];
    const auth = JSON.stringify({ auth: `${login.name}:${login.session}` });
    plain.socket.send(auth);
    framed.socket.send(JSON.stringify([auth]));
    stranger.socket.send('{"auth": "pushed:guess"}');
    await plain.has('{"history"');
    await client.upload({ print: "true", file: ["a.gcode", SHORT] });
    for (const part of [
        "PrintStarted",
        "PrintDone",
        '"state_id":"PRINTING"',
        "Send: M400",
        '{"current"',
    ]) {
        await plain.has(part);
    }
    await framed.has('a[{"current"');
    assert.equal(framed.frames[0], "o");
    assert.deepEqual(
        stranger.frames.map((frame) => Object.keys(JSON.parse(frame))[0]),
        ["connected", "reauthRequired"],
    );

    const stream = (
        await fetch(`${daemon.url}/sockjs/1/b/xhr_streaming`, { method: "POST" })
    ).body.getReader();
    await client.command("sockjs/1/b/xhr_send", [auth]);
    let streamed = "";
    await until("the XHR stream", async () =>
        (streamed += Buffer.from((await stream.read()).value)).includes('a[{"history"'),
    );
    await stream.cancel();
    await daemon.ok("DELETE", `/keys/${key.id}`);
    await plain.has("reauthRequired");
});

test("each of OctoPrint's routes needs the role of its operation", async (t) => {
    const daemon = await Daemon.start(t);
    const { paths } = await daemon.get("/openapi.json");
    const operations = Object.values(paths).flatMap((item) => Object.values(item));
    const table = readFileSync(join(ROOT, "server/octoprint/facade.cpp"), "utf8");
    const routes = [...table.matchAll(/^ {4}\{"(\w+)", +"\/(\S+)", +"([\w.]+)",/gm)];
    assert.ok(routes.length > 30);
    const roles = ["viewer", "operator", "admin"];
    for (const [rank, role] of [[-1], ...roles.entries()]) {
        const client = new OctoClient(daemon, "", role ? await daemon.addKey(role) : "");
        for (const [, method, path, name] of routes) {
            const needed = operations.find(({ operationId }) => operationId === name)["x-role"];
            const { status } = await client.request(method, path.replace("*", "x"));
            const denied =
                rank < roles.indexOf(/^(api\/login|webcam)/.test(path) ? "viewer" : needed);
            assert.equal(status === 403, denied, `${method} ${path} as ${role}`);
            assert.ok(status < 500, `${method} ${path}`);
            assert.ok(
                denied || method === "GET" || rank > 0 || /login|appkeys\/request/.test(path),
                `${path} is open`,
            );
        }
    }
});
