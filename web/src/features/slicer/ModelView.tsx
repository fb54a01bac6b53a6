import type { JSX } from "preact";
import { useEffect, useMemo } from "preact/hooks";

import { fetchBlob, toForm, type Parts } from "../../api/http";
import { useLatest } from "../../api/query";
import type { Preview } from "../../api/types";
import { Canvas, useViewport } from "../viewer/Canvas";
import type { Bed } from "../viewer/modelScene";

const USUAL_BED_MM = 200;

function bedOf({ settings }: Preview): Bed {
    const sizeOf = (axis: string): number => Number(settings[`bed_size_${axis}`] ?? USUAL_BED_MM);
    const centreOf = (axis: string): number => {
        const given = Number(settings[`bed_center_${axis}`]);
        return Number.isNaN(given) ? sizeOf(axis) / 2 : given;
    };
    return {
        size: [sizeOf("x"), sizeOf("y")],
        centre: [centreOf("x"), centreOf("y")],
        round: settings.bed_geometry === "Cylindrical",
    };
}

/** The server reads and places the models, so this is just what it would slice. */
export function ModelView({ inputs, checked }: { inputs: Parts; checked: Preview }): JSX.Element {
    const viewportState = useViewport();
    const { ready, fault } = viewportState;
    const scene = useMemo(() => ready && new ready.engine.ModelScene(ready.viewport), [ready]);
    const placing = Object.entries(checked.settings).filter(([name]) =>
        /^(bed_[cgs]|random_[ps]|scale|rotate|model_)/.test(name),
    );
    const { data: placed } = useLatest(async () => {
        const stl = await fetchBlob("POST", "/preview/model", toForm(inputs));
        return { stl: await stl.arrayBuffer(), bed: bedOf(checked) };
    }, [inputs.model, JSON.stringify(placing)]);
    useEffect(() => placed && scene?.show(placed.stl, placed.bed), [scene, placed]);
    return fault === undefined ? (
        <div class="card">
            <Canvas viewportState={viewportState} />
        </div>
    ) : (
        <p class="muted">Without WebGL there is no view of the model. Slice it for a thumbnail.</p>
    );
}
