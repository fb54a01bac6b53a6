import assert from "node:assert/strict";
import { once } from "node:events";
import { createConnection } from "node:net";
import { createInterface } from "node:readline";

import { Daemon } from "../support/daemon.js";
import { until } from "../support/processes.js";
import { GUEST_PORT, makeBootFiles } from "./initramfs.js";

const BOOT_SECONDS = 180;

/** A client of QMP, QEMU's control protocol. */
class Monitor {
    #messages = [];
    #lastId = 0;

    static async connect(path) {
        const socket = createConnection(path);
        await once(socket, "connect");
        const monitor = new Monitor(socket);
        await monitor.call("qmp_capabilities");
        return monitor;
    }

    constructor(socket) {
        this.socket = socket;
        const lines = createInterface({ input: socket });
        lines.on("line", (line) => this.#messages.push(JSON.parse(line)));
        // QEMU is killed when the test ends, which can reset the socket.
        lines.on("error", () => socket.destroy());
    }

    async call(command, args = {}) {
        this.#lastId += 1;
        const id = this.#lastId;
        this.socket.write(`${JSON.stringify({ execute: command, arguments: args, id })}\n`);
        const findAnswer = () => this.#messages.find((message) => message.id === id);
        const answer = await until(`QEMU to answer ${command}`, findAnswer);
        assert.ok(!answer.error, `${command}: ${answer.error?.desc}`);
        return answer.return;
    }

    /** Waits for an event, and forgets it so that it counts only once. */
    async takeEvent(name) {
        const event = await until(name, () => this.#messages.find(({ event }) => event === name));
        this.#messages = this.#messages.filter((message) => message !== event);
    }
}

/** The real daemon in a virtual machine, with a USB-serial adapter that leads to the host. */
export class Guest extends Daemon {
    #monitor;

    /** Boots with the adapter unplugged. `farEnd` is the pty that the adapter is wired to. */
    async boot(farEnd) {
        // The key goes in with the data folder, so the guest needs no shell to talk to.
        this.key = await this.addKey("admin");
        const { kernel, initramfs } = makeBootFiles(this);
        const forward = `tcp:127.0.0.1:0-:${GUEST_PORT}`;
        const options = [
            ["-nodefaults", "-no-user-config", "-no-reboot"],
            ["-accel", "tcg"],
            ["-m", "512"],
            ["-display", "none"],
            ["-serial", "stdio"],
            ["-kernel", kernel],
            ["-initrd", initramfs],
            // With panic=-1 QEMU exits when the daemon does.
            ["-append", "console=ttyS0 quiet panic=-1"],
            ["-netdev", `user,id=net,restrict=on,hostfwd=${forward}`],
            ["-device", "virtio-net-pci,netdev=net,romfile="],
            ["-device", "qemu-xhci"],
            ["-chardev", `serial,id=wire,path=${farEnd}`],
            ["-qmp", "unix:qmp,server=on,wait=off"],
        ];
        this.process = this.start(options.flat(), "qemu-system-x86_64");
        await until("the guest's daemon", () => this.#isServing(), BOOT_SECONDS);

        // QEMU chose the host's port, so that no two runs can want the same one.
        this.#monitor = await Monitor.connect(this.path("qmp"));
        const table = await this.#monitor.call("human-monitor-command", {
            "command-line": "info usernet",
        });
        const [, port] = /HOST_FORWARD\]\s+\d+\s+127\.0\.0\.1\s+(\d+)/.exec(table);
        this.url = `http://127.0.0.1:${port}`;
    }

    #isServing() {
        assert.equal(this.process.child.exitCode, null, "QEMU has exited");
        return /http:\S+\r?\n/.test(this.process.stdout);
    }

    /** What the kernel, the daemon and QEMU have said. */
    log() {
        return this.process ? this.process.stdout + this.process.stderr : "";
    }

    plugIn() {
        const adapter = { driver: "usb-serial", id: "adapter", chardev: "wire", port: "1" };
        return this.#monitor.call("device_add", adapter);
    }

    async unplug() {
        await this.#monitor.call("device_del", { id: "adapter" });
        // QEMU answers before it frees the wire, and refuses a replug until it has.
        await this.#monitor.takeEvent("DEVICE_DELETED");
    }
}
