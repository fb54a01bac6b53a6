import type { JSX } from "preact";

import type { Head } from "../../api/types";
import { Check, Input, Select, type Option } from "../../ui/fields";
import type { Values } from "../../ui/Form";

const AXES: Option[] = [
    ["", "None"],
    ...["A", "B", "C", "U", "V", "W"].map((axis): Option => [axis, axis]),
];

/** What a printer has for layers that are not level. */
export function HeadFields({ head }: { head: Head }): JSX.Element {
    return (
        <>
            <div class="fields">
                <Select
                    label="Rotation axis"
                    name="rotationAxis"
                    initial={head.rotationAxis ?? ""}
                    options={AXES}
                />
                <Select
                    label="Tilt axis"
                    name="tiltAxis"
                    initial={head.tiltAxis ?? ""}
                    options={AXES}
                />
                <Input
                    label="Fixed tilt of the nozzle"
                    unit="°"
                    name="nozzleTilt"
                    type="number"
                    initial={head.nozzleTilt || null}
                    help="Without one, 45° if it only rotates or has a belt, and else upright."
                />
                <Input
                    label="Rotation offset"
                    unit="°"
                    name="rotationOffset"
                    type="number"
                    initial={head.rotationOffset}
                    help="At −90°, a rotation of 0 leans the nozzle to the front."
                    required
                />
            </div>
            <div>
                <Check label="It rotates without end" name="endless" initial={head.endless} />
                <Check label="It prints on a belt" name="belt" initial={head.belt} />
            </div>
        </>
    );
}

export function readHead(values: Values): object {
    return {
        head: {
            rotationAxis: values.optional("rotationAxis"),
            tiltAxis: values.optional("tiltAxis"),
            nozzleTilt: values.optional("nozzleTilt"),
            rotationOffset: values.number("rotationOffset"),
            endless: values.flag("endless"),
            belt: values.flag("belt"),
        },
    };
}
