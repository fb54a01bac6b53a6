import type { JSX } from "preact";

import { Store, useStore } from "../api/store";
import { Icon } from "./Icon";

const SHOWN_MS = 4000;
const MOST_SHOWN = 3;

interface Toast {
    message: string;
    failed: boolean;
}

const toasts = new Store<Toast[]>([]);

function dismiss(message: string): void {
    toasts.set(toasts.value.filter((toast) => toast.message !== message));
}

function show(toast: Toast): void {
    const kept = toasts.value.filter(({ message, failed }) => failed && message !== toast.message);
    toasts.set([...kept, toast].slice(-MOST_SHOWN));
}

export function announce(message: string): void {
    show({ message, failed: false });
    setTimeout(dismiss, SHOWN_MS, message);
}

/** It stays until it is dismissed, or until the person does something else. */
export function announceFailure(message: string): void {
    show({ message, failed: true });
}

export function dismissFailures(): void {
    toasts.set(toasts.value.filter(({ failed }) => !failed));
}

export function Toasts(): JSX.Element {
    return (
        <section class="toasts" aria-label="Messages" aria-live="polite">
            {useStore(toasts).map(({ message, failed }) => (
                <div
                    key={message}
                    class={failed ? "toast toast-failed" : "toast"}
                    role={failed ? "alert" : undefined}
                >
                    <p class="grow">{message}</p>
                    <button
                        type="button"
                        class="quiet square"
                        aria-label="Dismiss"
                        onClick={() => dismiss(message)}
                    >
                        <Icon name="close" />
                    </button>
                </div>
            ))}
        </section>
    );
}
