// What the studio edits, and its way to and from the generator's files.
import type { GalleryVase, Preview, ProfilePoint } from "../../api/types";
import { capitalize } from "../../ui/format";
import { clamp, round } from "../../ui/numbers";
import { toSettingValues, withSetting, type SettingValues } from "../settings-form/SettingsForm";
import { simplified } from "./simplify";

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
    steps: [
        { z: 2, fan: 180, speed: 1200 },
        { z: 80, fan: 255, speed: 900 },
    ],
    settings: {
        smooth: "true",
        floorLayers: "4",
        nozzleSize: "0.4",
        layerHeight: "0.2",
        extrusionFactor: "1",
        eTemp: "205",
        bedTemp: "60",
        travelSpeed: "4000",
        printSpeed: "900",
    },
};

export function profileFile(points: ProfilePoint[]): string {
    return points.map(([radius, z]) => `[${radius}, ${z}]\n`).join("");
}

/** A number, a flag or a list as JSON has it. What else was typed stays text, for the server to read. */
function asJson(typed: string): unknown {
    const isPlain = /^(true|false|\[[\d., ]*\]|-?[\d.]+)$/.test(typed);
    try {
        return isPlain ? JSON.parse(typed) : typed;
    } catch {
        return typed;
    }
}

export function configFile({ settings, steps }: Design, indent = 0): string {
    const plain = Object.entries(settings).map(([name, text]) => [name, asJson(text)] as const);
    const table = {
        fanStarts: steps.map(({ z }) => z),
        fanSpeeds: steps.map(({ fan }) => fan),
        printSpeeds: steps.map(({ speed }) => speed),
    };
    return JSON.stringify({ ...Object.fromEntries(plain), ...table }, null, indent);
}

export function inputsOf(design: Design): { generator: "spin"; profile: string; settings: string } {
    return { generator: "spin", profile: profileFile(design.points), settings: configFile(design) };
}

export function withLoadedProfile(design: Design, { outline }: Preview, fileName: string): Design {
    const points = simplified(outline?.profile ?? design.points, MOST_POINTS);
    return {
        ...design,
        name: fileName.replace(/\.[^.]*$/, ""),
        points,
        settings: withSetting(design.settings, "smooth", ""),
    };
}

export function withLoadedConfig(design: Design, settings: SettingValues): Design {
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

export function fromGallery({ name, profile, settings }: GalleryVase): Design {
    const shape = { ...FIRST_DESIGN, name: capitalize(name.replaceAll("-", " ")), points: profile };
    return withLoadedConfig(shape, toSettingValues(settings));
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
