// Models through the server: jobs, presets, caps, recipes and other slicers.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";

import { Daemon, form } from "../../support/daemon.js";
import { sampleGcode } from "../../support/gcode.js";
import { ball, binaryStl, box, textStl } from "../../support/meshes.js";
import { assertNear } from "../../support/moves.js";
import { IS_SANITIZED, until } from "../../support/processes.js";
import { ENGINES, SlicerSandbox } from "../../support/slicing.js";

const BRICK = box([0, 0, 0], [12, 8, 2]);
const MODEL = ["brick.stl", binaryStl(BRICK)];
/** It takes many seconds. */
const SLOW = {
    model: ["block.stl", binaryStl(box([0, 0, 0], [180, 180, 180]))],
    settings: "infill_type=gyroid\ninfill_density=90\nlayer_height=0.05",
};

async function startWith(t, config) {
    const daemon = new Daemon(t);
    daemon.key = await daemon.addKey("admin");
    daemon.write("server.conf", config);
    await daemon.serve("--config", "server.conf");
    return daemon;
}

async function gcodeOf(daemon, parts) {
    const job = await daemon.addJob({ ...parts, held: true });
    await daemon.awaitState(job, "queued");
    return daemon.get(`${job}/gcode`);
}

function childrenOf({ process: { child } }) {
    return readdirSync(`/proc/${child.pid}/task`).flatMap((task) =>
        readFileSync(`/proc/${child.pid}/task/${task}/children`, "utf8")
            .split(" ")
            .filter(Boolean)
            .map(Number),
    );
}

test("a model is sliced as on the command line, for the printer that takes it, and printed", async (t) => {
    const daemon = await Daemon.start(t);
    daemon.write(...MODEL);
    daemon.write("a.ini", "infill_type = gyroid\nnozzle_0_temp = 290");
    const parts = { model: MODEL, config: daemon.read("a.ini") };
    assert.equal(
        await gcodeOf(daemon, parts),
        (await daemon.run(["slice", "brick.stl", "-l", "a.ini"])).stdout,
    );

    const sim = await daemon.startSim("tty", "--speed", "200");
    await daemon.addPrinter(sim.port, { bed: [100, 60, 50], nozzle: 0.6 });
    const { analysis } = await daemon.awaitState(await daemon.addJob(parts), "done");
    assert.match(analysis.findings[0].message, /nozzle_0_temp is 290 °C, but the printer's 275/);
    assertNear(analysis.min[0] + analysis.max[0], 100, 0.05, "centre");
    assert.equal(analysis.metadata.nozzle, 0.6);
    assert.ok(sim.executed().includes("M109 S275"));

    const several = form({ model: MODEL, held: true });
    several.append("model", new Blob([textStl(BRICK)]), "other.stl");
    const { id } = await daemon.post("/jobs", several);
    assert.equal((await daemon.awaitState(`/jobs/${id}`, "queued")).analysis.objects.length, 2);

    for (const [cause, bad] of [
        [/cut\.stl.*cut off/, { model: ["cut.stl", MODEL[1].subarray(0, 300)] }],
        [/larger than the bed/, { model: MODEL, settings: "scale=9" }],
        [/send it to the queue as model/, { file: MODEL }],
        [/takes no model/, { model: MODEL, profile: "[9,0] [9,9]" }],
        [/no preset "Best"/, { model: MODEL, presets: "Best" }],
        [/engine must be one of mesh, voxel, raster,/, { model: MODEL, settings: "engine=prusa" }],
    ]) {
        await daemon.refused(422, cause, "POST", "/jobs", form(bad));
    }
    assert.equal(daemon.storedFolders().length, 3);
});

test("print takes a model, on a port and through a server", async (t) => {
    const daemon = await Daemon.start(t);
    daemon.write(...MODEL);
    const sim = await daemon.startSim("tty", "--speed", "200");
    assert.equal(
        (await daemon.run(["print", "brick.stl", "--port", sim.port, "--preset", "PETG"])).code,
        0,
    );
    assert.ok(sim.executed().includes("M109 S230"));
    await daemon.addPrinter(sim.port);
    const { code, stderr } = await daemon.run([
        "print",
        "brick.stl",
        "--server",
        daemon.url,
        "--key",
        daemon.key,
        "--layer_height=0.25",
    ]);
    assert.equal(code, 0, stderr);
    assert.equal((await daemon.get("/jobs/1")).analysis.layers, 8);
});

test("presets are saved, shared with the command line, and kept by a job as they were", async (t) => {
    const daemon = await Daemon.start(t);
    const { id } = await daemon.post("/slice-presets", {
        kind: "printer",
        name: "Mine",
        settings: { retractDist: "1 mm", start_gcode: 'G28\nM117 "a\\b"' },
    });
    await daemon.run([
        "slice",
        "--save-preset",
        "quality:Coarse",
        "--layer_height=0.4",
        "--data",
        "data",
    ]);
    const gcode = await gcodeOf(daemon, {
        model: MODEL,
        presets: "mine, PLA, Coarse",
        settings: "bed_temp=55",
    });
    assert.match(
        gcode,
        /; retract_dist = 1\n[^]*; layer_height = 0.4\n[^]*\nG28\nM117 "a\\b"\nM140 S55\nM104 S205\n/,
    );
    await daemon.ok("DELETE", `/slice-presets/${id}`);
    await daemon.post("/jobs/1/reprint");
    await daemon.awaitState("/jobs/2", "queued");
    assert.equal(await daemon.get("/jobs/2/gcode"), gcode);
    await daemon.refused(422, /no setting "walls"/, "POST", "/slice-presets", {
        kind: "quality",
        name: "A",
        settings: { walls: 2 },
    });
    for (const { name } of await daemon.get("/slice-presets")) {
        assert.deepEqual(
            (await daemon.post("/preview", form({ model: MODEL, presets: name, exact: true })))
                .warnings,
            [],
            name,
        );
    }
});

test("a sliced job's recipe gives the same bytes, and shows its start code first", async (t) => {
    const daemon = await Daemon.start(t);
    const commandsOf = (gcode) => gcode.replaceAll(/^; .*\n/gm, "");
    const gcode = await gcodeOf(daemon, {
        model: MODEL,
        settings: "start_gcode=G28\\nM502\nshell_count=3",
    });
    const { id, start, codeHash, settings } = await daemon.post("/recipes", { job: 1 });
    assert.deepEqual([start, settings], ["G28\nM502", { shell_count: 3 }]);
    await daemon.refused(409, /G-code of its own/, "POST", `/recipes/${id}/print`);
    await daemon.post(`/recipes/${id}/print`, { code: codeHash });
    await daemon.awaitState("/jobs/2", "queued");
    assert.equal(commandsOf(await daemon.get("/jobs/2/gcode")), commandsOf(gcode));
    daemon.write("a.json", JSON.stringify(await daemon.get(`/recipes/${id}/file`)));
    assert.equal(
        (await daemon.run(["recipe", "make", "a.json", "--code", codeHash])).stdout,
        await daemon.get("/jobs/2/gcode"),
    );
});

test("slicing shows its progress, and its crash, its caps or a cancel end only that job", async (t) => {
    const seconds = IS_SANITIZED ? 30 : 8;
    const daemon = await startWith(t, `[slicing]\nmemory = 400\nseconds = ${seconds}`);
    const sim = await daemon.startSim("tty");
    await daemon.addPrinter(sim.port);
    const running = await daemon.addJob({ file: `${sampleGcode(3)}\nG4 S100\n` });
    await daemon.awaitState(running, "printing");
    const underWay = async () => {
        const job = await daemon.addJob(SLOW);
        await until("progress", async () => (await daemon.get(job)).slicing > 0);
        return job;
    };
    const crashed = await underWay();
    process.kill(childrenOf(daemon)[0], "SIGSEGV");
    assert.match(
        (await daemon.awaitState(crashed, "failed")).error,
        /Slicing block.stl was ended by signal 11/,
    );
    await daemon.post(`${await underWay()}/cancel`);
    await until("the child to end", () => childrenOf(daemon).length === 0);
    const stalled = await underWay();
    process.kill(childrenOf(daemon)[0], "SIGSTOP");
    assert.match(
        (await daemon.awaitState(stalled, "failed")).error,
        new RegExp(`did not end within ${seconds} s`),
    );
    assert.equal((await daemon.get(running)).state, "printing");
});

test(
    "slicing ends at its cap on memory",
    { skip: IS_SANITIZED && "sanitizers have no cap" },
    async (t) => {
        const small = await startWith(t, "[slicing]\nmemory = 8");
        await small.refused(
            413,
            /more memory than the limit of 8 MiB/,
            "POST",
            "/jobs",
            form({ model: ["ball.stl", binaryStl(ball(20, 250))] }),
        );
    },
);

test("PrusaSlicer and CuraEngine slice a job with our settings and their own", async (t) => {
    const daemon = await startWith(t, `${ENGINES}broken = ./prusa-broken`);
    const engine = (await daemon.get("/generators"))
        .at(-1)
        .settings.find(({ name }) => name === "engine");
    assert.deepEqual(engine.choices, ["mesh", "voxel", "raster", "prusa", "cura", "broken"]);
    const ours =
        "bed_size_x=120\nlayer_height=0.25\nfilament_type=PETG\nstart_gcode=G28\\nM117 Mine\nskirt_layers=0";
    for (const [name, own, mark] of [
        ["prusa", "ironing=1; ironing-spacing=0.3", /TYPE:Ironing/],
        ["cura", "machine_gcode_flavor=Griffin", null],
        ["cura", "relative_extrusion=true", /^M83/m],
    ]) {
        const job = await daemon.addJob({
            model: MODEL,
            settings: `${ours}\nengine=${name}\nengine_settings=${own}`,
        });
        if (!mark) {
            assert.match(
                (await daemon.awaitState(job, "failed")).error,
                /cura has no setting "machine_gcode_flavor" that a job may set/,
            );
            continue;
        }
        const { analysis } = await daemon.awaitState(job, "queued");
        const gcode = await daemon.get(`${job}/gcode`);
        assert.match(gcode, mark);
        assert.match(gcode, /^G28\nM117 Mine$/m);
        assert.match(gcode, /^M109 S230/m);
        assert.match(gcode, /^G0 Z12 F300$/m);
        assert.deepEqual(
            [analysis.max[2], analysis.metadata.material, analysis.findings],
            [2, "PETG", []],
            name,
        );
        assertNear(analysis.min[0] + analysis.max[0], 120, 0.1, name);
    }
    const failureOf = async (settings) =>
        (await daemon.awaitState(await daemon.addJob({ model: MODEL, settings }), "failed")).error;
    assert.match(
        await failureOf("engine=prusa\nengine_settings=post_process=touch x"),
        /no setting "post_process"/,
    );
    assert.match(
        await failureOf("engine=cura\nbed_size_x=13\nadhesion_type=brim"),
        /lays plastic [\d.]+ mm off the bed/,
    );
    assert.match(await failureOf("engine=broken"), /slicer broken cannot be started/);

    const shop = new SlicerSandbox(t);
    shop.write("server.conf", ENGINES);
    const found = await shop.make(["settings", "ironing", "--server-config", "server.conf"]);
    assert.match(
        found,
        /\[engine prusa\][^]*^ironing_spacing = 0.1\n {4}Distance between[^]*\[engine cura\][^]*^ironing_enabled = false\n/m,
    );
});

test("other slicers print the same after any start code, and within the printer's height", async (t) => {
    const shop = new SlicerSandbox(t);
    shop.write("server.conf", ENGINES);
    shop.write("a.stl", MODEL[1]);
    for (const engine of ["prusa", "cura"]) {
        const slice = ["slice", "a.stl", "--server-config", "server.conf", `--engine=${engine}`];
        const analysisAfter = async (start, ...more) => {
            await shop.make([...slice, "-o", "a.gcode", `--start_gcode=${start}`, ...more]);
            const { filamentMm, max, findings } = JSON.parse(
                await shop.make(["analyze", "--json", "a.gcode"]),
            );
            return { filamentMm, max, findings };
        };
        const plain = await analysisAfter("G28");
        assert.deepEqual(await analysisAfter("G28\\nG91\\nM83\\nM104 S150"), plain, engine);
        if (engine === "cura") {
            const relative = await analysisAfter(
                "G28",
                "--engine_settings=relative_extrusion=true",
            );
            assertNear(relative.filamentMm, plain.filamentMm, 0.1);
        }
        await shop.refuses(
            /lays plastic at z = 2\.\d+, and the printer takes 2 mm/,
            [...slice, "--raft"],
            { bed_size_z: 2 },
        );
    }
});

test("a Cura definition that is damaged or incomplete is named", async (t) => {
    const shop = new SlicerSandbox(t);
    shop.write("server.conf", "[engines]\ncura = CuraEngine -j mine.def.json");
    for (const [definition, cause] of [
        ["{", /mine.def.json is not one of Cura's definitions/],
        ['{"inherits": 5}', /mine.def.json is not one of Cura's definitions/],
        ['{"inherits": "gone"}', /gone.def.json/],
    ]) {
        shop.write("mine.def.json", definition);
        await shop.refuses(cause, ["settings", "ironing", "--server-config", "server.conf"]);
    }
});
