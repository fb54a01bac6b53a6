import { useState } from "preact/hooks";

export interface Action {
    busy: boolean;
    /** Why the last run failed. */
    error: string | null;
    run: (work: () => Promise<unknown>) => void;
    clearError: () => void;
}

/** The state of the requests that one part of the page makes. */
export function useAction(): Action {
    const [busy, setBusy] = useState(false);
    const [error, setError] = useState<string | null>(null);
    const run = (work: () => Promise<unknown>): void => {
        setBusy(true);
        setError(null);
        work()
            .catch((failure: unknown) => {
                setError(failure instanceof Error ? failure.message : String(failure));
            })
            .finally(() => {
                setBusy(false);
            });
    };
    const clearError = (): void => {
        setError(null);
    };
    return { busy, error, run, clearError };
}
