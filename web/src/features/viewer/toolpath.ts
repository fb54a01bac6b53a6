// Reads the toolpath format of docs/jobs.md into arrays that go to the GPU as they are.
import { clamp } from "../../ui/numbers";

/** The arrays become textures of this width, and are padded to whole rows. */
export const ROW = 2048;
const MOST_MOVES = ROW * 4096 - 1;
const WIDTH_BY_HEIGHT = 2;
const HEADER = "SPTP\x01";
const Flag = {
    extrudes: 1,
    layer: 2,
    featureType: 4,
    object: 8,
    feed: 16,
    flow: 32,
    z: 64,
    lean: 128,
} as const;

/** The places of a move's four traits. A travel has the feature type -1. */
export const Trait = { featureType: 0, speed: 1, height: 2, width: 3 } as const;
export type Range = [min: number, max: number];

export interface Layer {
    firstMove: number;
    /** The mean over its extrusions, so that a spiral or a cone has one too. */
    z: number;
    height: number;
}

export interface Toolpath {
    moves: number;
    /** x, y, z and how the nozzle leans there. Move n goes from point n to point n + 1. */
    points: Float32Array;
    traits: Float32Array;
    /** The G-code line of each move. */
    lines: Uint32Array;
    layers: Layer[];
    featureTypes: Set<number>;
    /** These are of the extrusions alone. Speeds are in mm/s. */
    box: [Range, Range, Range];
    speeds: Range;
    heights: Range;
}

class Reader {
    at = HEADER.length;

    constructor(private readonly bytes: Uint8Array) {}

    get done(): boolean {
        return this.at >= this.bytes.length;
    }

    byte(): number {
        this.at += 1;
        return this.bytes[this.at - 1] ?? 0;
    }

    number(): number {
        let value = 0;
        for (let scale = 1; ; scale *= 128) {
            const byte = this.byte();
            value += (byte & 127) * scale;
            if (byte < 128) {
                return value;
            }
        }
    }

    millimetres(): number {
        const zigzag = this.number();
        return (zigzag % 2 === 1 ? -(zigzag + 1) : zigzag) / 2000;
    }
}

function countMoves(bytes: Uint8Array): number {
    let moves = 0;
    for (const reader = new Reader(bytes); !reader.done; moves += 1) {
        // One number for each flag but the first, and three that are always there.
        for (let flags = ((reader.byte() >> 1) << 3) | 7; flags !== 0; flags &= flags - 1) {
            reader.number();
        }
    }
    return moves;
}

function widen(range: Range, value: number): void {
    range[0] = Math.min(range[0], value);
    range[1] = Math.max(range[1], value);
}

function emptyToolpath(moves: number): Toolpath {
    const padded = Math.ceil((moves + 1) / ROW) * ROW * 4;
    const none = (): Range => [Infinity, -Infinity];
    return {
        moves,
        points: new Float32Array(padded),
        traits: new Float32Array(padded),
        lines: new Uint32Array(moves),
        layers: [{ firstMove: 0, z: 0, height: 0 }],
        featureTypes: new Set(),
        box: [none(), none(), none()],
        speeds: none(),
        heights: none(),
    };
}

/** Until layers are measured, a move's width is its filament for each mm. */
function readMoves(reader: Reader, path: Toolpath): void {
    const { points, traits } = path;
    const now = { x: 0, y: 0, z: 0, line: 0, layer: 0, featureType: 0, speed: 0, flow: 0, lean: 0 };
    for (let move = 0; move < path.moves; move += 1) {
        const flags = reader.byte();
        if (flags & Flag.layer) {
            const before = now.layer;
            now.layer = reader.number();
            // The count starts again after a purge line, which then belongs to the first layer.
            if (now.layer <= 1) {
                path.layers.length = 1;
            } else if (before > 0) {
                path.layers.push({ firstMove: move, z: 0, height: 0 });
            }
        }
        now.featureType = flags & Flag.featureType ? reader.number() : now.featureType;
        if (flags & Flag.object) {
            reader.number();
        }
        now.speed = flags & Flag.feed ? reader.number() / 60 : now.speed;
        now.flow = flags & Flag.flow ? reader.number() / 1e4 : now.flow;
        now.z += flags & Flag.z ? reader.millimetres() : 0;
        now.lean = flags & Flag.lean ? reader.number() : now.lean;
        now.x += reader.millimetres();
        now.y += reader.millimetres();
        now.line += reader.number();

        const at = move * 4;
        points[at + 4] = now.x;
        points[at + 5] = now.y;
        points[at + 6] = now.z;
        points[at + 7] = now.lean;
        traits[at + Trait.featureType] = flags & Flag.extrudes ? now.featureType : -1;
        traits[at + Trait.speed] = now.speed;
        traits[at + Trait.width] = now.flow;
        path.lines[move] = now.line;
        if (flags & Flag.extrudes) {
            widen(path.speeds, now.speed);
            path.featureTypes.add(now.featureType);
        }
    }
}

function meanZ({ points, traits }: Toolpath, from: number, to: number): number {
    const coordinate = (at: number): number => points[at] ?? 0;
    let length = 0;
    let sum = 0;
    for (let at = from * 4; at < to * 4; at += 4) {
        if (traits[at + Trait.featureType] !== -1) {
            const piece = Math.sqrt(
                (coordinate(at + 4) - coordinate(at)) ** 2 +
                    (coordinate(at + 5) - coordinate(at + 1)) ** 2,
            );
            length += piece;
            sum += (piece * (coordinate(at + 2) + coordinate(at + 6))) / 2;
        }
    }
    return length > 0 ? sum / length : coordinate(to * 4 + 2);
}

export function endOfLayer({ layers, moves }: Toolpath, index: number): number {
    return layers[index + 1]?.firstMove ?? moves;
}

/** For a layer that climbs more than a spiral's would: the height of a usual extrusion of its volume. */
function heightIfBent(
    { points, traits }: Toolpath,
    from: number,
    to: number,
    filamentArea: number,
): number | null {
    const heights: Range = [Infinity, -Infinity];
    let [flow, extrusions] = [0, 0];
    for (let at = from * 4; at < to * 4; at += 4) {
        if (traits[at + Trait.featureType] !== -1) {
            widen(heights, points[at + 6] ?? 0);
            flow += traits[at + Trait.width] ?? 0;
            extrusions += 1;
        }
    }
    const height = Math.sqrt(((flow / extrusions) * filamentArea) / WIDTH_BY_HEIGHT);
    return heights[1] - heights[0] > 3 * height ? height : null;
}

/** G-code states no extrusion width or height. Its height is the layer's rise, and its width follows from the filament used. */
function measureExtrusions(path: Toolpath, filamentArea: number): void {
    let below = { z: 0, height: 0.2 };
    path.layers.forEach((layer, index) => {
        const end = endOfLayer(path, index);
        layer.z = meanZ(path, layer.firstMove, end);
        const rise = layer.z - below.z;
        // Where objects are printed one after another, a layer lies below the one before it.
        layer.height =
            heightIfBent(path, layer.firstMove, end, filamentArea) ??
            (rise > -0.001 && rise < 5 ? Math.max(rise, 0.01) : below.height);
        below = layer;
        widen(path.heights, layer.height);
        for (let at = layer.firstMove * 4; at < end * 4; at += 4) {
            const area = (path.traits[at + Trait.width] ?? 0) * filamentArea;
            path.traits[at + Trait.height] = layer.height;
            path.traits[at + Trait.width] = clamp(area / Math.max(layer.height, 0.1), 0.1, 3);
        }
    });
}

/** Purge lines may lie far from the part, so the first of many layers is left out. */
function measureBox({ points, traits, layers, moves, box }: Toolpath): void {
    const first = layers.length > 3 ? (layers[1]?.firstMove ?? 0) : 0;
    box.forEach((range, axis) => {
        for (let at = first * 4; at < moves * 4; at += 4) {
            if (traits[at + Trait.featureType] !== -1) {
                widen(range, points[at + axis] ?? 0);
                widen(range, points[at + 4 + axis] ?? 0);
            }
        }
    });
}

export function readToolpath(bytes: Uint8Array, filamentDiameter: number): Toolpath {
    if (String.fromCharCode(...bytes.subarray(0, HEADER.length)) !== HEADER) {
        throw new Error("This toolpath is of another release. Load the page again.");
    }
    const moves = countMoves(bytes);
    if (moves > MOST_MOVES) {
        throw new Error(
            `The job has ${moves.toLocaleString()} moves, and the viewer takes 8 million.`,
        );
    }
    const path = emptyToolpath(moves);
    readMoves(new Reader(bytes), path);
    if (path.featureTypes.size === 0) {
        throw new Error("The job has no extrusion.");
    }
    measureExtrusions(path, (Math.PI * filamentDiameter ** 2) / 4);
    measureBox(path);
    return path;
}

/** From the nozzle's tip into its body, at a point. */
export function nozzleAxisAt(
    { points }: Toolpath,
    point: number,
): [x: number, y: number, z: number] {
    const lean = points[point * 4 + 3] ?? 0;
    const tilt = (Math.floor(lean / 360) * Math.PI) / 180;
    const toward = ((lean % 360) * Math.PI) / 180;
    return [Math.sin(tilt) * Math.cos(toward), Math.sin(tilt) * Math.sin(toward), Math.cos(tilt)];
}

/** How many moves come from the lines up to `line`. */
export function movesUpTo({ lines }: Toolpath, line: number): number {
    let low = 0;
    let high = lines.length;
    while (low < high) {
        const middle = (low + high) >> 1;
        if ((lines[middle] ?? 0) <= line) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}
