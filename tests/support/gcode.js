import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

export const PROFILE = "[12, 0]\n[16, 4]\n[10, 9]\n";
export const CONFIG = '// PLA\n{ "eTemp": 210, "bedTemp": 55, "layerHeight": 0.4, };\n';

/** Homes and heats, then makes `moves` moves of a tenth of a second, all different. */
export function sampleGcode(moves, nozzle = 200) {
    const lines = ["G28", "M140 S50", `M109 S${nozzle}`, "M106 S200", "G1 X50 Y50 Z0.3 F6000"];
    for (let move = 1; move <= moves; move += 1) {
        lines.push(`G1 X${50 + 10 * (move % 2)} Y50 E${move} ; move`);
    }
    return [...lines, "M104 S0", "M140 S0", ""].join("\n");
}

/** Ten layers, 1 mm apart, of `moves` moves each. */
export function layeredGcode(moves) {
    const lines = ["G28", "M140 S50", "M109 S200", "G90", "M82"];
    for (let layer = 1; layer <= 10; layer += 1) {
        lines.push(`;LAYER:${layer - 1}`, `G1 X50 Y50 Z${layer} F6000`);
        for (let move = 1; move <= moves; move += 1) {
            lines.push(`G1 X${50 + 10 * (move % 2)} E${(layer - 1) * moves + move}`);
        }
    }
    return [...lines, "M104 S0", "M140 S0", ""].join("\n");
}

/** A job from a public bug report. */
export function faultyGcode(name) {
    return readFileSync(new URL(`../data/faults/${name}.gcode`, import.meta.url), "utf8");
}

export function commandsOf(gcode) {
    const commands = gcode.split(/\r?\n/).map((line) => line.replace(/;.*/, "").trim());
    return commands.filter((command) => command !== "");
}

/** What a printer ran, less the host's greeting, probes, questions, guards, markers and progress. */
export function withoutChatter(executed) {
    const chatter = /^(M105|M115|M155|M110|M400|M118|M503|M8[45] S|M73 |M117 (\d+%|Print))|sync/;
    const probes = ["M19999", "M290 Z0", "M27"];
    return executed.filter((command) => !chatter.test(command) && !probes.includes(command));
}

/** What the host sends before each job's first line. */
export const JOB_PREFACE = ["M220 S100", "M221 S100"];

export function assertRanExactly(sim, gcode) {
    assert.deepEqual(withoutChatter(sim.executed()), [...JOB_PREFACE, ...commandsOf(gcode)]);
}

/** Whether the last word to each heater and the fan was "off". */
export function isCooled(sim) {
    const last = (pattern) => sim.executed().findLast((command) => pattern.test(command));
    return (
        last(/^M10[49]/) === "M104 S0" &&
        last(/^M1[49]0/) === "M140 S0" &&
        last(/^M10[67]/) === "M107"
    );
}

/** Two round objects, left and right, of `layers` layers with 90 moves each. */
export function twoRings(layers) {
    const lines = ["G28", "M109 S200", "M83"];
    for (let layer = 1; layer <= layers; layer += 1) {
        lines.push(`;LAYER:${layer - 1}`);
        for (const [name, x] of Object.entries({ left: 50, right: 100 })) {
            lines.push(`;MESH:${name}`, ";TYPE:WALL-OUTER", `G1 X${x + 10} Y50 Z${layer} F3000`);
            for (let side = 1; side <= 90; side += 1) {
                const angle = (side / 45) * Math.PI;
                const place = [x + 10 * Math.cos(angle), 50 + 10 * Math.sin(angle)];
                lines.push(`G1 X${place[0].toFixed(3)} Y${place[1].toFixed(3)} E0.025`);
            }
        }
    }
    return [...lines, "M104 S0", ""].join("\n");
}
