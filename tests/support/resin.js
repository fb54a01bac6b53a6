// Writes resin jobs, and reads their pictures back. A layer is a list of rows of greys.
import { deflateSync, gzipSync, inflateSync } from "node:zlib";

import { zipOf } from "./archives.js";

export function layerOf(width, height, greyAt) {
    return Array.from({ length: height }, (_, y) =>
        Array.from({ length: width }, (__, x) => greyAt(x, y)),
    );
}

/** The example of the model: 70, 45, 20 and 20 with a channel of 2. Its greys lie just round the threshold. */
export const BLOCK = Array(4).fill(
    layerOf(5, 5, (x, y) =>
        x % 4 > 0 && y % 4 > 0 ? [128, 131, 255][x - 1] : [0, 127, 120, 0, 0][y],
    ),
);

/** A square cup with a floor of two layers. */
export const CUP = Array.from({ length: 12 }, (_, layer) =>
    layerOf(80, 48, (x, y) => {
        const fromMiddle = Math.max(Math.abs(x - 40), Math.abs(y - 24));
        return fromMiddle < 16 && (layer < 2 || fromMiddle > 12) ? 255 : 0;
    }),
);

function chunk(type, data) {
    const body = Buffer.concat([Buffer.from(type), data]);
    const length = Buffer.alloc(4);
    length.writeUInt32BE(data.length);
    // A gzip stream ends with the same checksum, the other way round.
    return Buffer.concat([length, body, gzipSync(body).subarray(-8, -4).reverse()]);
}

/** Filters 0 to 3 are taken for grey. `colour` makes it RGB. */
export function pngOf(rows, { filter = 0, colour = false } = {}) {
    const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, colour ? 2 : 0, 0, 0, 0]);
    header.writeUInt32BE(rows[0].length, 0);
    header.writeUInt32BE(rows.length, 4);
    const guess = (x, y) => {
        const [left, up] = [rows[y][x - 1] ?? 0, rows[y - 1]?.[x] ?? 0];
        return [0, left, up, (left + up) >> 1][filter];
    };
    const bytes = rows.flatMap((row, y) => [
        filter,
        ...row.flatMap((grey, x) => Array(colour ? 3 : 1).fill((grey - guess(x, y)) & 255)),
    ]);
    return Buffer.concat([
        Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
        chunk("IHDR", header),
        chunk("IDAT", deflateSync(Buffer.from(bytes))),
        chunk("IEND", Buffer.alloc(0)),
    ]);
}

/** Of a PNG with one byte to a pixel, and no filters. */
export function rowsOfPng(png) {
    const packed = [];
    for (let at = 8; at < png.length; at += 12 + png.readUInt32BE(at)) {
        if (png.toString("latin1", at + 4, at + 8) === "IDAT") {
            packed.push(png.subarray(at + 8, at + 8 + png.readUInt32BE(at)));
        }
    }
    const [bytes, stride] = [inflateSync(Buffer.concat(packed)), png.readUInt32BE(16) + 1];
    return Array.from({ length: png.readUInt32BE(20) }, (_, y) => [
        ...bytes.subarray(y * stride + 1, (y + 1) * stride),
    ]);
}

function numbered(layers, nameOf) {
    return Object.fromEntries(layers.map((layer, index) => [nameOf(String(index)), pngOf(layer)]));
}

export function sl1Of(layers, stated = layers.length) {
    return zipOf({
        "config.ini": `jobDir = job\r\nexpTime = 2\r\nexpTimeFirst = 20\r\nnumFade = 1\r\nnumFast = ${stated}\r\nlayerHeight = 0.1\r\n`,
        "prusaslicer.ini":
            "display_width = 128\ndisplay_height = 81\ndisplay_orientation = portrait\n",
        "config.json": "{}",
        ...numbered(layers, (number) => `job${number.padStart(5, "0")}.png`),
        "thumbnail/thumbnail400x400.png": pngOf([[9]]),
    });
}

/** As uv3dp writes it: with no waits, and Z from 0. */
export function uvjOf(layers) {
    const config = {
        Properties: {
            Size: {
                X: layers[0][0].length,
                Y: layers[0].length,
                Millimeter: { X: 8, Y: 4.8 },
                Layers: layers.length,
                LayerHeight: 0.1,
            },
            Exposure: { LightOnTime: 3, LightOffTime: 4, LiftHeight: 7 },
            Bottom: { LightOnTime: 33, Count: 2 },
            Vendor: { mine: 1 },
        },
        Layers: layers.map((_, index) => ({
            Z: index / 10,
            Exposure: index === 3 ? { LightOnTime: 9 } : {},
        })),
    };
    return zipOf({
        "config.json": JSON.stringify(config),
        ...numbered(layers, (number) => `slice/${number.padStart(8, "0")}.png`),
    });
}

function gooRun(grey, length, last) {
    const step = Math.abs(grey - last);
    if (grey % 255 !== 0 && step < 16 && length < 256) {
        const first = 0x80 | (grey < last ? 0x20 : 0) | step;
        return length === 1 ? [first] : [first | 0x10, length];
    }
    const more =
        length < 16 ? [] : [length >> 12, (length >> 4) & 255].slice(length < 4096 ? 1 : 0);
    const kind = { 0: 0, 255: 3 }[grey] ?? 1;
    return [
        (kind << 6) | (more.length << 4) | (length & 15),
        ...(kind === 1 ? [grey] : []),
        ...more,
    ];
}

function gooPicture(rows) {
    const [greys, runs] = [rows.flat(), []];
    for (let start = 0, end = 0; start < greys.length; start = end) {
        while (greys[end] === greys[start]) {
            end += 1;
        }
        runs.push(...gooRun(greys[start], end - start, greys[start - 1] ?? 0));
    }
    return Buffer.from([0x55, ...runs, ~runs.reduce((sum, byte) => sum + byte) & 255]);
}

/** Its bytes, and where each layer's wait is. `order` is BE or LE. */
export function gooOf(layers, order = "BE") {
    const magic = Buffer.from("\x07\0\0\0DLP\0", "latin1");
    const header = Buffer.alloc(195477);
    header.write(`V3.0${magic.toString("latin1")}`, "latin1");
    const put = (bytes, type, value, at) => bytes[`write${type}${order}`](value, at);
    put(header, "UInt32", layers.length, 195310);
    put(header, "UInt16", layers[0][0].length, 195314);
    put(header, "UInt16", layers[0].length, 195316);
    [8, 4.8, 200, 0.05, 2.5].forEach((value, index) =>
        put(header, "Float", value, 195320 + 4 * index),
    );
    put(header, "UInt32", header.length, 195470);
    const [parts, waits] = [[header], []];
    layers.forEach((layer, index) => {
        const [record, picture] = [Buffer.alloc(70), gooPicture(layer)];
        put(record, "Float", 0.05 * (index + 1), 6);
        put(record, "Float", 2.5 + index, 10);
        put(record, "Float", 6, 30);
        put(record, "UInt16", 255, 62);
        record.write("\r\n", 64);
        put(record, "UInt32", picture.length, 66);
        waits.push(Buffer.concat(parts).length + 26);
        parts.push(record, picture, Buffer.from("\r\n"));
    });
    return { bytes: Buffer.concat([...parts, Buffer.alloc(3), magic]), waits };
}
