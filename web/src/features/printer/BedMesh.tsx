import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { call } from "../../api/socket";
import type { Printer } from "../../api/types";
import { Card } from "../../ui/basics";
import { Button } from "../../ui/Button";
import { readMesh, type Mesh } from "./meshReport";
import { repliesTo, saysUnknown } from "./replies";

const TIMEOUT_SECONDS = 10;
/** A flatter bed than this is shown pale, and not as if it were hilly. */
const LEAST_SPREAD_MM = 0.1;

/** Asks the firmware, which moves nothing for it. A text says why there is no mesh. */
async function fetchMesh(id: number): Promise<Mesh | string> {
    const ask = (): Promise<unknown> => call("printers.commands", { id, commands: ["M420 V"] });
    for await (const lines of repliesTo(id, ask, TIMEOUT_SECONDS)) {
        if (saysUnknown(lines, "M420")) {
            return "This firmware has no bed levelling.";
        }
        if (lines.some((line) => /^echo: ?Bed Leveling \w+$/.test(line))) {
            return readMesh(lines) ?? "The firmware has no mesh. Probe one with G29.";
        }
    }
    return "The printer has not answered. It may be heating up.";
}

function Plot({ mesh }: { mesh: Mesh }): JSX.Element {
    const heights = mesh.flat().filter((height) => height !== null);
    const lowest = Math.min(...heights);
    const highest = Math.max(...heights);
    const spread = Math.max(highest - lowest, LEAST_SPREAD_MM);
    const tint = (height: number): string => {
        const share = (2 * height - lowest - highest) / spread;
        return `color-mix(in srgb, var(${share < 0 ? "--bed" : "--tool0"}) ${Math.abs(share) * 45}%, var(--card))`;
    };
    return (
        <>
            <div class="scrolls" tabindex={0} role="group" aria-label="Heights">
                <table class="mesh figures">
                    <caption>Front of the bed</caption>
                    <tbody>
                        {mesh.map((row, y) => (
                            <tr key={y}>
                                {row.map((height, x) => (
                                    <td
                                        key={x}
                                        style={{
                                            background: height === null ? "none" : tint(height),
                                        }}
                                    >
                                        {height?.toFixed(2) ?? "–"}
                                    </td>
                                ))}
                            </tr>
                        ))}
                    </tbody>
                </table>
            </div>
            <p class="muted small">
                From {lowest.toFixed(3)} mm (blue) to {highest.toFixed(3)} mm (amber): a range of{" "}
                {(highest - lowest).toFixed(3)} mm.
            </p>
        </>
    );
}

export function BedMesh({ printer }: { printer: Printer }): JSX.Element {
    const [mesh, setMesh] = useState<Mesh | string>(
        "The heights that the firmware has stored. Reading them moves nothing.",
    );
    const read = <Button onPress={() => fetchMesh(printer.id).then(setMesh)}>Read the mesh</Button>;
    return (
        <Card title="Bed mesh" actions={read}>
            {typeof mesh === "string" ? <p class="muted">{mesh}</p> : <Plot mesh={mesh} />}
        </Card>
    );
}
