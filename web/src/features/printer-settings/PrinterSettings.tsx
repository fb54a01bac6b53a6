import type { ComponentChildren, JSX } from "preact";

import { useQuery } from "../../api/query";
import { call } from "../../api/socket";
import { DIALECTS, type CameraSettings, type Printer } from "../../api/types";
import { Card } from "../../ui/basics";
import { Button } from "../../ui/Button";
import { ConfirmButton } from "../../ui/dialogs";
import { Check, Input, Select, TextArea } from "../../ui/fields";
import { Form, type Values } from "../../ui/Form";
import { capitalize } from "../../ui/format";
import { goTo, linkTo } from "../../ui/route";
import { announce } from "../../ui/toasts";
import { PostProcessField } from "../print-options/printOptions";
import { HeadFields, readHead } from "./headFields";
import { MachineFields, PortFields, readMachine, readPort } from "./printerFields";

const TIMEOUTS = {
    resumeWithin: "Go on by itself after an outage of up to",
    pauseCoolAfter: "Cool the nozzle after a pause of",
    bedOffAfter: "Turn the bed off after a pause of",
    idleOffAfter: "Turn an idle printer's heaters off after",
} as const;

const SCRIPTS = {
    connect: "After connecting, unless a part is on the bed.",
    start: "Before a job's first line.",
    pause: "After parking.",
    resume: "After reheating, before the nozzle goes back.",
    cancel: "After the heaters are off and the head is parked.",
    end: "After a job's last line.",
    eject: "After the end. The bed then counts as clear, and the next job starts.",
};

interface Props {
    printer: Printer;
}

interface PartProps extends Props {
    title: string;
    method?: string;
    read: (values: Values) => object;
    children: ComponentChildren;
}

/** Each part is saved by itself, because only some may change while a job runs. */
function Part({
    printer,
    title,
    method = "printers.update",
    read,
    children,
}: PartProps): JSX.Element {
    const save = async (values: Values): Promise<void> => {
        await call(method, { id: printer.id, ...read(values) });
        announce("Saved.");
    };
    return (
        <Card title={title}>
            <Form submit="Save" onSubmit={save}>
                {children}
            </Form>
        </Card>
    );
}

function InTheFarm({ printer }: Props): JSX.Element {
    const read = (values: Values): object => ({
        name: values.text("name"),
        material: values.optional("material"),
        tags: values.optional("tags"),
        inService: values.flag("inService"),
        demandsClearBed: values.flag("demandsClearBed"),
    });
    return (
        <Part printer={printer} title="In the farm" read={read}>
            <div class="fields">
                <Input label="Name" name="name" initial={printer.name} required />
                <Input
                    label="Material loaded"
                    name="material"
                    initial={printer.material}
                    placeholder="Not checked"
                />
                <Input
                    label="Tags"
                    name="tags"
                    initial={printer.tags.join(", ")}
                    placeholder="Such as: enclosed"
                />
            </div>
            <div>
                <Check
                    label="In service: it takes jobs from the queue"
                    name="inService"
                    initial={printer.inService}
                />
                <Check
                    label="A slicer's “print now” waits for a confirmed clear bed"
                    name="demandsClearBed"
                    initial={printer.demandsClearBed}
                />
            </div>
        </Part>
    );
}

function describeDetection({ dialect, detectedDialect }: Printer): string {
    const isKnown = dialect === "auto" && detectedDialect !== null;
    return isKnown ? `Auto: detected ${DIALECTS[detectedDialect]}` : "Auto";
}

function Sending({ printer }: Props): JSX.Element {
    const read = (values: Values): object => ({
        ...readPort(values),
        dialect: values.text("dialect"),
        sending: values.text("sending"),
        arcs: values.text("arcs"),
        postProcess: values.optional("postProcess"),
        showProgress: values.flag("showProgress"),
    });
    return (
        <Part printer={printer} title="Connection" read={read}>
            <PortFields printer={printer} />
            <Select
                label="Firmware dialect"
                name="dialect"
                initial={printer.dialect}
                options={[["auto", describeDetection(printer)], ...Object.entries(DIALECTS)]}
            />
            <div class="fields">
                <Select
                    label="Sending"
                    name="sending"
                    initial={printer.sending}
                    options={[
                        ["auto", "Send ahead on short segments"],
                        ["strict", "Always line by line"],
                    ]}
                />
                <Select
                    label="Takes arcs"
                    name="arcs"
                    initial={printer.arcs}
                    options={[
                        ["auto", "As its firmware says"],
                        ["yes", "Yes"],
                        ["no", "No"],
                    ]}
                />
            </div>
            <PostProcessField label="Post-processing of every job" initial={printer.postProcess} />
            <Check
                label="Show progress on its display"
                name="showProgress"
                initial={printer.showProgress}
            />
        </Part>
    );
}

function Timeouts({ printer }: Props): JSX.Element {
    const names = Object.keys(TIMEOUTS) as (keyof typeof TIMEOUTS)[];
    return (
        <Part
            printer={printer}
            title="Safety timeouts"
            read={(values) => Object.fromEntries(names.map((name) => [name, values.number(name)]))}
        >
            {names.map((name) => (
                <Input
                    key={name}
                    label={TIMEOUTS[name]}
                    unit="s"
                    name={name}
                    type="number"
                    initial={printer[name]}
                    required
                />
            ))}
        </Part>
    );
}

function Scripts({ printer }: Props): JSX.Element {
    const read = (values: Values): object => ({
        scripts: Object.fromEntries(Object.keys(SCRIPTS).map((name) => [name, values.text(name)])),
    });
    return (
        <Part printer={printer} title="Scripts" read={read}>
            {Object.entries(SCRIPTS).map(([name, help]) => (
                <TextArea
                    code
                    key={name}
                    label={capitalize(name)}
                    name={name}
                    help={help}
                    initial={printer.scripts[name]}
                />
            ))}
        </Part>
    );
}

function CameraPart({ printer }: Props): JSX.Element | null {
    const camera = useQuery<CameraSettings>("cameras.get", { id: printer.id }).data;
    const read = (values: Values): object => ({
        url: values.optional("url"),
        timelapse: values.flag("timelapse"),
        upsideDown: values.flag("upsideDown"),
    });
    return camera ? (
        <Part printer={printer} title="Camera" method="cameras.update" read={read}>
            <Input
                label="URL of its MJPEG stream or snapshot"
                name="url"
                initial={camera.url}
                placeholder="No camera"
                help="Spinneret fetches it, and shows it only to those who are signed in."
            />
            <div>
                <Check
                    label="Make a timelapse of each job (needs ffmpeg)"
                    name="timelapse"
                    initial={camera.timelapse}
                />
                <Check
                    label="It is mounted upside down"
                    name="upsideDown"
                    initial={camera.upsideDown}
                />
            </div>
        </Part>
    ) : null;
}

function ForClients({ printer: { id, isDefault } }: Props): JSX.Element {
    const makeDefault = !isDefault && (
        <Button onPress={() => call("printers.makeDefault", { id })}>Make it the default</Button>
    );
    return (
        <Card title="For slicers" actions={makeDefault}>
            <p>
                Choose OctoPrint as the host type, with this address and a{" "}
                <a href={linkTo("admin", "keys")}>key</a>.
                {isDefault &&
                    " As the default printer, it also answers at Spinneret's own address."}
            </p>
            <Input
                label="Address"
                readOnly
                value={new URL(`printers/${id}/`, document.baseURI).href}
            />
        </Card>
    );
}

export function PrinterSettings({ printer }: Props): JSX.Element {
    return (
        <>
            <div class="row">
                <h2 class="grow">{printer.name}</h2>
                <a class="button" href={linkTo("printers", printer.id)}>
                    Open its controls
                </a>
                <ConfirmButton
                    kind="danger-outline"
                    question={`Remove ${printer.name}?`}
                    consequence="Its heaters are turned off, and its settings are forgotten."
                    answer="Remove it"
                    onConfirm={() =>
                        call("printers.delete", { id: printer.id }).then(() => goTo("admin"))
                    }
                >
                    Remove
                </ConfirmButton>
            </div>
            <div class="columns columns-even">
                <div class="stack">
                    <InTheFarm printer={printer} />
                    <Part printer={printer} title="Machine" read={readMachine}>
                        <MachineFields printer={printer} />
                    </Part>
                    <Sending printer={printer} />
                    <CameraPart printer={printer} />
                    <ForClients printer={printer} />
                </div>
                <div class="stack">
                    <Scripts printer={printer} />
                    <Timeouts printer={printer} />
                    <Part printer={printer} title="For non-planar layers" read={readHead}>
                        <HeadFields head={printer.head} />
                    </Part>
                </div>
            </div>
        </>
    );
}
