import type { JSX } from "preact";

import { call } from "../../api/socket";
import type { Job } from "../../api/types";
import { Button } from "../../ui/Button";
import { ConfirmButton, DialogButton, FormDialog } from "../../ui/dialogs";
import { Input, Select } from "../../ui/fields";
import type { Values } from "../../ui/Form";
import { ReprintButton, usePrinterOptions } from "../print-options/printOptions";

function QueueOptions({ job }: { job: Job }): JSX.Element {
    const submit = (values: Values): Promise<unknown> =>
        call("jobs.update", {
            id: job.id,
            printer: values.number("printer") || null,
            priority: values.number("priority"),
            tags: values.list("tags"),
        });
    return (
        <FormDialog title={job.name} submit="Save" onSubmit={submit}>
            <div class="fields">
                <Select
                    label="Printer"
                    name="printer"
                    initial={job.printer}
                    options={usePrinterOptions("Any matching printer")}
                />
                <Input
                    label="Priority"
                    name="priority"
                    type="number"
                    step={1}
                    initial={job.priority}
                    help="Higher goes first."
                />
            </div>
            <Input
                label="Tags"
                name="tags"
                initial={job.tags.join(", ")}
                help="Only a printer with all of them takes it."
            />
        </FormDialog>
    );
}

/** What can be done with a job in the queue. */
export function QueuedJobButtons({ job }: { job: Job }): JSX.Element {
    const { id, name, held } = job;
    return (
        <div class="row entry-actions">
            <Button
                kind={held ? "primary" : undefined}
                label={`${held ? "Release" : "Hold"} ${name}`}
                onPress={() => call("jobs.update", { id, held: !held })}
            >
                {held ? "Release" : "Hold"}
            </Button>
            <DialogButton
                kind="quiet"
                icon="edit"
                label={`Change ${name}`}
                dialog={<QueueOptions job={job} />}
            />
            <ReprintButton job={job} />
            <ConfirmButton
                kind="quiet"
                icon="trash"
                label={`Cancel ${name}`}
                question={`Cancel ${name}?`}
                consequence="It leaves the queue. You can queue it again from the history."
                answer="Cancel it"
                onConfirm={() => call("jobs.cancel", { id })}
            />
        </div>
    );
}
