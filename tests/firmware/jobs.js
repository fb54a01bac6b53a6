import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { binaryStl, circle, solid } from "../support/meshes.js";

const VENDOR_PROFILES = "/usr/share/PrusaSlicer/profiles";

/** For each board, its bed and the presets that PrusaSlicer ships for it. */
export const MODELS = {
    "ender-3": {
        bed: [235, 235, 250],
        vendor: "Creality",
        printer: "Creality Ender-3 (0.4 mm nozzle)",
        print: "0.20 mm NORMAL (0.4 mm nozzle) @CREALITY",
        filament: "Generic PLA @CREALITY",
    },
    "sidewinder-x1": {
        bed: [300, 300, 400],
        vendor: "Artillery",
        printer: "Artillery Sidewinder X1",
        print: "0.20mm NORMAL @Artillery",
        filament: "Generic PLA @Artillery",
        // Of its extruder. Its preset sets a flow of 95 %, which the firmware rounds to steps.
        stepsPerMm: 445,
    },
    "i3-mega": {
        bed: [210, 210, 205],
        vendor: "Anycubic",
        printer: "Anycubic i3 Mega",
        print: "0.20mm QUALITY @MEGA",
        filament: "Generic PLA @MEGA",
    },
    mk3s: {
        bed: [250, 210, 210],
        vendor: "PrusaResearch",
        printer: "Original Prusa i3 MK3S & MK3S+",
        print: "0.20mm QUALITY @MK3",
        filament: "Generic PLA",
        // Its thermal model is tuned to a real hot end, and would pause every print.
        setUp: ["M310 S0", "M500"],
    },
};

/** The parts of a job for a vase, which rises about 3 mm a minute. */
export function vase(height) {
    const config = { nozzleSize: 0.4, eTemp: 205, bedTemp: 50, layerHeight: 0.2, printSpeed: 1200 };
    return {
        profile: ["vase.data", `[11, 0]\n[13, ${height / 2}]\n[12, ${height}]\n`],
        config: ["vase.json", JSON.stringify(config)],
    };
}

function readSections(vendor) {
    const sections = new Map();
    let section = {};
    for (const line of readFileSync(`${VENDOR_PROFILES}/${vendor}.ini`, "utf8").split(/\r?\n/)) {
        const [, title] = /^\[(.*)\]/.exec(line) ?? [];
        const [, key, value] = /^(\w+) *= *(.*)/.exec(line) ?? [];
        if (title) {
            section = {};
            sections.set(title, section);
        } else if (key) {
            section[key] = value;
        }
    }
    return sections;
}

/** PrusaSlicer's command line cannot choose a preset, nor follow what one inherits. */
function flatten(sections, kind, name) {
    const section = sections.get(`${kind}:${name}`);
    assert.ok(section, `PrusaSlicer has no ${kind} preset ${name}`);
    const { inherits = "", ...own } = section;
    const parents = inherits.split(";").filter((parent) => parent.trim() !== "");
    const inherited = parents.map((parent) => flatten(sections, kind, parent.trim()));
    return Object.assign({}, ...inherited, own);
}

/** The G-code of a coin of six layers, from the model's presets as they are. */
export async function sliceCoin(sandbox, model) {
    const sections = readSections(model.vendor);
    const kinds = ["print", "filament", "printer"];
    const presets = kinds.map((kind) => flatten(sections, kind, model[kind]));
    const merged = Object.assign({}, ...presets);
    // Its command line would read a percentage here as millimetres.
    if (merged.first_layer_height.endsWith("%")) {
        const share = parseFloat(merged.first_layer_height) / 100;
        merged.first_layer_height = (share * merged.layer_height).toFixed(3);
    }
    const settings = Object.entries(merged);
    sandbox.write("presets.ini", settings.map(([key, value]) => `${key} = ${value}\n`).join(""));
    sandbox.write("coin.stl", binaryStl(solid([circle(5, 0, 48), circle(5, 1.2, 48)])));
    const { code, stderr } = await sandbox.run(
        ["--export-gcode", "--load", "presets.ini", "--output", "coin.gcode", "coin.stl"],
        "prusa-slicer",
    );
    assert.equal(code, 0, stderr);
    return sandbox.read("coin.gcode");
}

/** The path of an SD card's image that holds the G-code as PART.GCO. */
export async function makeCard(sandbox, gcode) {
    sandbox.write("part.gco", gcode);
    for (const [program, ...words] of [
        ["mformat", "-i", "card.img", "-C", "-T", "65536", "-h", "2", "-s", "32", "::"],
        ["mcopy", "-i", "card.img", "part.gco", "::PART.GCO"],
    ]) {
        const { code, stderr } = await sandbox.run(words, program);
        assert.equal(code, 0, stderr);
    }
    return sandbox.path("card.img");
}
