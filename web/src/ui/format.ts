// Making one of these costs far more than using it.
const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: "short" });
const WEEKDAY = new Intl.DateTimeFormat(undefined, { weekday: "short" });
const DATE = new Intl.DateTimeFormat(undefined, { day: "numeric", month: "short" });
const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });

export function formatDuration(seconds: number): string {
    const minutes = Math.round(seconds / 60);
    if (seconds < 60) {
        return `${Math.ceil(seconds)} s`;
    }
    if (minutes < 60) {
        return `${minutes} min`;
    }
    return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function formatBytes(bytes: number): string {
    if (bytes < 1000) {
        return `${bytes} B`;
    }
    return bytes < 1e6 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function formatMoment(unixSeconds: number): string {
    return MOMENT.format(unixSeconds * 1000);
}

export function formatClock(unixSeconds: number): string {
    return CLOCK.format(unixSeconds * 1000);
}

export function capitalize(word: string): string {
    return word.charAt(0).toUpperCase() + word.slice(1);
}

export function heaterLabel(heater: string): string {
    if (!heater.startsWith("tool")) {
        return capitalize(heater);
    }
    const index = Number(heater.slice("tool".length));
    return index === 0 ? "Nozzle" : `Nozzle ${index + 1}`;
}

/** Nozzles first, then the bed and the chamber. */
export function heatersOf(temperatures: object): string[] {
    const names = Object.keys(temperatures).sort();
    const isTool = (name: string): boolean => name.startsWith("tool");
    return [...names.filter(isTool), ...names.filter((name) => !isTool(name))];
}

/** The time of day, with the day if that is not today. */
export function formatFinish(secondsLeft: number): string {
    const end = new Date(Date.now() + secondsLeft * 1000);
    const isToday = end.toDateString() === new Date().toDateString();
    const day = secondsLeft < 6 * 86400 ? WEEKDAY : DATE;
    return `${isToday ? "" : `${day.format(end)} `}${TIME.format(end)}`;
}

export function formatFilament(millimetres: number): string {
    return millimetres < 100
        ? `${Math.round(millimetres)} mm`
        : `${(millimetres / 1000).toFixed(1)} m`;
}

export function formatCount(count: number, thing: string): string {
    return `${count.toLocaleString()} ${thing}${count === 1 ? "" : "s"}`;
}

/** Leaves out what is not known. */
export function joinFacts(...facts: (string | null | undefined | false)[]): string {
    return facts.filter(Boolean).join(" · ");
}
