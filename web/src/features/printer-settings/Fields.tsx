// An input for each row of a field table, and what reads them.
import type { JSX } from "preact";

import type { Printer } from "../../api/types";
import { Check, Input, Select, TextArea, type Option } from "../../ui/fields";
import type { Values } from "../../ui/Form";
import { PostProcessField } from "../print-options/printOptions";
import { PortFields, readPort } from "./PortFields";
import type { Field } from "./schema";

/** A longer label would wrap in a column. */
const LONGEST_SHARED_LABEL = 24;
/** The other labels say enough. */
const EXPLAINED = ["baud", "url", "nozzleTilt", "rotationOffset"];

export interface FieldsProps {
    fields: Field[];
    /** The values by their names. A field that has none shows its default. */
    current: unknown;
    printer?: Printer;
}

type FieldProps = Omit<FieldsProps, "fields"> & { field: Field };

const isNumber = ({ types }: Field): boolean =>
    types.includes("number") || types.includes("integer");
const isSize = ({ maxItems, titles }: Field): boolean => maxItems === titles.length;
const isCheck = ({ types }: Field): boolean => types.includes("boolean");
/** The server chooses a nozzle's tilt if it is given none. */
const mayBeEmpty = ({ name, types }: Field): boolean =>
    types.includes("null") || name === "nozzleTilt";

function memberOf(owner: unknown, key: string | number): unknown {
    return owner instanceof Object ? Reflect.get(owner, key) : undefined;
}

function textOf(value: unknown): string {
    if (Array.isArray(value)) {
        return value.join(", ");
    }
    return typeof value === "string" || typeof value === "number" ? String(value) : "";
}

function optionsOf({ name, enum: choices = [], titles }: Field, printer?: Printer): Option[] {
    const titleOf = (choice: string): string => titles[choices.indexOf(choice)] ?? choice;
    const detected = name === "dialect" && printer?.dialect === "auto" && printer.detectedDialect;
    const options = choices
        .filter((choice) => choice !== null)
        .map((choice): Option => [
            choice,
            choice === "auto" && detected ? `Auto: detected ${titleOf(detected)}` : titleOf(choice),
        ]);
    return choices.includes(null) ? [["", "None"], ...options] : options;
}

function FieldInput({ field, current, printer }: FieldProps): JSX.Element {
    const { name, title: label, unit, members, description = "" } = field;
    const given = memberOf(current, name);
    const value = given === undefined ? field.default : given;
    const initial = name === "nozzleTilt" && value === 0 ? "" : textOf(value);
    if (name === "postProcess") {
        return <PostProcessField label={label} initial={initial} />;
    }
    if (name === "scripts") {
        const scripts = members.map((hook) => (
            <TextArea
                code
                key={hook.name}
                label={hook.title}
                name={hook.name}
                help={hook.description && `${hook.description}.`}
                initial={textOf(memberOf(value, hook.name))}
            />
        ));
        return <>{scripts}</>;
    }
    if (members.length > 0) {
        return <Fields fields={members} current={value} />;
    }
    if (isCheck(field)) {
        return <Check label={label} name={name} initial={value === true} />;
    }
    if (field.enum) {
        return <Select {...{ label, name, initial }} options={optionsOf(field, printer)} />;
    }
    if (isSize(field)) {
        return (
            <div class="fields fields-narrow">
                {field.titles.map((title, axis) => (
                    <Input
                        key={title}
                        label={title}
                        unit={unit}
                        name={`${name}.${axis}`}
                        type="number"
                        initial={textOf(memberOf(value, axis))}
                        required
                    />
                ))}
            </div>
        );
    }
    return (
        <Input
            {...{ label, name, unit, initial }}
            type={isNumber(field) ? "number" : "text"}
            placeholder={field.placeholder}
            help={EXPLAINED.includes(name) ? `${description}.` : undefined}
            required={!mayBeEmpty(field)}
        />
    );
}

function sharesRow(field: Field): boolean {
    const isWide = field.name === "dialect" || field.members.length > 0 || isSize(field);
    return !isWide && field.title.length <= LONGEST_SHARED_LABEL;
}

/** Short neighbours share a row, and checkboxes come last. */
export function Fields({ fields, ...shown }: FieldsProps): JSX.Element {
    const input = (field: Field): JSX.Element => (
        <FieldInput key={field.name} field={field} {...shown} />
    );
    const rows: [Field, ...Field[]][] = [];
    for (const field of fields.filter((each) => !isCheck(each))) {
        const last = rows.at(-1);
        if (last && sharesRow(last[0]) && sharesRow(field) && field.name !== "port") {
            last.push(field);
        } else {
            rows.push([field]);
        }
    }
    const checks = fields.filter(isCheck);
    return (
        <>
            {rows.map(([first, ...rest]) => {
                if (first.name === "port") {
                    return (
                        <PortFields key="port" port={first} printer={shown.printer}>
                            {rest.map(input)}
                        </PortFields>
                    );
                }
                return rest.length === 0 ? (
                    input(first)
                ) : (
                    <div key={first.name} class="fields">
                        {[first, ...rest].map(input)}
                    </div>
                );
            })}
            {checks.length > 0 && <div>{checks.map(input)}</div>}
        </>
    );
}

function readField(field: Field, values: Values): unknown {
    const { name, members, titles } = field;
    if (name === "port") {
        return readPort(values);
    }
    if (members.length > 0) {
        return readFields(members, values);
    }
    if (isCheck(field)) {
        return values.flag(name);
    }
    if (isSize(field)) {
        return titles.map((_, axis) => values.number(`${name}.${axis}`));
    }
    if (mayBeEmpty(field)) {
        return values.optional(name);
    }
    return isNumber(field) ? values.number(name) : values.text(name);
}

export function readFields(fields: Field[], values: Values): Record<string, unknown> {
    return Object.fromEntries(fields.map((field) => [field.name, readField(field, values)]));
}
