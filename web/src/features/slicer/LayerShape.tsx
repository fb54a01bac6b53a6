import type { JSX } from "preact";

import { Card } from "../../ui/basics";
import { Select, type Option } from "../../ui/fields";
import type { SettingValues } from "../settings-form/SettingsForm";

interface Shape {
    title: string;
    help: string;
    settings: SettingValues;
}

const SHAPES: Shape[] = [
    { title: "Planar", help: "The usual layers, for any printer.", settings: {} },
    {
        title: "Automatic, by overhangs",
        help: "Planar at first, and conic or tilted layers where they spare support. For 5 axes.",
        settings: { plan: "auto" },
    },
    {
        title: "Shallow conic",
        help: "For an ordinary printer with nothing low beside its nozzle.",
        settings: { slicing: "conic", axis: "3", angle: "20" },
    },
    {
        title: "Conic",
        help: "For overhangs that point outward, on a tilted nozzle that rotates.",
        settings: { slicing: "conic" },
    },
    {
        title: "Inside conic",
        help: "For overhangs that point inward, on a slim nozzle that rotates.",
        settings: { slicing: "conic", mode: "inside" },
    },
    {
        title: "Tilted",
        help: "For overhangs to the front, on a nozzle that is fixed at 45°.",
        settings: { slicing: "tilted", axis: "3" },
    },
    {
        title: "Belt",
        help: "For a belt printer.",
        settings: { slicing: "tilted", belt: "true" },
    },
    {
        title: "Follow the top surface",
        help: "Gentle slopes come out with no steps, on an ordinary printer.",
        settings: { slicing: "surface", surface: "top" },
    },
    {
        title: "Waves",
        help: "Layers that lock into each other, on an ordinary printer.",
        settings: { slicing: "surface", surface: "wave" },
    },
    {
        title: "Spherical",
        help: "Domes, one over the other. For 5 axes.",
        settings: { slicing: "spherical" },
    },
    {
        title: "Cylindrical",
        help: "From the inside out. For 5 axes.",
        settings: { slicing: "cylindrical" },
    },
];
const DECIDING = new Set(SHAPES.flatMap(({ settings }) => Object.keys(settings)));

interface Props {
    values: SettingValues;
    onValues: (values: SettingValues) => void;
}

/** A short way to the settings that usually go together. */
export function LayerShape({ values, onValues }: Props): JSX.Element {
    const current = SHAPES.find(({ settings }) =>
        [...DECIDING].every((name) => settings[name] === values[name]),
    );
    const options = SHAPES.map(({ title }): Option => [title, title]);
    const choose = (title: string): void => {
        const others = Object.entries(values).filter(([name]) => !DECIDING.has(name));
        onValues({
            ...Object.fromEntries(others),
            ...SHAPES.find((shape) => shape.title === title)?.settings,
        });
    };
    return (
        <Card title="Layers">
            <Select
                label="Layer shape"
                options={current ? options : [...options, ["", "Custom"]]}
                value={current?.title ?? ""}
                onValue={choose}
                help={current?.help ?? "See Non-planar layers, in the settings."}
            />
        </Card>
    );
}
