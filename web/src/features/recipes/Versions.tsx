import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { useLatest, useQuery } from "../../api/query";
import { call } from "../../api/socket";
import type { Recipe } from "../../api/types";
import { Card, ErrorNote } from "../../ui/basics";
import { Select, type Option } from "../../ui/fields";
import { linkTo } from "../../ui/route";

const LONGEST_SHOWN = 300;

function describe(value: unknown): string {
    const text = typeof value === "string" ? value : JSON.stringify(value);
    return value === null
        ? "–"
        : text.slice(0, LONGEST_SHOWN) + (text.length > LONGEST_SHOWN ? "…" : "");
}

/** Where a recipe comes from, and how it differs from that or any other. */
export function Versions({ recipe }: { recipe: Recipe }): JSX.Element {
    const [from, setFrom] = useState(String(recipe.parent ?? ""));
    const others =
        useQuery("recipes.list", { limit: 1000 }).data?.filter(({ id }) => id !== recipe.id) ?? [];
    const { data: changes = [], error } = useLatest(
        async () =>
            from === "" ? [] : call("recipes.compare", { id: recipe.id, from: Number(from) }),
        [from],
    );
    const links = (
        <>
            {recipe.parent !== null && (
                <a href={linkTo("create", "recipes", recipe.parent)}>Previous version</a>
            )}
            {recipe.child !== null && (
                <a href={linkTo("create", "recipes", recipe.child)}>A newer version</a>
            )}
        </>
    );
    const options = others.map(({ id, title, version }): Option => [
        id,
        `${title}, version ${version}`,
    ]);
    return (
        <Card title={`Version ${recipe.version}`} actions={links}>
            <p class="muted small code">{recipe.hash}</p>
            <Select
                label="Compare with"
                options={[["", "Nothing"], ...options]}
                value={from}
                onValue={setFrom}
            />
            <ErrorNote message={error} />
            {changes.length > 0 && (
                <table class="changes small">
                    <thead>
                        <tr>
                            <th>Field</th>
                            <th>Other version</th>
                            <th>This version</th>
                        </tr>
                    </thead>
                    <tbody>
                        {changes.map(({ name, from: old, to }) => (
                            <tr key={name}>
                                <td>{name}</td>
                                <td>{describe(old)}</td>
                                <td>{describe(to)}</td>
                            </tr>
                        ))}
                    </tbody>
                </table>
            )}
        </Card>
    );
}
