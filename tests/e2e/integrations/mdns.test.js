// Runs in network and mount namespaces of its own, so that nothing is announced on a real network.
import assert from "node:assert/strict";
import { execSync, spawnSync } from "node:child_process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { Daemon } from "../../support/daemon.js";
import { OctoClient } from "../../support/octoprint.js";
import { until } from "../../support/processes.js";

const NAMESPACES = ["--net", "--mount", "--pid", "--fork", "--kill-child"];

async function startAvahi(daemon) {
    const avahi = daemon.start(["--no-drop-root", "--no-chroot", "--no-rlimits"], "avahi-daemon");
    await until("Avahi", () => avahi.stderr.includes("startup complete"));
    return avahi;
}

async function announcesPrinters(t) {
    const setUp = [
        "ip link set lo up",
        "ip link add farm type veth peer name other",
        "ip address add 192.0.2.1/24 dev farm",
        "ip link set farm up",
        "ip link set other up",
        "mount -t tmpfs tmpfs /run",
        "mkdir /run/dbus",
        "dbus-daemon --system",
    ];
    execSync(setUp.join(" && "), { env: { PATH: `${process.env.PATH}:/usr/sbin` } });
    const daemon = await Daemon.start(t);
    const browse = async () => {
        const { stdout } = await daemon.run(["-rpt", "_octoprint._tcp"], "avahi-browse");
        return stdout.split("\n").filter((line) => line.startsWith("=;farm;IPv4"));
    };
    const found = (count) =>
        until(`${count} services`, async () => {
            const services = await browse();
            return services.length === count && services;
        });
    const avahi = await startAvahi(daemon);
    const left = await daemon.addPrinter("virtual", { name: "Ender" });
    const right = await daemon.addPrinter("virtual", { name: "Ender" });
    assert.deepEqual(await browse(), [], "nothing is announced from loopback");

    await daemon.process.stop();
    daemon.url = "http://192.0.2.1:5000";
    await daemon.serve();
    const services = await found(2);
    for (const printer of [left, right]) {
        const { plugins } = await new OctoClient(daemon, printer).get("api/settings");
        const service = services.find((line) => line.includes(`"path=${printer}/"`));
        assert.match(service, /OctoPrint\\032instance.*Ender.*;192\.0\.2\.1;5000;/);
        assert.ok(service.includes(`"uuid=${plugins.discovery.upnpUuid}"`), service);
    }
    await avahi.stop();
    await startAvahi(daemon);
    await daemon.ok("DELETE", right);
    await found(1);
}

if (process.env.IN_OWN_NETWORK) {
    test("announcing", announcesPrinters);
} else {
    const skip =
        spawnSync("unshare", [...NAMESPACES, "true"]).status !== 0 &&
        "it needs root, for namespaces";
    test("each printer is announced by mDNS, but only beyond loopback", { skip }, () => {
        const { PATH, SPINNERET_BUILD } = process.env;
        const inner = spawnSync(
            "unshare",
            [...NAMESPACES, process.execPath, fileURLToPath(import.meta.url)],
            { env: { PATH, SPINNERET_BUILD, IN_OWN_NETWORK: "1" }, encoding: "utf8" },
        );
        assert.equal(inner.status, 0, inner.stdout + inner.stderr);
    });
}
