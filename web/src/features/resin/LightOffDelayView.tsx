import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { API, fetchBlob, saveAs } from "../../api/http";
import { Card, Facts } from "../../ui/basics";
import { Button } from "../../ui/Button";
import { formatCount, formatDuration } from "../../ui/format";
import { Slider } from "../../ui/Slider";
import { LightOffDelayPlot } from "./LightOffDelayPlot";
import type { ResinJob, LightOffDelays } from "./resinJobs";

const MOST_CUPS_LISTED = 10;

interface Props {
    job: ResinJob;
    delays: LightOffDelays;
}

function Downloads({ job: { id, name }, delays }: Props): JSX.Element {
    const formats = [...(delays.format === "GOO" ? ["goo"] : []), "uvj", "csv", "json"];
    const save = async (format: string): Promise<void> =>
        saveAs(
            `${name.replace(/\.[^.]*$/, "")}-rests.${format}`,
            await fetchBlob("GET", `/resin/${id}/download?format=${format}`),
        );
    return (
        <div class="row">
            {formats.map((format, index) => (
                <Button
                    key={format}
                    icon="download"
                    {...(index === 0 && { kind: "primary" })}
                    onPress={() => save(format)}
                >
                    {format.toUpperCase()}
                </Button>
            ))}
        </div>
    );
}

function HeatMap({ job, delays, layer }: Props & { layer: number }): JSX.Element {
    const { width, height, cups, peaks } = delays;
    return (
        <>
            <svg
                class="heat-map"
                viewBox={`0 0 ${width} ${height}`}
                role="img"
                aria-label={`Flow resistance in layer ${layer}`}
            >
                <rect width={width} height={height} />
                <image
                    href={`${API}/resin/${job.id}/map?layer=${layer}`}
                    width={width}
                    height={height}
                    preserveAspectRatio="none"
                />
                {cups
                    .filter(
                        ({ firstLayer, lastLayer }) => firstLayer <= layer && layer <= lastLayer,
                    )
                    .map(({ x, y }, index) => (
                        <circle key={index} cx={x} cy={y} r={Math.max(width, height) / 60} />
                    ))}
            </svg>
            <p class="small muted">
                Flow resistance of a pixel: 1 <span class="ramp heat-ramp" />{" "}
                {peaks[layer]?.toLocaleString()}. A ring marks where a suction cup starts.
            </p>
        </>
    );
}

function Cups({
    delays: { cups, cupCount },
    onLayer,
}: {
    delays: LightOffDelays;
    onLayer: (layer: number) => void;
}): JSX.Element {
    const largest = [...cups]
        .sort((one, other) => other.cubicMm - one.cubicMm)
        .slice(0, MOST_CUPS_LISTED);
    return (
        <Card title="Suction cups">
            <p class="muted">
                {cupCount === 0
                    ? "There is none."
                    : `${formatCount(cupCount, "cup")} can only drain over the rim. A drain hole near a cup's first layer shortens its delays.`}
            </p>
            {largest.map(({ firstLayer, lastLayer, cubicMm }, index) => (
                <div key={index} class="row row-fixed">
                    <p class="grow figures">
                        Layers {firstLayer} to {lastLayer},{" "}
                        {Number(cubicMm.toPrecision(3)).toLocaleString()} mm³
                    </p>
                    <Button
                        label={`Show the cup from layer ${firstLayer}`}
                        onPress={() => onLayer(Math.ceil((firstLayer + lastLayer) / 2))}
                    >
                        Show
                    </Button>
                </div>
            ))}
        </Card>
    );
}

export function LightOffDelayView({ job, delays }: Props): JSX.Element {
    const { layers } = delays;
    const [layer, setLayer] = useState(Math.floor(layers.length / 2));
    return (
        <>
            <Card title={job.name}>
                <Facts
                    large
                    of={{
                        "Time saved": formatDuration(delays.savedSeconds),
                        "Total light-off delay": formatDuration(delays.restSeconds),
                        Layers: layers.length.toLocaleString(),
                    }}
                />
                <p class="small muted">The saving is against the longest delay on every layer.</p>
                {job.warnings.map((warning) => (
                    <p key={warning} class="note note-attention">
                        {warning}
                    </p>
                ))}
                <Downloads job={job} delays={delays} />
            </Card>
            <Card title="Layers">
                <LightOffDelayPlot delays={delays} layer={layer} onLayer={setLayer} />
                <Slider
                    label="Layer"
                    min={0}
                    max={layers.length - 1}
                    value={layer}
                    reading={`${layer}: ${layers[layer]?.rest.toFixed(1) ?? ""} s`}
                    onValue={setLayer}
                />
                <HeatMap job={job} delays={delays} layer={layer} />
            </Card>
            <Cups delays={delays} onLayer={setLayer} />
        </>
    );
}
