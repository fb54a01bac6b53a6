import assert from "node:assert/strict";
import { test } from "node:test";

import { Daemon } from "../../support/daemon.js";
import { sampleGcode } from "../../support/gcode.js";
import { OctoClient } from "../../support/octoprint.js";

async function signIn(daemon, name, password) {
    const answer = await daemon.request("POST", "/session", { name, password }, {});
    return answer.status === 201
        ? { Cookie: answer.headers.get("set-cookie").split(";")[0] }
        : answer.status;
}

async function roleOf(daemon, cookie) {
    return (await daemon.request("GET", "/session", undefined, cookie)).body.role;
}

test("users are added, changed and removed, and one admin always stays", async (t) => {
    const daemon = await Daemon.start(t);
    await daemon.post("/users", { name: "Ada", role: "admin", password: "correct horse" });
    await daemon.post("/users", { name: "Bob", role: "viewer", password: "first password" });
    await daemon.refused(
        403,
        /used already/,
        "POST",
        "/setup",
        { token: daemon.link.split("=")[1], name: "Eve", password: "long enough" },
        {},
    );
    await daemon.refused(409, /already/, "POST", "/users", {
        name: "BOB",
        role: "admin",
        password: "long enough",
    });
    await daemon.refused(409, /only admin/, "PATCH", "/users/1", { role: "operator" });
    await daemon.refused(409, /only admin/, "DELETE", "/users/1");

    const [here, there] = [
        await signIn(daemon, "Bob", "first password"),
        await signIn(daemon, "bob", "first password"),
    ];
    await daemon.ok("PATCH", "/users/2", { role: "operator" });
    assert.equal(await roleOf(daemon, here), "operator");
    await daemon.refused(
        401,
        /wrong/,
        "PATCH",
        "/session",
        { password: "guess", newPassword: "second password" },
        here,
    );
    await daemon.request(
        "PATCH",
        "/session",
        { password: "first password", newPassword: "second password" },
        here,
    );
    assert.equal(await roleOf(daemon, there), undefined);
    const renewed = await signIn(daemon, "Bob", "second password");
    assert.equal(await roleOf(daemon, renewed), "operator");
    await daemon.ok("DELETE", "/users/2");
    assert.equal(await roleOf(daemon, renewed), undefined);
    assert.deepEqual(await daemon.get("/users"), [{ id: 1, name: "Ada", role: "admin" }]);
});

test("the command line adds a user and resets a password while the daemon runs", async (t) => {
    const daemon = await Daemon.start(t);
    const user = (...words) => daemon.run(["user", ...words, "--data", "data"]);
    const first = (await user("add", "Ada", "--role", "admin")).stdout.trim();
    const session = await signIn(daemon, "Ada", first);
    assert.equal(await roleOf(daemon, session), "admin");
    const second = (await user("password", "Ada")).stdout.trim();
    assert.deepEqual(
        [await roleOf(daemon, session), await signIn(daemon, "Ada", first)],
        [undefined, 401],
    );
    assert.equal(await roleOf(daemon, await signIn(daemon, "Ada", second)), "admin");
    assert.match((await user("password", "Eve")).stderr, /There is no user "Eve"/);
});

test("an operator records a spool, and a program's key changes no setting and grants no key", async (t) => {
    const daemon = await Daemon.start(t);
    const printer = await daemon.addPrinter("virtual");
    const operator = { "X-Api-Key": await daemon.addKey("operator") };
    const tend = ["POST", `${printer}/tend`];
    const { body } = await daemon.request(...tend, { material: "ABS", inService: false }, operator);
    assert.deepEqual([body.material, body.inService], ["ABS", false]);
    await daemon.refused(422, /maxNozzleTemp/, ...tend, { maxNozzleTemp: 400 }, operator);

    await new OctoClient(daemon).command("plugin/appkeys/request", { app: "Heir" }, 201);
    await daemon.refused(404, /request/, "POST", "/applications/1", { granted: true }, operator);
    await daemon.post("/applications/1", { granted: false });
});

test("the audit log says who changed what by any route, and holds no secret", async (t) => {
    const daemon = await Daemon.start(t);
    const unused = await daemon.post("/keys", { name: "spare", role: "viewer" });
    await daemon.post("/users", { name: "Ada", role: "admin", password: "correct horse" });
    const ada = await signIn(daemon, "Ada", "correct horse");
    await daemon.request("POST", "/jobs", { file: sampleGcode(1), name: "Hook" }, ada);
    await (await daemon.openSocket(ada)).call("jobs.cancel", { id: 1 });
    await daemon.refused(409, /cancelled/, "POST", "/jobs/1/cancel");
    await new OctoClient(daemon).upload({ file: ["a.gcode", sampleGcode(1)], path: "x" });
    await new OctoClient(daemon).command(
        `api/login?apikey=${daemon.key}`,
        { user: "Ada", pass: "correct horse" },
        200,
    );

    const [first, ...trail] = (await daemon.get("/audit")).reverse();
    assert.deepEqual([first.actor, first.action], ["command line", "keys.create"]);
    assert.deepEqual(
        trail.map(({ actor, action }) => `${actor}: ${action}`),
        [
            "admin key: keys.create",
            "admin key: users.create",
            "Ada: session.create",
            "Ada: jobs.create",
            "Ada: jobs.cancel",
            "admin key: files.create",
            "Ada: session.create",
        ],
    );
    assert.deepEqual(
        [trail[3].details.created, trail[4].details],
        [{ id: 1, name: "Hook" }, { id: 1 }],
    );
    for (const secret of ["correct horse", unused.key, daemon.key, "M109"]) {
        assert.ok(!JSON.stringify(trail).includes(secret), secret);
    }
    const keys = await daemon.get("/keys");
    assert.deepEqual(
        [Math.abs(keys[0].lastUsedAt - Date.now() / 1000) < 120, keys[1].lastUsedAt],
        [true, null],
    );
});
