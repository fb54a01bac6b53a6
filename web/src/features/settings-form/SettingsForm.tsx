import type { JSX } from "preact";
import { useState } from "preact/hooks";

import type { Setting } from "../../api/types";
import { Card } from "../../ui/basics";
import { Input, Select, type Option } from "../../ui/fields";
import { capitalize } from "../../ui/format";

const MOST_UNFOLDED = 50;

/** As they were typed. The server reads them, units and all. One that is absent has its default. */
export type SettingValues = Record<string, string>;

export function toSettingValues(settings: Record<string, unknown>): SettingValues {
    const toText = (value: unknown): string =>
        typeof value === "string" ? value : JSON.stringify(value);
    return Object.fromEntries(
        Object.entries(settings).map(([name, value]) => [name, toText(value)]),
    );
}

export function withSetting(values: SettingValues, name: string, value: string): SettingValues {
    return Object.fromEntries(
        Object.entries({ ...values, [name]: value }).filter(([, text]) => text !== ""),
    );
}

/** The server names a message's place in its input, which means nothing beside a form. */
export function withoutPlace(message: string): string {
    return message.replace(/^(settings|presets|profile)( line \d+)?: /, "");
}

/** Each of the server's messages about a setting names it, before any other. */
function settingNamedIn(error: string, settings: Setting[]): Setting | undefined {
    const words = withoutPlace(error).split(/\W+/);
    return words.flatMap((word) => settings.find(({ name }) => name === word) ?? [])[0];
}

export function titleOf({ name, title }: Setting): string {
    return (
        title ??
        capitalize(
            name
                .replaceAll("_", " ")
                .replace(/[A-Z](?=[a-z])/g, (letter) => ` ${letter.toLowerCase()}`)
                .replace(/([a-z])([A-Z])/g, "$1 $2"),
        )
    );
}

interface FieldProps {
    setting: Setting;
    value: string;
    error: string | null;
    onValue: (value: string) => void;
}

function SettingField({ setting, ...field }: FieldProps): JSX.Element {
    const labelled = { label: titleOf(setting), unit: setting.unit, ...field };
    if (setting.type === "boolean" || setting.type === "choice") {
        const choices = setting.type === "boolean" ? ["true", "false"] : setting.choices;
        const options = choices.map((choice): Option => [choice, choice]);
        return (
            <Select
                {...labelled}
                help={`${setting.help}.`}
                options={[["", `Default: ${setting.default}`], ...options]}
            />
        );
    }
    const range = `${setting.type === "numberList" ? "A list, each " : ""}${setting.min} to ${setting.max}`;
    return (
        <Input
            {...labelled}
            help={setting.type === "text" ? `${setting.help}.` : `${setting.help}. ${range}.`}
            placeholder={setting.default}
            autocomplete="off"
        />
    );
}

/** It opens when it is needed, and stays open, so that a field is not taken from under the cursor. */
function Collapsible({
    title,
    needed,
    children,
}: {
    title: string;
    needed: boolean;
    children: JSX.Element;
}): JSX.Element {
    const [open, setOpen] = useState(false);
    return (
        <details
            open={open || needed}
            onToggle={({ currentTarget }) => setOpen(currentTarget.open)}
        >
            <summary>{title}</summary>
            {children}
        </details>
    );
}

interface Props {
    settings: Setting[];
    values: SettingValues;
    /** Why the server refuses them. */
    error: string | null;
    onValue: (name: string, value: string) => void;
}

/** A form for any generator, from its rows in the table of settings. */
export function SettingsForm({ settings, values, error, onValue }: Props): JSX.Element {
    const [search, setSearch] = useState("");
    const invalid = error === null ? undefined : settingNamedIn(error, settings);
    const found = settings.filter(
        (setting) =>
            setting === invalid ||
            `${setting.name} ${titleOf(setting)} ${setting.help}`
                .toLowerCase()
                .includes(search.trim().toLowerCase()),
    );
    // Every generator's table starts with the machine's settings, which are changed least.
    const [machine, ...others] = new Set(found.map(({ group }) => group));
    const groups = machine === undefined ? [] : [...others, machine];
    const folds = settings.length > MOST_UNFOLDED;
    return (
        <Card
            title="Settings"
            actions={
                <Input
                    label="Find a setting"
                    bare
                    type="search"
                    placeholder="Find a setting"
                    value={search}
                    onValue={setSearch}
                />
            }
        >
            {groups.map((group) => {
                const own = found.filter((setting) => setting.group === group);
                const fields = (
                    <fieldset key={group} class="settings">
                        <legend class={folds ? "unseen" : undefined}>{group}</legend>
                        {own.map((setting) => (
                            <SettingField
                                key={setting.name}
                                setting={setting}
                                value={values[setting.name] ?? ""}
                                error={setting === invalid ? withoutPlace(error ?? "") : null}
                                onValue={(value) => onValue(setting.name, value)}
                            />
                        ))}
                    </fieldset>
                );
                const changed = own.filter(({ name }) => name in values).length;
                return folds ? (
                    <Collapsible
                        key={group}
                        title={changed > 0 ? `${group} · ${changed} changed` : group}
                        needed={search !== "" || own.some((setting) => setting === invalid)}
                    >
                        {fields}
                    </Collapsible>
                ) : (
                    fields
                );
            })}
            {found.length === 0 && <p class="muted">No setting matches.</p>}
        </Card>
    );
}
