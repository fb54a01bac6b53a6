import type { ComponentChildren, JSX, RefObject } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";

import { useLatest } from "../../api/query";
import { ErrorNote } from "../../ui/basics";
import { Button } from "../../ui/Button";
import type * as Engine from "./engine";

/** Fetches a job's or a design's toolpath, or the server's picture of it. */
export type Source = (form: "toolpath" | "picture") => Promise<Blob>;

export interface Staging {
    canvas: RefObject<HTMLCanvasElement>;
    /** Absent until three.js has been loaded. */
    ready?: { engine: typeof Engine; stage: Engine.Stage };
    /** Why there will be no 3D. */
    fault?: string;
}

export function useStage(): Staging {
    const canvas = useRef<HTMLCanvasElement>(null);
    const [outcome, setOutcome] = useState<Omit<Staging, "canvas">>({});
    useLayoutEffect(() => {
        const element = canvas.current;
        const context = element?.getContext("webgl2");
        if (!element || !context) {
            setOutcome({ fault: "This browser has no WebGL, so this is the server's picture." });
            return undefined;
        }
        const loading = import("./engine").then((engine) => ({
            engine,
            stage: new engine.Stage(element, context),
        }));
        loading.then(
            (ready) => setOutcome({ ready }),
            () =>
                setOutcome({
                    fault: "The 3D view could not be loaded, so this is the server's picture.",
                }),
        );
        return () =>
            void loading.then(
                ({ stage }) => stage.dispose(),
                () => undefined,
            );
    }, []);
    return { canvas, ...outcome };
}

export function ServerPicture({ source, why }: { source: Source; why: string }): JSX.Element {
    const picture = useLatest(() => source("picture"), [source]);
    const [url, setUrl] = useState<string>();
    useEffect(() => {
        const made = picture.data && URL.createObjectURL(picture.data);
        setUrl(made);
        return () => made && URL.revokeObjectURL(made);
    }, [picture.data]);
    return (
        <>
            <div class="stage">{url && <img src={url} alt="The server's picture of it" />}</div>
            <ErrorNote message={picture.error} />
            <p class="muted small">{why}</p>
        </>
    );
}

export function Canvas({
    staging: { canvas, ready },
    children,
}: {
    staging: Staging;
    children?: ComponentChildren;
}): JSX.Element {
    return (
        <div class="stage">
            <canvas
                ref={canvas}
                tabindex={0}
                role="img"
                aria-label="3D view. Arrow keys turn it, with Shift they move it, and + and − zoom."
            />
            <div class="stage-buttons">
                <Button icon="plus" label="Zoom in" onPress={() => ready?.stage.zoom(true)} />
                <Button icon="minus" label="Zoom out" onPress={() => ready?.stage.zoom(false)} />
                <Button
                    icon="home"
                    label="Reset the view"
                    onPress={() => ready?.stage.resetView()}
                />
            </div>
            {children}
        </div>
    );
}
