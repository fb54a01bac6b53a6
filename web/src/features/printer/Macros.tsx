import type { JSX } from "preact";

import { useQuery } from "../../api/query";
import { useMay } from "../../api/session";
import { call } from "../../api/socket";
import type { Macro, Printer } from "../../api/types";
import { Card } from "../../ui/basics";
import { Button } from "../../ui/Button";
import { linkTo } from "../../ui/route";
import { announce } from "../../ui/toasts";
import { askIfBusy } from "./askIfBusy";

export function Macros({ printer }: { printer: Printer }): JSX.Element {
    const all = useQuery("macros.list").data ?? [];
    const macros = all.filter((macro) => macro.printer === null || macro.printer === printer.id);
    const run =
        ({ name, commands }: Macro) =>
        () =>
            askIfBusy(printer, {
                question: `Run ${name} in the middle of a job?`,
                consequence: `It sends ${commands.join(", ")} ahead of the job's next line.`,
                answer: "Run it",
                onConfirm: async () => {
                    await call("printers.commands", { id: printer.id, commands });
                    announce(`${name} has been sent.`);
                },
            });
    return (
        <Card
            title="Macros"
            actions={useMay("admin") && <a href={linkTo("admin", "shortcuts")}>Edit</a>}
        >
            <div class="row">
                {macros.map((macro, index) => (
                    <Button key={index} onPress={run(macro)}>
                        {macro.name}
                    </Button>
                ))}
                {macros.length === 0 && <p class="muted">There are none for this printer.</p>}
            </div>
        </Card>
    );
}
