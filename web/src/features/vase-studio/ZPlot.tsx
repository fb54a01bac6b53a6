// The studio's plots, which all have the height as their upright axis, at one scale.
import type { ComponentChildren, JSX, TargetedKeyboardEvent, TargetedPointerEvent } from "preact";
import { useRef } from "preact/hooks";

import { roundStep } from "../../ui/numbers";
import { useWidth } from "../../ui/useWidth";

const HEIGHT = 420;
const MARGIN = { top: 12, bottom: 24, side: 8, labels: 32 };

/** How much of a plot `width` wide is taken by a mm, for each mm of height, if circles are to be round. */
export function trueAspect(width: number): number {
    return Math.max(width - MARGIN.labels - MARGIN.side, 1) / (HEIGHT - MARGIN.top - MARGIN.bottom);
}

export interface Axis {
    /** The height at the top, in mm. */
    top: number;
    troubles: [from: number, to: number][];
    /** Told when a handle is taken and let go, so that the scales can hold still between. */
    onGrab: (grabbed: boolean) => void;
}

export interface Scale {
    x: (value: number) => number;
    y: (z: number) => number;
    /** From a pointer's place to [value, z]. */
    read: (event: MouseEvent) => [number, number];
    path: (points: [value: number, z: number][]) => string;
}

interface PlotProps {
    title: string;
    unit: string;
    axis: Axis;
    /** The value at the right edge. */
    max: number;
    ticks: number[];
    /** It shows the heights, for itself and the plots beside it. */
    labelled?: boolean;
    draw: (scale: Scale) => ComponentChildren;
    handles?: (scale: Scale) => ComponentChildren;
    onDoubleClick?: (place: [value: number, z: number]) => void;
}

export function ticksUpTo(max: number, count: number): number[] {
    const step = roundStep(max / count);
    return Array.from({ length: Math.floor(max / step) + 1 }, (_, index) =>
        Number((index * step).toPrecision(6)),
    );
}

export function ZPlot({
    title,
    unit,
    axis,
    max,
    ticks,
    labelled,
    draw,
    handles,
    onDoubleClick,
}: PlotProps): JSX.Element {
    const [area, width] = useWidth();
    const left = labelled ? MARGIN.labels : MARGIN.side;
    const across = Math.max(width - left - MARGIN.side, 1) / max;
    const up = (HEIGHT - MARGIN.top - MARGIN.bottom) / axis.top;
    const x: Scale["x"] = (value) => left + Math.min(value, max) * across;
    const y: Scale["y"] = (z) => HEIGHT - MARGIN.bottom - Math.min(z, axis.top) * up;
    const scale: Scale = {
        x,
        y,
        read: ({ clientX, clientY }) => {
            const box = area.current?.getBoundingClientRect() ?? { left: 0, top: 0 };
            return [
                Math.min((clientX - box.left - left) / across, max),
                Math.min((y(0) - (clientY - box.top)) / up, axis.top),
            ];
        },
        path: (points) =>
            points.map(([value, z]) => `${x(value).toFixed(1)},${y(z).toFixed(1)}`).join(" "),
    };
    return (
        <div class="plot" role="group" aria-label={title}>
            <p class="plot-title small">
                {title} <span class="muted">{unit}</span>
            </p>
            <div ref={area} class="plot-area">
                <svg
                    width={width}
                    height={HEIGHT}
                    aria-hidden="true"
                    onDblClick={(event) => onDoubleClick?.(scale.read(event))}
                >
                    {ticksUpTo(axis.top, 10).map((z) => (
                        <g key={z}>
                            <line class="plot-grid" x1={left} x2={x(max)} y1={y(z)} y2={y(z)} />
                            <text
                                class={labelled ? undefined : "plot-spare-label"}
                                x={labelled ? left - 6 : left + 2}
                                y={y(z) + (labelled ? 4 : -3)}
                                text-anchor={labelled ? "end" : "start"}
                            >
                                {z}
                            </text>
                        </g>
                    ))}
                    {ticks.map((value) => (
                        <g key={value}>
                            <line
                                class="plot-grid"
                                x1={x(value)}
                                x2={x(value)}
                                y1={y(0)}
                                y2={y(axis.top)}
                            />
                            <text x={x(value)} y={HEIGHT - 4} text-anchor="middle">
                                {value}
                            </text>
                        </g>
                    ))}
                    {axis.troubles.map(([from, to], index) => (
                        <rect
                            key={index}
                            class="plot-trouble"
                            x={left}
                            width={x(max) - left}
                            y={y(to) - 2}
                            height={y(from) - y(to) + 4}
                        />
                    ))}
                    {draw(scale)}
                </svg>
                {handles?.(scale)}
            </div>
        </div>
    );
}

interface HandleProps {
    label: string;
    scale: Scale;
    axis: Axis;
    at: [value: number, z: number];
    /** How far an arrow key changes the value. With Shift, it is a tenth. */
    keyStep: number;
    selected?: boolean;
    onMove: (to: [value: number, z: number], gesture: unknown) => void;
    onSelect?: () => void;
    onRemove: () => void;
}

/** A point that is dragged, moved with the arrow keys, and removed with Delete. */
export function Handle({
    label,
    scale,
    axis,
    at: [value, z],
    keyStep,
    selected,
    onMove,
    onSelect,
    onRemove,
}: HandleProps): JSX.Element {
    /** From the pointer to the handle's middle, so that taking it does not move it. */
    const grab = useRef<[number, number] | null>(null);
    const take = (event: TargetedPointerEvent<HTMLButtonElement>): void => {
        event.currentTarget.setPointerCapture(event.pointerId);
        const [pointedValue, pointedZ] = scale.read(event);
        grab.current = [value - pointedValue, z - pointedZ];
        axis.onGrab(true);
        onSelect?.();
    };
    const drag = (event: PointerEvent): void => {
        if (grab.current) {
            const [pointedValue, pointedZ] = scale.read(event);
            onMove([pointedValue + grab.current[0], pointedZ + grab.current[1]], grab.current);
        }
    };
    const letGo = (): void => {
        grab.current = null;
        axis.onGrab(false);
    };
    const takeKey = (event: TargetedKeyboardEvent<HTMLButtonElement>): void => {
        const size = event.shiftKey ? 0.1 : 1;
        const across = Number(event.key === "ArrowRight") - Number(event.key === "ArrowLeft");
        const up = Number(event.key === "ArrowUp") - Number(event.key === "ArrowDown");
        if (across !== 0 || up !== 0) {
            event.preventDefault();
            onMove([value + across * size * keyStep, z + up * size], event.currentTarget);
        } else if (event.key === "Delete" || event.key === "Backspace") {
            onRemove();
        }
    };
    return (
        <button
            type="button"
            class={selected ? "handle selected" : "handle"}
            style={{ left: scale.x(value), top: scale.y(z) }}
            aria-label={label}
            title={label}
            onFocus={onSelect}
            onPointerDown={take}
            onPointerMove={drag}
            onLostPointerCapture={letGo}
            onKeyDown={takeKey}
        />
    );
}
