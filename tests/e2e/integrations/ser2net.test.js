import assert from "node:assert/strict";
import { test } from "node:test";

import { Daemon } from "../../support/daemon.js";
import { assertRanExactly, layeredGcode } from "../../support/gcode.js";
import { freePort, until } from "../../support/processes.js";

test("each line runs once through ser2net, while it and the daemon are killed", async (t) => {
    const daemon = await Daemon.start(t);
    const sim = await daemon.startSim("tty", "--speed", "100");
    const port = await freePort();
    const config = [
        "connection: &printer",
        `  accepter: tcp(nodelay),127.0.0.1,${port}`,
        `  connector: serialdev(nouucplock),${sim.port},115200n81,local,hangup-when-done=false`,
        "  options:",
        "    kickolduser: true",
        "    chardelay: false",
    ];
    daemon.write("ser2net.yaml", `${config.join("\n")}\n`);
    const startBridge = () => daemon.start(["-n", "-d", "-c", "ser2net.yaml"], "ser2net");
    const bridge = startBridge();
    const printer = await daemon.addPrinter(`tcp://127.0.0.1:${port}`, { sending: "strict" });
    const gcode = layeredGcode(300);
    const job = await daemon.addJob({ file: ["tower.gcode", gcode] });
    const runOn = () => {
        const goal = sim.executed().length + 300;
        return until("more moves", () => sim.executed().length > goal);
    };

    await runOn();
    await bridge.stop("SIGKILL");
    await daemon.awaitState(printer, "offline");
    assert.equal((await daemon.get(job)).state, "printing");
    startBridge();
    await runOn();
    await daemon.process.stop("SIGKILL");
    await daemon.serve();
    await daemon.awaitState(job, "done");
    assertRanExactly(sim, gcode);
});
