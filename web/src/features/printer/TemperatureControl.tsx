import type { JSX } from "preact";

import { isOnline } from "../../api/fleet";
import { useQuery } from "../../api/query";
import { useMay } from "../../api/session";
import { call } from "../../api/socket";
import type { Printer } from "../../api/types";
import { Card } from "../../ui/basics";
import { Button } from "../../ui/Button";
import { DialogButton, FormDialog } from "../../ui/dialogs";
import { Input } from "../../ui/fields";
import type { Values } from "../../ui/Form";
import { heaterLabel, heatersOf } from "../../ui/format";
import { askIfBusy } from "./askIfBusy";
import { TemperatureChart } from "./TemperatureChart";
import { TemperatureReadings } from "./TemperatureReadings";

function Targets({ printer }: { printer: Printer }): JSX.Element {
    const heaters = heatersOf(printer.temperatures);
    const submit = (values: Values): Promise<unknown> => {
        const targets = heaters.map((heater) => [heater, values.optional(heater)] as const);
        return call("printers.heat", { id: printer.id, ...Object.fromEntries(targets) });
    };
    return (
        <FormDialog title="Set temperatures" submit="Set" onSubmit={submit}>
            <div class="fields">
                {heaters.map((heater) => (
                    <Input
                        key={heater}
                        label={heaterLabel(heater)}
                        unit="°C"
                        name={heater}
                        type="number"
                        min={0}
                        placeholder="Unchanged"
                    />
                ))}
            </div>
        </FormDialog>
    );
}

function Presets({ printer }: { printer: Printer }): JSX.Element {
    const presets = useQuery("presets.list").data ?? [];
    const heat = (title: string, targets: object) => () =>
        askIfBusy(printer, {
            question: `${title} in the middle of a job?`,
            consequence: "The job continues at the new temperatures, which may ruin the part.",
            answer: "Change them",
            onConfirm: () => call("printers.heat", { id: printer.id, ...targets }),
        });
    const off = Object.fromEntries(heatersOf(printer.temperatures).map((heater) => [heater, 0]));
    return (
        <div class="row">
            {presets.map(({ name, nozzle, bed }, index) => (
                <Button
                    key={index}
                    onPress={heat(`Heat for ${name}`, {
                        tool0: nozzle,
                        bed: printer.maxBedTemp > 0 ? bed : null,
                    })}
                >
                    {name}{" "}
                    <span class="muted small">
                        {nozzle}/{bed}
                    </span>
                </Button>
            ))}
            <Button onPress={heat("Cool down", off)}>Cool down</Button>
            <DialogButton dialog={<Targets printer={printer} />}>Other…</DialogButton>
        </div>
    );
}

export function TemperatureControl({ printer }: { printer: Printer }): JSX.Element {
    const mayOperate = useMay("operator");
    const online = isOnline(printer);
    return (
        <Card title="Temperatures">
            {online ? (
                <TemperatureReadings printer={printer} />
            ) : (
                <p class="muted">The printer reports none now.</p>
            )}
            <TemperatureChart printer={printer} />
            {mayOperate && online && <Presets printer={printer} />}
        </Card>
    );
}
