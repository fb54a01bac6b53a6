import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

import { call } from "../api/socket";
import type { Link, Printer } from "../api/types";
import { round } from "../numbers";
import { Card } from "../ui/basics";
import { attempt, Button } from "../ui/Button";
import { repliesTo, saysUnknown } from "./replies";

const BABYSTEPS_MM = [-0.05, -0.01, 0.01, 0.05];
const REFUSAL_SECONDS = 2;

interface DialProps {
    label: string;
    percent: number;
    min: number;
    max: number;
    onSet: (percent: number) => Promise<unknown>;
}

/** It keeps what it was set to until the printer reports a change, which a heat-up can delay. */
function Dial({ label, percent, min, max, onSet }: DialProps): JSX.Element {
    const [shown, setShown] = useState(percent);
    useEffect(() => setShown(percent), [percent]);
    const send = async (wanted: number): Promise<void> => {
        try {
            await onSet(wanted);
        } catch (failure) {
            setShown(percent);
            throw failure;
        }
    };
    return (
        <label class="slider">
            <span>{label}</span>
            <input
                type="range"
                min={min}
                max={max}
                value={shown}
                aria-label={label}
                onInput={({ currentTarget }) => setShown(currentTarget.valueAsNumber)}
                onChange={({ currentTarget }) =>
                    void attempt(() => send(currentTarget.valueAsNumber))
                }
            />
            <span class="figures">{shown} %</span>
        </label>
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
            <div>
                <Dial
                    label="Fan"
                    percent={Math.round(link.fan / 2.55)}
                    min={0}
                    max={100}
                    onSet={(fan) =>
                        call("printers.fan", { id, speed: Math.round((fan * 255) / 100) })
                    }
                />
                <Dial
                    label="Speed"
                    percent={Math.round(link.speedFactor)}
                    min={10}
                    max={200}
                    onSet={(speed) => setFactors({ speed })}
                />
                <Dial
                    label="Flow"
                    percent={Math.round(link.flowFactor)}
                    min={50}
                    max={150}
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
