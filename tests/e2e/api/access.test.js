// Sign-in, keys and roles, and that openapi.json tells the truth about them.
import assert from "node:assert/strict";
import { test } from "node:test";

import { operationsOf } from "../../support/api_schema.js";
import { Daemon } from "../../support/daemon.js";
import { until } from "../../support/processes.js";

const ROLES = ["viewer", "operator", "admin"];
const ADA = { name: "Ada", password: "correct horse" };

async function setUp(daemon) {
    const token = daemon.link.split("#setup=")[1];
    const answer = await daemon.request("POST", "/setup", { token, ...ADA }, {});
    assert.equal(answer.status, 201);
    return { token, cookie: answer.headers.get("set-cookie") };
}

test("the one-time link makes one admin, once", async (t) => {
    const daemon = await Daemon.start(t);
    await daemon.refused(401, /one-time link/, "POST", "/session", ADA, {});
    await daemon.refused(403, /not valid/, "POST", "/setup", { token: "guess", ...ADA }, {});
    const { token, cookie } = await setUp(daemon);
    assert.match(cookie, /HttpOnly; SameSite=Strict/);
    await daemon.refused(403, /used already/, "POST", "/setup", { token, ...ADA, name: "Eve" }, {});

    await daemon.process.stop();
    await daemon.serve();
    assert.equal(daemon.link, `${daemon.url}/`);
    await daemon.refused(403, /used already/, "POST", "/setup", { token: "", ...ADA }, {});
    const headers = { Cookie: cookie.split(";")[0] };
    assert.equal((await daemon.request("GET", "/session", undefined, headers)).body.role, "admin");
    await daemon.request("DELETE", "/session", undefined, headers);
    await daemon.refused(401, /Sign in/, "GET", "/session", undefined, headers);
});

test("ten wrong passwords use up a minute's attempts", async (t) => {
    const daemon = await Daemon.start(t);
    await setUp(daemon);
    assert.equal(
        (await daemon.request("POST", "/session", { ...ADA, name: "ada" }, {})).status,
        201,
    );
    for (let attempt = 0; attempt < 10; attempt += 1) {
        await daemon.refused(401, /is wrong/, "POST", "/session", { ...ADA, password: "no" }, {});
    }
    await daemon.refused(429, /10 wrong passwords/, "POST", "/session", ADA, {});
});

test("another site's page cannot use the session", async (t) => {
    const daemon = await Daemon.start(t);
    const Cookie = (await setUp(daemon)).cookie.split(";")[0];
    const foreign = { Cookie, Origin: "http://127.0.0.1:1" };
    await daemon.refused(403, /another site/, "POST", "/jobs", { file: "G28" }, foreign);
    await assert.rejects(daemon.openSocket(foreign), /403/);
    await assert.rejects(daemon.openSocket({}), /401/);
    const own = await daemon.openSocket({ Cookie, Origin: daemon.url });
    assert.equal((await own.call("session.get")).result.name, "Ada");
});

test("a key works at once in either header, is stored hashed, and can be revoked", async (t) => {
    const daemon = await Daemon.start(t);
    const key = await daemon.addKey("viewer");
    const bearer = { Authorization: `Bearer ${key}` };
    const { body: identity } = await daemon.request("GET", "/session", undefined, bearer);
    assert.equal(identity.role, "viewer");
    const dump = await daemon.run(["data/spinneret.db", ".dump"], "sqlite3");
    assert.ok(dump.stdout.includes("viewer key") && !dump.stdout.includes(key));

    const rpc = await daemon.openSocket(bearer);
    await daemon.ok("DELETE", `/keys/${identity.id}`);
    await daemon.refused(401, /key is not valid/, "GET", "/jobs", undefined, bearer);
    assert.equal((await rpc.call("jobs.list")).error.code, 401);
    await daemon.post("/jobs", { file: "G28" });
    await until("the socket to close", () => rpc.socket.readyState === rpc.socket.CLOSED);
    assert.deepEqual(rpc.events, []);
});

test("every operation needs the role that openapi.json gives, on both transports", async (t) => {
    const daemon = await Daemon.start(t);
    const described = operationsOf(await daemon.get("/openapi.json"));
    const open = described.filter((operation) => !operation["x-role"]);
    assert.deepEqual(open.map(({ operationId }) => operationId).sort(), [
        "health",
        "session.create",
        "setup",
    ]);

    for (const [rank, role] of [[-1], ...ROLES.entries()]) {
        const headers = role ? { "X-Api-Key": await daemon.addKey(role) } : {};
        const rpc = role && (await daemon.openSocket(headers));
        for (const { path, method, operationId, "x-role": needed } of described) {
            const what = `${operationId} as ${role}`;
            const denial = role ? 403 : 401;
            const denied = rank < ROLES.indexOf(needed);
            const answer = await daemon.request(
                method,
                path.replace("{id}", "999"),
                undefined,
                headers,
            );
            assert.equal(answer.status === denial, denied, what);
            assert.doesNotMatch(answer.body.detail ?? "", /nothing at|route takes|failed/, what);
            if (rpc) {
                const { error } = await rpc.call(
                    operationId,
                    path.includes("{id}") ? { id: 999 } : {},
                );
                assert.equal(error?.data.status ?? 200, answer.status, what);
            }
        }
    }
});

test("the WebSocket keeps to JSON-RPC 2.0", async (t) => {
    const rpc = await (await Daemon.start(t)).openSocket();
    assert.equal((await rpc.exchange("{oops", null)).error.code, -32700);
    assert.equal((await rpc.exchange("[]", null)).error.code, -32600);
    assert.equal((await rpc.call("jobs.lost")).error.code, -32601);
    const { error } = await rpc.call("jobs.create", { profile: "[9, 0]" });
    assert.deepEqual([error.code, /only one point/.test(error.message)], [-32602, true]);

    const batch = [
        { id: "a", method: "jobs.list" },
        { method: "health" },
        { id: "b", method: "x" },
    ];
    const answers = await rpc.exchange(JSON.stringify(batch), "batch");
    assert.deepEqual(
        answers.map(({ id }) => id),
        ["a", "b"],
    );
});
