import { join } from "node:path";

import { CliSandbox } from "./generate.js";
import { binaryStl } from "./meshes.js";
import { beadArea, readMoves } from "./moves.js";
import { BUILD } from "./processes.js";

/** Of the default bead. */
export const WIDTH = 0.45;
export const PITCH = beadArea(WIDTH, 0.2) / 0.2;

export const ENGINES = `[engines]
prusa = prusa-slicer
cura = CuraEngine -j "${join(BUILD, "cura/fdmprinter.def.json")}"
`;

export class SlicerSandbox extends CliSandbox {
    /** With no skirt, and no support unless the settings ask for it. */
    gcodeOf(mesh, settings, ...options) {
        this.write("part.stl", binaryStl(mesh));
        return this.make(["slice", "part.stl", ...options], {
            support_type: "none",
            skirt_layers: 0,
            ...settings,
        });
    }

    async beadsOf(...job) {
        return readMoves(await this.gcodeOf(...job)).filter(({ volume }) => volume > 0);
    }
}

/** The moves that have all of these values. */
export function only(moves, wanted) {
    return moves.filter((move) =>
        Object.entries(wanted).every(([name, value]) => move[name] === value),
    );
}

export function distinct(moves, member) {
    return [...new Set(moves.map((move) => move[member]))];
}

/** The least and the most of `measure` over the ends of the moves. */
export function rangeOf(moves, measure) {
    const values = moves.flatMap(({ from, to }) => [measure(from), measure(to)]);
    return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** In the plane. */
export function distanceTo({ from, to }, { x, y }) {
    const [alongX, alongY] = [to.x - from.x, to.y - from.y];
    const share = Math.min(
        Math.max(
            ((x - from.x) * alongX + (y - from.y) * alongY) / (alongX ** 2 + alongY ** 2 || 1),
            0,
        ),
        1,
    );
    return Math.hypot(from.x + share * alongX - x, from.y + share * alongY - y);
}

export function pointsAlong({ from, to, length }, step) {
    const count = Math.ceil(length / step);
    return Array.from({ length: count + 1 }, (_, at) => ({
        x: from.x + ((to.x - from.x) * at) / count,
        y: from.y + ((to.y - from.y) * at) / count,
    }));
}

/** A mesh's edges at height z, with the inside on their left. It shares no code with the slicer. */
export function sectionOf(mesh, z) {
    return mesh
        .filter(
            (triangle) =>
                triangle.some((corner) => corner[2] > z) &&
                triangle.some((corner) => corner[2] <= z),
        )
        .map((triangle) => {
            const edge = {};
            triangle.forEach((a, at) => {
                const b = triangle[(at + 1) % 3];
                const share = (z - a[2]) / (b[2] - a[2]);
                if (a[2] > z !== b[2] > z) {
                    edge[a[2] > z ? "from" : "to"] = {
                        x: a[0] + share * (b[0] - a[0]),
                        y: a[1] + share * (b[1] - a[1]),
                    };
                }
            });
            return edge;
        });
}

export function isInside(section, { x, y }) {
    let winding = 0;
    for (const { from, to } of section) {
        if (
            from.y > y !== to.y > y &&
            from.x + ((y - from.y) * (to.x - from.x)) / (to.y - from.y) > x
        ) {
            winding += to.y > y ? 1 : -1;
        }
    }
    return winding !== 0;
}
