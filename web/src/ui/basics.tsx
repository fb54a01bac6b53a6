import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";

import { Button } from "./Button";
import { capitalize } from "./format";
import { Icon, type IconName } from "./Icon";

interface Titled {
    title: string;
    actions?: ComponentChildren;
    children?: ComponentChildren;
}

export function Screen({
    title,
    about,
    actions,
    children,
}: Titled & { about?: ComponentChildren }): JSX.Element {
    useEffect(() => {
        document.title = `${title} · Spinneret`;
    }, [title]);
    return (
        <>
            <div class="screen-head">
                <div class="grow">
                    <h1>{title}</h1>
                    <div class="row muted">{about}</div>
                </div>
                <div class="row">{actions}</div>
            </div>
            {children}
        </>
    );
}

export function Card({ title, actions, children }: Titled): JSX.Element {
    return (
        <section class="card stack" aria-label={title}>
            <div class="row card-head">
                <h2 class="grow">{title}</h2>
                {actions}
            </div>
            {children}
        </section>
    );
}

export function Empty({ icon, title, children }: Titled & { icon: IconName }): JSX.Element {
    return (
        <div class="empty">
            <Icon name={icon} />
            <strong>{title}</strong>
            <p class="muted">{children}</p>
        </div>
    );
}

export function Badge({ state }: { state: string }): JSX.Element {
    return <span class={`badge badge-${state}`}>{capitalize(state)}</span>;
}

export function ErrorNote({ message }: { message: string | null }): JSX.Element | null {
    return message === null ? null : (
        <p class="note note-danger" role="alert">
            {message}
        </p>
    );
}

/** Figures by their names. One that is not known is left out. */
export function Facts(props: {
    of: Record<string, string | null | undefined | false>;
    large?: boolean;
}): JSX.Element {
    const known = Object.entries(props.of).filter(([, value]) => value);
    return (
        <dl class={props.large ? "facts facts-large" : "facts"}>
            {known.map(([name, value]) => (
                <div key={name}>
                    <dt>{name}</dt>
                    <dd>{value}</dd>
                </div>
            ))}
        </dl>
    );
}

interface TabsProps {
    label: string;
    /** Titles by their links. */
    links: Record<string, string>;
    current: string;
}

export function Tabs({ label, links, current }: TabsProps): JSX.Element {
    return (
        <nav class="tabs" aria-label={label}>
            {Object.entries(links).map(([href, title]) => (
                <a key={href} href={href} aria-current={href === current ? "page" : undefined}>
                    {title}
                </a>
            ))}
        </nav>
    );
}

interface PagerProps {
    offset: number;
    size: number;
    total: number;
    onTurn: (offset: number) => void;
}

export function Pager({ offset, size, total, onTurn }: PagerProps): JSX.Element | null {
    useEffect(() => {
        // The last page may have emptied.
        if (offset > 0 && offset >= total) {
            onTurn(offset - size);
        }
    });
    if (total <= size) {
        return null;
    }
    return (
        <div class="row row-end">
            <span class="muted figures">
                {offset + 1}–{Math.min(offset + size, total)} of {total.toLocaleString()}
            </span>
            <Button
                icon="left"
                label="Previous page"
                disabled={offset === 0}
                onPress={() => onTurn(offset - size)}
            />
            <Button
                icon="right"
                label="Next page"
                disabled={offset + size >= total}
                onPress={() => onTurn(offset + size)}
            />
        </div>
    );
}
