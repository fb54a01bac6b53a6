import type { ComponentChildren, JSX } from "preact";

import { ConfirmButton, DialogButton } from "../../ui/dialogs";

interface Props {
    name: string;
    about: string;
    /** The dialog that changes it. */
    editor?: JSX.Element;
    removal: { verb: string; consequence: string; onConfirm: () => unknown };
    /** More buttons. */
    children?: ComponentChildren;
}

/** A row of one of the admin's lists. */
export function Entry({
    name,
    about,
    editor,
    removal: { verb, ...removal },
    children,
}: Props): JSX.Element {
    return (
        <li class="entry" aria-label={name}>
            <div class="grow">
                <p class="name">{name}</p>
                <p class="muted small">{about}</p>
            </div>
            <div class="row row-fixed">
                {children}
                {editor && (
                    <DialogButton
                        kind="quiet"
                        icon="edit"
                        label={`Change ${name}`}
                        dialog={editor}
                    />
                )}
                <ConfirmButton
                    kind="quiet"
                    icon="trash"
                    label={`${verb} ${name}`}
                    question={`${verb} ${name}?`}
                    answer={verb}
                    {...removal}
                />
            </div>
        </li>
    );
}
