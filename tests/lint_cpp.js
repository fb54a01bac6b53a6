// Writes build/tidy/lint.ninja for tests/lint, from the compile commands beside it. Ninja then runs
// the checks side by side, and repeats only those that an edit has touched.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";

import { ROOT } from "./support/processes.js";

const BUILD = join(ROOT, "build/tidy");

// Nearly all of clang-tidy's time goes into the libraries' headers, so it reads a folder's sources
// as one, and these with their subfolders. The private names of such sources must therefore differ.
const WITH_SUBFOLDERS = [
    "core/generators",
    "core/geometry",
    "server/features",
    "tests/core",
    "tests/serial",
    "tests/server",
];
// The kernel's termios clashes with the C library's, and each fuzzer or peer is a program.
const ONE_BY_ONE = /^(serial\/transport|tests\/fuzz|tests\/bench)\//;

const RULES = `builddir = lint

rule scan
  command = $compiler -MM -MF $out.d $in && touch $out
  depfile = $out.d
  deps = gcc
  description = $in

rule tidy
  command = clang-tidy-16 -p . --quiet --extra-arg=-Wno-sign-conversion $
      --extra-arg=-Wno-unknown-warning-option $sources >$out 2>&1 || (cat $out; rm $out; false)
  description = clang-tidy $group
`;

const escaped = (path) => path.replace(/[$ :]/g, "$$$&");
const inNinja = (file) => escaped(relative(BUILD, join(ROOT, file)));

function groupOf(source) {
    if (ONE_BY_ONE.test(source)) {
        return source;
    }
    return WITH_SUBFOLDERS.find((folder) => source.startsWith(`${folder}/`)) ?? dirname(source);
}

/** Lists the headers of a source, so that an edit to one of them repeats its check. */
function scan(source, command) {
    const compiler = command.replace(/ -o \S+ -c .*$/, "").replaceAll("$", "$$$$");
    return `build lint/${source}.scanned: scan ${inNinja(source)}
  compiler = ${compiler}
`;
}

function tidy(group, sources, commands) {
    // The emulated board may have no command, and then depends on its whole folder.
    const inputs = sources.flatMap((source) =>
        commands.has(source)
            ? `lint/${source}.scanned`
            : readdirSync(join(ROOT, dirname(source))).map((name) =>
                  inNinja(join(dirname(source), name)),
              ),
    );
    const [first, ...others] = sources.map((source) => join(ROOT, source).replaceAll("$", "$$$$"));
    const included = others.map((source) => `'--extra-arg=-include${source}'`);
    return `build lint/${group}.tidy: tidy ${[...new Set(inputs)].join(" ")} ${inNinja(".clang-tidy")}
  sources = ${[...included, `'${first}'`].join(" ")}
  group = ${group}
`;
}

const commands = new Map(
    JSON.parse(readFileSync(join(BUILD, "compile_commands.json"), "utf8")).map(
        ({ file, command }) => [relative(ROOT, file), command],
    ),
);
const sources = process.argv.slice(2).filter((file) => file.endsWith(".cpp"));
const groups = new Map();
for (const source of sources.sort()) {
    groups.set(groupOf(source), [...(groups.get(groupOf(source)) ?? []), source]);
}
const steps = [
    ...sources
        .filter((source) => commands.has(source))
        .map((source) => scan(source, commands.get(source))),
    ...[...groups].map(([group, members]) => tidy(group, members, commands)),
];
writeFileSync(join(BUILD, "lint.ninja"), [RULES, ...steps].join("\n"));
