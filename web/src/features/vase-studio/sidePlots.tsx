import type { JSX } from "preact";
import { useRef } from "preact/hooks";

import type { Outline, Turn } from "../../api/types";
import { round } from "../../ui/numbers";
import { withStep, type Design, type Step } from "./design";
import type { Undoable } from "./useUndo";
import { Handle, ZPlot, type Axis, type Scale } from "./ZPlot";

const ROOM = 1.2;

function Area({ scale, points }: { scale: Scale; points: [number, number][] }): JSX.Element {
    const [first, last] = [points[0]?.[1] ?? 0, points.at(-1)?.[1] ?? 0];
    return (
        <>
            <polygon class="plot-fill" points={scale.path([[0, first], ...points, [0, last]])} />
            <polyline class="plot-line" points={scale.path(points)} />
        </>
    );
}

/** Each turn's rise and its step sideways, with the limit of each as the tick. */
export function SolverPlots({
    axis,
    outline,
}: {
    axis: Axis;
    outline: Outline | null;
}): JSX.Element {
    const plot = (title: string, limit: number, valueOf: (turn: Turn) => number): JSX.Element => (
        <ZPlot
            title={title}
            unit="mm"
            axis={axis}
            max={limit * ROOM}
            ticks={[0, round(limit, 2)]}
            draw={(scale) => (
                <Area
                    scale={scale}
                    points={outline?.turns.map((turn) => [valueOf(turn), turn[0]]) ?? []}
                />
            )}
        />
    );
    return (
        <>
            {plot("Layer height", outline?.layerHeight ?? 1, ([, , rise]) => rise)}
            {plot("Overhang", outline?.overhang ?? 1, ([, , , step]) => step)}
        </>
    );
}

export function StepPlots({
    axis,
    editor,
    grabbed,
}: {
    axis: Axis;
    editor: Undoable<Design>;
    grabbed: boolean;
}): JSX.Element {
    const { value: design, change } = editor;
    const { steps } = design;
    const start: Step = {
        z: 0,
        fan: 0,
        speed: Number(design.settings.printSpeed) || (steps[0]?.speed ?? 1000),
    };
    const topZ = design.points.at(-1)?.[1] ?? 0;
    const fastest = useRef(0);
    fastest.current = grabbed
        ? fastest.current
        : Math.max(start.speed, ...steps.map(({ speed }) => speed));

    const plot = (
        title: string,
        unit: string,
        member: "fan" | "speed",
        tick: number,
        keyStep: number,
    ): JSX.Element => {
        const stairs = [start, ...steps].flatMap((step, index): [number, number][] => [
            [step[member], step.z],
            [step[member], steps[index]?.z ?? Math.max(topZ, step.z)],
        ]);
        const handleOf = (scale: Scale, step: Step, index: number): JSX.Element => (
            <Handle
                key={index}
                label={`${title} ${step[member]} from height ${step.z}`}
                {...{ scale, axis, keyStep }}
                at={[step[member], step.z]}
                onMove={([value, z], gesture) =>
                    change(
                        {
                            ...design,
                            steps: withStep(steps, index, { ...step, z, [member]: value }),
                        },
                        gesture,
                    )
                }
                onRemove={() => change({ ...design, steps: steps.toSpliced(index, 1) })}
            />
        );
        return (
            <ZPlot
                {...{ title, unit, axis }}
                max={tick * (member === "fan" ? ROOM : 1.5)}
                ticks={[0, tick]}
                draw={(scale) => <Area scale={scale} points={stairs} />}
                handles={(scale) => steps.map((step, index) => handleOf(scale, step, index))}
            />
        );
    };
    return (
        <>
            {plot("Fan", "of 255", "fan", 255, 10)}
            {plot("Speed", "mm/min", "speed", fastest.current, 60)}
        </>
    );
}
