import type { JSX } from "preact";

import { Card } from "../../ui/basics";
import { Button } from "../../ui/Button";
import { round } from "../../ui/numbers";
import { withStep, type Design, type Step } from "./design";
import { NumberCell } from "./NumberCell";
import type { Undoable } from "./useUndo";

const COLUMNS = { z: "From height (mm)", fan: "Fan (0 to 255)", speed: "Speed (mm/min)" } as const;

export function FanSpeedTable({
    editor: { value: design, change },
}: {
    editor: Undoable<Design>;
}): JSX.Element {
    const { steps } = design;
    const setSteps = (changed: Step[]): void => change({ ...design, steps: changed });
    const add = (): void => {
        const last = steps.at(-1) ?? { z: 0, fan: 255, speed: 1000 };
        const top = Math.max(design.points.at(-1)?.[1] ?? 0, last.z);
        setSteps([...steps, { ...last, z: round((last.z + top) / 2, 1) }]);
    };
    const members = Object.keys(COLUMNS) as (keyof Step)[];
    return (
        <Card
            title="Fan and speed"
            actions={
                <Button icon="plus" onPress={add}>
                    Add a row
                </Button>
            }
        >
            {steps.length > 0 && (
                <table class="cells">
                    <thead>
                        <tr>
                            {members.map((member) => (
                                <th key={member}>{COLUMNS[member]}</th>
                            ))}
                            <td />
                        </tr>
                    </thead>
                    <tbody>
                        {steps.map((step, index) => (
                            <tr key={index}>
                                {members.map((member) => (
                                    <td key={member}>
                                        <NumberCell
                                            label={`${COLUMNS[member]}, row ${index + 1}`}
                                            value={step[member]}
                                            onValue={(value) =>
                                                setSteps(
                                                    withStep(steps, index, {
                                                        ...step,
                                                        [member]: value,
                                                    }),
                                                )
                                            }
                                        />
                                    </td>
                                ))}
                                <td>
                                    <Button
                                        kind="quiet"
                                        icon="trash"
                                        label={`Remove row ${index + 1}`}
                                        onPress={() => setSteps(steps.toSpliced(index, 1))}
                                    />
                                </td>
                            </tr>
                        ))}
                    </tbody>
                </table>
            )}
            <p class="muted small">
                Below the first row, the fan is off and the print speed of the settings holds.
            </p>
        </Card>
    );
}
