import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { usePrinter } from "../../api/fleet";
import { call } from "../../api/socket";
import type { Job, Recovery } from "../../api/types";
import { FormDialog } from "../../ui/dialogs";
import { Input } from "../../ui/fields";
import type { Values } from "../../ui/Form";

/** The guided recovery of an interrupted job. */
export function RecoveryDialog({ job, offer }: { job: Job; offer: Recovery }): JSX.Element {
    const [layer, setLayer] = useState(String(offer.layer ?? ""));
    const height = offer.layerHeights[Number(layer) - 1];
    const { descendInRecovery, restoreLevelling } = usePrinter(job.printer)?.unsupported ?? {};
    const submit = (values: Values): Promise<unknown> =>
        call("jobs.recover", { id: job.id, layer: Number(layer), z: values.number("z") });
    return (
        <FormDialog title={`Recover ${job.name}`} submit="Heat up and resume" onSubmit={submit}>
            {[descendInRecovery, restoreLevelling].map(
                (reason) =>
                    reason && (
                        <p key={reason} class="note note-attention">
                            {reason}
                        </p>
                    ),
            )}
            <ol class="steps">
                <li>Check that the part still sticks to the bed.</li>
                <li>Measure the nozzle's height above the bed. The printer cannot.</li>
                <li>Measure the part, and choose the layer that starts there.</li>
            </ol>
            <Input
                label="Current nozzle height"
                unit="mm"
                name="z"
                type="number"
                min={0}
                initial={offer.z}
                required
            />
            <Input
                label="Resume from layer"
                unit={`1 to ${offer.layerHeights.length}`}
                help={height === undefined ? undefined : `That layer starts at ${height} mm.`}
                type="number"
                step={1}
                min={1}
                max={offer.layerHeights.length}
                value={layer}
                onValue={setLayer}
                required
            />
            <p class="muted">The printer will heat up, lift, home X and Y, and resume.</p>
        </FormDialog>
    );
}
