// What `cmake --install` leaves in a prefix. tests/package/run tries the Debian package.
import assert from "node:assert/strict";
import { test } from "node:test";

import { binaryStl, tube } from "../../support/meshes.js";
import { BUILD, Sandbox } from "../../support/processes.js";

const SHELLS = {
    bash: ["bash --norc", "source usr/share/bash-completion/completions/spinneret"],
    zsh: [
        "zsh -f",
        "fpath+=$PWD/usr/share/zsh/vendor-completions",
        "autoload compinit; compinit -u",
    ],
    fish: ["fish --no-config", "source usr/share/fish/vendor_completions.d/spinneret.fish"],
};

async function install(t) {
    const box = new Sandbox(t);
    const { code, stderr } = await box.run(
        ["--install", BUILD, "--prefix", box.path("usr")],
        "cmake",
    );
    assert.equal(code, 0, stderr);
    return box;
}

test("the installed program finds its voxel module", async (t) => {
    const box = await install(t);
    box.write("ring.stl", binaryStl(tube(10, 8, 1)));
    const { code, stderr } = await box.run(
        ["slice", "ring.stl", "--engine=voxel", "-o", "ring.gcode"],
        box.path("usr/bin/spinneret"),
    );
    assert.equal(code, 0, stderr);
    assert.match(box.read("ring.gcode"), /^G1 .* E/m);
});

for (const [name, [shell, ...setUp]] of Object.entries(SHELLS)) {
    test(`${name} completes a command, an option and a file`, async (t) => {
        const box = await install(t);
        box.write("goblet.gcode", "G28\n");
        box.write("keys", [...setUp, "spinneret anal\t--js\tgob\t", "exit\n"].join("\n"));
        const { stdout } = await box.run(
            ["-c", `PATH=$PWD/usr/bin:$PATH TERM=xterm script -qc '${shell}' <keys`],
            "sh",
        );
        assert.match(stdout, /"commands"/, "It has printed the analysis as JSON.");
    });
}
