import type { JSX } from "preact";
import { useState } from "preact/hooks";

interface Props {
    label: string;
    value: number;
    onValue: (value: number) => void;
}

/** It takes a number only once that is typed whole, since the design may correct it. */
export function NumberCell({ label, value, onValue }: Props): JSX.Element {
    const [typed, setTyped] = useState<string | null>(null);
    const commit = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
        setTyped(null);
        if (Number.isFinite(currentTarget.valueAsNumber)) {
            onValue(Math.min(currentTarget.valueAsNumber, 1e6));
        }
    };
    return (
        <input
            class="cell"
            type="number"
            step="any"
            min={0}
            aria-label={label}
            value={typed ?? value}
            onInput={({ currentTarget }) => setTyped(currentTarget.value)}
            onChange={commit}
        />
    );
}
