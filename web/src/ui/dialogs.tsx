// Dialogs live above the screens, so that one stays open while the row that opened it changes.
import { createContext, type ComponentChildren, type JSX } from "preact";
import { useContext, useId, useLayoutEffect, useRef } from "preact/hooks";

import { Store, useStore } from "../api/store";
import { Button, type ButtonLook } from "./Button";
import { Form, type FormProps, type Values } from "./Form";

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

const Corner = createContext<ComponentChildren>(null);

/** A dialog blocks the rest of the page, so `corner` is what must stay in reach. */
export function DialogHost({ corner }: { corner: ComponentChildren }): JSX.Element | null {
    const current = useStore(shown);
    return (
        current && (
            <Corner.Provider key={current.key} value={corner}>
                {current.dialog}
            </Corner.Provider>
        )
    );
}

interface Frame {
    title: string;
    /** Without the corner. */
    bare?: boolean;
}

export function Dialog({
    title,
    bare,
    children,
}: Frame & { children: ComponentChildren }): JSX.Element {
    const corner = useContext(Corner);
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
            {!bare && <div class="dialog-corner">{corner}</div>}
        </dialog>
    );
}

/** It closes once `onSubmit` has succeeded, unless that has opened another. */
export function FormDialog({
    title,
    bare,
    onSubmit,
    beside,
    ...form
}: FormProps & Frame): JSX.Element {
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
        <Dialog title={title} bare={bare}>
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
export function askToConfirm({ question, consequence, answer, onConfirm }: Question): void {
    openDialog(
        <FormDialog title={question} submit={answer} danger onSubmit={onConfirm}>
            <p>{consequence}</p>
        </FormDialog>,
    );
}

/** A button for what cannot be undone. */
export function ConfirmButton(props: ButtonLook & Question): JSX.Element {
    return <Button {...props} onPress={() => askToConfirm(props)} />;
}

export function DialogButton(props: ButtonLook & { dialog: JSX.Element }): JSX.Element {
    return <Button {...props} onPress={() => openDialog(props.dialog)} />;
}
