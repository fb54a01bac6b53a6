import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";

import type { Outline, ProfilePoint } from "../../api/types";
import { Button } from "../../ui/Button";
import { Check } from "../../ui/fields";
import { round } from "../../ui/numbers";
import { useWidth } from "../../ui/useWidth";
import { withSetting } from "../settings-form/SettingsForm";
import { MOST_POINTS, withPoint, type Design } from "./design";
import { NumberCell } from "./NumberCell";
import { SolverPlots, StepPlots } from "./sidePlots";
import type { Undoable } from "./useUndo";
import { Handle, ticksUpTo, trueAspect, ZPlot, type Axis } from "./ZPlot";

/** Room to drag into, beyond the vase. */
const ROOM = 1.2;

/** Adding and removing points, and which one is selected. */
function usePoints({ value: design, change }: Undoable<Design>): {
    selected: number;
    select: (index: number) => void;
    move: (index: number, to: ProfilePoint, gesture?: unknown) => void;
    add: (point: ProfilePoint) => void;
    remove: (index: number) => void;
} {
    const { points } = design;
    const [selected, select] = useState(1);
    return {
        selected: Math.min(selected, points.length - 1),
        select,
        move: (index, to, gesture) =>
            change({ ...design, points: withPoint(points, index, to) }, gesture),
        add: (point) => {
            const index = Math.max(points.findLastIndex(([, z]) => z <= point[1]) + 1, 1);
            if (points.length < MOST_POINTS) {
                change({
                    ...design,
                    points: withPoint(points.toSpliced(index, 0, point), index, point),
                });
                select(index);
            }
        },
        remove: (index) => {
            const rest = points.toSpliced(index, 1);
            if (rest.length >= 2) {
                change({ ...design, points: withPoint(rest, 0, rest[0] ?? [0, 0]) });
            }
        },
    };
}

/** The profile, and beside it on the same Z axis the solver's figures and the fan and speed. */
export function ProfileEditor({
    editor,
    outline,
    refused,
}: {
    editor: Undoable<Design>;
    outline: Outline | null;
    refused: boolean;
}): JSX.Element {
    const design = editor.value;
    const { selected, select, move, add, remove } = usePoints(editor);
    const [profileArea, profileWidth] = useWidth();
    const [grabbed, setGrabbed] = useState(false);
    const aspect = trueAspect(profileWidth);
    const fitting =
        ROOM * Math.max(10, ...design.points.flatMap(([radius, z]) => [z, radius / aspect]));
    const top = useRef(fitting);
    top.current = grabbed ? top.current : fitting;
    const axis: Axis = { top: top.current, troubles: outline?.troubles ?? [], onGrab: setGrabbed };

    // The solver's own line, with its curves and ripples, unless it has refused the design.
    const solved = outline?.turns.map(([height, reach]): ProfilePoint => [reach, height]);
    const profile = solved && !refused ? [...design.points.slice(0, 1), ...solved] : design.points;
    const [radius, z] = design.points[selected] ?? [0, 0];
    const [nextRadius, nextZ] = design.points[selected + 1] ?? [radius, z + 20];
    return (
        <>
            <div class={grabbed ? "plots grabbed" : "plots"}>
                <div ref={profileArea} class="plot-profile">
                    <ZPlot
                        title="Profile"
                        unit="radius and height in mm"
                        axis={axis}
                        max={axis.top * aspect}
                        ticks={ticksUpTo(axis.top * aspect, 6)}
                        labelled
                        onDoubleClick={add}
                        draw={(scale) => (
                            <>
                                <polygon
                                    class="plot-fill"
                                    points={scale.path([
                                        [0, 0],
                                        ...profile,
                                        [0, profile.at(-1)?.[1] ?? 0],
                                    ])}
                                />
                                <polyline class="plot-line" points={scale.path(profile)} />
                            </>
                        )}
                        handles={(scale) =>
                            design.points.map((point, index) => (
                                <Handle
                                    key={index}
                                    label={`Point ${index + 1}: radius ${round(point[0], 2)}, height ${round(point[1], 2)}`}
                                    {...{ scale, axis }}
                                    at={point}
                                    keyStep={1}
                                    selected={index === selected}
                                    onSelect={() => select(index)}
                                    onMove={(to, gesture) => move(index, to, gesture)}
                                    onRemove={() => remove(index)}
                                />
                            ))
                        }
                    />
                </div>
                <SolverPlots axis={axis} outline={outline} />
                <StepPlots axis={axis} editor={editor} grabbed={grabbed} />
            </div>
            <div class="row">
                <span>Point {selected + 1}</span>
                <NumberCell
                    label="Radius of the point"
                    value={radius}
                    onValue={(value) => move(selected, [value, z])}
                />
                <NumberCell
                    label="Height of the point"
                    value={z}
                    onValue={(value) => move(selected, [radius, value])}
                />
                <Button
                    icon="plus"
                    label="Add a point above"
                    disabled={design.points.length >= MOST_POINTS}
                    onPress={() => add([(radius + nextRadius) / 2, (z + nextZ) / 2])}
                />
                <Button
                    icon="trash"
                    label="Remove the point"
                    disabled={design.points.length <= 2}
                    onPress={() => remove(selected)}
                />
                <Check
                    label="Smooth"
                    value={design.settings.smooth === "true"}
                    onValue={(smooth) =>
                        editor.change({
                            ...design,
                            settings: withSetting(design.settings, "smooth", smooth ? "true" : ""),
                        })
                    }
                />
            </div>
            <p class="muted small">
                Drag a point, or move it with the arrow keys. Double-click to add one. Amber marks
                where the wall is too shallow to print well.
            </p>
        </>
    );
}
