// What the studio edits, and its way to and from the generator's files.
import type { Parts } from "../api/http";
import type { Preview, ProfilePoint } from "../api/types";
import { clamp, round } from "../numbers";
import { simplified, smoothed } from "./curve";
import type { SettingValues } from "./SettingsForm";

export const MOST_POINTS = 100;
export const STEP_SETTINGS = ["fanStarts", "fanSpeeds", "printSpeeds"];

/** The fan, from 0 to 255, and the speed in mm/min, from one height on. */
export interface Step {
    z: number;
    fan: number;
    speed: number;
}

export interface Design {
    name: string;
    points: ProfilePoint[];
    /** A curve through the points, in place of straight lines. */
    smooth: boolean;
    steps: Step[];
    settings: SettingValues;
}

export const FIRST_DESIGN: Design = {
    name: "Vase",
    points: [
        [26, 0],
        [38, 32],
        [27, 68],
        [15, 98],
        [21, 120],
    ],
    smooth: true,
    steps: [
        { z: 2, fan: 180, speed: 1200 },
        { z: 80, fan: 255, speed: 900 },
    ],
    settings: {
        nozzleSize: "0.4",
        layerHeight: "0.2",
        extrusionFactor: "1",
        eTemp: "205",
        bedTemp: "60",
        travelSpeed: "4000",
        printSpeed: "900",
    },
};

export function profileOf({ points, smooth }: Design): ProfilePoint[] {
    return smooth ? smoothed(points) : points;
}

export function profileFile(design: Design): string {
    return profileOf(design)
        .map(([radius, z]) => `[${radius}, ${z}]\n`)
        .join("");
}

export function configFile({ settings, steps }: Design, indent = 0): string {
    const plain = Object.entries(settings).map(
        ([name, text]) => [name, String(Number(text)) === text ? Number(text) : text] as const,
    );
    const table = {
        fanStarts: steps.map(({ z }) => z),
        fanSpeeds: steps.map(({ fan }) => fan),
        printSpeeds: steps.map(({ speed }) => speed),
    };
    return JSON.stringify({ ...Object.fromEntries(plain), ...table }, null, indent);
}

export function inputsOf(design: Design): Parts {
    return { generator: "spin", profile: profileFile(design), settings: configFile(design) };
}

export function withLoadedProfile(design: Design, { outline }: Preview, fileName: string): Design {
    const points = simplified(outline?.profile ?? design.points, MOST_POINTS);
    return { ...design, name: fileName.replace(/\.[^.]*$/, ""), points, smooth: false };
}

export function withLoadedConfig(design: Design, { settings }: Preview): Design {
    const [heights = [], fans = [], speeds = []] = STEP_SETTINGS.map(
        (name) => JSON.parse(settings[name] ?? "[]") as number[],
    );
    return {
        ...design,
        steps: heights.map((z, row) => ({ z, fan: fans[row] ?? 0, speed: speeds[row] ?? 0 })),
        settings: Object.fromEntries(
            Object.entries(settings).filter(([name]) => !STEP_SETTINGS.includes(name)),
        ),
    };
}

/** A point stays between its neighbours' heights, and the first stays on the bed. */
export function withPoint(
    points: ProfilePoint[],
    index: number,
    [radius, z]: ProfilePoint,
): ProfilePoint[] {
    const height =
        index === 0
            ? 0
            : clamp(round(z, 1), points[index - 1]?.[1] ?? 0, points[index + 1]?.[1] ?? Infinity);
    return points.with(index, [Math.max(round(radius, 1), 0), height]);
}

export function withStep(steps: Step[], index: number, { z, fan, speed }: Step): Step[] {
    return steps.with(index, {
        z: clamp(round(z, 1), steps[index - 1]?.z ?? 0, steps[index + 1]?.z ?? Infinity),
        fan: clamp(Math.round(fan), 0, 255),
        speed: Math.max(Math.round(speed), 1),
    });
}
