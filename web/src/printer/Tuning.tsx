import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

import { call } from "../api/socket";
import type { Link, Printer } from "../api/types";
import { clamp, round } from "../numbers";
import { Card } from "../ui/basics";
import { attempt, Button } from "../ui/Button";
import { repliesTo, saysUnknown } from "./replies";

const BABYSTEPS_MM = [-0.05, -0.01, 0.01, 0.05];
const REFUSAL_SECONDS = 2;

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

export function Tuning({ printer: { id }, link }: { printer: Printer; link: Link }): JSX.Element {
    const [stepped, setStepped] = useState(0);
    // It is not awaited, so that the next step need not wait for the firmware's word on this one.
    const babystep = (z: number) => () =>
        void attempt(async () => {
            const send = (): Promise<void> =>
                call("printers.babystep", { id, z }).then(() =>
                    setStepped((sum) => round(sum + z, 2)),
                );
            for await (const lines of repliesTo(id, send, REFUSAL_SECONDS)) {
                if (saysUnknown(lines, "M290")) {
                    setStepped(0);
                    throw new Error(
                        "This firmware has no babystepping, so the nozzle has not moved.",
                    );
                }
            }
        });
    const setFactors = (factors: object): Promise<unknown> =>
        call("printers.factors", { id, ...factors });
    const reset = (link.speedFactor !== 100 || link.flowFactor !== 100) && (
        <Button kind="quiet" onPress={() => setFactors({ speed: 100, flow: 100 })}>
            Back to 100 %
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
                    {stepped !== 0 && (
                        <span class="muted small figures">{stepped} mm from this page</span>
                    )}
                </p>
                <div class="row row-even">
                    {BABYSTEPS_MM.map((z) => (
                        <Button
                            key={z}
                            label={`Babystep ${z > 0 ? "up" : "down"} ${Math.abs(z)} mm`}
                            onPress={babystep(z)}
                        >
                            {z > 0 ? "+" : "−"}
                            {Math.abs(z)}
                        </Button>
                    ))}
                </div>
            </div>
        </Card>
    );
}
