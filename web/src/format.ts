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
    const moment = new Date(unixSeconds * 1000);
    return moment.toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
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
