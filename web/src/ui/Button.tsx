import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";

import { messageOf } from "../api/http";
import { Icon, type IconName } from "./Icon";
import { announceFailure, dismissFailures } from "./toasts";

/** Does what a person has asked for, and shows the reason if it fails. */
export async function attempt(action: () => unknown): Promise<void> {
    dismissFailures();
    try {
        await action();
    } catch (failure) {
        announceFailure(messageOf(failure));
    }
}

export interface ButtonLook {
    kind?: "primary" | "quiet" | "danger" | "danger-outline";
    icon?: IconName;
    /** Its name, where it has no text or that says too little. */
    label?: string;
    disabled?: boolean;
    children?: ComponentChildren;
}

/** While its action runs it takes no second press, and keeps the focus. */
export function Button(props: ButtonLook & { onPress: () => unknown }): JSX.Element {
    const [busy, setBusy] = useState(false);
    const press = (): void => {
        if (!busy) {
            setBusy(true);
            void attempt(props.onPress).then(() => setBusy(false));
        }
    };
    const onlyIcon = props.children === undefined;
    return (
        <button
            type="button"
            class={`${props.kind ?? ""} ${onlyIcon ? "square" : ""}`}
            aria-label={props.label}
            title={onlyIcon ? props.label : undefined}
            aria-busy={busy}
            disabled={props.disabled}
            onClick={press}
        >
            {props.icon && <Icon name={props.icon} />}
            {props.children}
        </button>
    );
}

interface FileButtonProps {
    children: ComponentChildren;
    class?: string;
    single?: boolean;
    onFiles: (files: File[]) => unknown;
}

export function FileButton({
    children,
    class: look = "button",
    single,
    onFiles,
}: FileButtonProps): JSX.Element {
    const pick = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
        const files = [...(currentTarget.files ?? [])];
        // Otherwise the same file could not be picked again after it was corrected.
        currentTarget.value = "";
        void attempt(() => onFiles(files));
    };
    return (
        <label class={`${look} file-button`}>
            <input type="file" class="unseen" multiple={!single} onChange={pick} />
            <Icon name="upload" />
            {children}
        </label>
    );
}
