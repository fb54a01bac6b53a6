import { useCallback, useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";

import { useLive } from "./fleet";
import { messageOf } from "./http";
import type { Arguments, Method, Result } from "./operations";
import { call } from "./socket";

export interface Query<T> {
    /** The last good answer. It stays while a newer one is awaited, and if that fails. */
    data: T | undefined;
    error: string | null;
    reload: () => void;
}

/**
 * Runs `fetch` whenever one of `causes` changes, and after a lost connection. Only one run is under
 * way at a time, and the newest follows it, so a slow server gets no backlog.
 */
export function useLatest<T>(fetch: () => Promise<T>, causes: unknown[]): Query<T> {
    const [outcome, setOutcome] = useState<Omit<Query<T>, "reload">>({
        data: undefined,
        error: null,
    });
    const runner = useRef({ fetch, busy: false, outdated: false }).current;
    runner.fetch = fetch;
    const live = useLive();

    const reload = useCallback((): void => {
        runner.outdated = runner.busy;
        if (runner.busy) {
            return;
        }
        runner.busy = true;
        runner
            .fetch()
            .then(
                (data) => {
                    setOutcome({ data, error: null });
                },
                (failure: unknown) => {
                    setOutcome(({ data }) => ({ data, error: messageOf(failure) }));
                },
            )
            .finally(() => {
                runner.busy = false;
                if (runner.outdated) {
                    reload();
                }
            });
    }, [runner]);
    useLayoutEffect(() => {
        if (live) {
            reload();
        }
    }, [live, reload, ...causes]);
    // The shell says that the connection is lost, once for all.
    return { data: outcome.data, error: live ? outcome.error : null, reload };
}

export function useEvery(milliseconds: number | undefined, action: () => void): void {
    useEffect(() => {
        const timer = milliseconds === undefined ? undefined : setInterval(action, milliseconds);
        return () => {
            clearInterval(timer);
        };
    }, [milliseconds, action]);
}

interface Renewal {
    /** It is asked again when this changes. */
    on?: unknown;
    everyMs?: number;
}

export function useQuery<M extends Method>(
    method: M,
    ...[params, renewal = {}]: Arguments<M, [renewal?: Renewal]>
): Query<Result<M>> {
    const query = useLatest(
        () => call(method, ...([params] as Arguments<M>)),
        [method, JSON.stringify(params), renewal.on],
    );
    useEvery(renewal.everyMs, query.reload);
    return query;
}
