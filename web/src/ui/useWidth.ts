import type { RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

/** A ref for an element, and that element's width. */
export function useWidth(): [RefObject<HTMLDivElement>, number] {
    const element = useRef<HTMLDivElement>(null);
    const [width, setWidth] = useState(0);
    useLayoutEffect(() => {
        const measure = (): void => {
            setWidth(element.current?.clientWidth ?? 0);
        };
        const observer = new ResizeObserver(measure);
        if (element.current) {
            observer.observe(element.current);
        }
        measure();
        return () => {
            observer.disconnect();
        };
    }, []);
    return [element, width];
}
