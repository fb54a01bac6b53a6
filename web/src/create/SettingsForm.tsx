import type { JSX } from "preact";
import { useState } from "preact/hooks";

import type { Setting } from "../api/types";
import { capitalize } from "../format";
import { Card } from "../ui/basics";
import { Input, Select, type Option } from "../ui/fields";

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
    return message.replace(/^(settings|profile)( line \d+)?: /, "");
}

/** Each of the server's messages about a setting names it, before any other. */
function blamedSetting(error: string, settings: Setting[]): Setting | undefined {
    const words = withoutPlace(error).split(/\W+/);
    return words.flatMap((word) => settings.find(({ name }) => name === word) ?? [])[0];
}

export function titleOf({ name, title }: Setting): string {
    return (
        title ??
        capitalize(
            name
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
            help={`${setting.help}. ${range}.`}
            placeholder={setting.default}
            autocomplete="off"
        />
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
    const blamed = error === null ? undefined : blamedSetting(error, settings);
    const found = settings.filter(
        (setting) =>
            setting === blamed ||
            `${setting.name} ${titleOf(setting)} ${setting.help}`
                .toLowerCase()
                .includes(search.trim().toLowerCase()),
    );
    // Every generator's table starts with the machine's settings, which are changed least.
    const [machine, ...own] = new Set(found.map(({ group }) => group));
    const groups = machine === undefined ? [] : [...own, machine];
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
            {groups.map((group) => (
                <fieldset key={group} class="settings">
                    <legend>{group}</legend>
                    {found
                        .filter((setting) => setting.group === group)
                        .map((setting) => (
                            <SettingField
                                key={setting.name}
                                setting={setting}
                                value={values[setting.name] ?? ""}
                                error={setting === blamed ? withoutPlace(error ?? "") : null}
                                onValue={(value) => onValue(setting.name, value)}
                            />
                        ))}
                </fieldset>
            ))}
            {found.length === 0 && <p class="muted">No setting matches.</p>}
        </Card>
    );
}
