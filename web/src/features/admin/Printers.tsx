import type { JSX } from "preact";

import { usePrinter, usePrinters } from "../../api/fleet";
import { Badge, Card } from "../../ui/basics";
import { DialogButton } from "../../ui/dialogs";
import { joinFacts } from "../../ui/format";
import { linkTo } from "../../ui/route";
import { AddPrinter } from "../printer-settings/AddPrinter";
import { PrinterSettings } from "../printer-settings/PrinterSettings";
import { describeSetup } from "../printer/status";

export function Printers({ id }: { id: number }): JSX.Element {
    const printers = usePrinters();
    const chosen = usePrinter(id);
    if (chosen) {
        return <PrinterSettings printer={chosen} />;
    }
    return (
        <Card
            title="Printers"
            actions={
                <DialogButton kind="primary" dialog={<AddPrinter />}>
                    Add printer
                </DialogButton>
            }
        >
            {printers.length === 0 && (
                <p class="muted">There is none yet. Plug one in, and add it here.</p>
            )}
            <ul class="rows">
                {printers.map((printer) => (
                    <li key={printer.id} class="entry">
                        <div class="grow">
                            <a class="name" href={linkTo("admin", "printers", printer.id)}>
                                {printer.name}
                            </a>
                            <p class="muted small">
                                {joinFacts(
                                    printer.port,
                                    `${printer.bed.join(" × ")} mm`,
                                    describeSetup(printer),
                                    !printer.inService && "out of service",
                                )}
                            </p>
                        </div>
                        <Badge state={printer.state} />
                    </li>
                ))}
            </ul>
        </Card>
    );
}
