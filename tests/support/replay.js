// Replays G-code into voxels. It shares no code with the slicer.

const CELL = 0.2;

function keyOf(x, y, z) {
    return ((x + 1000) * 2000 + y + 1000) * 2000 + z + 1000;
}

function cellOf({ x, y, z }) {
    return [x, y, z].map((each) => Math.round(each / CELL));
}

export function pointAt({ from, to }, share) {
    const along = (axis) => from[axis] + (to[axis] - from[axis]) * share;
    return { x: along("x"), y: along("y"), z: along("z") };
}

function pointsOf(move) {
    const count = Math.ceil(move.length / CELL);
    return Array.from({ length: count + 1 }, (_, at) => pointAt(move, at / count));
}

/** The steps to all cells within `reach`, the nearest first. */
function stepsWithin(reach) {
    const most = Math.floor(reach / CELL);
    const range = Array.from({ length: 2 * most + 1 }, (_, at) => at - most);
    return range
        .flatMap((x) => range.flatMap((y) => range.map((z) => [x, y, z])))
        .filter((step) => Math.hypot(...step) * CELL <= reach)
        .sort((a, b) => Math.hypot(...a) - Math.hypot(...b));
}

/** Calls `visit(move, isNear)` for each move. `isNear(point)` knows only the earlier layers. */
function replay(moves, reach, visit) {
    const steps = stepsWithin(reach);
    const laid = new Set();
    const isNear = (point) => {
        const [x, y, z] = cellOf(point);
        return steps.some(([dx, dy, dz]) => laid.has(keyOf(x + dx, y + dy, z + dz)));
    };
    let [layer, pending] = [0, []];
    for (const move of moves) {
        if (move.layer !== layer) {
            pending.forEach((point) => laid.add(keyOf(...cellOf(point))));
            [layer, pending] = [move.layer, []];
        }
        visit(move, isNear);
        pending.push(...(move.volume > 0 ? pointsOf(move) : []));
    }
}

/** The points of beads that are further than a bead and a half from the bed and from earlier layers. */
export function pointsInMidAir(moves) {
    const found = [];
    replay(moves, 0.7, (move, isNear) => {
        found.push(
            ...(move.volume > 0 ? pointsOf(move) : []).filter(
                (point) => point.z > 0.7 && !isNear(point),
            ),
        );
    });
    return found;
}

function nozzleAxisOf({ turn = 0, tilt = 45 }) {
    const [toward, lean] = [turn - 90, tilt].map((degrees) => (degrees * Math.PI) / 180);
    return {
        x: Math.cos(toward) * Math.sin(lean),
        y: Math.sin(toward) * Math.sin(lean),
        z: Math.cos(lean),
    };
}

/** The points of travels that have plastic half a mm up their nozzle. */
export function pointsThroughPlastic(moves) {
    const found = [];
    replay(moves, 0.2, (move, isNear) => {
        const axis = nozzleAxisOf(move);
        const inside = ({ x, y, z }) => ({
            x: x + axis.x / 2,
            y: y + axis.y / 2,
            z: z + axis.z / 2,
        });
        found.push(
            ...(move.volume > 0 ? [] : pointsOf(move)).filter((point) => isNear(inside(point))),
        );
    });
    return found;
}
