import type { ComponentChildren, JSX, RefObject } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";

import { useLatest } from "../../api/query";
import { ErrorNote } from "../../ui/basics";
import { Button } from "../../ui/Button";
import type * as Engine from "./engine";

/** Fetches a job's or a design's toolpath, or the server's thumbnail of it. */
export type Source = (form: "toolpath" | "picture") => Promise<Blob>;

export interface ViewportState {
    canvas: RefObject<HTMLCanvasElement>;
    /** Absent until three.js has been loaded. */
    ready?: { engine: typeof Engine; viewport: Engine.Viewport };
    /** Why there will be no 3D. */
    fault?: string;
}

export function useViewport(): ViewportState {
    const canvas = useRef<HTMLCanvasElement>(null);
    const [outcome, setOutcome] = useState<Omit<ViewportState, "canvas">>({});
    useLayoutEffect(() => {
        const element = canvas.current;
        const context = element?.getContext("webgl2");
        if (!element || !context) {
            setOutcome({ fault: "This browser has no WebGL, so this is the server's thumbnail." });
            return undefined;
        }
        const loading = import("./engine").then((engine) => ({
            engine,
            viewport: new engine.Viewport(element, context),
        }));
        loading.then(
            (ready) => setOutcome({ ready }),
            () =>
                setOutcome({
                    fault: "The 3D view could not be loaded, so this is the server's thumbnail.",
                }),
        );
        return () =>
            void loading.then(
                ({ viewport }) => viewport.dispose(),
                () => undefined,
            );
    }, []);
    return { canvas, ...outcome };
}

export function ServerThumbnail({ source, why }: { source: Source; why: string }): JSX.Element {
    const thumbnail = useLatest(() => source("picture"), [source]);
    const [url, setUrl] = useState<string>();
    useEffect(() => {
        const made = thumbnail.data && URL.createObjectURL(thumbnail.data);
        setUrl(made);
        return () => made && URL.revokeObjectURL(made);
    }, [thumbnail.data]);
    return (
        <>
            <div class="viewport">
                {url && <img src={url} alt="The server's thumbnail of it" />}
            </div>
            <ErrorNote message={thumbnail.error} />
            <p class="muted small">{why}</p>
        </>
    );
}

export function Canvas({
    viewportState: { canvas, ready },
    children,
}: {
    viewportState: ViewportState;
    children?: ComponentChildren;
}): JSX.Element {
    return (
        <div class="viewport">
            <canvas
                ref={canvas}
                tabindex={0}
                role="img"
                aria-label="3D view. Arrow keys turn it, with Shift they move it, and + and − zoom."
            />
            <div class="viewport-buttons">
                <Button icon="plus" label="Zoom in" onPress={() => ready?.viewport.zoom(true)} />
                <Button icon="minus" label="Zoom out" onPress={() => ready?.viewport.zoom(false)} />
                <Button
                    icon="home"
                    label="Reset the view"
                    onPress={() => ready?.viewport.resetView()}
                />
            </div>
            {children}
        </div>
    );
}
