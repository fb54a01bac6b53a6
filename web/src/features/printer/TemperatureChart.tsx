import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";

import { useFleet, useTemperatures } from "../../api/fleet";
import { useQuery } from "../../api/query";
import { useStore } from "../../api/store";
import type { Printer, Sample } from "../../api/types";
import { formatClock, heaterLabel, heatersOf, joinFacts } from "../../ui/format";
import { theme, themeColor } from "../../ui/theme";
import { useWidth } from "../../ui/useWidth";

/** Half an hour. The server has the first ten minutes of it. */
const KEPT_SAMPLES = 1800;
const SHORTEST_SPAN_SECONDS = 60;
const HEIGHT = 180;

function append(history: Sample[], sample: Sample): Sample[] {
    return [...history.filter(({ time }) => time < sample.time), sample].slice(-KEPT_SAMPLES);
}

function useHistory(id: number): Sample[] {
    const [history, setHistory] = useState<Sample[]>([]);
    const past = useQuery("printers.temperatures", { id }).data;
    const latest = useFleet(({ samples }) => samples.get(id));
    useEffect(() => setHistory(past ?? []), [past]);
    useEffect(() => {
        if (latest) {
            setHistory((known) => append(known, latest));
        }
    }, [latest]);
    return history;
}

/** uPlot gives null for both while there are no samples. */
function timeSpan(first: number | null, last: number | null): [number, number] {
    const end = last ?? Date.now() / 1000;
    return [Math.min(first ?? end, end - SHORTEST_SPAN_SECONDS), end];
}

function chartOptions(
    heaters: string[],
    width: number,
    onPoint: (index: number | null) => void,
): uPlot.Options {
    const axis = {
        stroke: themeColor("muted"),
        grid: { stroke: themeColor("line"), width: 1 },
        ticks: { show: false },
    };
    const lines = heaters.flatMap((heater) => {
        const line = { stroke: themeColor(heater) || themeColor("muted"), points: { show: false } };
        return [
            { ...line, width: 2 },
            { ...line, width: 1, dash: [4, 4] },
        ];
    });
    return {
        width,
        height: HEIGHT,
        padding: [8, 24, 0, 0],
        legend: { show: false },
        cursor: { y: false, points: { show: false }, drag: { x: false } },
        hooks: { setCursor: [({ cursor }) => onPoint(cursor.idx ?? null)] },
        scales: {
            x: { range: (_, min, max) => timeSpan(min, max) },
            y: { range: (_, __, max) => [0, Math.max(50, Math.ceil((max + 10) / 50) * 50)] },
        },
        axes: [
            { ...axis, size: 32, gap: 10, space: 90, values: (_, times) => times.map(formatClock) },
            { ...axis, size: 44, values: (_, degrees) => degrees.map((value) => `${value}°`) },
        ],
        series: [{}, ...lines],
    };
}

function toColumns(history: Sample[], heaters: string[]): uPlot.AlignedData {
    const column = (heater: string, figure: "actual" | "target"): (number | null)[] =>
        history.map(({ temperatures }) => temperatures[heater]?.[figure] ?? null);
    const columns = heaters.flatMap((heater) => [
        column(heater, "actual"),
        column(heater, "target"),
    ]);
    return [history.map(({ time }) => time), ...columns];
}

function describeSample({ time, temperatures }: Sample): string {
    const readings = heatersOf(temperatures).map(
        (heater) => `${heaterLabel(heater)} ${temperatures[heater]?.actual ?? "–"} °C`,
    );
    return joinFacts(formatClock(time), ...readings);
}

/** Solid lines are measured, and dashed ones are targets. */
export function TemperatureChart({ printer }: { printer: Printer }): JSX.Element {
    const [container, width] = useWidth();
    const chart = useRef<uPlot>();
    const [pointedAt, setPointedAt] = useState<number | null>(null);
    const history = useHistory(printer.id);
    const heaters = heatersOf(useTemperatures(printer));
    const look = [heaters.join(), width, useStore(theme)];

    useEffect(() => {
        const plot = new uPlot(
            chartOptions(heaters, width, setPointedAt),
            [],
            container.current ?? undefined,
        );
        chart.current = plot;
        return () => plot.destroy();
    }, look);
    useEffect(() => chart.current?.setData(toColumns(history, heaters)), [history, ...look]);

    const pointed = pointedAt === null ? undefined : history[pointedAt];
    return (
        <div class="chart">
            <div ref={container} role="img" aria-label="Temperature chart" />
            {pointed && <p class="chart-reading small figures">{describeSample(pointed)}</p>}
        </div>
    );
}
