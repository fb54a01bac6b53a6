// Dialogs live above the screens, so that one stays open while the row that opened it changes.
import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";

import { Button, type ButtonLook } from "./Button";
import { Form, type FormProps, type Values } from "./Form";
import { Store, useStore } from "./store";

const shown = new Store<{ key: number; dialog: JSX.Element } | null>(null);
let lastKey = 0;

/** It takes the place of any that is open. */
export function openDialog(dialog: JSX.Element): void {
    lastKey += 1;
    shown.set({ key: lastKey, dialog });
}

export function closeDialog(): void {
    shown.set(null);
}

export function DialogHost(): JSX.Element | null {
    const current = useStore(shown);
    return current && <div key={current.key}>{current.dialog}</div>;
}

export function Dialog({
    title,
    children,
}: {
    title: string;
    children: ComponentChildren;
}): JSX.Element {
    const dialog = useRef<HTMLDialogElement>(null);
    const titleId = useId();
    useLayoutEffect(() => {
        const element = dialog.current;
        element?.showModal();
        // Closing gives the focus back to where it was.
        return () => element?.close();
    }, []);
    return (
        <dialog ref={dialog} aria-labelledby={titleId} onCancel={closeDialog}>
            <div class="stack">
                <h2 id={titleId}>{title}</h2>
                {children}
            </div>
        </dialog>
    );
}

/** It closes once `onSubmit` has succeeded, unless that has opened another. */
export function FormDialog({
    title,
    onSubmit,
    beside,
    ...form
}: FormProps & { title: string }): JSX.Element {
    const submit = async (values: Values): Promise<void> => {
        const own = shown.value;
        await onSubmit(values);
        if (shown.value === own) {
            closeDialog();
        }
    };
    const buttons = (
        <>
            {beside}
            <Button onPress={closeDialog}>Go back</Button>
        </>
    );
    return (
        <Dialog title={title}>
            <Form {...form} onSubmit={submit} beside={buttons} />
        </Dialog>
    );
}

export interface Question {
    question: string;
    consequence: string;
    answer: string;
    onConfirm: () => unknown;
}

/** The focus starts on the way back, so that a second Enter confirms nothing. */
export function askFirst({ question, consequence, answer, onConfirm }: Question): void {
    openDialog(
        <FormDialog title={question} submit={answer} danger onSubmit={onConfirm}>
            <p>{consequence}</p>
        </FormDialog>,
    );
}

/** A button for what cannot be undone. */
export function ConfirmButton(props: ButtonLook & Question): JSX.Element {
    return <Button {...props} onPress={() => askFirst(props)} />;
}

export function DialogButton(props: ButtonLook & { dialog: JSX.Element }): JSX.Element {
    return <Button {...props} onPress={() => openDialog(props.dialog)} />;
}
