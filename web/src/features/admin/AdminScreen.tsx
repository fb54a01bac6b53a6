import type { JSX } from "preact";

import { Screen, Tabs } from "../../ui/basics";
import { linkTo } from "../../ui/route";
import { ApiKeys } from "./ApiKeys";
import { AuditLog } from "./AuditLog";
import { Integrations } from "./Integrations";
import { MacrosAndPresets } from "./MacrosAndPresets";
import { Printers } from "./Printers";
import { Users } from "./Users";

const TABS = [
    { name: "printers", title: "Printers", Content: Printers },
    { name: "users", title: "Users", Content: Users },
    { name: "keys", title: "API keys", Content: ApiKeys },
    { name: "shortcuts", title: "Macros and preheat presets", Content: MacrosAndPresets },
    { name: "integrations", title: "Integrations", Content: Integrations },
    { name: "audit", title: "Audit log", Content: AuditLog },
] as const;

export function AdminScreen({ path: [name, id] }: { path: string[] }): JSX.Element {
    const tab = TABS.find((each) => each.name === name) ?? TABS[0];
    const links = Object.fromEntries(TABS.map((each) => [linkTo("admin", each.name), each.title]));
    return (
        <Screen title="Administration" about="Printers, users, API keys and integrations.">
            <Tabs label="Administration" links={links} current={linkTo("admin", tab.name)} />
            <tab.Content id={Number(id)} />
        </Screen>
    );
}
