import type { JSX } from "preact";

import { fetchJson, toForm, type Parts } from "../../api/http";
import { useLatest, type Query } from "../../api/query";
import type { Preview } from "../../api/types";
import { Card, Empty } from "../../ui/basics";
import type { Source } from "../viewer/Canvas";
import { Viewer } from "../viewer/Viewer";
import { PreviewSummary, sourceOf, useSettled, type PreviewSummaryProps } from "./PreviewSummary";

export type ExactPreview = Query<{ summary: Preview; source: Source } | undefined>;

/** It waits until typing has stopped, and until the inputs are `complete`. */
export function useExactPreview(inputs: Parts, complete: boolean): ExactPreview {
    const settled = useSettled(complete ? inputs : null);
    return useLatest(async () => {
        if (!settled) {
            return undefined;
        }
        const summary = await fetchJson("POST", "/preview", toForm({ ...settled, exact: true }));
        return { summary, source: sourceOf(settled) };
    }, [settled]);
}

type Props = Omit<PreviewSummaryProps, "preview" | "error"> & {
    preview: ExactPreview;
    hint?: string;
};

/** A design's figures and buttons, above its toolpath in 3D. */
export function GeneratorResult({
    preview: { data, error },
    hint,
    ...outcome
}: Props): JSX.Element {
    return (
        <div class="stack">
            <Card title="Result">
                <PreviewSummary {...outcome} preview={data?.summary} error={error} />
            </Card>
            {data ? (
                <Viewer
                    source={data.source}
                    filamentDiameter={Number(data.summary.settings.filamentDiameter) || null}
                />
            ) : (
                <Empty icon="cube" title="No preview yet">
                    {hint}
                </Empty>
            )}
        </div>
    );
}
