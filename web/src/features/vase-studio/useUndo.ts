import { useEffect, useRef, useState } from "preact/hooks";

const REMEMBERED = 200;

export interface Undoable<T> {
    value: T;
    /** Changes that follow each other with the same `gesture` are undone together. */
    change: (value: T, gesture?: unknown) => void;
    /** Absent if there is nothing to undo, or to redo. */
    undo?: () => void;
    redo?: () => void;
}

/** Ctrl+Z and Ctrl+Shift+Z work too. */
export function useUndo<T>(initial: T): Undoable<T> {
    const [state, setState] = useState({
        past: [] as T[],
        value: initial,
        future: [] as T[],
        gesture: undefined as unknown,
    });
    const change = (value: T, gesture?: unknown): void =>
        setState((old) => {
            const goesOn = gesture !== undefined && gesture === old.gesture;
            return {
                past: goesOn ? old.past : [...old.past, old.value].slice(-REMEMBERED),
                value,
                future: [],
                gesture,
            };
        });
    const { past, value, future } = state;
    const [before, after] = [past.at(-1), future.at(-1)];
    const undo =
        before === undefined
            ? undefined
            : () =>
                  setState({
                      past: past.slice(0, -1),
                      value: before,
                      future: [...future, value],
                      gesture: undefined,
                  });
    const redo =
        after === undefined
            ? undefined
            : () =>
                  setState({
                      past: [...past, value],
                      value: after,
                      future: future.slice(0, -1),
                      gesture: undefined,
                  });

    const keys = useRef({ undo, redo });
    keys.current = { undo, redo };
    useEffect(() => {
        const takeKey = (event: KeyboardEvent): void => {
            const inText =
                event.target instanceof HTMLInputElement || document.querySelector("dialog[open]");
            if ((event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z" && !inText) {
                event.preventDefault();
                keys.current[event.shiftKey ? "redo" : "undo"]?.();
            }
        };
        addEventListener("keydown", takeKey);
        return () => removeEventListener("keydown", takeKey);
    }, []);
    return { value, change, undo, redo };
}
