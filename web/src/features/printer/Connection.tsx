import type { JSX } from "preact";

import { isOnline } from "../../api/fleet";
import { useMay } from "../../api/session";
import { call } from "../../api/socket";
import type { Link, Printer } from "../../api/types";
import { Card, Facts } from "../../ui/basics";
import { Button } from "../../ui/Button";

/** More resends than this share of the lines point to the cable. */
const NOISY_SHARE = 0.005;

const DIALECTS: Record<NonNullable<Printer["detectedDialect"]>, string> = {
    generic: "Unknown firmware",
    "marlin-1.1.0": "Marlin 1.1.0",
    "creality-1.1.6": "Creality's Marlin 1.1.6",
    "marlin-1.1.9": "Marlin 1.1.9",
    "marlin-2.0": "Marlin 2.0",
    "marlin-2.1": "Marlin 2.1",
    "prusa-firmware": "Prusa-Firmware (MK3S)",
    buddy: "Buddy (MINI, MK4)",
};

function describeLink(link: Link): Record<string, string | false> {
    return {
        "Round trip": link.roundTripMs !== null && `${link.roundTripMs.toFixed(1)} ms`,
        "Lines per second": link.linesPerSecond.toFixed(0),
        "Lines sent": link.lines.toLocaleString(),
        Resends: link.resends.toLocaleString(),
        "Planner underruns": link.plannerRanDry.toLocaleString(),
        Sending: link.sendsAhead ? "Send ahead" : "Line by line",
    };
}

export function Connection({
    printer,
    link,
}: {
    printer: Printer;
    link: Link | undefined;
}): JSX.Element {
    const { id, state } = printer;
    const down = state === "offline" || state === "error";
    const toggle = useMay("operator") && state !== "printing" && state !== "paused" && (
        <Button
            kind={down ? "primary" : undefined}
            onPress={() => call(down ? "printers.connect" : "printers.disconnect", { id })}
        >
            {down ? "Connect" : "Disconnect"}
        </Button>
    );
    return (
        <Card title="Connection" actions={toggle}>
            <Facts
                of={{
                    Port: `${printer.port} at ${printer.baud} baud`,
                    Firmware: printer.firmware,
                    Dialect: printer.detectedDialect && DIALECTS[printer.detectedDialect],
                }}
            />
            {link && isOnline(printer) && <Facts of={describeLink(link)} />}
            {link && link.resends > Math.max(2, link.lines * NOISY_SHARE) && (
                <p class="note note-attention">
                    Many lines arrive damaged. Try a shorter, shielded cable, away from the motors'
                    wires.
                </p>
            )}
        </Card>
    );
}
