import type { JSX, TargetedEvent } from "preact";
import { useEffect, useState } from "preact/hooks";

/** Takes files that are picked, or dropped anywhere on the page. */
export function DropZone({ onFiles }: { onFiles: (files: File[]) => void }): JSX.Element {
    const [dragging, setDragging] = useState(false);
    useEffect(() => {
        const handle = (event: DragEvent): void => {
            event.preventDefault();
            setDragging(event.type === "dragover");
            if (event.type === "drop") {
                onFiles([...(event.dataTransfer?.files ?? [])]);
            }
        };
        const listening = new AbortController();
        for (const type of ["dragover", "dragleave", "drop"] as const) {
            addEventListener(type, handle, { signal: listening.signal });
        }
        return () => {
            listening.abort();
        };
    }, [onFiles]);
    const pick = ({ currentTarget }: TargetedEvent<HTMLInputElement>): void => {
        onFiles([...(currentTarget.files ?? [])]);
        // Otherwise the same file could not be picked again after it was corrected.
        currentTarget.value = "";
    };
    return (
        <label class={dragging ? "drop-zone dragging" : "drop-zone"}>
            <input type="file" multiple onChange={pick} />
            <strong>Drop files here, or choose them</strong>
            <span class="muted small">A vase profile with its config, or ready G-code</span>
        </label>
    );
}
