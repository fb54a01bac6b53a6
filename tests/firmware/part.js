// Compares the plastic that the motors laid with what a file asks for. It shares no code with
// Spinneret's own reading of G-code.
//
// Plastic leaves the nozzle only when the filament goes further than it has been before. So a
// retraction and its return lay none, whoever orders them, and what the firmware purges in a
// filament change falls far from the part. Each millimetre that is laid on the part must then be
// where the file has that same millimetre.
import assert from "node:assert/strict";

import { commandsOf } from "../support/gcode.js";
import { assertNear } from "../support/moves.js";

/** Around the part's last bead. Purge lines and parking places lie further off. */
const PART_RADIUS = 45;
const WITHIN_Z = 0.03;
const WITHIN_XY = 0.6;
const WITHIN_DEGREES = 15;
/** In mm of filament: each `G92 E` drops part of a step, and linear advance runs a little ahead. */
export const ROUNDING = 0.2;
/** How far Z may run past its endstop before the firmware notices, which shifts every layer alike. */
export const HOMING = 0.1;
/** The filament in one side of a small round wall, at most. */
export const SHORT_MOVE = 0.05;

/**
 * What a move of E feeds at the flow that M221 has set. Marlin scales whole steps and rounds them
 * again, so 95 % of 8 steps is 8. Without `stepsPerMm`, the flow is exact.
 */
function feedOf(from, to, flow, stepsPerMm) {
    if (!stepsPerMm) {
        return (to - from) * flow;
    }
    const steps = Math.round(to * stepsPerMm) - Math.round(from * stepsPerMm);
    return (Math.sign(steps) * Math.round(Math.abs(steps) * flow)) / stepsPerMm;
}

/** The places that a file moves to. `e` is all the filament fed so far. */
function pathOf(gcode, stepsPerMm) {
    const path = [];
    const place = { x: 0, y: 0, z: 0, e: 0, nozzle: 0 };
    const modes = { relative: false, relativeE: false, flow: 1, e: 0 };
    for (const command of commandsOf(gcode)) {
        const [code, ...rest] = command.split(/\s+/);
        const words = Object.fromEntries(rest.map((word) => [word[0], Number(word.slice(1))]));
        assert.doesNotMatch(code, /^G(2|3|10|11)$/, "only straight moves can be judged");
        if (code === "G0" || code === "G1") {
            for (const axis of ["X", "Y", "Z"].filter((letter) => letter in words)) {
                const name = axis.toLowerCase();
                place[name] = words[axis] + (modes.relative ? place[name] : 0);
            }
            if ("E" in words) {
                const to = words.E + (modes.relative || modes.relativeE ? modes.e : 0);
                place.e += feedOf(modes.e, to, modes.flow, stepsPerMm);
                modes.e = to;
            }
            path.push({ ...place });
        } else if (code === "G90" || code === "G91") {
            modes.relative = code === "G91";
        } else if (code === "M82" || code === "M83") {
            modes.relativeE = code === "M83";
        } else if (code === "G92") {
            modes.e = words.E ?? modes.e;
        } else if (code === "M221") {
            modes.flow = words.S / 100;
        } else if (code === "M104" || code === "M109") {
            place.nozzle = words.S ?? words.R;
        }
    }
    return path;
}

/** The steps of a path that lay plastic where `isWanted`. `start` and `end` count that plastic. */
function beadsAlong(path, isWanted) {
    const beads = [];
    let furthest = 0;
    let end = 0;
    path.forEach((to, index) => {
        if (to.e > furthest && isWanted(to)) {
            const start = end;
            end += to.e - furthest;
            beads.push({ from: path[index - 1] ?? to, to, start, end });
        }
        furthest = Math.max(furthest, to.e);
    });
    return beads;
}

/** How far a place is from the nearest point of a bead, seen from above and in height. */
function missOf(place, { from, to }) {
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const along = ((place.x - from.x) * dx + (place.y - from.y) * dy) / (dx * dx + dy * dy || 1);
    const share = Math.min(Math.max(along, 0), 1);
    const [low, high] = [Math.min(from.z, to.z), Math.max(from.z, to.z)];
    return {
        xy: Math.hypot(from.x + share * dx - place.x, from.y + share * dy - place.y),
        z: Math.max(low - place.z, place.z - high, 0),
    };
}

function severityOf({ xy, z }) {
    return Math.max(xy / WITHIN_XY, z / WITHIN_Z);
}

function describe({ x, y, z }) {
    return `X${x.toFixed(2)} Y${y.toFixed(2)} Z${z.toFixed(2)}`;
}

export class Part {
    constructor(gcode, stepsPerMm) {
        const path = pathOf(gcode, stepsPerMm);
        const last = beadsAlong(path, () => true).at(-1).to;
        this.covers = ({ x, y }) => Math.hypot(x - last.x, y - last.y) < PART_RADIUS;
        this.beads = beadsAlong(path, this.covers);
        /** The filament in the part. */
        this.plastic = this.beads.at(-1).end;
        /** With purge lines, less the last retraction. */
        this.net = path.at(-1).e;
    }

    /** The beads that a board's samples show on the part, with heights that fit the first one. */
    laidBy(samples) {
        const laid = beadsAlong(samples, this.covers);
        const error = laid.length > 0 ? laid[0].to.z - this.beads[0].to.z : 0;
        assertNear(error, 0, HOMING, "the error in the first layer's height");
        return laid.map((bead) => ({ ...bead, to: { ...bead.to, z: bead.to.z - error } }));
    }

    /** Whether the next half millimetre after `plastic` goes into one line of short moves. */
    isCurveAfter(plastic) {
        const ahead = this.beads.filter(({ start, end }) => end > plastic && start < plastic + 0.5);
        return ahead.every(({ from, start, end }, index) => {
            const last = ahead[index - 1]?.to ?? from;
            return end - start < SHORT_MOVE && from.x === last.x && from.y === last.y;
        });
    }

    plasticBelow(z) {
        return this.beads.findLast(({ to }) => to.z < z - WITHIN_Z)?.end ?? 0;
    }

    /**
     * Asserts that each of `laid` is in its place, from a hot nozzle, and returns the worst figures.
     * They are `shift` mm of filament further on in the file, give or take `slack`.
     */
    assertInPlace(laid, slack, shift = 0) {
        const worst = { xy: 0, z: 0, nozzle: Infinity };
        let first = 0;
        for (const { to, end } of laid) {
            while (first < this.beads.length - 1 && this.beads[first].end < end + shift - slack) {
                first += 1;
            }
            const { bead, miss } = this.#nearest(to, first, end + shift + slack);
            const what = `At ${to.time} s, plastic for ${describe(bead.to)} was laid`;
            assert.ok(severityOf(miss) <= 1, `${what} at ${describe(to)}`);
            assert.ok(
                to.nozzle >= bead.to.nozzle - WITHIN_DEGREES,
                `${what} at ${to.nozzle} °C, not ${bead.to.nozzle}`,
            );
            worst.xy = Math.max(worst.xy, miss.xy);
            worst.z = Math.max(worst.z, miss.z);
            worst.nozzle = Math.min(worst.nozzle, to.nozzle);
        }
        return (
            `within ${worst.z.toFixed(3)} mm in Z and ${worst.xy.toFixed(2)} in XY, ` +
            `at ${worst.nozzle} °C or more`
        );
    }

    #nearest(place, first, upTo) {
        let nearest = { bead: this.beads[first], miss: missOf(place, this.beads[first]) };
        for (let index = first + 1; this.beads[index]?.start <= upTo; index += 1) {
            const miss = missOf(place, this.beads[index]);
            if (severityOf(miss) < severityOf(nearest.miss)) {
                nearest = { bead: this.beads[index], miss };
            }
        }
        return nearest;
    }

    /**
     * Asserts that the samples show all of the part, once, and returns the figures. `purged` is what
     * the firmware fed by itself, away from the part.
     */
    assertWhole(samples, { slack = ROUNDING, purged = 0 } = {}) {
        const laid = this.laidBy(samples);
        const accuracy = this.assertInPlace(laid, slack);
        const plastic = laid.at(-1)?.end ?? 0;
        const net = samples.at(-1).e - purged;
        assertNear(plastic, this.plastic, slack, "the filament in the part");
        assertNear(net, this.net, slack, "the extruder's net steps, in mm");
        return (
            `E ${net.toFixed(2)} of ${this.net.toFixed(2)} mm` +
            (purged ? ` besides ${purged} purged, ` : ", ") +
            `${plastic.toFixed(2)} of ${this.plastic.toFixed(2)} in the part, ${accuracy}`
        );
    }
}
