import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

import { useLatest } from "../../api/query";
import { Check, Segments } from "../../ui/fields";
import { round } from "../../ui/numbers";
import { Slider } from "../../ui/Slider";
import { Canvas, ServerThumbnail, useViewport, type Source, type ViewportState } from "./Canvas";
import type { ToolpathScene } from "./engine";
import { RAMP, FEATURE_TYPES, TRAVEL, type Colouring } from "./palette";
import { endOfLayer, movesUpTo, readToolpath, type Toolpath } from "./toolpath";

const USUAL_FILAMENT_MM = 1.75;

function Legend({
    path,
    colouring,
    travel,
}: {
    path: Toolpath;
    colouring: Colouring;
    travel: boolean;
}): JSX.Element {
    const [low, high] =
        colouring === "speed"
            ? path.speeds.map(Math.round)
            : path.heights.map((height) => round(height, 2));
    const featureTypes =
        colouring === "featureType"
            ? FEATURE_TYPES.filter((_, featureType) => path.featureTypes.has(featureType))
            : [];
    const swatches = travel ? [...featureTypes, { name: "Travel", color: TRAVEL }] : featureTypes;
    return (
        <ul class="row legend small" aria-label="Legend">
            {colouring !== "featureType" && (
                <li>
                    {low}{" "}
                    <span
                        class="ramp"
                        style={{ background: `linear-gradient(90deg, ${RAMP.join()})` }}
                    />{" "}
                    {high} {colouring === "speed" ? "mm/s" : "mm"}
                </li>
            )}
            {swatches.map(({ name, color }) => (
                <li key={name}>
                    <span class="swatch" style={{ background: color }} /> {name}
                </li>
            ))}
        </ul>
    );
}

interface ControlsProps {
    path: Toolpath;
    ready: NonNullable<ViewportState["ready"]>;
    line: Props["line"];
}

function Controls({ path, ready: { engine, viewport }, line }: ControlsProps): JSX.Element {
    const [colouring, setColouring] = useState<Colouring>("featureType");
    const [travel, setTravel] = useState(false);
    const [lowest, setLowest] = useState(0);
    // Null follows the print, or shows all of a job that is not printing.
    const [chosenEnd, setChosenEnd] = useState<number | null>(null);
    // The server gives no line before the first has been sent, nor after the last.
    const printed = useRef(0);
    printed.current =
        typeof line === "number" ? movesUpTo(path, line) : printed.current && path.moves;
    const live = line !== undefined && chosenEnd === null;
    const to = Math.min(chosenEnd ?? (live ? printed.current : path.moves), path.moves);
    const top = Math.max(
        path.layers.findLastIndex(({ firstMove }) => firstMove < to),
        0,
    );
    const bottom = Math.min(lowest, top);
    const startOf = (layer: number): number => path.layers[layer]?.firstMove ?? 0;

    const scene = useRef<ToolpathScene>();
    useLayoutEffect(() => {
        const made = new engine.ToolpathScene(viewport, path);
        scene.current = made;
        return () => made.dispose();
    }, [engine, viewport, path]);
    useLayoutEffect(() => {
        scene.current?.show({
            from: startOf(bottom),
            to,
            colouring,
            travel,
            nozzle: live || to < endOfLayer(path, top),
        });
    }, [path, bottom, to, colouring, travel, live]);

    const layers = { min: 0, max: path.layers.length - 1 };
    const describe = (layer: number): string =>
        `${layer + 1} of ${path.layers.length} · Z ${path.layers[layer]?.z.toFixed(2) ?? ""}`;
    return (
        <>
            <div class="row row-spread">
                <Segments
                    label="Colour by"
                    options={[
                        ["featureType", "Feature type"],
                        ["speed", "Speed"],
                        ["height", "Layer height"],
                    ]}
                    value={colouring}
                    onValue={setColouring}
                />
                <div class="row row-loose">
                    <Check label="Travel" value={travel} onValue={setTravel} />
                    {line !== undefined && (
                        <Check
                            label="Follow the print"
                            value={live}
                            onValue={(follow) => setChosenEnd(follow ? null : path.moves)}
                        />
                    )}
                </div>
            </div>
            <Legend path={path} colouring={colouring} travel={travel} />
            <div>
                <Slider
                    label="Top layer"
                    {...layers}
                    value={top}
                    reading={describe(top)}
                    onValue={(layer) => setChosenEnd(endOfLayer(path, layer))}
                />
                <Slider
                    label="Bottom layer"
                    {...layers}
                    value={bottom}
                    reading={describe(bottom)}
                    onValue={setLowest}
                />
                <Slider
                    label="Move"
                    min={startOf(top) + 1}
                    max={endOfLayer(path, top)}
                    value={to}
                    reading={`Line ${(path.lines[to - 1] ?? 0).toLocaleString()}`}
                    onValue={setChosenEnd}
                />
            </div>
        </>
    );
}

interface Props {
    /** It is loaded again when this is another function. */
    source: Source;
    filamentDiameter?: number | null;
    /** The line that a running job has reached. Absent for any other. */
    line?: number | null;
}

export function Viewer({ source, filamentDiameter, line }: Props): JSX.Element {
    const viewportState = useViewport();
    const load = async (): Promise<Toolpath> => {
        const bytes = await (await source("toolpath")).arrayBuffer();
        return readToolpath(new Uint8Array(bytes), filamentDiameter ?? USUAL_FILAMENT_MM);
    };
    const { data: path, error } = useLatest(load, [source]);
    const fault = viewportState.fault ?? (path ? null : error);
    return (
        <section class="card stack" aria-label="3D view">
            {fault !== null && <ServerThumbnail source={source} why={fault} />}
            <div hidden={fault !== null}>
                <Canvas viewportState={viewportState}>
                    {!(path && viewportState.ready) && <p class="viewport-note muted">Loading…</p>}
                </Canvas>
            </div>
            {path && viewportState.ready && (
                <Controls path={path} ready={viewportState.ready} line={line} />
            )}
        </section>
    );
}
