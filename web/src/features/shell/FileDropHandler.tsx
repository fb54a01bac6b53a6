import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

import { attempt } from "../../ui/Button";
import { openDialog } from "../../ui/dialogs";
import { dropTargets } from "../../ui/dropTarget";
import { Icon } from "../../ui/Icon";
import { NewJob } from "../new-job/NewJob";
import { isResinFile, sendResinFile } from "../resin/resinJobs";

/** Takes files that are dropped anywhere. Unless a screen wants them, they make a new job. */
export function FileDropHandler(): JSX.Element | null {
    const [dragging, setDragging] = useState(false);
    useEffect(() => {
        const handle = (event: DragEvent): void => {
            if (!event.dataTransfer?.types.includes("Files")) {
                return;
            }
            event.preventDefault();
            setDragging(event.type === "dragover");
            const files = [...event.dataTransfer.files];
            const target = dropTargets.at(-1);
            const [first] = files;
            if (
                event.type === "drop" &&
                !target &&
                first &&
                files.length === 1 &&
                isResinFile(first)
            ) {
                void attempt(() => sendResinFile(first));
            } else if (event.type === "drop") {
                void attempt(() =>
                    target ? target.take(files) : openDialog(<NewJob dropped={files} />),
                );
            }
        };
        const listening = new AbortController();
        for (const type of ["dragover", "dragleave", "drop"] as const) {
            addEventListener(type, handle, { signal: listening.signal });
        }
        return () => listening.abort();
    }, []);
    if (!dragging) {
        return null;
    }
    return (
        <div class="drop-veil">
            <Icon name="upload" />
            {dropTargets.at(-1)?.hint ?? "Drop to make a new job"}
        </div>
    );
}
