import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

import { SPINNERET } from "../support/processes.js";

export const GUEST_PORT = 5000;

/** Where the kernel and busybox packages are unpacked. */
const FILES = process.env.SPINNERET_GUEST_FILES;
assert.ok(FILES, "Start this test with tests/usb/run.");

// QEMU's usb-serial is an FTDI FT232.
const DRIVERS = ["virtio_pci", "virtio_net", "xhci_pci", "ftdi_sio"];

function output(program, ...args) {
    return execFileSync(program, args, { encoding: "utf8" });
}

/** The drivers' files and those that they need, in the order to load them. */
function findModules(version) {
    // The package leaves the index of modules to its install script.
    output("depmod", "--basedir", FILES, version);
    const kernel = ["--dirname", FILES, "--set-version", version, "--config", "/dev/null"];
    const plan = output("modprobe", ...kernel, "--show-depends", "--all", ...DRIVERS);
    return [...new Set(plan.match(/(?<=^insmod )\S+/gm))];
}

function findLibraries() {
    return output("ldd", SPINNERET).match(/\/\S+(?= \(0x)/g);
}

/** The address is the one that QEMU's user network forwards to. */
function initScript(modules) {
    return `#!/bin/busybox sh
set -e
/bin/busybox --install -s /bin
mount -t devtmpfs dev /dev
mount -t proc proc /proc
mount -t sysfs sys /sys
${modules.map((module) => `insmod /modules/${basename(module)}`).join("\n")}
ip address add 10.0.2.15/24 dev eth0
ip link set eth0 up
spinneret serve --reserve 0 --data /data --listen 0.0.0.0:${GUEST_PORT}
`;
}

/** Packs the daemon and the sandbox's data folder. Returns the files for QEMU to boot. */
export function makeBootFiles(sandbox) {
    const root = sandbox.path("root");
    const copy = (from, to) => cpSync(from, join(root, to), { recursive: true, dereference: true });
    const [version] = readdirSync(join(FILES, "lib/modules"));
    const modules = findModules(version);

    for (const folder of ["dev", "proc", "sys", "tmp"]) {
        mkdirSync(join(root, folder), { recursive: true });
    }
    for (const module of modules) {
        copy(module, join("modules", basename(module)));
    }
    for (const library of findLibraries()) {
        copy(library, library);
    }
    copy(join(FILES, "bin/busybox"), "bin/busybox");
    copy(SPINNERET, "bin/spinneret");
    copy(sandbox.path("data"), "data");
    writeFileSync(join(root, "init"), initScript(modules), { mode: 0o755 });

    // Not compressed, since an emulated processor is slow to unpack it.
    const initramfs = sandbox.path("initramfs");
    execFileSync("cpio", ["--create", "--format=newc", "--owner=0:0", "--quiet", "-O", initramfs], {
        cwd: root,
        input: readdirSync(root, { recursive: true }).sort().join("\n") + "\n",
    });
    return { kernel: join(FILES, `boot/vmlinuz-${version}`), initramfs };
}
