// Models for tests. A mesh is a list of triangles, and a triangle is three corners [x, y, z].
import { gzipSync } from "node:zlib";

import { zipOf } from "./archives.js";

function quad(a, b, c, d) {
    return [
        [a, b, c],
        [a, c, d],
    ];
}

/** The surface through rings of corners that run anticlockwise, each with as many as the first. */
export function loft(rings) {
    return rings.slice(1).flatMap((above, level) =>
        above.flatMap((corner, at) => {
            const next = (at + 1) % above.length;
            return quad(rings[level][at], rings[level][next], above[next], corner);
        }),
    );
}

/** The same, with a cap at each end. */
export function solid(rings) {
    const cap = (ring) => ring.slice(2).map((corner, at) => [ring[0], ring[at + 1], corner]);
    return [...cap([...rings[0]].reverse()), ...loft(rings), ...cap(rings.at(-1))];
}

export function prism(outline, bottom, top) {
    return solid([bottom, top].map((z) => outline.map(([x, y]) => [x, y, z])));
}

export function box([x0, y0, z0], [x1, y1, z1]) {
    return prism(
        [
            [x0, y0],
            [x1, y0],
            [x1, y1],
            [x0, y1],
        ],
        z0,
        z1,
    );
}

export function circle(radius, z, sides = 96) {
    return Array.from({ length: sides }, (_, at) => [
        radius * Math.cos((2 * Math.PI * at) / sides),
        radius * Math.sin((2 * Math.PI * at) / sides),
        z,
    ]);
}

export function tube(outer, inner, height, sides) {
    const corners = [
        [outer, 0],
        [outer, height],
        [inner, height],
        [inner, 0],
        [outer, 0],
    ];
    return loft(corners.map(([radius, z]) => circle(radius, z, sides)));
}

export function ball(radius, steps) {
    return solid(
        Array.from({ length: steps }, (_, at) => {
            const angle = (Math.PI * (at + 0.5)) / steps;
            return circle(radius * Math.sin(angle), -radius * Math.cos(angle), 2 * steps);
        }),
    );
}

export function moved(mesh, shift) {
    return mesh.map((triangle) =>
        triangle.map((corner) => corner.map((value, axis) => value + shift[axis])),
    );
}

export function flipped(mesh) {
    return mesh.map((triangle) => [...triangle].reverse());
}

export function binaryStl(mesh) {
    const bytes = Buffer.alloc(84 + 50 * mesh.length);
    bytes.write("solid, as many binary files say");
    bytes.writeUInt32LE(mesh.length, 80);
    mesh.forEach((triangle, index) =>
        triangle.flat().forEach((value, at) => bytes.writeFloatLE(value, 96 + 50 * index + 4 * at)),
    );
    return bytes;
}

const each = (items, write) => items.map(write).join("\n");
const facesOf = (mesh, first = 0) =>
    mesh.map((_, at) => [0, 1, 2].map((corner) => 3 * at + corner + first));

export function textStl(mesh) {
    const facet = (triangle) =>
        `facet normal 0 0 0\nouter loop\n${each(triangle, (corner) => `vertex ${corner.join(" ")}`)}\nendloop\nendfacet`;
    return `solid a\n${each(mesh, facet)}\nendsolid a\n`;
}

function plyHead(mesh, format) {
    return `ply\nformat ${format} 1.0\ncomment a\nelement vertex ${3 * mesh.length}\nproperty double x\nproperty double y\nproperty double z\nproperty uchar red\nelement face ${mesh.length}\nproperty list uchar int vertex_indices\nend_header\n`;
}

function binaryPly(mesh, order) {
    const bytesOf = (kind, size, value) => {
        const bytes = Buffer.alloc(size);
        bytes[`write${kind}${order}`](value);
        return bytes;
    };
    return Buffer.concat([
        Buffer.from(plyHead(mesh, order === "LE" ? "binary_little_endian" : "binary_big_endian")),
        ...mesh
            .flat()
            .flatMap((corner) => [
                ...corner.map((value) => bytesOf("Double", 8, value)),
                Buffer.of(9),
            ]),
        ...facesOf(mesh).flatMap((face) => [
            Buffer.of(3),
            ...face.map((index) => bytesOf("Int32", 4, index)),
        ]),
    ]);
}

export function amfObject(id, mesh, material = 1) {
    const vertices = each(
        mesh.flat(),
        ([x, y, z]) =>
            `<vertex><coordinates><x>${x}</x><y>${y}</y><z>${z}</z></coordinates></vertex>`,
    );
    const triangles = each(
        facesOf(mesh),
        ([a, b, c]) => `<triangle><v1>${a}</v1><v2>${b}</v2><v3>${c}</v3></triangle>`,
    );
    return `<object id="${id}"><mesh><vertices>${vertices}</vertices><volume materialid="${material}">${triangles}</volume></mesh></object>`;
}

export function objectOf3mf(id, mesh) {
    const vertices = each(mesh.flat(), ([x, y, z]) => `<vertex x="${x}" y="${y}" z="${z}"/>`);
    const triangles = each(
        facesOf(mesh),
        ([a, b, c]) => `<triangle v1="${a}" v2="${b}" v3="${c}"/>`,
    );
    return `<object id="${id}"><mesh><vertices>${vertices}</vertices><triangles>${triangles}</triangles></mesh></object>`;
}

export function modelOf3mf(resources, build = '<item objectid="1"/>', unit = "millimeter") {
    return `<?xml version="1.0"?>\n<model unit="${unit}"><resources>${resources}</resources><build>${build}</build></model>`;
}

function json(mesh) {
    const vertices = mesh.flat().map((c) => ({ c }));
    return JSON.stringify({
        format: "3MJ/1.0",
        vertices,
        volumes: [{ triangles: facesOf(mesh).map((v) => ({ v })) }],
    });
}

const corners = (mesh, before, after = "") =>
    each(mesh.flat(), (corner) => `${before}${corner.join(" ")}${after}`);
const faces = (mesh, before, first) =>
    each(facesOf(mesh, first), (face) => `${before} ${face.join(" ")}`);

/** A writer for each name. Those that give a string are text. */
export const FORMATS = {
    "binary.stl": binaryStl,
    "text.stl": textStl,
    "a.stl.gz": (mesh) => gzipSync(binaryStl(mesh)),
    "a.obj": (mesh) => `# a\n${corners(mesh, "v ")}\n${faces(mesh, "f", 1)}\n`,
    "a.off": (mesh) =>
        `OFF\n${3 * mesh.length} ${mesh.length} 0\n${corners(mesh, "")}\n${faces(mesh, 3)}\n`,
    "text.ply": (mesh) =>
        `${plyHead(mesh, "ascii")}${corners(mesh, "", " 9")}\n${faces(mesh, 3)}\n`,
    "little.ply": (mesh) => binaryPly(mesh, "LE"),
    "big.ply": (mesh) => binaryPly(mesh, "BE"),
    "a.amf": (mesh) => `<amf>${amfObject(1, mesh)}</amf>`,
    "zipped.amf": (mesh) => zipOf({ "a.amf": `<amf>${amfObject(1, mesh)}</amf>` }),
    "a.3mfm": (mesh) => modelOf3mf(objectOf3mf(1, mesh)),
    "a.3mf": (mesh) => zipOf({ "3D/3dmodel.model": modelOf3mf(objectOf3mf(1, mesh)) }),
    "a.3mj": json,
    "packed.3mj": (mesh) => gzipSync(json(mesh)),
};
