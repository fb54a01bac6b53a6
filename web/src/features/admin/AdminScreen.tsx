import type { JSX } from "preact";

import { Screen, Tabs } from "../../ui/basics";
import { linkTo } from "../../ui/route";
import { Audit } from "./Audit";
import { Integrations } from "./Integrations";
import { Keys } from "./Keys";
import { Printers } from "./Printers";
import { Shortcuts } from "./Shortcuts";
import { Users } from "./Users";

const TABS = [
    { name: "printers", title: "Printers", Content: Printers },
    { name: "users", title: "Users", Content: Users },
    { name: "keys", title: "Keys", Content: Keys },
    { name: "shortcuts", title: "Macros and presets", Content: Shortcuts },
    { name: "integrations", title: "Integrations", Content: Integrations },
    { name: "audit", title: "Audit trail", Content: Audit },
] as const;

export function AdminScreen({ path: [name, id] }: { path: string[] }): JSX.Element {
    const tab = TABS.find((each) => each.name === name) ?? TABS[0];
    const links = Object.fromEntries(TABS.map((each) => [linkTo("admin", each.name), each.title]));
    return (
        <Screen title="Administration" about="Printers, people, and the programs that may connect.">
            <Tabs label="Administration" links={links} current={linkTo("admin", tab.name)} />
            <tab.Content id={Number(id)} />
        </Screen>
    );
}
