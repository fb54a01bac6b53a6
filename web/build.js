// Bundles the page into the one file that is built into the program: node build.js OUT
//
// For each of the page's files, OUT has its path, its type, its bytes and those bytes gzipped. Each
// of the four is its length in decimal, a line feed, and then itself.
import { readFileSync, writeFileSync } from "node:fs";
import { basename, extname } from "node:path";
import { gzipSync } from "node:zlib";

import { build } from "esbuild";

const TYPES = {
    ".js": "text/javascript; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".svg": "image/svg+xml",
};

function pack(path, type, content) {
    const parts = [path, type, content, gzipSync(content, { level: 9 })].map((part) =>
        Buffer.from(part),
    );
    return parts.flatMap((part) => [Buffer.from(`${part.length}\n`), part]);
}

const { outputFiles } = await build({
    entryPoints: ["src/app.tsx", "src/icon.svg"],
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    target: "es2022",
    loader: { ".svg": "copy" },
    entryNames: "[name]-[hash]",
    outdir: "assets",
    write: false,
    logLevel: "warning",
});
const assets = new Map(outputFiles.map(({ path, contents }) => [basename(path), contents]));
const withoutHash = (name) => name.replace(/-\w+\./, ".");
let page = readFileSync("index.html", "utf8");
for (const name of assets.keys()) {
    page = page.replace(`"${withoutHash(name)}"`, `"assets/${name}"`);
}
const packed = [...assets].flatMap(([name, content]) =>
    pack(`/assets/${name}`, TYPES[extname(name)], content),
);
writeFileSync(
    process.argv[2],
    Buffer.concat([...pack("/", "text/html; charset=utf-8", page), ...packed]),
);
