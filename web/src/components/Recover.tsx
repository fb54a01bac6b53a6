import type { JSX, TargetedEvent } from "preact";
import { useState } from "preact/hooks";

import { useAction } from "../action";
import { call } from "../api";
import type { Job, Recovery } from "../types";
import { Dialog, ErrorNote, Field, onSubmit } from "./basics";

function RecoveryForm(props: { job: Job; offer: Recovery; onClose: () => void }): JSX.Element {
    const { job, offer, onClose } = props;
    const action = useAction();
    const [layer, setLayer] = useState(String(offer.layer ?? ""));
    const height = offer.layerHeights[Number(layer) - 1];
    const changeLayer = (event: TargetedEvent<HTMLInputElement>): void => {
        setLayer(event.currentTarget.value);
    };
    const submit = onSubmit((value) => {
        const choice = { layer: Number(layer), z: Number(value("z")) };
        action.run(() => call("POST", `/jobs/${job.id}/recover`, choice).then(onClose));
    });
    return (
        <Dialog title={`Recover ${job.name}`} onClose={onClose}>
            <form class="stack" onSubmit={submit}>
                <p>
                    Check that the part still sticks to the bed, and measure the nozzle's height:
                    the printer cannot. It will heat up, lift, home X and Y, and go on.
                </p>
                <Field label="Nozzle's height above the bed now (mm)">
                    <input
                        name="z"
                        type="number"
                        step="any"
                        min="0"
                        defaultValue={offer.z ?? ""}
                        required
                    />
                </Field>
                <Field label={`Layer to go on from (1 to ${offer.layerHeights.length})`}>
                    <input
                        type="number"
                        min="1"
                        max={offer.layerHeights.length}
                        value={layer}
                        onInput={changeLayer}
                        required
                    />
                </Field>
                {height !== undefined && <p class="muted">That layer starts at {height} mm.</p>}
                <ErrorNote message={action.error} />
                <div class="row row-end">
                    <button type="button" onClick={onClose}>
                        Go back
                    </button>
                    <button type="submit" class="primary" disabled={action.busy}>
                        Heat up and go on
                    </button>
                </div>
            </form>
        </Dialog>
    );
}

/** The guided recovery of an interrupted job. */
export function Recover({ job }: { job: Job }): JSX.Element {
    const action = useAction();
    const [offer, setOffer] = useState<Recovery | null>(null);
    const open = (): void => {
        action.run(() => call<Recovery>("GET", `/jobs/${job.id}/recovery`).then(setOffer));
    };
    const close = (): void => {
        setOffer(null);
    };
    return (
        <>
            <button type="button" class="primary" disabled={action.busy} onClick={open}>
                Recover
            </button>
            <ErrorNote message={action.error} />
            {offer && <RecoveryForm job={job} offer={offer} onClose={close} />}
        </>
    );
}
