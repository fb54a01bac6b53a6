import assert from "node:assert/strict";
import { realpathSync } from "node:fs";
import { test } from "node:test";

import { Daemon } from "../../support/daemon.js";
import { isCooled, withoutChatter } from "../../support/gcode.js";
import { until } from "../../support/processes.js";

const BED = [200, 200, 200];

test("a missing port is named, and is connected once it is there and after a replug", async (t) => {
    const daemon = await Daemon.start(t);
    const printer = await daemon.post("/printers", {
        name: "A",
        port: daemon.path("tty"),
        bed: BED,
    });
    assert.equal(printer.state, "offline");
    assert.match(printer.error, /tty does not exist/);
    assert.deepEqual(printer.temperatures.tool0, { actual: null, target: null });
    await daemon.refused(409, /does not exist/, "POST", "/printers/1/connect");
    await daemon.refused(409, /does not exist/, "POST", "/printers/1/emergency-stop");

    const sim = await daemon.startSim("tty");
    const connected = await daemon.awaitState("/printers/1", "idle");
    assert.deepEqual(
        [connected.error, connected.temperatures.bed],
        [null, { actual: 25, target: 0 }],
    );
    sim.child.kill("SIGUSR1");
    await daemon.awaitState("/printers/1", "offline");
    sim.child.kill("SIGUSR1");
    await daemon.awaitState("/printers/1", "idle");
});

test("a port serves one printer and one program", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty");
    await daemon.addPrinter(sim.port, { name: "First" });
    const twin = { name: "Second", port: realpathSync(sim.port), bed: BED };
    await daemon.refused(409, /belongs to First/, "POST", "/printers", twin);
    daemon.write("a.gcode", "G28\n");
    const direct = await daemon.run(["print", "a.gcode", "--port", sim.port]);
    assert.match(direct.stderr, /tty is busy/);
});

test("a port that another program holds for a while is taken once it is free", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty");
    daemon.write("a.gcode", "G4 S600\n");
    const other = daemon.start(["print", "a.gcode", "--port", sim.port]);
    await until("the other program", () => sim.executed().includes("G4 P1000"));
    const printer = await daemon.post("/printers", { name: "A", port: sim.port, bed: BED });
    assert.match(printer.error, /is busy.*ModemManager/);
    await other.stop();
    await daemon.awaitState("/printers/1", "idle");
});

test("commands run in order, and a bad one stops the whole list", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty", "--speed", "100");
    const path = `${await daemon.addPrinter(sim.port)}/commands`;
    const refused = (detail, commands) => daemon.refused(422, detail, "POST", path, { commands });
    await refused(/Command 2.*above the printer's limit of 275/, ["G28", "M104 S300"]);
    await refused(/limit of 120/, ["m190 r121"]);
    await refused(/line break/, ["M117 hi\nM104 S200"]);
    await refused(/no G, M or T command/, ["hello"]);
    await refused(/commands must be a list/, "G28");
    await daemon.post(path, { commands: ["g28 ; home", "M104 S190"] });
    assert.deepEqual(withoutChatter(sim.executed()), ["G28", "M104 S190"]);
    await until("the heat to show", async () => {
        const history = await daemon.get("/printers/1/temperatures");
        return history.at(-1).temperatures.tool0.actual === 190;
    });
});

test("a disconnect leaves the heaters off and the port free", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty");
    const printer = await daemon.addPrinter(sim.port);
    await daemon.post(`${printer}/commands`, { commands: ["M106", "M140 S60", "M109 S200"] });
    assert.equal((await daemon.post(`${printer}/disconnect`)).state, "offline");
    assert.ok(isCooled(sim));
    await daemon.post(`${printer}/connect`);
    await daemon.awaitState(printer, "idle");
});

test("no job starts on a printer that is still being disconnected", async (t) => {
    const daemon = await Daemon.start(t);
    const printer = await daemon.addPrinter((await daemon.startSim("tty")).port);
    await daemon.post(`${printer}/commands`, { commands: ["G4 S5"] });
    assert.equal((await daemon.post(`${printer}/disconnect`)).state, "idle");
    const job = await daemon.addJob({ file: ["a.gcode", "M140 S60"] });
    await daemon.awaitState(printer, "offline");
    assert.equal((await daemon.get(job)).state, "queued");
});

test("a printer can be changed, moved to another port and removed", async (t) => {
    const daemon = await Daemon.start(t);
    const printer = await daemon.addPrinter("virtual");
    const sim = await daemon.startSim("tty", "--hotends", "2");
    await daemon.ok("PATCH", printer, { name: "Moved", port: sim.port });
    await daemon.process.stop();
    await daemon.serve();
    const moved = await daemon.awaitState(printer, "idle");
    assert.deepEqual([moved.name, moved.bed], ["Moved", [220, 220, 250]]);
    assert.deepEqual(Object.keys(moved.temperatures), ["bed", "tool0", "tool1"]);

    await daemon.ok("DELETE", printer);
    await daemon.refused(404, /no printer 1/, "GET", printer);
    assert.equal(await daemon.addPrinter(sim.port), "/printers/2");
});

test("bad printer settings are refused by name", async (t) => {
    const daemon = await Daemon.start(t);
    const good = { name: "A", port: "virtual", bed: BED };
    for (const [change, detail] of [
        [{ name: undefined }, /name is missing/],
        [{ name: "a\nb" }, /name must be one line/],
        [{ port: "COM3" }, /is not a port/],
        [{ baud: 0 }, /baud must be a whole number from 300/],
        [{ bed: [200, 200] }, /bed must be \[x, y, z\]/],
        [{ bed: [200, -1, 200] }, /bed must be/],
        [{ sending: "fast" }, /auto or strict/],
        [{ maxNozzleTemp: "hot" }, /maxNozzleTemp must be a number/],
    ]) {
        await daemon.refused(422, detail, "POST", "/printers", { ...good, ...change });
    }
    assert.deepEqual(await daemon.get("/printers"), []);
});
