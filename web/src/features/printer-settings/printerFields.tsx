// The fields that a new printer and a printer's settings share, each with what reads it.
import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { usePrinters } from "../../api/fleet";
import { useQuery } from "../../api/query";
import type { Port, Printer } from "../../api/types";
import { Input, Select, type Option } from "../../ui/fields";
import type { Values } from "../../ui/Form";

const TYPED_PORT = "";
/** So that a printer that is plugged in while the form is open turns up in it. */
const RESCAN_MS = 2000;

export function PortFields({ printer }: { printer?: Printer }): JSX.Element {
    const printers = usePrinters();
    const isFree = ({ port }: Port): boolean =>
        port === "virtual" ||
        port === printer?.port ||
        printers.every((other) => other.port !== port);
    const ports = (useQuery<Port[]>("ports.list", {}, { everyMs: RESCAN_MS }).data ?? []).filter(
        isFree,
    );
    const [picked, setPicked] = useState<string>();
    const suggested = ports.find(({ port, usb }) => (printer ? port === printer.port : usb));
    const choice = picked ?? suggested?.port ?? TYPED_PORT;
    const options = ports.map(({ port, device, description }): Option => [
        port,
        `${description} (${device})`,
    ]);
    return (
        <>
            <div class="fields">
                <Select
                    label="Port"
                    name="port"
                    options={[...options, [TYPED_PORT, "Another port…"]]}
                    value={choice}
                    onValue={setPicked}
                />
                <Input
                    label="Baud rate"
                    name="baud"
                    initial={printer?.baud ?? 115200}
                    help="Often 115200 or 250000. auto detects it."
                    required
                />
            </div>
            {choice === TYPED_PORT && (
                <Input
                    label="Path or tcp://host:port"
                    name="typedPort"
                    initial={printer?.port}
                    required
                />
            )}
        </>
    );
}

export function readPort(values: Values): object {
    return { port: values.text("port") || values.text("typedPort"), baud: values.text("baud") };
}

export function MachineFields({ printer }: { printer?: Printer }): JSX.Element {
    const [x, y, z] = printer?.bed ?? [220, 220, 250];
    return (
        <>
            <div class="fields fields-narrow">
                <Input label="Bed X" unit="mm" name="x" type="number" initial={x} required />
                <Input label="Bed Y" unit="mm" name="y" type="number" initial={y} required />
                <Input label="Height" unit="mm" name="z" type="number" initial={z} required />
            </div>
            <div class="fields">
                <Input
                    label="Nozzle size"
                    unit="mm"
                    name="nozzle"
                    type="number"
                    initial={printer?.nozzle}
                    placeholder="Not checked"
                />
                <Input
                    label="Nozzle limit"
                    unit="°C"
                    name="maxNozzleTemp"
                    type="number"
                    initial={printer?.maxNozzleTemp ?? 275}
                    required
                />
                <Input
                    label="Bed limit"
                    unit="°C"
                    name="maxBedTemp"
                    type="number"
                    initial={printer?.maxBedTemp ?? 120}
                    required
                />
            </div>
        </>
    );
}

export function readMachine(values: Values): object {
    return {
        bed: ["x", "y", "z"].map((axis) => values.number(axis)),
        nozzle: values.optional("nozzle"),
        maxNozzleTemp: values.number("maxNozzleTemp"),
        maxBedTemp: values.number("maxBedTemp"),
    };
}
