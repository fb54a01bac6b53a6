export const FILE_ROLE_LABELS = {
    profile: "Profile",
    config: "Config",
    file: "G-code",
    start: "Start G-code",
    end: "End G-code",
    model: "Model",
    modifier: "Modifier",
    plan: "Segment plan",
} as const;

/** The part of an upload that a file goes in. */
export type FileRole = keyof typeof FILE_ROLE_LABELS;

export interface ChosenFile {
    file: File;
    role: FileRole;
}

/** Each such file makes a job. The others go with every profile or model. */
export function isMain({ role }: ChosenFile): boolean {
    return role === "profile" || role === "file" || role === "model";
}

async function looksLikeConfig(file: File): Promise<boolean> {
    const head = await file.slice(0, 4096).text();
    return /[{=]/.test(head.replace(/(#|\/\/|sep=).*/g, ""));
}

/** A 3MF can be a model or a ready job. A ZIP file lists its content at its end. */
async function holdsGcode(file: File): Promise<boolean> {
    const ending = file.name.toLowerCase().endsWith(".3mf") ? await file.slice(-65536).text() : "";
    return ending.includes(".gcode") || file.name.toLowerCase().endsWith(".gcode.3mf");
}

/** A first guess, which the person can change. */
export async function guessFileRole(file: File): Promise<FileRole> {
    const name = file.name.toLowerCase();
    if (
        /\.(stl|3mf|3mfm|3mj|obj|amf|ply|off|vdb)(\.gz)?$/.test(name) &&
        !(await holdsGcode(file))
    ) {
        return "model";
    }
    if (/\.(gcode|gco|g|nc|bgcode|ufp|gz|3mf)$/.test(name)) {
        const script = /(?:^|[_ .-])(start|end)\.gcode$/.exec(name)?.[1];
        return script === "start" || script === "end" ? script : "file";
    }
    if (name.endsWith(".svg")) {
        return "profile";
    }
    if (name.endsWith(".json") && /"segments"\s*:/i.test(await file.slice(0, 4096).text())) {
        return "plan";
    }
    return /\.(ini|cfg|conf)$/.test(name) || (await looksLikeConfig(file)) ? "config" : "profile";
}

/** A file replaces one of the same name, and a config or script replaces the one before it. */
export function addChosen(chosen: ChosenFile[], added: ChosenFile): ChosenFile[] {
    const replaced = (old: ChosenFile): boolean =>
        old.file.name === added.file.name ||
        (!isMain(old) && old.role !== "modifier" && old.role === added.role);
    return [...chosen.filter((old) => !replaced(old)), added];
}

export function hasPlates({ file, role }: ChosenFile): boolean {
    return role === "file" && file.name.toLowerCase().endsWith(".3mf");
}

/** The files that go with `main`, by their roles. */
export function partsFor(main: ChosenFile, chosen: ChosenFile[]): Record<string, File> {
    // With no profile for them, they go with the G-code, and the server says why it cannot use them.
    const forOthers =
        main.role === "file" && chosen.some(({ role }) => role === "profile" || role === "model");
    const extras = forOthers ? [] : chosen.filter((other) => !isMain(other));
    return Object.fromEntries([...extras, main].map(({ role, file }) => [role, file]));
}
