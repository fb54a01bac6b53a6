import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

import { call } from "../../api/socket";
import type { Link, Printer } from "../../api/types";
import { Card } from "../../ui/basics";
import { attempt, Button } from "../../ui/Button";
import { clamp, round } from "../../ui/numbers";

const BABYSTEPS_MM = [-0.05, -0.01, 0.01, 0.05];

interface StepperProps {
    label: string;
    percent: number;
    range: [min: number, max: number];
    step: number;
    onSet: (percent: number) => Promise<unknown>;
}

/**
 * Buttons and no slider, which a finger would move as it scrolls. It keeps what it was set to until
 * the printer reports a change, which a heat-up can delay.
 */
function Stepper({ label, percent, range: [min, max], step, onSet }: StepperProps): JSX.Element {
    const [shown, setShown] = useState(percent);
    useEffect(() => setShown(percent), [percent]);
    const stepBy = (change: number) => async () => {
        const wanted = clamp(shown + change, min, max);
        await onSet(wanted);
        setShown(wanted);
    };
    return (
        <div class="row row-fixed">
            <span class="grow">{label}</span>
            <Button icon="minus" label={`${label} down ${step} %`} onPress={stepBy(-step)} />
            <strong class="stepper-value figures">{shown} %</strong>
            <Button icon="plus" label={`${label} up ${step} %`} onPress={stepBy(step)} />
        </div>
    );
}

export function Tuning({
    printer: { id, unsupported },
    link,
}: {
    printer: Printer;
    link: Link;
}): JSX.Element {
    const [stepped, setStepped] = useState(0);
    const refusal = unsupported.babystep;
    // It is not awaited, so that the next step need not wait for the firmware's word on this one.
    const babystep = (z: number) => () =>
        void attempt(async () => {
            await call("printers.babystep", { id, z });
            setStepped((sum) => round(sum + z, 2));
        });
    const setFactors = (factors: object): Promise<unknown> =>
        call("printers.factors", { id, ...factors });
    const reset = (link.speedFactor !== 100 || link.flowFactor !== 100) && (
        <Button kind="quiet" onPress={() => setFactors({ speed: 100, flow: 100 })}>
            Reset to 100 %
        </Button>
    );
    return (
        <Card title="Tune" actions={reset}>
            <div class="stack stack-tight">
                <Stepper
                    label="Fan"
                    percent={Math.round(link.fan / 2.55)}
                    range={[0, 100]}
                    step={10}
                    onSet={(fan) =>
                        call("printers.fan", { id, speed: Math.round((fan * 255) / 100) })
                    }
                />
                <Stepper
                    label="Speed"
                    percent={Math.round(link.speedFactor)}
                    range={[10, 999]}
                    step={10}
                    onSet={(speed) => setFactors({ speed })}
                />
                <Stepper
                    label="Flow"
                    percent={Math.round(link.flowFactor)}
                    range={[10, 300]}
                    step={1}
                    onSet={(flow) => setFactors({ flow })}
                />
            </div>
            <div class="stack stack-tight">
                <p class="row">
                    <span class="grow">Babystep Z</span>
                    {stepped !== 0 && !refusal && (
                        <span class="muted small figures">{stepped} mm from this page</span>
                    )}
                </p>
                <div class="row row-even">
                    {BABYSTEPS_MM.map((z) => (
                        <Button
                            key={z}
                            label={`Babystep ${z > 0 ? "up" : "down"} ${Math.abs(z)} mm`}
                            disabled={refusal !== undefined}
                            onPress={babystep(z)}
                        >
                            {z > 0 ? "+" : "−"}
                            {Math.abs(z)}
                        </Button>
                    ))}
                </div>
                {refusal && <p class="muted small">{refusal}</p>}
            </div>
        </Card>
    );
}
