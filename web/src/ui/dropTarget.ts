import { useLayoutEffect, useRef } from "preact/hooks";

interface DropTarget {
    hint: string;
    take: (files: File[]) => unknown;
}

/** The last one gets what is dropped. */
export const dropTargets: DropTarget[] = [];

/** For as long as the caller is shown, dropped files go to it. */
export function useDropTarget(hint: string, take: DropTarget["take"]): void {
    const target = useRef({ hint, take }).current;
    Object.assign(target, { hint, take });
    useLayoutEffect(() => {
        dropTargets.push(target);
        return () => dropTargets.splice(dropTargets.indexOf(target), 1);
    }, [target]);
}
