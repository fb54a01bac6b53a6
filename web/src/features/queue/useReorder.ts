import type { ButtonHTMLAttributes, CSSProperties } from "preact";
import { useState } from "preact/hooks";

interface Drag {
    from: number;
    to: number;
    /** On the page, so that scrolling counts as dragging. */
    startY: number;
    shift: number;
    /** Of each row, as it stood at the start. */
    middles: number[];
}

export interface Reorder {
    /** For the button in a row, which must be in an <li> of the list. */
    grip: (index: number) => ButtonHTMLAttributes;
    row: (index: number) => { class?: string; style?: CSSProperties };
    dragging: boolean;
}

function middlesAround(grip: HTMLElement): number[] {
    return [...(grip.closest("ol")?.children ?? [])].map((row) => {
        const { top, height } = row.getBoundingClientRect();
        return scrollY + top + height / 2;
    });
}

/** Lets the rows of a list be moved by mouse, by touch, and with the arrow keys, Home and End. */
export function useReorder(count: number, onMove: (from: number, to: number) => void): Reorder {
    const [drag, setDrag] = useState<Drag | null>(null);
    const grip: Reorder["grip"] = (index) => ({
        onKeyDown: (event) => {
            const to = { ArrowUp: index - 1, ArrowDown: index + 1, Home: 0, End: count - 1 }[
                event.key
            ];
            if (to !== undefined) {
                event.preventDefault();
                if (to !== index && to >= 0 && to < count) {
                    onMove(index, to);
                }
            }
        },
        onPointerDown: ({ currentTarget, pointerId, pageY }) => {
            currentTarget.setPointerCapture(pointerId);
            setDrag({
                from: index,
                to: index,
                startY: pageY,
                shift: 0,
                middles: middlesAround(currentTarget),
            });
        },
        onPointerMove: ({ pageY }) => {
            if (drag) {
                const to = drag.middles.filter(
                    (middle, row) => row !== drag.from && middle < pageY,
                ).length;
                setDrag({ ...drag, to, shift: pageY - drag.startY });
            }
        },
        onPointerUp: () => {
            if (drag && drag.to !== drag.from) {
                onMove(drag.from, drag.to);
            }
        },
        onLostPointerCapture: () => setDrag(null),
    });
    const row: Reorder["row"] = (index) => {
        if (drag?.from === index) {
            return { class: "dragged", style: { translate: `0 ${drag.shift}px` } };
        }
        return drag?.to === index ? { class: index < drag.from ? "drop-above" : "drop-below" } : {};
    };
    return { grip, row, dragging: drag !== null };
}
