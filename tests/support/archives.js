import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** The bytes of a ZIP file of `entries`, by name. It is not compressed, so a test can damage it. */
export function zipOf(entries) {
    const folder = mkdtempSync(join(tmpdir(), "spinneret-zip-"));
    for (const [name, content] of Object.entries(entries)) {
        mkdirSync(dirname(join(folder, name)), { recursive: true });
        writeFileSync(join(folder, name), content);
    }
    execFileSync("zip", ["-q", "-0", "archive.zip", ...Object.keys(entries)], { cwd: folder });
    const bytes = readFileSync(join(folder, "archive.zip"));
    rmSync(folder, { recursive: true });
    return bytes;
}

/** `bytes` with every `from` replaced. */
export function replaced(bytes, from, to) {
    return Buffer.from(bytes.toString("latin1").replaceAll(from, to), "latin1");
}

export function sizeOfPng(bytes) {
    const isPng = bytes.toString("latin1", 0, 4) === "\x89PNG";
    return isPng ? [bytes.readUInt32BE(16), bytes.readUInt32BE(20)] : "no PNG";
}
