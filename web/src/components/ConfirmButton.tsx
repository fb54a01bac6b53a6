import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { Dialog } from "./basics";

interface Props {
    label: string;
    class?: string;
    question: string;
    consequence: string;
    confirmLabel: string;
    onConfirm: () => void;
}

/** A button for what cannot be undone: it asks first. */
export function ConfirmButton(props: Props): JSX.Element {
    const [asking, setAsking] = useState(false);
    const ask = (): void => {
        setAsking(true);
    };
    const close = (): void => {
        setAsking(false);
    };
    const confirm = (): void => {
        close();
        props.onConfirm();
    };
    return (
        <>
            <button type="button" class={props.class} onClick={ask}>
                {props.label}
            </button>
            {asking && (
                <Dialog title={props.question} onClose={close}>
                    <p>{props.consequence}</p>
                    <div class="row row-end">
                        <button type="button" onClick={close}>
                            Go back
                        </button>
                        <button type="button" class="danger" onClick={confirm}>
                            {props.confirmLabel}
                        </button>
                    </div>
                </Dialog>
            )}
        </>
    );
}
