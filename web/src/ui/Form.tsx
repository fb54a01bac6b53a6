import type { ComponentChildren, JSX, TargetedSubmitEvent } from "preact";
import { useState } from "preact/hooks";

import { messageOf } from "../api/http";
import { ErrorNote } from "./basics";

/** What a person has put into a form's fields, by their names. */
export class Values {
    constructor(private readonly data: FormData) {}

    text(name: string): string {
        const value = this.data.get(name);
        return typeof value === "string" ? value : "";
    }

    /** Null for an empty field, by which the API clears a setting. */
    optional(name: string): string | null {
        return this.text(name).trim() || null;
    }

    /** The value of a select that offers `choices`. */
    choice<T extends string>(name: string, choices: readonly T[]): T {
        const chosen = choices.find((choice) => choice === this.text(name));
        if (chosen === undefined) {
            throw new Error(`Choose a ${name}.`);
        }
        return chosen;
    }

    /** What is written with commas between. */
    list(name: string): string[] {
        return this.text(name)
            .split(",")
            .map((item) => item.trim())
            .filter(Boolean);
    }

    number(name: string): number {
        return Number(this.text(name));
    }

    flag(name: string): boolean {
        return this.data.has(name);
    }
}

export interface FormProps {
    submit: string;
    /** For what cannot be undone. */
    danger?: boolean;
    onSubmit: (values: Values) => unknown;
    /** Buttons before the one that submits. */
    beside?: ComponentChildren;
    children?: ComponentChildren;
}

/** If it is refused, it says why and keeps all that was typed. */
export function Form({ submit, danger, onSubmit, beside, children }: FormProps): JSX.Element {
    const [busy, setBusy] = useState(false);
    const [error, setError] = useState<string | null>(null);
    const send = async (values: Values): Promise<void> => {
        setBusy(true);
        setError(null);
        try {
            await onSubmit(values);
        } catch (failure) {
            setError(messageOf(failure));
        }
        setBusy(false);
    };
    const handle = (event: TargetedSubmitEvent<HTMLFormElement>): void => {
        event.preventDefault();
        if (!busy) {
            void send(new Values(new FormData(event.currentTarget)));
        }
    };
    return (
        <form class="stack" onSubmit={handle}>
            {children}
            <ErrorNote message={error} />
            <div class="row row-end">
                {beside}
                <button type="submit" class={danger ? "danger" : "primary"} aria-busy={busy}>
                    {submit}
                </button>
            </div>
        </form>
    );
}
