import type { ComponentChildren, JSX } from "preact";

import { isOnline, useJobChanges, usePrinters } from "../../api/fleet";
import { useQuery } from "../../api/query";
import { rememberedStore, useStore } from "../../api/store";
import { Card } from "../../ui/basics";
import { Button } from "../../ui/Button";
import { DialogButton } from "../../ui/dialogs";
import { Icon } from "../../ui/Icon";
import { linkTo } from "../../ui/route";
import { NewJob } from "../new-job/NewJob";
import { AddPrinter } from "../printer-settings/AddPrinter";

const dismissed = rememberedStore("guideDismissed", false);

interface Step {
    title: string;
    done: boolean;
    text: string;
    actions?: ComponentChildren;
}

function useSteps(hasQueuedJob: boolean): Step[] {
    const printers = usePrinters();
    const printing = printers.some(({ job }) => job !== null);
    return [
        { title: "Create your account", done: true, text: "You are the admin." },
        {
            title: "Connect a printer",
            done: printers.some(isOnline),
            text: "Plug it in over USB. To look around first, choose the simulated one.",
            actions: printers[0] ? (
                <a class="button" href={linkTo("admin", "printers", printers[0].id)}>
                    Check its port
                </a>
            ) : (
                <DialogButton kind="primary" dialog={<AddPrinter />}>
                    Add your printer
                </DialogButton>
            ),
        },
        {
            title: "Send a job",
            done: printing || hasQueuedJob,
            text: "Clear the bed first: the print starts at once. Drop G-code on this page, or draw a vase.",
            actions: (
                <>
                    <DialogButton kind="primary" dialog={<NewJob />}>
                        Choose a file
                    </DialogButton>
                    <a class="button" href={linkTo("create")}>
                        Draw a vase
                    </a>
                </>
            ),
        },
        {
            title: "Watch it print",
            done: false,
            text: "Stay for the first layer. When it is done, take it off and confirm that the bed is clear.",
        },
    ];
}

/** From the first sign-in until the first job has ended. */
export function FirstPrintGuide(): JSX.Element | null {
    const renewal = { on: useJobChanges() };
    const history = useQuery("history.list", { limit: 1 }, renewal).data;
    const queue = useQuery("queue.list", { limit: 0 }, renewal).data;
    const steps = useSteps(queue !== undefined && queue.total > 0);
    if (useStore(dismissed) || history?.length !== 0) {
        return null;
    }
    const current = steps.find(({ done }) => !done);
    const close = (
        <Button
            kind="quiet"
            icon="close"
            label="Hide the guide"
            onPress={() => dismissed.set(true)}
        />
    );
    return (
        <Card title="Your first print" actions={close}>
            <ol class="guide">
                {steps.map((step, index) => (
                    <li
                        key={step.title}
                        class={step.done ? "done" : undefined}
                        aria-current={step === current ? "step" : undefined}
                    >
                        <span class="guide-mark">
                            {step.done ? <Icon name="check" /> : index + 1}
                        </span>
                        <div class="stack stack-tight">
                            <strong>
                                {step.title}
                                {step.done && <span class="unseen">: done</span>}
                            </strong>
                            {step === current && <p class="muted">{step.text}</p>}
                            {step === current && <div class="row">{step.actions}</div>}
                        </div>
                    </li>
                ))}
            </ol>
        </Card>
    );
}
