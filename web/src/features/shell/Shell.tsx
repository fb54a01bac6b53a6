import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";

import { followFleet, useFleet } from "../../api/fleet";
import { session, useMay } from "../../api/session";
import { useStore } from "../../api/store";
import type { Role } from "../../api/types";
import { Empty, Screen } from "../../ui/basics";
import { closeDialog, DialogButton, DialogHost } from "../../ui/dialogs";
import { formatClock } from "../../ui/format";
import { Icon, type IconName } from "../../ui/Icon";
import { linkTo, useRoute } from "../../ui/route";
import { dismissFailures, Toasts } from "../../ui/toasts";
import { AdminScreen } from "../admin/AdminScreen";
import { CreateScreen } from "../create/CreateScreen";
import { FarmScreen } from "../farm/FarmScreen";
import { HistoryScreen } from "../history/HistoryScreen";
import { JobScreen } from "../jobs/JobScreen";
import { LibraryScreen } from "../library/LibraryScreen";
import { NewJob } from "../new-job/NewJob";
import { PrinterScreen } from "../printer/PrinterScreen";
import { QueueScreen } from "../queue/QueueScreen";
import { Account } from "./Account";
import { Brand } from "./Brand";
import { EmergencyStop } from "./EmergencyStop";
import { FileDropHandler } from "./FileDropHandler";
import { KeyRequests } from "./KeyRequests";

interface Section {
    role: Role;
    /** `path` is what follows the section's own name in the route. */
    Content: (props: { path: string[] }) => JSX.Element | null;
    menu?: [title: string, icon: IconName];
}

const SECTIONS = new Map<string, Section>([
    ["", { role: "viewer", Content: FarmScreen, menu: ["Farm", "farm"] }],
    ["queue", { role: "viewer", Content: QueueScreen, menu: ["Queue", "queue"] }],
    ["library", { role: "viewer", Content: LibraryScreen, menu: ["Library", "folder"] }],
    ["history", { role: "viewer", Content: HistoryScreen, menu: ["History", "history"] }],
    ["create", { role: "operator", Content: CreateScreen, menu: ["Create", "vase"] }],
    ["admin", { role: "admin", Content: AdminScreen, menu: ["Admin", "admin"] }],
    ["printers", { role: "viewer", Content: PrinterScreen }],
    ["jobs", { role: "viewer", Content: JobScreen }],
]);

function MenuLink({
    name,
    section,
    current,
}: {
    name: string;
    section: Section;
    current: string;
}): JSX.Element | null {
    if (!useMay(section.role) || !section.menu) {
        return null;
    }
    const isCurrent = name === (current === "printers" ? "" : current);
    return (
        <a href={linkTo(name)} aria-current={isCurrent ? "page" : undefined}>
            <Icon name={section.menu[1]} />
            {section.menu[0]}
        </a>
    );
}

function CurrentScreen({ route: [name = "", ...path] }: { route: string[] }): JSX.Element {
    const section = SECTIONS.get(name);
    const allowed = useMay(section?.role ?? "viewer");
    if (section && allowed) {
        return <section.Content key={path.join("/")} path={path} />;
    }
    return (
        <Screen title={section ? "Not allowed" : "Not found"}>
            <Empty
                icon="farm"
                title={section ? `This needs the role ${section.role}` : "There is no such page"}
            >
                <a href={linkTo()}>Go to the farm</a>
            </Empty>
        </Screen>
    );
}

export function Shell(): JSX.Element {
    const route = useRoute();
    const loaded = useFleet((fleet) => fleet.loaded);
    const lostAt = useFleet((fleet) => fleet.lostAt);
    const mayOperate = useMay("operator");
    const main = useRef<HTMLElement>(null);
    useEffect(followFleet, [useStore(session)]);
    useLayoutEffect(() => {
        // As after a real change of page, the keyboard and a screen reader start at its top.
        main.current?.focus({ preventScroll: true });
        scrollTo(0, 0);
        return () => {
            closeDialog();
            dismissFailures();
        };
    }, [route.join("/")]);

    return (
        <div class={lostAt === null ? "shell" : "shell stale"}>
            <header class="top">
                <Brand />
                <nav class="menu" aria-label="Main">
                    {[...SECTIONS].map(([name, section]) => (
                        <MenuLink
                            key={name}
                            name={name}
                            section={section}
                            current={route[0] ?? ""}
                        />
                    ))}
                </nav>
                <div class="row top-actions">
                    {mayOperate && (
                        <DialogButton icon="plus" dialog={<NewJob />}>
                            New job
                        </DialogButton>
                    )}
                    {mayOperate && <EmergencyStop />}
                    <DialogButton kind="quiet" icon="person" label="Account" dialog={<Account />} />
                </div>
                {lostAt !== null && (
                    <p class="lost" role="status">
                        Spinneret cannot be reached. All figures are stale, from{" "}
                        {formatClock(lostAt)}. Trying again…
                    </p>
                )}
            </header>
            <main ref={main} class="stack" tabindex={-1}>
                {mayOperate && <KeyRequests />}
                {loaded && <CurrentScreen route={route} />}
            </main>
            {mayOperate && <FileDropHandler />}
            <DialogHost corner={mayOperate && <EmergencyStop />} />
            <Toasts />
        </div>
    );
}
