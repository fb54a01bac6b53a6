import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { useQuery } from "../../api/query";
import { Card, ErrorNote } from "../../ui/basics";
import { Button } from "../../ui/Button";
import { formatMoment, joinFacts } from "../../ui/format";

const PAGE_SIZE = 50;

function describe(details: object): string {
    return joinFacts(
        ...Object.entries(details).map(
            ([name, value]) => value !== null && `${name} ${JSON.stringify(value)}`,
        ),
    );
}

export function AuditLog(): JSX.Element {
    /** For each page after the first, the id that it goes back from. */
    const [pages, setPages] = useState<number[]>([]);
    const { data: entries = [], error } = useQuery("audit.list", {
        limit: PAGE_SIZE,
        before: pages.at(-1),
    });
    const actions = (
        <>
            <Button
                icon="left"
                label="Newer"
                disabled={pages.length === 0}
                onPress={() => setPages(pages.slice(0, -1))}
            />
            <Button
                icon="right"
                label="Older"
                disabled={entries.length < PAGE_SIZE}
                onPress={() => setPages([...pages, entries.at(-1)?.id ?? 0])}
            />
        </>
    );
    return (
        <Card title="Audit log" actions={actions}>
            <ErrorNote message={error} />
            <ul class="rows">
                {entries.map(({ id, time, actor, byKey, address, action, details }) => (
                    <li key={id} class="audit-entry">
                        <span class="muted small">{joinFacts(formatMoment(time), address)}</span>
                        <span>
                            <strong>{actor}</strong>{" "}
                            {byKey && <span class="muted small">(API key) </span>}
                            {action}
                        </span>
                        <span class="muted small">{describe(details)}</span>
                    </li>
                ))}
            </ul>
        </Card>
    );
}
