import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { API, fetchJson, messageOf, toForm } from "../../api/http";
import { useQuery } from "../../api/query";
import { useMay } from "../../api/session";
import { call } from "../../api/socket";
import type { Recipe } from "../../api/types";
import { Card, Empty, ErrorNote } from "../../ui/basics";
import { FileButton } from "../../ui/Button";
import { DialogButton, FormDialog } from "../../ui/dialogs";
import { useDropTarget } from "../../ui/dropTarget";
import { Input } from "../../ui/fields";
import type { Values } from "../../ui/Form";
import { formatCount, joinFacts } from "../../ui/format";
import { Icon } from "../../ui/Icon";
import { linkTo } from "../../ui/route";
import { announce } from "../../ui/toasts";

const MOST_SHOWN = 100;

export function describeFits({ fits }: Recipe): string {
    return fits
        .map(({ product, model, revision }) => [product, model, revision].filter(Boolean).join(" "))
        .join(", ");
}

function report(imported: number, failures: string[]): void {
    announce(`${formatCount(imported, "recipe")} imported.`);
    if (failures.length > 0) {
        throw new Error(failures.join(" "));
    }
}

export function RecipeList(): JSX.Element {
    const [search, setSearch] = useState("");
    const {
        data: recipes,
        error,
        reload,
    } = useQuery("recipes.list", { search, limit: MOST_SHOWN });
    const importFiles = async (files: File[]): Promise<void> => {
        // A whole collection may be picked, and its index is then of no use.
        const wanted = files.filter(({ name }) => name !== "index.json");
        const failures: string[] = [];
        for (const file of wanted) {
            await fetchJson("POST", "/recipes/import", toForm({ file })).catch((failure: unknown) =>
                failures.push(messageOf(failure)),
            );
        }
        reload();
        report(wanted.length - failures.length, failures);
    };
    const importUrl = async (values: Values): Promise<void> => {
        const { added, failures } = await call("recipes.fetch", { url: values.text("url") });
        reload();
        report(added, failures);
    };
    useDropTarget("Drop to import recipes", importFiles);

    const fromUrl = (
        <FormDialog title="Import a collection" submit="Import" onSubmit={importUrl}>
            <Input
                label="URL"
                name="url"
                help="Of its folder, its index.json, or one recipe."
                required
            />
        </FormDialog>
    );
    const actions = (
        <>
            <Input
                label="Search the recipes"
                bare
                type="search"
                placeholder="Search"
                value={search}
                onValue={setSearch}
            />
            <FileButton onFiles={importFiles}>Import</FileButton>
            {useMay("admin") && <DialogButton dialog={fromUrl}>From a URL</DialogButton>}
            <a class="button" href={`${API}/recipes.zip`}>
                <Icon name="download" />
                Export all
            </a>
        </>
    );
    return (
        <Card title="Recipes" actions={actions}>
            <ErrorNote message={error} />
            {recipes?.length === 0 && (
                <Empty icon="vase" title={search === "" ? "No recipe yet" : "Nothing matches"}>
                    {search === "" &&
                        "A recipe is a design whose settings can still be changed. Save one from any generator, or drop one here."}
                </Empty>
            )}
            <ul class="rows">
                {recipes?.map((recipe) => (
                    <li key={recipe.id}>
                        <a class="name" href={linkTo("create", "recipes", recipe.id)}>
                            {recipe.title}
                        </a>
                        <p class="muted small">
                            {joinFacts(
                                recipe.generator,
                                `version ${recipe.version}`,
                                recipe.child !== null && "has a newer one",
                                recipe.author,
                                recipe.fits.length > 0 && `fits ${describeFits(recipe)}`,
                                ...recipe.tags,
                            )}
                        </p>
                    </li>
                ))}
            </ul>
            {recipes?.length === MOST_SHOWN && (
                <p class="muted">These are the first {MOST_SHOWN}. Search for others.</p>
            )}
        </Card>
    );
}
