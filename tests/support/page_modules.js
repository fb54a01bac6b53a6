import { join } from "node:path";

import { build } from "esbuild";

import { ROOT } from "./processes.js";

/** Imports one of the page's TypeScript modules, by its path below web/src. */
export async function loadPageModule(name) {
    const { outputFiles } = await build({
        entryPoints: [join(ROOT, "web/src", name)],
        bundle: true,
        format: "esm",
        write: false,
    });
    return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}
