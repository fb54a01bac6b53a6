import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";

import { call } from "../api";
import { heatersOf } from "../format";
import type { Printer, Sample } from "../types";

const KEPT_SAMPLES = 600;
const SHORTEST_SPAN_SECONDS = 60;
const HEIGHT = 170;

function append(history: Sample[], sample: Sample): Sample[] {
    return [...history.filter(({ time }) => time < sample.time), sample].slice(-KEPT_SAMPLES);
}

function useHistory(id: number, latest: Sample | undefined, live: boolean): Sample[] {
    const [history, setHistory] = useState<Sample[]>([]);
    useEffect(() => {
        if (live) {
            // Without the past, the chart still fills from the samples that follow.
            call<Sample[]>("GET", `/printers/${id}/temperatures`).then(setHistory, console.warn);
        }
    }, [id, live]);
    useEffect(() => {
        if (latest) {
            setHistory((known) => append(known, latest));
        }
    }, [latest]);
    return history;
}

/** A function, so that the chart follows a switch between light and dark. */
function color(name: string): () => string {
    const style = getComputedStyle(document.documentElement);
    return () => style.getPropertyValue(name) || style.getPropertyValue("--muted");
}

function formatTime(seconds: number): string {
    return new Date(seconds * 1000).toLocaleTimeString(undefined, { hourCycle: "h23" });
}

function chartOptions(heaters: string[], width: number): uPlot.Options {
    const axis = {
        stroke: color("--muted"),
        grid: { stroke: color("--line"), width: 1 },
        ticks: { show: false },
    };
    const lines = heaters.flatMap((heater) => [
        { stroke: color(`--${heater}`), width: 2, points: { show: false } },
        { stroke: color(`--${heater}`), width: 1, dash: [4, 4], points: { show: false } },
    ]);
    return {
        width,
        height: HEIGHT,
        padding: [8, 24, 0, 0],
        legend: { show: false },
        cursor: { show: false },
        scales: {
            x: { range: (_, min, max) => [Math.min(min, max - SHORTEST_SPAN_SECONDS), max] },
            y: { range: (_, __, max) => [0, Math.max(50, Math.ceil((max + 10) / 50) * 50)] },
        },
        axes: [
            { ...axis, size: 28, space: 90, values: (_, times) => times.map(formatTime) },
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

interface Props {
    printer: Printer;
    latest: Sample | undefined;
    live: boolean;
}

/** The last ten minutes: solid lines are measured, and dashed ones are targets. */
export function TemperatureChart({ printer, latest, live }: Props): JSX.Element {
    const container = useRef<HTMLDivElement>(null);
    const chart = useRef<uPlot>();
    const history = useHistory(printer.id, latest, live);
    const heaters = heatersOf(printer.temperatures).join();

    useEffect(() => {
        const element = container.current;
        if (!element) {
            return undefined;
        }
        const plot = new uPlot(chartOptions(heaters.split(","), element.clientWidth), [], element);
        const observer = new ResizeObserver(() => {
            plot.setSize({ width: element.clientWidth, height: HEIGHT });
        });
        observer.observe(element);
        chart.current = plot;
        return () => {
            observer.disconnect();
            plot.destroy();
        };
    }, [heaters]);
    useEffect(() => {
        chart.current?.setData(toColumns(history, heaters.split(",")));
    }, [history, heaters]);

    return <div ref={container} class="chart" role="img" aria-label="Temperature chart" />;
}
