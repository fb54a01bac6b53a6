import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { findFaults } from "./layers.js";

const includes = (...headers) => headers.map((header) => `#include "${header}"\n`).join("");

function checkTree(files, check = findFaults) {
    const root = mkdtempSync(join(tmpdir(), "layers-"));
    try {
        for (const [name, text] of Object.entries(files)) {
            mkdirSync(dirname(join(root, name)), { recursive: true });
            writeFileSync(join(root, name), text);
        }
        return check(root);
    } finally {
        rmSync(root, { recursive: true });
    }
}

function assertFault(pattern, files) {
    const faults = checkTree(files);
    assert.equal(faults.length, 1, faults.join("\n"));
    assert.match(faults[0], pattern);
}

test("uses that run down, or one way along a line, pass", () => {
    const faults = checkTree({
        "server/cli/sim.cpp": includes("serial/sim/a.h", "server/app/a.h"),
        "server/features/jobs/a.cpp": includes("server/features/library/a.h", "serial/link/a.h"),
        "serial/link/a.h": includes("core/runtime/a.h", "serial/session/a.h"),
        "core/runtime/a.h": includes("core/text/a.h", "core/runtime/b.h"),
        "web/src/app.tsx": 'import "./features/farm/farm.css";',
        "web/src/features/farm/a.tsx":
            'import { h } from "preact";\nimport { b } from "../../ui/b";',
    });
    assert.deepEqual(faults, []);
});

test("a cycle fails, however long, and also among subfolders", () => {
    assertFault(/core\/base -> core\/text -> core\/base \(core\/base\/a.h:1, core\/text\/a.h:1\)/, {
        "core/base/a.h": includes("core/text/a.h"),
        "core/text/a.h": includes("core/base/a.h"),
    });
    assertFault(/features\/a -> .*features\/b -> .*features\/c -> .*features\/a/, {
        "web/src/features/a/a.ts": 'import type { B } from "../b/b";',
        "web/src/features/b/b.ts": 'export { c } from "../c/c";',
        "web/src/features/c/c.ts": 'await import("../a/a");',
    });
    assertFault(/core\/generators -> core\/slicer -> core\/generators/, {
        "core/generators/vase/a.h": includes("core/slicer/planar/a.h"),
        "core/slicer/planar/a.h": includes("core/generators/hole/a.h"),
    });
});

test("a use that points upward fails", () => {
    for (const [file, text] of [
        ["server/store/a.h", includes("server/fleet/a.h")],
        ["serial/link/a.h", "#include <server/model/a.h>"],
        ["core/registry/a.h", includes("core/runtime/a.h")],
        ["web/src/api/a.ts", 'import {\n    b,\n} from "../ui/b";'],
    ]) {
        assertFault(/:\d: .* points upward/, { [file]: text });
    }
});

test("the runtime and the server keep to what they may see", () => {
    assertFault(/only core\/base and core\/text/, {
        "core/runtime/a.h": includes("core/gcode/a.h"),
    });
    assertFault(/only serial\/link/, { "server/cli/print.cpp": includes("serial/session/a.h") });
});

test("a folder that the table does not list fails", () => {
    for (const folder of ["server", "core/basement", "web/src/misc"]) {
        assertFault(new RegExp(`^${folder} is not in the table`), { [`${folder}/a.h`]: "" });
    }
    assertFault(/is in no folder of the table/, { "core/base/a.h": includes("tests/core/a.h") });
});

const coroutine = (body) => ({ "server/http/a.cpp": `Task run() {\n${body}\n}\n` });

test("a co_await statement with a lambda or a braced list fails", () => {
    for (const body of [
        "co_await work([this] { step(); });",
        "co_await [&]() -> Task { co_return; }();",
        "const auto reply = co_await send(\n{1, 2});",
        "use(Options{1}, co_await next());",
        "use([] { step(); }, co_await next());",
        "use(wrap(co_await next()), []() { step(); });",
        "co_return Reply{co_await next()};",
        "if (co_await ask({1})) { step(); }",
    ]) {
        assertFault(/a.cpp:2: .* g\+\+ 12 destroys twice/, coroutine(body));
    }
});

test("blocks, subscripts, comments and literals near a co_await pass", () => {
    for (const body of [
        "if (a) { step(); } else if (co_await ask(list[0])) { step(); }",
        "for (const auto& [a, b] : co_await all()) { step(); }",
        "while (a) {}\nauto [b, c] = co_await next();",
        "const auto task = [&] { step(); };\nco_await work(task);",
        "spawn([&]() -> Task { co_await next(); });",
        `co_await write(format("{};", 1'000, '{', R"({")")); // co_await f({1});`,
    ]) {
        assert.deepEqual(checkTree(coroutine(body)), [], body);
    }
});

test("the script's exit code says whether it found a fault", () => {
    const script = fileURLToPath(new URL("layers.js", import.meta.url));
    const run = (root) => spawnSync(process.execPath, [script, root]).status;
    assert.equal(checkTree({ "core/base/a.h": "" }, run), 0);
    assert.equal(checkTree({ "core/misc/a.h": "" }, run), 1);
});
