// Faults that other print hosts have had. Forged forwarding headers are in proxy.test.js, links in
// an archive in cli/backup_and_service.test.js, and printers' text on the page in
// web/printer.test.js.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";

import WebSocket from "ws";

import { Daemon, form } from "../../support/daemon.js";
import { sampleGcode } from "../../support/gcode.js";
import { until } from "../../support/processes.js";

const PASSWORD = "correct horse";

function uploadAsOctoPrint(daemon, parts) {
    const headers = { "X-Api-Key": daemon.key };
    return fetch(`${daemon.url}/api/files/local`, { method: "POST", headers, body: form(parts) });
}

test("a file's name reaches no shell, and no folder", async (t) => {
    const daemon = new Daemon(t);
    daemon.key = await daemon.addKey("admin");
    daemon.write("server.conf", `[commands]\nshelled = sh -c 'cp "$0" "$1"' %i %o`);
    await daemon.serve("--config", "server.conf");
    await daemon.addPrinter("virtual", { inService: false });
    const mark = daemon.path("marked");
    for (const name of [
        `$(touch ${mark})`,
        `';touch ${mark};'`,
        "../../../marked",
        mark,
        "..\\marked",
    ]) {
        const file = [`${name}.gcode`, sampleGcode(3)];
        await daemon.awaitState(await daemon.addJob({ file, postProcess: "shelled" }), "queued");
        await daemon.request("POST", "/files", form({ file, folder: name }));
        await uploadAsOctoPrint(daemon, { file, path: name });
    }
    const found = readdirSync(daemon.folder, { recursive: true });
    assert.deepEqual(
        found.filter((path) => /marked|touch/.test(path)),
        [],
    );
    for (const path of [
        "/downloads/files/local/../../spinneret.db",
        "/assets/..%2f..%2fdata/spinneret.db",
    ]) {
        const answer = await daemon.sendRaw(
            `GET ${path} HTTP/1.1\r\nX-Api-Key: ${daemon.key}\r\n\r\n`,
        );
        assert.match(answer, /^HTTP\/1.1 4/);
    }
});

test("an upload is never served as a page", async (t) => {
    const daemon = await Daemon.start(t);
    await daemon.addPrinter("virtual", { inService: false });
    const file = ["page.html.gcode", `; <html><script>alert(1)</script>\n${sampleGcode(3)}`];
    await daemon.awaitState(await daemon.addJob({ file, name: "page.html" }), "queued");
    const { id } = await daemon.post("/files", form({ file }));
    await daemon.ok("PATCH", `/files/${id}`, { name: "page.html" });
    for (const path of [
        "/api/v1/jobs/1/gcode",
        `/api/v1/files/${id}/content`,
        "/downloads/files/local/page.html",
    ]) {
        const answer = await fetch(daemon.url + path, {
            headers: { "X-Api-Key": daemon.key, Accept: "text/html" },
        });
        assert.match(await answer.text(), /<script>/);
        assert.doesNotMatch(answer.headers.get("content-type"), /html|xml/);
        assert.match(answer.headers.get("content-disposition"), /^attachment/);
        assert.equal(answer.headers.get("x-content-type-options"), "nosniff");
    }
});

test("nothing in a request decides where a redirect leads", async (t) => {
    const daemon = await Daemon.start(t);
    await daemon.addPrinter("virtual");
    await daemon.post("/users", { name: "Ada", role: "admin", password: PASSWORD });
    const query = "redirect=//elsewhere.test&redirect_url=//elsewhere.test&next=//elsewhere.test";
    const locations = [];
    for (const path of [
        "/",
        "/login/",
        "//elsewhere.test/",
        "/printers/1/",
        "/plugin/appkeys/auth/a",
    ]) {
        const head = `GET ${path}?${query} HTTP/1.1\r\nHost: elsewhere.test\r\n\r\n`;
        locations.push(...((await daemon.sendRaw(head)).match(/^Location: .*/gm) ?? []));
    }
    assert.deepEqual(locations, ["Location: /#/printers/1", "Location: /"]);
    const { status, headers } = await daemon.request(
        "POST",
        `/session?${query}`,
        { name: "Ada", password: PASSWORD },
        {},
    );
    assert.notEqual(Math.floor(status / 100), 3);
    assert.equal(headers.get("location"), null);
});

// What is compared is a hash, whose timing tells nothing of the secret.
test("secrets are neither logged nor stored, and a near miss is a miss", async (t) => {
    const daemon = await Daemon.start(t);
    await daemon.post("/users", { name: "Ada", role: "admin", password: PASSWORD });
    const { key } = await daemon.post("/keys", { name: "Slicer", role: "operator" });
    const { headers } = await daemon.request(
        "POST",
        "/session",
        { name: "Ada", password: PASSWORD },
        {},
    );
    const [, session] = /=(\w+);/.exec(headers.get("set-cookie"));
    await daemon.request("POST", "/session", { name: "Ada", password: `${PASSWORD}!` }, {});
    await fetch(`${daemon.url}/api/files/local/absent?apikey=${key}`, { method: "DELETE" });
    for (const near of [key.slice(0, -1), `${key}0`, `${key.slice(0, 8)}%`]) {
        assert.equal(
            (await daemon.request("GET", "/jobs", undefined, { "X-Api-Key": near })).status,
            401,
        );
    }
    await daemon.process.stop();
    const written =
        daemon.process.stdout +
        daemon.process.stderr +
        readFileSync(daemon.path("data/spinneret.db"), "latin1");
    assert.match(written, /Slicer/);
    for (const secret of [PASSWORD, key, daemon.key, session]) {
        assert.ok(!written.includes(secret));
    }
});

test("a viewer's sockets hear of a print, and of nothing that is an admin's", async (t) => {
    const daemon = await Daemon.start(t);
    const printer = await daemon.addPrinter("virtual?speed=1000");
    const viewer = await daemon.addKey("viewer");
    const rpc = await daemon.openSocket({ "X-Api-Key": viewer });
    const login = await fetch(`${daemon.url}/api/login`, {
        method: "POST",
        headers: { "X-Api-Key": viewer, "Content-Type": "application/json" },
        body: '{"passive": true}',
    });
    const { name, session } = await login.json();
    const push = new WebSocket(`${daemon.url.replace("http", "ws")}/sockjs/websocket`);
    let pushed = "";
    push.on("error", () => push.terminate());
    push.on("open", () => push.send(JSON.stringify({ auth: `${name}:${session}` })));
    push.on("message", (text) => (pushed += text));
    await until("the history", () => pushed.includes('"history"'));

    const url = `${daemon.url.replace("//", "//hidden:hidden@")}/hidden`;
    await daemon.ok("PATCH", `${printer}/camera`, { url });
    await daemon.post("/webhooks", { url: `${daemon.url}/hidden`, secret: "hidden" });
    await daemon.post("/users", { name: "hidden", role: "admin", password: PASSWORD });
    const { key } = await daemon.post("/keys", { name: "hidden", role: "admin" });
    await daemon.addJob({ file: ["seen.gcode", sampleGcode(3)] });
    await until(
        "the end",
        () =>
            rpc.events.some(({ params }) => params.state === "done") &&
            pushed.includes("PrintDone"),
    );
    assert.doesNotMatch(
        JSON.stringify(rpc.events) + pushed,
        new RegExp(`hidden|${key}|${daemon.key}`),
    );
    assert.equal((await rpc.call("keys.list")).error.data.status, 403);
});
