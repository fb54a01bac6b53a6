import type { JSX, TargetedEvent } from "preact";
import { useEffect, useState } from "preact/hooks";

import { useAction } from "../action";
import { call } from "../api";
import type { Port, Printer, PrinterSettings } from "../types";
import { Dialog, ErrorNote, Field, onSubmit } from "./basics";
import { ConfirmButton } from "./ConfirmButton";

const TYPED_PORT = "";
const RESCAN_MS = 2000;

const NEW_PRINTER: PrinterSettings = {
    name: "",
    port: "",
    baud: 115200,
    bed: [220, 220, 250],
    maxNozzleTemp: 275,
    maxBedTemp: 120,
    nozzle: null,
    material: null,
    postProcess: null,
};

/** Rescans, so that a printer that is plugged in while the form is open turns up in it. */
function useFoundPorts(): Port[] {
    const [ports, setPorts] = useState<Port[]>([]);
    useEffect(() => {
        const scan = (): void => {
            call<Port[]>("GET", "/ports").then(setPorts, console.warn);
        };
        scan();
        const timer = setInterval(scan, RESCAN_MS);
        return () => {
            clearInterval(timer);
        };
    }, []);
    return ports;
}

function PortField({ current, others }: { current: string; others: Printer[] }): JSX.Element {
    const isFree = ({ port }: Port): boolean =>
        port === "virtual" || port === current || others.every((other) => other.port !== port);
    const ports = useFoundPorts().filter(isFree);
    const [picked, setPicked] = useState<string>();
    const suggested = ports.find(({ port, usb }) => (current === "" ? usb : port === current));
    const choice = picked ?? suggested?.port ?? TYPED_PORT;
    const pick = (event: TargetedEvent<HTMLSelectElement>): void => {
        setPicked(event.currentTarget.value);
    };
    return (
        <>
            <Field label="Port">
                <select name="port" value={choice} onChange={pick}>
                    {ports.map(({ port, device, description }) => (
                        <option key={port} value={port}>
                            {description} ({device})
                        </option>
                    ))}
                    <option value={TYPED_PORT}>Another port…</option>
                </select>
            </Field>
            {choice === TYPED_PORT && (
                <Field label="Path or tcp://host:port">
                    <input name="typedPort" defaultValue={current} autocapitalize="none" required />
                </Field>
            )}
        </>
    );
}

function NumberField(props: { label: string; name: string; value: number }): JSX.Element {
    return (
        <Field label={props.label}>
            <input name={props.name} type="number" step="any" defaultValue={props.value} required />
        </Field>
    );
}

interface Props {
    /** Absent for a new one. */
    printer?: Printer;
    others: Printer[];
    onClose: () => void;
}

export function PrinterForm({ printer, others, onClose }: Props): JSX.Element {
    const action = useAction();
    const initial = printer ?? NEW_PRINTER;
    const path = printer ? `/printers/${printer.id}` : "/printers";
    const save = onSubmit((value) => {
        const settings = {
            name: value("name"),
            port: value("port") || value("typedPort"),
            baud: value("baud"),
            bed: [Number(value("x")), Number(value("y")), Number(value("z"))],
            maxNozzleTemp: Number(value("maxNozzleTemp")),
            maxBedTemp: Number(value("maxBedTemp")),
            nozzle: value("nozzle"),
            material: value("material"),
            postProcess: value("postProcess"),
        };
        action.run(() => call(printer ? "PATCH" : "POST", path, settings).then(onClose));
    });
    const remove = (): void => {
        action.run(() => call("DELETE", path));
    };
    return (
        <Dialog title={printer ? `Settings of ${printer.name}` : "Add a printer"} onClose={onClose}>
            <form class="stack" onSubmit={save}>
                <Field label="Name">
                    <input name="name" defaultValue={initial.name} required />
                </Field>
                <PortField current={initial.port} others={others} />
                <Field label="Baud rate, or auto to detect it">
                    <input name="baud" list="bauds" defaultValue={initial.baud} />
                </Field>
                <datalist id="bauds">
                    <option value="115200" />
                    <option value="250000" />
                    <option value="auto" />
                </datalist>
                <div class="fields">
                    <NumberField label="Bed X (mm)" name="x" value={initial.bed[0]} />
                    <NumberField label="Bed Y (mm)" name="y" value={initial.bed[1]} />
                    <NumberField label="Height (mm)" name="z" value={initial.bed[2]} />
                </div>
                <div class="fields">
                    <NumberField
                        label="Nozzle limit (°C)"
                        name="maxNozzleTemp"
                        value={initial.maxNozzleTemp}
                    />
                    <NumberField
                        label="Bed limit (°C)"
                        name="maxBedTemp"
                        value={initial.maxBedTemp}
                    />
                </div>
                <div class="fields">
                    <Field label="Nozzle size (mm)">
                        <input
                            name="nozzle"
                            type="number"
                            step="any"
                            placeholder="Not checked"
                            defaultValue={initial.nozzle ?? ""}
                        />
                    </Field>
                    <Field label="Material loaded">
                        <input
                            name="material"
                            placeholder="Not checked"
                            defaultValue={initial.material ?? ""}
                        />
                    </Field>
                </div>
                <Field label="Post-processing of every job">
                    <input
                        name="postProcess"
                        placeholder="None, or such as: weld"
                        autocapitalize="none"
                        defaultValue={initial.postProcess ?? ""}
                    />
                </Field>
                <ErrorNote message={action.error} />
                <div class="row">
                    {printer && (
                        <ConfirmButton
                            label="Remove"
                            class="danger-outline"
                            question={`Remove ${printer.name}?`}
                            consequence="Its heaters are turned off, and its settings are forgotten."
                            confirmLabel="Remove it"
                            onConfirm={remove}
                        />
                    )}
                    <button type="button" class="push-right" onClick={onClose}>
                        Close
                    </button>
                    <button type="submit" class="primary" disabled={action.busy}>
                        {printer ? "Save" : "Add"}
                    </button>
                </div>
            </form>
        </Dialog>
    );
}
