// Reads G-code and STL back, to measure them. It shares no code with the generators.
import assert from "node:assert/strict";

const FILAMENT_AREA = (Math.PI * 1.75 ** 2) / 4;

export function beadArea(width, height) {
    return height * (width - height) + (Math.PI * height ** 2) / 4;
}

export function assertNear(actual, wanted, within, what = "") {
    assert.ok(
        Math.abs(actual - wanted) <= within,
        `${what}: ${actual} is not within ${within} of ${wanted}`,
    );
}

function asArc(from, to, words, clockwise) {
    const centre = { x: from.x + words.I, y: from.y + words.J };
    const radius = Math.hypot(words.I, words.J);
    const first = Math.atan2(-words.J, -words.I);
    const turned = (Math.atan2(to.y - centre.y, to.x - centre.x) - first) * (clockwise ? -1 : 1);
    const onward = ((turned + 4 * Math.PI - 1e-9) % (2 * Math.PI)) + 1e-9;
    const sweep = clockwise ? -onward : onward;
    const at = (share) => ({
        x: centre.x + radius * Math.cos(first + share * sweep),
        y: centre.y + radius * Math.sin(first + share * sweep),
        z: from.z + share * (to.z - from.z),
    });
    return { centre, radius, sweep, at, length: Math.hypot(radius * sweep, to.z - from.z) };
}

/** Every move that goes somewhere, from the centre of a bed of 200. `area` is its bead's, in mm². */
export function readMoves(gcode) {
    const moves = [];
    const now = { x: 0, y: 0, z: 0, feed: 0, fan: 0, role: "", layer: 0, tool: 0, retracted: 0 };
    for (const line of gcode.split("\n")) {
        const [code, ...rest] = line.split(" ");
        const words = Object.fromEntries(rest.map((word) => [word[0], Number(word.slice(1))]));
        if (line.startsWith(";TYPE:")) {
            now.role = line.slice(6);
        } else if (line.startsWith(";LAYER:")) {
            now.layer = Number(line.slice(7));
        } else if (/^T\d$/.test(code)) {
            now.tool = Number(code[1]);
        } else if (code === "M106" || code === "M107") {
            now.fan = words.S ?? 0;
        } else if (/^G[0-3]$/.test(code)) {
            const from = { x: now.x, y: now.y, z: now.z };
            const to = {
                x: (words.X ?? now.x + 100) - 100,
                y: (words.Y ?? now.y + 100) - 100,
                z: words.Z ?? now.z,
            };
            const swing = Math.abs((words.A ?? now.turn) - now.turn) || 0;
            Object.assign(now, to, {
                feed: words.F ?? now.feed,
                turn: words.A ?? now.turn,
                tilt: words.B ?? now.tilt,
            });
            const path =
                "I" in words
                    ? asArc(from, to, words, code === "G2")
                    : { length: Math.hypot(to.x - from.x, to.y - from.y, to.z - from.z) };
            const volume = (words.E ?? 0) * FILAMENT_AREA;
            if (path.length > 1e-9) {
                moves.push({
                    ...now,
                    from,
                    to,
                    swing,
                    ...path,
                    volume,
                    area: volume / path.length,
                });
            } else {
                now.retracted = Math.max(-(words.E ?? 0), 0);
            }
        }
    }
    return moves;
}

export function beadsOf(gcode) {
    return readMoves(gcode).filter(({ volume, role }) => volume > 0 && role !== "SKIRT");
}

export function sumOf(items, member) {
    return items.reduce((sum, item) => sum + item[member], 0);
}

/** Asserts that a binary STL is closed and faces outward. Returns its volume, size and corners. */
export function measureStl(bytes) {
    const count = bytes.readUInt32LE(80);
    assert.equal(bytes.length, 84 + 50 * count);
    const edges = new Map();
    const corners = [];
    let volume = 0;
    for (let triangle = 0; triangle < count; triangle += 1) {
        const [a, b, c] = [1, 2, 3].map((corner) =>
            [0, 1, 2].map((axis) => bytes.readFloatLE(84 + 50 * triangle + 12 * corner + 4 * axis)),
        );
        volume +=
            (a[0] * (b[1] * c[2] - b[2] * c[1]) +
                a[1] * (b[2] * c[0] - b[0] * c[2]) +
                a[2] * (b[0] * c[1] - b[1] * c[0])) /
            6;
        corners.push(a, b, c);
        for (const [from, to] of [
            [a, b],
            [b, c],
            [c, a],
        ]) {
            assert.ok(
                !edges.has(`${from}>${to}`),
                `two triangles share the edge ${from}>${to} one way`,
            );
            edges.set(`${from}>${to}`, `${to}>${from}`);
        }
    }
    assert.ok(
        [...edges.values()].every((back) => edges.has(back)),
        "it is not closed",
    );
    const extent = (axis, pick) =>
        corners.reduce((most, corner) => pick(most, corner[axis]), corners[0][axis]);
    return {
        volume,
        corners,
        size: [0, 1, 2].map((axis) => extent(axis, Math.max) - extent(axis, Math.min)),
    };
}
