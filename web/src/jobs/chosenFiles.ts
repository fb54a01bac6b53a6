export const ROLE_LABELS = {
    profile: "Profile",
    config: "Config",
    file: "G-code",
    start: "Start code",
    end: "End code",
    model: "Model",
} as const;

/** The part of an upload that a file goes in. */
export type Role = keyof typeof ROLE_LABELS;

export interface ChosenFile {
    file: File;
    role: Role;
}

/** Each such file makes a job. The others go with every profile. */
export function isMain({ role }: ChosenFile): boolean {
    return role === "profile" || role === "file" || role === "model";
}

async function looksLikeConfig(file: File): Promise<boolean> {
    const head = await file.slice(0, 4096).text();
    return /[{=]/.test(head.replace(/(#|\/\/|sep=).*/g, ""));
}

/** A first guess, which the person can change. */
export async function guessRole(file: File): Promise<Role> {
    const name = file.name.toLowerCase();
    if (/\.(gcode|gco|g|nc|bgcode|ufp|gz|gcode\.3mf)$/.test(name)) {
        const script = /(?:^|[_ .-])(start|end)\.gcode$/.exec(name)?.[1];
        return script === "start" || script === "end" ? script : "file";
    }
    if (name.endsWith(".svg")) {
        return "profile";
    }
    if (/\.(stl|3mf|obj|amf|ply|off)$/.test(name)) {
        return "model";
    }
    return /\.(ini|cfg|conf)$/.test(name) || (await looksLikeConfig(file)) ? "config" : "profile";
}

/** A file replaces one of the same name, and a config or script replaces the one before it. */
export function addChosen(chosen: ChosenFile[], added: ChosenFile): ChosenFile[] {
    const replaced = (old: ChosenFile): boolean =>
        old.file.name === added.file.name || (!isMain(old) && old.role === added.role);
    return [...chosen.filter((old) => !replaced(old)), added];
}

export function hasPlates({ file, role }: ChosenFile): boolean {
    return role === "file" && file.name.toLowerCase().endsWith(".3mf");
}

/** The files that go with `main`, by their roles. */
export function partsFor(main: ChosenFile, chosen: ChosenFile[]): Record<string, File> {
    // With no profile for them, they go with the G-code, and the server says why it cannot use them.
    const forOthers = main.role === "file" && chosen.some(({ role }) => role === "profile");
    const extras = forOthers ? [] : chosen.filter((other) => !isMain(other));
    return Object.fromEntries([...extras, main].map(({ role, file }) => [role, file]));
}
