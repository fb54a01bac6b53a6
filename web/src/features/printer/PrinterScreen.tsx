import type { JSX } from "preact";

import { isOnline, usePrinter, useRunningJob } from "../../api/fleet";
import { useQuery } from "../../api/query";
import { useMay } from "../../api/session";
import { call } from "../../api/socket";
import type { Printer } from "../../api/types";
import { Badge, Card, Empty, Screen } from "../../ui/basics";
import { DialogButton, FormDialog } from "../../ui/dialogs";
import { Check, Input } from "../../ui/fields";
import type { Values } from "../../ui/Form";
import { joinFacts } from "../../ui/format";
import { linkTo } from "../../ui/route";
import { CurrentJob } from "../jobs/CurrentJob";
import { BedMesh } from "./BedMesh";
import { Camera } from "./Camera";
import { Connection } from "./Connection";
import { JogControl } from "./JogControl";
import { Macros } from "./Macros";
import { Notices } from "./Notices";
import { SdPrintProgress } from "./SdPrintProgress";
import { describeSetup, shownState } from "./status";
import { TemperatureControl } from "./TemperatureControl";
import { Terminal } from "./Terminal";
import { Tuning } from "./Tuning";

function MaterialAndService({
    printer: { id, name, material, inService },
}: {
    printer: Printer;
}): JSX.Element {
    const submit = (values: Values): Promise<unknown> =>
        call("printers.tend", {
            id,
            material: values.optional("material"),
            inService: values.flag("inService"),
        });
    return (
        <FormDialog title={name} submit="Save" onSubmit={submit}>
            <Input
                label="Material loaded"
                name="material"
                initial={material}
                placeholder="Not checked"
                help="A job for another material waits."
            />
            <Check
                label="In service: it takes jobs from the queue"
                name="inService"
                initial={inService}
            />
        </FormDialog>
    );
}

function PrinterDetails({ printer }: { printer: Printer }): JSX.Element {
    const job = useRunningJob(printer.job);
    const link = useQuery("printers.link", { id: printer.id }, { everyMs: 1000 }).data;
    const mayOperate = useMay("operator");
    const controls = mayOperate && isOnline(printer);
    const about = (
        <>
            <Badge state={shownState(printer, job)} />
            {joinFacts(!printer.inService && "Out of service", describeSetup(printer))}
        </>
    );
    const actions = (
        <>
            {mayOperate && (
                <DialogButton dialog={<MaterialAndService printer={printer} />}>
                    Material and service
                </DialogButton>
            )}
            {useMay("admin") && (
                <a class="button" href={linkTo("admin", "printers", printer.id)}>
                    Settings
                </a>
            )}
        </>
    );
    return (
        <Screen title={printer.name} about={about} actions={actions}>
            <Notices printer={printer} />
            <div class="columns">
                <div class="stack">
                    {printer.card && (
                        <Card title="SD card print">
                            <SdPrintProgress card={printer.card} />
                        </Card>
                    )}
                    {job && <CurrentJob job={job} />}
                    <TemperatureControl printer={printer} />
                    {controls && (
                        <div class="pair">
                            <JogControl printer={printer} link={link} />
                            {link && <Tuning printer={printer} link={link} />}
                        </div>
                    )}
                    {controls && <Macros printer={printer} />}
                </div>
                <div class="stack">
                    {printer.camera && <Camera printer={printer} />}
                    <Terminal printer={printer} />
                    {controls && <BedMesh printer={printer} />}
                    <Connection printer={printer} link={link} />
                </div>
            </div>
        </Screen>
    );
}

export function PrinterScreen({ path: [id] }: { path: string[] }): JSX.Element {
    const printer = usePrinter(Number(id));
    return printer ? (
        <PrinterDetails printer={printer} />
    ) : (
        <Screen title="Printer">
            <Empty icon="printer" title="There is no such printer">
                It may have been removed.
            </Empty>
        </Screen>
    );
}
