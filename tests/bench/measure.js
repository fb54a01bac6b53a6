import { readdirSync, readFileSync } from "node:fs";

export function median(values) {
    return [...values].sort((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Runs `work` one time after another, and returns the median of its results. */
export async function medianOf(times, work) {
    const results = [];
    while (results.length < times) {
        results.push(await work());
    }
    return median(results);
}

/** The CPU time of all threads of a running process. */
export function cpuSeconds({ child }) {
    const tasks = `/proc/${child.pid}/task`;
    const onCpu = (task) => parseInt(readFileSync(`${tasks}/${task}/schedstat`, "utf8"));
    return readdirSync(tasks).reduce((sum, task) => sum + onCpu(task), 0) / 1e9;
}

export function residentMegabytes({ child }) {
    const status = readFileSync(`/proc/${child.pid}/status`, "utf8");
    return (Number(/VmRSS:\s+(\d+)/.exec(status)[1]) * 1024) / 1e6;
}

/** The median user and system time of a shell command, which reads its arguments as "$1"... */
export function commandCpuSeconds(box, command, args, times = 15) {
    return medianOf(times, async () => {
        const script = `TIMEFORMAT='%3U %3S'; time { ${command} 2>/dev/null; }`;
        const { code, stderr } = await box.run(["-c", script, "bash", ...args], "bash");
        if (code !== 0) {
            throw new Error(`${command} failed`);
        }
        const [user, system] = stderr.split(" ").map(Number);
        return user + system;
    });
}

/** One line of the report. `limit` is { atMost } or { atLeast }, or absent for a plain figure. */
export function report(what, value, unit, limit) {
    let verdict = "";
    if (limit) {
        const met = value <= (limit.atMost ?? Infinity) && value >= (limit.atLeast ?? -Infinity);
        const bound = "atMost" in limit ? `at most ${limit.atMost}` : `at least ${limit.atLeast}`;
        verdict = `${met ? "meets" : "MISSES"} ${bound}`;
    }
    const figure = `${Number(value.toPrecision(3))} ${unit}`;
    console.log(`${what.padEnd(58)}${figure.padEnd(16)}${verdict}`);
}

/** Medians of CPU seconds, seconds on the clock, and peak megabytes. */
export async function timed(shop, words, times) {
    const runs = [];
    while (runs.length < times) {
        const { code, stderr } = await shop.run(
            ["-o", "time", "-f", "%U %S %e %M", ...words],
            "/usr/bin/time",
        );
        if (code !== 0) {
            throw new Error(stderr);
        }
        const [user, system, clock, kibibytes] = shop.read("time").split(" ").map(Number);
        runs.push({ cpu: user + system, clock, megabytes: kibibytes * 0.001024 });
    }
    return Object.fromEntries(
        Object.keys(runs[0]).map((name) => [name, median(runs.map((run) => run[name]))]),
    );
}
