import assert from "node:assert/strict";
import { userInfo } from "node:os";
import { test } from "node:test";

import { Daemon } from "../../support/daemon.js";
import { assertRanExactly, sampleGcode } from "../../support/gcode.js";
import { freePort, until } from "../../support/processes.js";

/** Debian's mosquitto, which knows one user. */
async function startBroker(daemon, port) {
    await daemon.run(["-b", "-c", "passwords", "farm", "pass word"], "mosquitto_passwd");
    const config = [
        `listener ${port} 127.0.0.1`,
        "password_file passwords",
        `user ${userInfo().username}`,
    ];
    daemon.write("mosquitto.conf", `${config.join("\n")}\n`);
    const broker = daemon.start(["-c", "mosquitto.conf"], "mosquitto");
    await until("the broker", () => broker.stderr.includes("running"));
    return broker;
}

/** Returns a function that gives the last message of each topic. */
function subscribe(daemon, port) {
    const login = ["-h", "127.0.0.1", "-p", `${port}`, "-u", "farm", "-P", "pass word"];
    const client = daemon.start([...login, "-t", "#", "-F", "%j"], "mosquitto_sub");
    return () => {
        const messages = client.stdout
            .split("\n")
            .slice(0, -1)
            .map((line) => JSON.parse(line));
        const kept = new Map(messages.map(({ topic, payload }) => [topic, payload]));
        return Object.fromEntries([...kept].filter(([, payload]) => payload));
    };
}

function loginAt(port) {
    return { url: `mqtt://127.0.0.1:${port}`, username: "farm", password: "pass word" };
}

test("states, events and Home Assistant's discovery reach a broker", async (t) => {
    const daemon = await Daemon.start(t);
    const port = await freePort();
    await startBroker(daemon, port);
    const topics = subscribe(daemon, port);
    const printer = await daemon.addPrinter("virtual?speed=100", { name: 'Left/+/# "1"' });

    await daemon.ok("PATCH", "/mqtt", { ...loginAt(port), password: "wrong" });
    await until("the refusal", async () => /not authori/i.test((await daemon.get("/mqtt")).error));
    await daemon.refused(422, /prefix/, "PATCH", "/mqtt", { prefix: "farm/#" });
    assert.ok(
        !JSON.stringify(await daemon.ok("PATCH", "/mqtt", loginAt(port))).includes("pass word"),
    );
    await until("the state", () => topics()["spinneret/printers/1"]);
    assert.equal(topics()["spinneret/status"], "online");

    await daemon.addJob({ file: ["cube.gcode", sampleGcode(20)] });
    const done = JSON.parse(await until("the event", () => topics()["spinneret/events/done"]));
    assert.deepEqual([done.job.name, done.printer.name], ["cube.gcode", 'Left/+/# "1"']);
    const state = () => JSON.parse(topics()["spinneret/printers/1"]);
    await until("the used bed", () => !state().bedClear && state().state === "idle");

    const configs = Object.entries(topics()).filter(([topic]) =>
        topic.startsWith("homeassistant/"),
    );
    assert.equal(configs.length, 10);
    for (const [topic, payload] of configs) {
        const config = JSON.parse(payload);
        assert.match(topic, /^homeassistant\/(binary_)?sensor\/\w+\/\w+\/config$/);
        assert.ok(topics()[config.state_topic] && topics()[config.availability_topic]);
        const [, path] = /value_json\.([\w.]+)/.exec(config.value_template);
        assert.notEqual(
            path.split(".").reduce((value, key) => value && value[key], state()),
            undefined,
        );
    }

    await daemon.ok("DELETE", printer);
    await until("the printer to be withdrawn", () =>
        Object.keys(topics()).every((topic) => /^spinneret\/(status|events)/.test(topic)),
    );
    await daemon.process.stop("SIGKILL");
    await until("the last will", () => topics()["spinneret/status"] === "offline");
});

test("a broker that is down or stuck holds no print up, and is caught up with", async (t) => {
    const daemon = await Daemon.start(t);
    const port = await freePort();
    const sim = await daemon.startSim("tty", "--speed", "100");
    const printer = await daemon.addPrinter(sim.port);
    await daemon.ok("PATCH", "/mqtt", loginAt(port));
    await until("the failure", async () => /refused/.test((await daemon.get("/mqtt")).error));
    await daemon.awaitState(await daemon.addJob({ file: ["a.gcode", sampleGcode(20)] }), "done");
    assertRanExactly(sim, sampleGcode(20));

    const broker = await startBroker(daemon, port);
    await until("the connection", async () => (await daemon.get("/mqtt")).connected);
    broker.child.kill("SIGSTOP");
    await daemon.post(`${printer}/bed-clear`);
    await daemon.awaitState(await daemon.addJob({ file: ["b.gcode", sampleGcode(20)] }), "done");

    await broker.stop("SIGKILL");
    await startBroker(daemon, port);
    const topics = subscribe(daemon, port);
    const state = JSON.parse(await until("the state", () => topics()["spinneret/printers/1"]));
    assert.equal(state.bedClear, false);
    assert.equal(await daemon.process.stop(), 0);
});
