import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";

import { usePrinters } from "../../api/fleet";
import { useQuery } from "../../api/query";
import type { Port, Printer } from "../../api/types";
import { Input, Select, type Option } from "../../ui/fields";
import type { Values } from "../../ui/Form";
import type { Field } from "./schema";

const TYPED_PORT = "";
/** So that a printer that is plugged in while the form is open turns up in it. */
const RESCAN_MS = 2000;

interface Props {
    port: Field;
    printer?: Printer;
    /** What stands beside the list of ports. */
    children: ComponentChildren;
}

export function PortFields({ port: { title }, printer, children }: Props): JSX.Element {
    const printers = usePrinters();
    const isFree = ({ port }: Port): boolean =>
        port === "virtual" ||
        port === printer?.port ||
        printers.every((other) => other.port !== port);
    const ports = (useQuery("ports.list", {}, { everyMs: RESCAN_MS }).data ?? []).filter(isFree);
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
                    label={title}
                    name="port"
                    options={[...options, [TYPED_PORT, "Another port…"]]}
                    value={choice}
                    onValue={setPicked}
                />
                {children}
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

export function readPort(values: Values): string {
    return values.text("port") || values.text("typedPort");
}
