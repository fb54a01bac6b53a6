// Writes a small model in each format into the folder that is named.
import { writeFileSync } from "node:fs";
import { join } from "node:path";

import { box, FORMATS } from "../support/meshes.js";

for (const [name, write] of Object.entries(FORMATS)) {
    writeFileSync(join(process.argv[2], name), write(box([0, 0, 0], [9, 8, 7])));
}
