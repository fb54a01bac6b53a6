import type { ComponentChildren, JSX, TargetedSubmitEvent } from "preact";
import { useEffect, useId, useRef } from "preact/hooks";

import { capitalize } from "../format";

export function Brand(): JSX.Element {
    return (
        <h1 class="brand">
            <img src="icon.svg" alt="" width="28" height="28" />
            Spinneret
        </h1>
    );
}

export function Badge({ state }: { state: string }): JSX.Element {
    return <span class={`badge badge-${state}`}>{capitalize(state)}</span>;
}

export function ErrorNote({ message }: { message: string | null }): JSX.Element | null {
    return message === null ? null : (
        <p class="note note-danger" role="alert">
            {message}
        </p>
    );
}

export function Field(props: { label: string; children: ComponentChildren }): JSX.Element {
    return (
        <label class="field">
            <span>{props.label}</span>
            {props.children}
        </label>
    );
}

/** A submit handler that gives the form's values by name. */
export function onSubmit(
    handle: (value: (name: string) => string) => void,
): (event: TargetedSubmitEvent<HTMLFormElement>) => void {
    return (event) => {
        event.preventDefault();
        const data = new FormData(event.currentTarget);
        handle((name) => {
            const value = data.get(name);
            return typeof value === "string" ? value : "";
        });
    };
}

interface DialogProps {
    title: string;
    onClose: () => void;
    children: ComponentChildren;
}

/** A modal dialog that is open for as long as it is rendered. */
export function Dialog({ title, onClose, children }: DialogProps): JSX.Element {
    const dialog = useRef<HTMLDialogElement>(null);
    const titleId = useId();
    useEffect(() => dialog.current?.showModal(), []);
    return (
        <dialog ref={dialog} aria-labelledby={titleId} onClose={onClose}>
            <div class="stack">
                <h2 id={titleId}>{title}</h2>
                {children}
            </div>
        </dialog>
    );
}
