// Writes a small resin job in each format into the folder that is named.
import { writeFileSync } from "node:fs";
import { join } from "node:path";

import { BLOCK, gooOf, pngOf, sl1Of, uvjOf } from "../support/resin.js";

const goo = gooOf(BLOCK).bytes;
for (const [name, bytes] of Object.entries({
    png: pngOf(BLOCK[0]),
    sl1: sl1Of(BLOCK),
    uvj: uvjOf(BLOCK),
    goo: Buffer.concat([goo.subarray(0, 12), goo.subarray(195310)]),
})) {
    writeFileSync(join(process.argv[2], name), bytes);
}
