// Checks that includes and imports run one way. Usage: node tests/layers.js [ROOT]
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** Top to bottom. Folders on one line may use each other, without a cycle. A name covers its subfolders. */
const TABLE = {
    server: [
        "cli app",
        "octoprint api",
        "features",
        "routing",
        "fleet",
        "pipeline",
        "store http",
        "model",
    ],
    serial: ["link", "session", "firmware", "protocol transport sim"],
    core: [
        "runtime",
        "registry",
        "generators slicer resin render postprocess",
        "analysis",
        "motion gcode containers toolpath machine",
        "geometry settings compression text base",
    ],
    // The page's entry point lies in web/src itself.
    "web/src": [".", "features", "ui", "api"],
};

const ROWS = Object.entries(TABLE).flatMap(([top, lines]) =>
    lines.map((line) => line.split(" ").map((name) => join(top, name))),
);
const RANKS = new Map(ROWS.flatMap((row, rank) => row.map((name) => [name, rank])));

/** The name in the table that covers a folder. */
function entryOf(folder) {
    return [...RANKS.keys()].find(
        (name) => folder === name || (!(name in TABLE) && folder.startsWith(`${name}/`)),
    );
}

/** Why `file`, in the table's entry `from`, may not use the entry `to`. Nothing if it may. */
function objection(file, from, to) {
    if (RANKS.get(to) < RANKS.get(from)) {
        return `points upward, from ${from} to ${to}`;
    }
    if (from === "core/runtime" && !/^core\/(runtime|base|text)$/.test(to)) {
        return "is not allowed: core/runtime may use only core/base and core/text";
    }
    const passesLink = from.startsWith("server/") && /^serial\/(?!link$)/.test(to);
    if (passesLink && file !== "server/cli/sim.cpp") {
        return "is not allowed: of serial/, the server may use only serial/link";
    }
    return undefined;
}

function sourcesBelow(root, folder) {
    return readdirSync(join(root, folder)).flatMap((name) => {
        const path = join(folder, name);
        if (statSync(join(root, path)).isDirectory()) {
            return sourcesBelow(root, path);
        }
        return /\.(cpp|h|tsx?)$/.test(name) ? [path] : [];
    });
}

const isCpp = (file) => /\.(cpp|h)$/.test(file);
const lineAt = (text, index) => text.slice(0, index).split("\n").length;

/** The project's files that a source names, from the root. */
function usesOf(root, file, text) {
    const pattern = isCpp(file)
        ? /^#include (?:"(.+?)"|<((?:core|serial|server)\/.+?)>)/gm
        : /\b(?:from|import)[ (]"(\..*?)"/g;
    return [...text.matchAll(pattern)].map((match) => {
        const name = match[1] ?? match[2];
        const beside = join(dirname(file), name);
        const isBeside = !isCpp(file) || existsSync(join(root, beside));
        return { path: isBeside ? beside : name, place: `${file}:${lineAt(text, match.index)}` };
    });
}

/** `graph` maps a folder to those that it uses, each with a place where it does. */
function cyclesIn(graph) {
    const cycles = [];
    const done = new Set();
    const visit = (folder, trail) => {
        if (trail.includes(folder)) {
            const ring = [...trail.slice(trail.indexOf(folder)), folder];
            const places = ring.slice(1).map((to, index) => graph.get(ring[index]).get(to));
            cycles.push(`A cycle: ${ring.join(" -> ")} (${places.join(", ")})`);
        } else if (!done.has(folder)) {
            for (const next of graph.get(folder)?.keys() ?? []) {
                visit(next, [...trail, folder]);
            }
            done.add(folder);
        }
    };
    [...graph.keys()].sort().forEach((folder) => visit(folder, []));
    return cycles;
}

function addEdge(graph, from, to, place) {
    if (from !== to && !graph.get(from)?.has(to)) {
        graph.set(from, (graph.get(from) ?? new Map()).set(to, place));
    }
}

/** C++ with blanks in place of its comments and literals. */
function bareCode(text) {
    const noise =
        /\/\/.*|\/\*[^]*?\*\/|R"(\w*)\([^]*?\)\1"|"(?:\\.|[^"\\])*"|(?<!\w)'(?:\\.|[^'\\])+'/g;
    return text.replace(noise, (found) => found.replace(/[^\n]/g, " "));
}

/** Whether the statement round `at` has a brace, as every lambda and every braced list does. */
function holdsBraces(code, at) {
    const start = Math.max(...[";", "{", "}"].map((mark) => code.lastIndexOf(mark, at))) + 1;
    const statement = code.slice(start).trimStart();
    // What follows a block starts a statement. What follows a list or a lambda goes on with one.
    if (code[start - 1] === "}" && !/^([\w(*]|::|\+\+|--|\[\[)/.test(statement)) {
        return true;
    }
    const hasBody = /^(else\s+)?(if|for|while|switch)\b/.test(statement);
    let depth = 0;
    for (const mark of statement) {
        depth += Number(mark === "(") - Number(mark === ")");
        if (mark === ";" || depth < 0 || (mark === "{" && hasBody && depth === 0)) {
            return false;
        }
        if (mark === "{" || mark === "}") {
            return true;
        }
    }
    return false;
}

/** g++ 12 destroys a lambda or a braced list twice if it is a temporary in a co_await statement. */
function unsafeAwaits(file, text) {
    const code = bareCode(text);
    return [...code.matchAll(/\bco_await\b/g)]
        .filter(({ index }) => holdsBraces(code, index))
        .map(
            ({ index }) =>
                `${file}:${lineAt(code, index)}: a co_await statement holds a lambda or a braced ` +
                "list, which g++ 12 destroys twice. Put it in a variable first.",
        );
}

/** One line for each fault of the tree at `root`. */
export function findFaults(root) {
    const faults = [];
    // A cycle may also pass through two subfolders of one entry, so there are two graphs.
    const folders = new Map();
    const entries = new Map();
    const tops = Object.keys(TABLE).filter((top) => existsSync(join(root, top)));
    for (const file of tops.flatMap((top) => sourcesBelow(root, top))) {
        const text = readFileSync(join(root, file), "utf8");
        faults.push(...(isCpp(file) ? unsafeAwaits(file, text) : []));
        const from = entryOf(dirname(file));
        if (!from) {
            faults.push(`${dirname(file)} is not in the table of tests/layers.js.`);
            continue;
        }
        for (const { path, place } of usesOf(root, file, text)) {
            const to = entryOf(dirname(path));
            const reason = to ? objection(file, from, to) : "is in no folder of the table";
            if (reason) {
                faults.push(`${place}: ${path} ${reason}.`);
            } else {
                addEdge(folders, dirname(file), dirname(path), place);
                addEdge(entries, from, to, place);
            }
        }
    }
    return [...new Set([...faults, ...cyclesIn(folders), ...cyclesIn(entries)])];
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
    const faults = findFaults(process.argv[2] ?? fileURLToPath(new URL("..", import.meta.url)));
    faults.forEach((fault) => console.error(fault));
    process.exitCode = faults.length > 0 ? 1 : 0;
}
