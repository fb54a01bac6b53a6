import type { ComponentChildren, InputHTMLAttributes, JSX } from "preact";
import { useId } from "preact/hooks";

interface Labelled {
    label: string;
    unit?: string;
    help?: string;
    error?: string | null;
    /** Only a screen reader gets the label. */
    bare?: boolean;
}

interface Described {
    id: string;
    "aria-describedby": string | undefined;
    "aria-invalid": boolean;
}

function Field(
    props: Labelled & { children: (described: Described) => ComponentChildren },
): JSX.Element {
    const { label, unit, help, error, bare } = props;
    const id = useId();
    const note = error ?? help;
    return (
        <div class="field">
            <label for={id} class={bare ? "unseen" : undefined}>
                {label}
                {unit && <span class="muted"> ({unit})</span>}
            </label>
            {props.children({
                id,
                "aria-describedby": note && `${id}-note`,
                "aria-invalid": Boolean(error),
            })}
            {note && (
                <p id={`${id}-note`} class={error ? "small error" : "small muted"}>
                    {note}
                </p>
            )}
        </div>
    );
}

interface Valued {
    /** By which a Form reads it. */
    name?: string;
    initial?: string | number | null;
    /** With these two in place of those, the caller keeps the value. */
    value?: string | number;
    onValue?: (value: string) => void;
}

type InputProps = Labelled &
    Valued & { type?: "text" | "number" | "password" | "search" | "range" } & Pick<
        InputHTMLAttributes,
        | "required"
        | "placeholder"
        | "autocomplete"
        | "min"
        | "max"
        | "step"
        | "disabled"
        | "readOnly"
    >;

export function Input({
    label,
    unit,
    help,
    error,
    bare,
    initial,
    onValue,
    type = "text",
    ...rest
}: InputProps): JSX.Element {
    return (
        <Field {...{ label, unit, help, error, bare }}>
            {(described) => (
                <input
                    type={type}
                    step={type === "number" ? "any" : undefined}
                    autocapitalize="none"
                    defaultValue={initial ?? undefined}
                    onInput={({ currentTarget }) => onValue?.(currentTarget.value)}
                    {...described}
                    {...rest}
                />
            )}
        </Field>
    );
}

export type Option = [value: string | number, title: string];

export function Select({
    name,
    initial,
    value,
    onValue,
    options,
    ...labelled
}: Labelled & Valued & { options: Option[] }): JSX.Element {
    return (
        <Field {...labelled}>
            {(described) => (
                <select
                    name={name}
                    value={value}
                    onChange={({ currentTarget }) => onValue?.(currentTarget.value)}
                    {...described}
                >
                    {options.map(([choice, title]) => (
                        <option
                            key={choice}
                            value={choice}
                            {...{ defaultSelected: choice === initial }}
                        >
                            {title}
                        </option>
                    ))}
                </select>
            )}
        </Field>
    );
}

export function TextArea({
    name,
    initial,
    code,
    ...labelled
}: Labelled & { name: string; initial?: string; code?: boolean }): JSX.Element {
    return (
        <Field {...labelled}>
            {(described) => (
                <textarea
                    name={name}
                    rows={3}
                    class={code ? "code" : undefined}
                    spellcheck={!code}
                    defaultValue={initial}
                    {...described}
                />
            )}
        </Field>
    );
}

interface CheckProps {
    label: string;
    name?: string;
    initial?: boolean;
    value?: boolean;
    onValue?: (value: boolean) => void;
}

export function Check({ label, name, initial, value, onValue }: CheckProps): JSX.Element {
    return (
        <label class="check">
            <input
                type="checkbox"
                name={name}
                defaultChecked={initial}
                checked={value}
                onChange={({ currentTarget }) => onValue?.(currentTarget.checked)}
            />
            {label}
        </label>
    );
}

interface SegmentsProps<T> {
    label: string;
    options: [value: T, title: string][];
    value: T;
    onValue: (value: T) => void;
}

/** A few choices, all in sight. */
export function Segments<T>({ label, options, value, onValue }: SegmentsProps<T>): JSX.Element {
    return (
        <div class="segments" role="group" aria-label={label}>
            {options.map(([choice, title]) => (
                <button
                    key={title}
                    type="button"
                    aria-pressed={choice === value}
                    onClick={() => onValue(choice)}
                >
                    {title}
                </button>
            ))}
        </div>
    );
}
