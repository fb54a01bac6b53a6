// The API's shapes, as far as the page uses them. server/api/openapi.json has them all.

export interface User {
    name: string;
    role: "viewer" | "operator" | "admin";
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

export interface PrinterSettings {
    name: string;
    port: string;
    baud: number;
    bed: [number, number, number];
    maxNozzleTemp: number;
    maxBedTemp: number;
    nozzle: number | null;
    material: string | null;
    postProcess: string | null;
}

export interface Printer extends PrinterSettings {
    id: number;
    state: "offline" | "connecting" | "idle" | "printing" | "paused" | "error";
    error: string | null;
    bedClear: boolean;
    temperatures: Temperatures;
    job: number | null;
    firmware: string | null;
    question: { text: string; choices: string[] } | null;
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
    min: [number, number, number];
    max: [number, number, number];
    cancelled: boolean;
}

export interface Analysis {
    seconds: number;
    filamentMm: number;
    layers: number;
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

export interface Job {
    id: number;
    name: string;
    state: JobState;
    printer: number | null;
    progress: number;
    secondsLeft: number | null;
    error: string | null;
    waitingFor: string | null;
    overridable: boolean;
    analysis: Analysis | null;
    finishedAt: number | null;
    priority: number;
    position: number;
}
