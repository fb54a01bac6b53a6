import { useLayoutEffect, useReducer, useRef } from "preact/hooks";

/** A value that several parts of the page follow. */
export class Store<T> {
    readonly #listeners = new Set<() => void>();

    constructor(public value: T) {}

    set(value: T): void {
        this.value = value;
        for (const listener of this.#listeners) {
            listener();
        }
    }

    /** Returns what ends it. */
    subscribe(listener: () => void): () => void {
        this.#listeners.add(listener);
        return () => this.#listeners.delete(listener);
    }
}

/** Renders again only when the selected part is another. */
export function useStore<T, Part = T>(
    store: Store<T>,
    select: (value: T) => Part = (value) => value as unknown as Part,
): Part {
    const [, renderAgain] = useReducer((count: number) => count + 1, 0);
    const part = select(store.value);
    const shown = useRef({ select, part });
    shown.current = { select, part };
    useLayoutEffect(() => {
        const check = (): void => {
            if (shown.current.select(store.value) !== shown.current.part) {
                renderAgain(undefined);
            }
        };
        check();
        return store.subscribe(check);
    }, [store]);
    return part;
}

/** A store that this browser remembers. Where it may not, it lasts until the tab is closed. */
export function rememberedStore<T>(name: string, initial: T): Store<T> {
    const key = `spinneret.${name}`;
    const store = new Store(initial);
    try {
        store.value = (JSON.parse(localStorage.getItem(key) ?? "null") as T | null) ?? initial;
    } catch {
        return store;
    }
    store.subscribe(() => {
        localStorage.setItem(key, JSON.stringify(store.value));
    });
    return store;
}
