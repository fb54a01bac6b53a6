import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";

import { API, fetchBlob, type Parts } from "../../api/http";
import { useLatest, useQuery } from "../../api/query";
import { call } from "../../api/socket";
import type { Generator, Parameter, Recipe } from "../../api/types";
import { Card, ErrorNote, Facts } from "../../ui/basics";
import { ConfirmButton, DialogButton } from "../../ui/dialogs";
import { Check, Input } from "../../ui/fields";
import { capitalize } from "../../ui/format";
import { Icon } from "../../ui/Icon";
import { goTo } from "../../ui/route";
import { GeneratorResult, useExactPreview } from "../preview/GeneratorResult";
import {
    SettingsForm,
    titleOf,
    toSettingValues,
    withSetting,
    type SettingValues,
} from "../settings-form/SettingsForm";
import { describeFits } from "./RecipeList";
import { SaveRecipe } from "./SaveRecipe";
import { Versions } from "./Versions";

function About({ recipe }: { recipe: Recipe }): JSX.Element {
    const { id, title, model } = recipe;
    const actions = (
        <>
            <a class="button" href={`${API}/recipes/${id}/file`}>
                <Icon name="download" />
                Export
            </a>
            <ConfirmButton
                kind="quiet"
                icon="trash"
                label={`Delete ${title}`}
                question={`Delete ${title}?`}
                consequence="Its other versions, and the jobs that were made from it, stay."
                answer="Delete it"
                onConfirm={() =>
                    call("recipes.delete", { id }).then(() => goTo("create", "recipes"))
                }
            />
        </>
    );
    return (
        <Card title={title} actions={actions}>
            {[recipe.description, recipe.instructions].map(
                (text, index) =>
                    text && (
                        <p key={index} class="prose">
                            {text}
                        </p>
                    ),
            )}
            <Facts
                of={{
                    Author: recipe.author,
                    Licence: recipe.licence,
                    Material: recipe.material,
                    Fits: describeFits(recipe),
                    Tags: recipe.tags.join(", "),
                }}
            />
            {model && <a href={`${API}/recipes/${id}/model`}>Download {model}</a>}
        </Card>
    );
}

/** All of it is shown, and none of it is used until the person says so. */
function CustomGcode({
    recipe,
    accepted,
    onAccepted,
}: {
    recipe: Recipe;
    accepted: boolean;
    onAccepted: (accepted: boolean) => void;
}): JSX.Element {
    return (
        <Card title="Custom G-code">
            <p class="note note-attention">
                This would run on your printer, and may have been written for another. Unless you
                tick the box, the built-in code is used.
            </p>
            {(["start", "end"] as const).map(
                (role) =>
                    recipe[role] && (
                        <div key={role}>
                            <h3>{capitalize(role)}</h3>
                            <p class="prose code small">{recipe[role]}</p>
                        </div>
                    ),
            )}
            <Check label="I have read it. Use it" value={accepted} onValue={onAccepted} />
        </Card>
    );
}

function faultOf({ setting, min, max }: Parameter, values: SettingValues): string | null {
    const value = Number(values[setting]?.replace(",", "."));
    return value < min || value > max
        ? `This recipe is meant for a ${setting} from ${min} to ${max}.`
        : null;
}

function RecipeEditor({
    recipe,
    generator,
}: {
    recipe: Recipe;
    generator: Generator;
}): JSX.Element {
    const own = useMemo(() => toSettingValues(recipe.settings), [recipe]);
    const [values, setValues] = useState(own);
    const [accepted, setAccepted] = useState(false);
    const [printer, setPrinter] = useState<string | null>(null);
    const isSliced = generator.input === "model";
    const { data: model = null } = useLatest(
        async () =>
            isSliced
                ? new File(
                      [await fetchBlob("GET", `/recipes/${recipe.id}/model`)],
                      recipe.model ?? "",
                  )
                : null,
        [recipe.id],
    );
    const inputs = useMemo<Parts>(
        () => ({
            generator: generator.name,
            printer,
            settings: JSON.stringify(values),
            profile: recipe.profile ?? null,
            model,
            start: accepted ? (recipe.start ?? null) : null,
            end: accepted ? (recipe.end ?? null) : null,
        }),
        [recipe, model, values, accepted, printer],
    );
    const preview = useExactPreview(inputs, !isSliced || model !== null);
    const fault = recipe.parameters.map((parameter) => faultOf(parameter, values)).find(Boolean);
    const change = (name: string, value: string): void =>
        setValues(withSetting(values, name, value));
    // A field that has been emptied shows the default, so the recipe's own value must not come back.
    const defaults = generator.settings
        .filter(({ name }) => name in own)
        .map(({ name, default: value }) => [name, value] as const);
    const settings = { ...Object.fromEntries(defaults), ...values };
    const queue = (options: Parts): Promise<unknown> =>
        call("recipes.print", {
            id: recipe.id,
            ...options,
            settings,
            code: accepted ? (recipe.codeHash ?? undefined) : "omit",
        });
    const save = (
        <SaveRecipe
            title={recipe.title}
            generator={generator.name}
            parent={recipe}
            design={() => Promise.resolve({ settings: values })}
        />
    );

    return (
        <div class="columns columns-even">
            <div class="stack">
                <About recipe={recipe} />
                {recipe.parameters.length > 0 && (
                    <Card title="Adjust">
                        {recipe.parameters.map((parameter) => {
                            const setting = generator.settings.find(
                                ({ name }) => name === parameter.setting,
                            );
                            const label =
                                parameter.label === undefined || parameter.label === ""
                                    ? setting && titleOf(setting)
                                    : parameter.label;
                            return (
                                <Input
                                    key={parameter.setting}
                                    label={label ?? parameter.setting}
                                    unit={setting?.unit}
                                    help={`${parameter.howToMeasure ?? ""} From ${parameter.min} to ${parameter.max}.`}
                                    error={faultOf(parameter, values)}
                                    placeholder={setting?.default}
                                    value={values[parameter.setting] ?? ""}
                                    onValue={(value) => change(parameter.setting, value)}
                                />
                            );
                        })}
                    </Card>
                )}
                {recipe.codeHash && (
                    <CustomGcode recipe={recipe} accepted={accepted} onAccepted={setAccepted} />
                )}
                <Versions recipe={recipe} />
                <details>
                    <summary>All settings</summary>
                    <SettingsForm
                        settings={generator.settings}
                        values={values}
                        error={preview.error}
                        onValue={change}
                    />
                </details>
            </div>
            <GeneratorResult
                name={recipe.title}
                inputs={inputs}
                preview={{ ...preview, error: fault ?? preview.error }}
                onPrinter={setPrinter}
                queue={queue}
            >
                <DialogButton dialog={save}>Save a new version</DialogButton>
            </GeneratorResult>
        </div>
    );
}

export function RecipeView({
    id,
    generators,
}: {
    id: string;
    generators: Generator[];
}): JSX.Element {
    const { data: recipe, error } = useQuery("recipes.get", { id: Number(id) });
    const generator = generators.find(({ name }) => name === recipe?.generator);
    return recipe && generator ? (
        <RecipeEditor recipe={recipe} generator={generator} />
    ) : (
        <ErrorNote message={error} />
    );
}
