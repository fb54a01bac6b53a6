// The API's shapes, as far as the page uses them. server/api/openapi.json has them all.

export const ROLES = ["viewer", "operator", "admin"] as const;
export type Role = (typeof ROLES)[number];

export type Point = [x: number, y: number, z: number];

export interface User {
    id: number;
    name: string;
    role: Role;
}

export interface Key extends User {
    lastUsedAt: number | null;
}

export interface Application {
    id: number;
    application: string;
    address: string;
}

export interface Reading {
    actual: number | null;
    target: number | null;
}

/** By heater: tool0, tool1, bed, chamber. */
export type Temperatures = Record<string, Reading>;

export interface Sample {
    time: number;
    temperatures: Temperatures;
}

export interface Head {
    rotationAxis: string | null;
    tiltAxis: string | null;
    endless: boolean;
    rotationOffset: number;
    nozzleTilt: number;
    belt: boolean;
}

/** The firmware profiles by their names in the API. */
export const DIALECTS = {
    generic: "Unknown firmware",
    "marlin-1.1.0": "Marlin 1.1.0",
    "creality-1.1.6": "Creality's Marlin 1.1.6",
    "marlin-1.1.9": "Marlin 1.1.9",
    "marlin-2.0": "Marlin 2.0",
    "marlin-2.1": "Marlin 2.1",
    "prusa-firmware": "Prusa-Firmware (MK3S)",
    buddy: "Buddy (MINI, MK4)",
} as const;
export type Dialect = keyof typeof DIALECTS;

export interface CardPrint {
    file: string | null;
    progress: number;
}

export interface Printer {
    id: number;
    name: string;
    port: string;
    baud: number;
    bed: Point;
    maxNozzleTemp: number;
    maxBedTemp: number;
    nozzle: number | null;
    material: string | null;
    postProcess: string | null;
    sending: "auto" | "strict";
    arcs: "auto" | "yes" | "no";
    showProgress: boolean;
    head: Head;
    tags: string[];
    inService: boolean;
    demandsClearBed: boolean;
    isDefault: boolean;
    scripts: Record<string, string>;
    resumeWithin: number;
    pauseCoolAfter: number;
    bedOffAfter: number;
    idleOffAfter: number;
    camera: { upsideDown: boolean } | null;
    offsets: Record<string, number>;
    state: "offline" | "connecting" | "idle" | "printing" | "paused" | "error";
    error: string | null;
    bedClear: boolean;
    temperatures: Temperatures;
    job: number | null;
    firmware: string | null;
    dialect: Dialect | "auto";
    detectedDialect: Dialect | null;
    /** Why its firmware cannot do each. */
    unsupported: Partial<Record<"babystep" | "restoreLevelling" | "descendInRecovery", string>>;
    card: CardPrint | null;
    busy: string | null;
    heatedByHand: boolean;
    question: { text: string; choices: string[]; atPrinter: boolean } | null;
    alarms: Alarm[];
    warnings: string[];
}

export interface Alarm {
    kind: string;
    message: string;
    time: number;
}

export interface Recovery {
    layer: number | null;
    z: number | null;
    layerHeights: number[];
}

export interface Port {
    port: string;
    device: string;
    description: string;
    usb: boolean;
}

export interface Finding {
    level: "warning" | "error";
    line: number | null;
    message: string;
}

export interface JobObject {
    id: number;
    name: string;
    min: Point;
    max: Point;
    cancelled: boolean;
}

export interface Analysis {
    seconds: number;
    filamentMm: number;
    layers: number;
    plates: number;
    min: Point | null;
    max: Point | null;
    metadata: {
        slicer: string | null;
        material: string | null;
        nozzle: number | null;
        filamentDiameter: number | null;
    };
    findings: Finding[];
    objects: JobObject[];
}

export type JobState =
    | "preparing"
    | "queued"
    | "printing"
    | "paused"
    | "interrupted"
    | "done"
    | "cancelled"
    | "failed";

export interface SlicePreset {
    id: number;
    kind: "printer" | "material" | "quality";
    name: string;
    settings: Record<string, unknown>;
}

export interface Job {
    id: number;
    name: string;
    state: JobState;
    printer: number | null;
    progress: number;
    /** From 0 to 1, while its model is being sliced. */
    slicing: number | null;
    secondsLeft: number | null;
    error: string | null;
    waitingFor: string | null;
    overridable: boolean;
    analysis: Analysis | null;
    finishedAt: number | null;
    priority: number;
    held: boolean;
    tags: string[];
    line: number | null;
    generator: string | null;
    createdBy: string | null;
    createdAt: number;
    postProcess: string | null;
}

export interface Queue {
    total: number;
    jobs: Job[];
}

export interface LibraryFile {
    id: number;
    name: string;
    path: string;
    isFolder: boolean;
    size: number;
    modifiedAt: number;
    analysis: Analysis | null;
}

export interface HistoryEntry {
    id: number;
    name: string;
    outcome: JobState;
    printer: number | null;
    printerName: string | null;
    startedAt: number | null;
    finishedAt: number;
    seconds: number;
    filamentMm: number;
    error: string | null;
}

export interface Totals {
    done: number;
    cancelled: number;
    failed: number;
    seconds: number;
    filamentMm: number;
}

export interface Statistics extends Totals {
    printers: (Totals & { printer: number })[];
}

export interface Link {
    lines: number;
    linesPerSecond: number;
    resends: number;
    roundTripMs: number | null;
    plannerRanDry: number;
    sendsAhead: boolean;
    position: Point | null;
    commandedPosition: Point | null;
    fan: number;
    speedFactor: number;
    flowFactor: number;
}

export interface TerminalLine {
    id: number;
    time: number;
    direction: "sent" | "received";
    text: string;
}

export interface Macro {
    name: string;
    commands: string[];
    printer: number | null;
}

export interface Preset {
    name: string;
    nozzle: number;
    bed: number;
}

export interface Setting {
    name: string;
    type: "number" | "integer" | "numberList" | "boolean" | "choice" | "text";
    unit: string;
    min: number;
    max: number;
    default: string;
    help: string;
    title: string | null;
    group: string;
    choices: string[];
}

export interface Generator {
    name: string;
    /** The role of the file that it needs, or empty. */
    input: string;
    settings: Setting[];
}

export type ProfilePoint = [radius: number, z: number];
export type Turn = [z: number, radius: number, rise: number, step: number];

export interface Outline {
    profile: ProfilePoint[];
    turns: Turn[];
    troubles: [fromZ: number, toZ: number][];
    section: [degrees: number, scale: number, cut: number][];
    twistPerMm: number;
    hasFloor: boolean;
    layerHeight: number;
    overhang: number;
}

export interface Preview {
    seconds: number;
    filamentMm: number;
    grams: number;
    warnings: string[];
    settings: Record<string, string>;
    outline: Outline | null;
    facts: { title: string; value: string }[];
    modelFormats: string[];
}

export interface GalleryVase {
    name: string;
    description: string;
    profile: ProfilePoint[];
    settings: Record<string, unknown>;
}

export interface Parameter {
    setting: string;
    label?: string;
    min: number;
    max: number;
    howToMeasure?: string;
}

export interface Recipe {
    id: number;
    hash: string;
    parent: number | null;
    child: number | null;
    version: number;
    title: string;
    description?: string;
    instructions?: string;
    author?: string;
    licence?: string;
    material?: string;
    tags: string[];
    fits: { product: string; model?: string; revision?: string }[];
    generator: string;
    settings: Record<string, unknown>;
    parameters: Parameter[];
    // A list leaves these out.
    profile?: string | null;
    start?: string | null;
    end?: string | null;
    codeHash?: string | null;
    model?: string | null;
}

export interface Timelapse {
    job: number;
    state: "recording" | "rendering" | "done" | "failed";
    error: string | null;
}

export interface CameraSettings {
    url: string | null;
    timelapse: boolean;
    upsideDown: boolean;
}

export interface Webhook {
    id: number;
    url: string;
    events: string[];
    hasSecret: boolean;
    pending: number;
    error: string | null;
}

export interface Mqtt {
    url: string | null;
    username: string | null;
    hasPassword: boolean;
    prefix: string;
    discovery: boolean;
    connected: boolean;
    error: string | null;
}

export interface AuditEntry {
    id: number;
    time: number;
    actor: string;
    byKey: boolean;
    address: string;
    action: string;
    details: object;
}
