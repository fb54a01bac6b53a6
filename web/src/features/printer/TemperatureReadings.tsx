import type { JSX } from "preact";

import { useTemperatures } from "../../api/fleet";
import type { Printer } from "../../api/types";
import { heaterLabel, heatersOf } from "../../ui/format";

function describeTarget(target: number | null | undefined): string {
    if (typeof target !== "number") {
        return "";
    }
    return target > 0 ? `of ${Math.round(target)}` : "off";
}

export function TemperatureReadings({ printer }: { printer: Printer }): JSX.Element {
    const temperatures = useTemperatures(printer);
    return (
        <dl class="readings">
            {heatersOf(temperatures).map((heater) => (
                <div key={heater} class={`reading reading-${heater}`}>
                    <dt>{heaterLabel(heater)}</dt>
                    <dd>
                        <strong>{temperatures[heater]?.actual?.toFixed(1) ?? "–"} °C</strong>{" "}
                        <span class="muted small">
                            {describeTarget(temperatures[heater]?.target)}
                        </span>
                    </dd>
                </div>
            ))}
        </dl>
    );
}
