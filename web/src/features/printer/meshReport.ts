/** Heights in mm, the bed's back row first. Null where a point was not probed. */
export type Mesh = (number | null)[][];

const HEADING = /Bilinear Leveling Grid|Measured points|Bed Topography Report/;
const HEIGHT = /^[+-]?\d{1,4}\.\d+$/;
const UNPROBED = /^(\.|=+|nan)$/i;

function readRow(line: string): Mesh[number] | null {
    const cells = line
        .replace(/^\s*\d+[\s|]/, "")
        .split(/[\s[\],|]+/)
        .filter(Boolean);
    const isRow =
        cells.length > 1 && cells.every((cell) => HEIGHT.test(cell) || UNPROBED.test(cell));
    return isRow ? cells.map((cell) => (HEIGHT.test(cell) ? Number(cell) : null)) : null;
}

/** Reads Marlin's answer to M420 V, for bilinear, manual and unified levelling. */
export function readMesh(lines: string[]): Mesh | null {
    const start = lines.findIndex((line) => HEADING.test(line));
    const end = lines.findIndex((line) => line.includes("Subdivided"));
    const rows = lines
        .slice(start, end < 0 ? undefined : end)
        .map(readRow)
        .filter((row) => row !== null);
    const isGrid = rows.length > 1 && rows.every((row) => row.length === rows[0]?.length);
    if (start < 0 || !isGrid || rows.flat().every((height) => height === null)) {
        return null;
    }
    // Only unified levelling lists the back row first.
    return lines[start]?.includes("Topography") ? rows : rows.reverse();
}
