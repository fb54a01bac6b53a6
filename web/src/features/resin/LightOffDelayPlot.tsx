import type { JSX } from "preact";
import { useMemo } from "preact/hooks";

import { clamp } from "../../ui/numbers";
import { useWidth } from "../../ui/useWidth";
import type { LightOffDelays } from "./resinJobs";

const HEIGHT = 200;
const MARGIN = { left: 44, right: 8, top: 8, bottom: 24 };

interface Props {
    delays: LightOffDelays;
    layer: number;
    onLayer: (layer: number) => void;
}

/** The light-off delay against the layer. Layers with a suction cup are shaded. */
export function LightOffDelayPlot({
    delays: { layers, cups },
    layer,
    onLayer,
}: Props): JSX.Element {
    const [container, width] = useWidth();
    const longest = layers[0]?.rest ?? 0;
    const [across, bottom] = [
        Math.max(width - MARGIN.left - MARGIN.right, 1),
        HEIGHT - MARGIN.bottom,
    ];
    const xOf = (index: number): number => MARGIN.left + (index / layers.length) * across;
    const yOf = (seconds: number): number =>
        bottom - (seconds / (longest || 1)) * (bottom - MARGIN.top);
    const steps = useMemo(
        () => layers.map(({ rest }, index) => `V${yOf(rest)}H${xOf(index + 1)}`).join(""),
        [layers, width],
    );
    const point = ({ offsetX, buttons }: PointerEvent): void => {
        if (buttons === 1) {
            onLayer(
                clamp(
                    Math.floor(((offsetX - MARGIN.left) / across) * layers.length),
                    0,
                    layers.length - 1,
                ),
            );
        }
    };
    return (
        <div ref={container}>
            <svg
                class="delay-plot"
                width={width}
                height={HEIGHT}
                role="img"
                aria-label="Light-off delay of each layer"
                onPointerDown={point}
                onPointerMove={point}
            >
                {cups.map(({ firstLayer, lastLayer }, index) => (
                    <path
                        key={index}
                        class="cup"
                        d={`M${xOf(firstLayer)} ${MARGIN.top}H${xOf(lastLayer + 1)}V${bottom}H${xOf(firstLayer)}z`}
                    />
                ))}
                {[0, longest / 2, longest].map((seconds, index) => (
                    <g key={index}>
                        <path class="rule" d={`M${MARGIN.left} ${yOf(seconds)}h${across}`} />
                        <text x={MARGIN.left - 6} y={yOf(seconds) + 4} text-anchor="end">
                            {Number(seconds.toFixed(1))} s
                        </text>
                    </g>
                ))}
                <text x={MARGIN.left} y={HEIGHT - 6}>
                    Layer 0
                </text>
                <text x={MARGIN.left + across} y={HEIGHT - 6} text-anchor="end">
                    {layers.length - 1}
                </text>
                <path class="delays" d={`M${MARGIN.left} ${yOf(longest)}${steps}`} />
                <path class="chosen" d={`M${xOf(layer + 0.5)} ${MARGIN.top}V${bottom}`} />
            </svg>
        </div>
    );
}
