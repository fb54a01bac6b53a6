import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { useTemperatures } from "../../api/fleet";
import type { Params } from "../../api/operations";
import { call } from "../../api/socket";
import type { Link, Printer } from "../../api/types";
import { Card } from "../../ui/basics";
import { Button } from "../../ui/Button";
import { Segments } from "../../ui/fields";
import type { IconName } from "../../ui/Icon";

const STEPS_MM = [0.1, 1, 10, 50];
/** Stock Marlin moves no filament below this, in °C. */
const COLDEST_EXTRUSION = 170;

function describePosition(link: Link | undefined): string {
    const position = link?.commandedPosition;
    return position
        ? position.map((value, axis) => `${"XYZ".charAt(axis)} ${value.toFixed(1)}`).join("  ")
        : "";
}

export function JogControl({
    printer,
    link,
}: {
    printer: Printer;
    link: Link | undefined;
}): JSX.Element {
    const { id } = printer;
    const [step, setStep] = useState(10);
    const cold = (useTemperatures(printer).tool0?.actual ?? 0) < COLDEST_EXTRUSION;
    const printing = printer.state === "printing" || printer.card !== null;
    const jog = (icon: IconName, axis: string, sign: 1 | -1): JSX.Element => (
        <Button
            icon={icon}
            label={`Move ${axis.toUpperCase()} ${sign > 0 ? "+" : "−"}${step} mm`}
            onPress={() => call("printers.jog", { id, [axis]: sign * step })}
        />
    );
    const home = (label: string, axes: Params<"printers.home">["axes"]): JSX.Element => (
        <Button
            kind="quiet"
            icon="home"
            label={label}
            onPress={() => call("printers.home", { id, axes })}
        />
    );
    const extrude = (icon: IconName, label: string, length: number): JSX.Element => (
        <Button
            icon={icon}
            label={`${label} ${step} mm`}
            disabled={cold}
            onPress={() => call("printers.extrude", { id, length })}
        />
    );
    return (
        <Card
            title="Move"
            actions={<span class="muted small figures">{describePosition(link)}</span>}
        >
            <fieldset class="stack" disabled={printing}>
                <div class="pads">
                    <div class="pad pad-plane">
                        <span class="pad-title">X and Y</span>
                        {jog("up", "y", 1)}
                        {jog("left", "x", -1)}
                        {home("Home X and Y", ["x", "y"])}
                        {jog("right", "x", 1)}
                        {jog("down", "y", -1)}
                    </div>
                    <div class="pad">
                        <span class="pad-title">Z</span>
                        {jog("up", "z", 1)}
                        {home("Home Z", ["z"])}
                        {jog("down", "z", -1)}
                    </div>
                    <div class="pad">
                        <span class="pad-title">Filament</span>
                        {extrude("up", "Retract", -step)}
                        <span />
                        {extrude("down", "Extrude", step)}
                    </div>
                </div>
                <Segments
                    label="Step"
                    options={STEPS_MM.map((length) => [length, `${length} mm`])}
                    value={step}
                    onValue={setStep}
                />
            </fieldset>
            {printing && (
                <p class="muted small">
                    {printer.card
                        ? "The head cannot be moved during an SD card print."
                        : "Pause the job to move the head."}
                </p>
            )}
            {!printing && cold && (
                <p class="muted small">
                    Filament moves once the nozzle is at {COLDEST_EXTRUSION} °C.
                </p>
            )}
        </Card>
    );
}
