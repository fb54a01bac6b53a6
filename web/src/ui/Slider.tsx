import type { JSX } from "preact";

interface SliderProps {
    label: string;
    min: number;
    max: number;
    value: number;
    reading: string;
    onValue: (value: number) => void;
}

export function Slider({ label, reading, onValue, ...range }: SliderProps): JSX.Element {
    return (
        <label class="slider">
            <span>{label}</span>
            <input
                type="range"
                aria-label={label}
                aria-valuetext={reading}
                onInput={({ currentTarget }) => onValue(currentTarget.valueAsNumber)}
                {...range}
            />
            <span class="figures small">{reading}</span>
        </label>
    );
}
