import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { useQuery } from "../../api/query";
import { call } from "../../api/socket";
import type { Recipe, Schemas } from "../../api/types";
import { Button, FileButton } from "../../ui/Button";
import { FormDialog } from "../../ui/dialogs";
import { Input, Select, TextArea, type Option } from "../../ui/fields";
import type { Values } from "../../ui/Form";
import { goTo } from "../../ui/route";
import { titleOf } from "../settings-form/SettingsForm";

const LINES = { author: "Author", licence: "Licence", material: "Material" } as const;

interface Rows {
    /** Of the rows that are shown. The first ones are the indices of those that were there. */
    keys: number[];
    add: () => void;
    remove: (key: number) => void;
}

function useRows(count: number): Rows {
    const [{ keys, next }, setRows] = useState({ keys: [...Array(count).keys()], next: count });
    return {
        keys,
        add: () => setRows({ keys: [...keys, next], next: next + 1 }),
        remove: (key) => setRows({ keys: keys.filter((other) => other !== key), next }),
    };
}

function RowList({
    title,
    noun,
    rows,
    fields,
}: {
    title: string;
    noun: string;
    rows: Rows;
    fields: (key: number) => JSX.Element;
}): JSX.Element {
    return (
        <fieldset class="stack stack-tight">
            <legend>{title}</legend>
            {rows.keys.map((key) => (
                <div key={key} class="row row-fixed recipe-row">
                    <div class="grow stack stack-tight">{fields(key)}</div>
                    <Button
                        kind="quiet"
                        icon="trash"
                        label={`Remove this ${noun}`}
                        onPress={() => rows.remove(key)}
                    />
                </div>
            ))}
            <Button icon="plus" onPress={rows.add}>
                Add a {noun}
            </Button>
        </fieldset>
    );
}

export function readAsAttachment(file: File): Promise<Schemas["RecipeDraft"]["model"]> {
    return new Promise((resolve, reject) => {
        const reader = new FileReader();
        reader.onload = () =>
            resolve({ name: file.name, base64: (reader.result as string).replace(/^.*,/, "") });
        reader.onerror = () => reject(new Error(`${file.name} cannot be read.`));
        reader.readAsDataURL(file);
    });
}

interface Props {
    title: string;
    generator: string;
    /** The design, as recipes.create takes it. */
    design: () => Promise<object>;
    /** The version that it follows. */
    parent?: Recipe;
}

export function SaveRecipe({ title, generator, design, parent }: Props): JSX.Element {
    const settings =
        useQuery("generators.list").data?.find(({ name }) => name === generator)?.settings ?? [];
    const adjustable = settings
        .filter(({ type }) => type === "number" || type === "integer")
        .map((setting): Option => [setting.name, titleOf(setting)]);
    const fits = useRows(parent?.fits.length ?? 0);
    const parameters = useRows(parent?.parameters.length ?? 0);
    const [model, setModel] = useState<File>();

    const save = async (values: Values): Promise<void> => {
        const text = (name: string): string => values.text(name).trim();
        const names = ["title", "description", "instructions", ...Object.keys(LINES)];
        const { id } = await call("recipes.create", {
            ...(await design()),
            ...Object.fromEntries(names.map((name) => [name, text(name)] as const)),
            parent: parent?.id,
            tags: values.list("tags"),
            fits: fits.keys.map((key) => ({
                product: text(`product${key}`),
                model: text(`model${key}`),
                revision: text(`revision${key}`),
            })),
            parameters: parameters.keys.map((key) => ({
                setting: text(`setting${key}`),
                label: text(`label${key}`),
                howToMeasure: text(`howToMeasure${key}`),
                min: values.number(`min${key}`),
                max: values.number(`max${key}`),
            })),
            ...(model && { model: await readAsAttachment(model) }),
        });
        goTo("create", "recipes", id);
    };
    const parameterFields = (key: number): JSX.Element => {
        const old = parent?.parameters[key];
        return (
            <>
                <div class="fields">
                    <Select
                        label="Setting"
                        name={`setting${key}`}
                        options={adjustable}
                        initial={old?.setting}
                    />
                    <Input label="Label" name={`label${key}`} initial={old?.label} />
                    <Input
                        label="Minimum"
                        name={`min${key}`}
                        type="number"
                        initial={old?.min}
                        required
                    />
                    <Input
                        label="Maximum"
                        name={`max${key}`}
                        type="number"
                        initial={old?.max}
                        required
                    />
                </div>
                <Input
                    label="How to measure it"
                    name={`howToMeasure${key}`}
                    initial={old?.howToMeasure}
                />
            </>
        );
    };
    const fitFields = (key: number): JSX.Element => (
        <div class="fields fields-narrow">
            <Input
                label="Product"
                name={`product${key}`}
                initial={parent?.fits[key]?.product}
                required
            />
            <Input label="Model" name={`model${key}`} initial={parent?.fits[key]?.model} />
            <Input label="Revision" name={`revision${key}`} initial={parent?.fits[key]?.revision} />
        </div>
    );
    return (
        <FormDialog
            title={parent ? `Version ${parent.version + 1}` : "Save as a recipe"}
            submit="Save"
            onSubmit={save}
        >
            <Input label="Title" name="title" initial={title} required />
            <TextArea label="Description" name="description" initial={parent?.description} />
            <TextArea label="Instructions" name="instructions" initial={parent?.instructions} />
            <div class="fields">
                {Object.entries(LINES).map(([name, label]) => (
                    <Input
                        key={name}
                        label={label}
                        name={name}
                        initial={parent?.[name as keyof typeof LINES]}
                    />
                ))}
            </div>
            <Input label="Tags" name="tags" initial={parent?.tags.join(", ")} />
            <RowList
                title="Adjustable parameters"
                noun="parameter"
                rows={parameters}
                fields={parameterFields}
            />
            <RowList title="Compatible products" noun="product" rows={fits} fields={fitFields} />
            <FileButton single onFiles={([file]) => setModel(file)}>
                {model?.name ?? parent?.model ?? "Attach a model"}
            </FileButton>
        </FormDialog>
    );
}
