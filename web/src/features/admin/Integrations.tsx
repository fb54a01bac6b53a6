import type { JSX } from "preact";

import { API } from "../../api/http";
import { useQuery } from "../../api/query";
import { call } from "../../api/socket";
import type { Webhook } from "../../api/types";
import { Badge, Card, ErrorNote } from "../../ui/basics";
import { Button } from "../../ui/Button";
import { DialogButton, FormDialog } from "../../ui/dialogs";
import { Check, Input } from "../../ui/fields";
import { Form, type Values } from "../../ui/Form";
import { capitalize, joinFacts } from "../../ui/format";
import { announce } from "../../ui/toasts";
import { Entry } from "./Entry";

const POLL_MS = 2000;
const EVENTS: Webhook["events"] = [
    "started",
    "paused",
    "resumed",
    "interrupted",
    "done",
    "cancelled",
    "failed",
    "alarm",
];
const USUAL_EVENTS = ["done", "failed", "paused", "alarm"];

/** The server never shows a secret again, so an empty field keeps the one that it has. */
function SecretField({
    label,
    name,
    isSet,
}: {
    label: string;
    name: string;
    isSet: boolean;
}): JSX.Element {
    return (
        <div>
            <Input
                label={label}
                name={name}
                type="password"
                autocomplete="new-password"
                placeholder={isSet ? "Unchanged" : "None"}
            />
            {isSet && <Check label="Remove it" name={`${name}Removed`} />}
        </div>
    );
}

function readSecret(values: Values, name: string): object {
    const typed = values.text(name);
    return typed !== "" || values.flag(`${name}Removed`) ? { [name]: typed || null } : {};
}

function WebhookForm({
    webhook,
    onSaved,
}: {
    webhook?: Webhook;
    onSaved: () => void;
}): JSX.Element {
    const submit = async (values: Values): Promise<void> => {
        const given = {
            url: values.text("url"),
            events: EVENTS.filter((event) => values.flag(event)),
            ...readSecret(values, "secret"),
        };
        await (webhook
            ? call("webhooks.update", { id: webhook.id, ...given })
            : call("webhooks.create", given));
        onSaved();
    };
    return (
        <FormDialog
            title={webhook ? "Change the webhook" : "Add a webhook"}
            submit="Save"
            onSubmit={submit}
        >
            <Input label="URL" name="url" initial={webhook?.url} required />
            <fieldset class="checks">
                <legend>Events</legend>
                {EVENTS.map((event) => (
                    <Check
                        key={event}
                        label={capitalize(event)}
                        name={event}
                        initial={(webhook?.events ?? USUAL_EVENTS).includes(event)}
                    />
                ))}
            </fieldset>
            <SecretField label="Signing secret" name="secret" isSet={webhook?.hasSecret ?? false} />
        </FormDialog>
    );
}

function Webhooks(): JSX.Element {
    const { data: webhooks, error, reload } = useQuery("webhooks.list", {}, { everyMs: POLL_MS });
    const test = (id: number): Promise<void> =>
        call("webhooks.test", { id }).then(() => announce("The test was delivered."));
    return (
        <Card
            title="Webhooks"
            actions={
                <DialogButton dialog={<WebhookForm onSaved={reload} />}>Add a webhook</DialogButton>
            }
        >
            <p class="muted">Each event is posted as JSON, and tried again for a day.</p>
            <ErrorNote message={error} />
            <ul class="rows">
                {webhooks?.map((webhook) => (
                    <Entry
                        key={webhook.id}
                        name={webhook.url}
                        about={joinFacts(
                            webhook.events.join(", "),
                            webhook.pending > 0 && `${webhook.pending} pending`,
                            webhook.error,
                        )}
                        editor={<WebhookForm webhook={webhook} onSaved={reload} />}
                        removal={{
                            verb: "Remove",
                            consequence: "Its pending calls are dropped.",
                            onConfirm: () =>
                                call("webhooks.delete", { id: webhook.id }).then(reload),
                        }}
                    >
                        <Button onPress={() => test(webhook.id)}>Test</Button>
                    </Entry>
                ))}
            </ul>
        </Card>
    );
}

function MqttSettings(): JSX.Element | null {
    const { data: mqtt, reload } = useQuery("mqtt.get", {}, { everyMs: POLL_MS });
    const save = async (values: Values): Promise<void> => {
        await call("mqtt.update", {
            url: values.optional("url"),
            username: values.optional("username"),
            prefix: values.text("prefix"),
            discovery: values.flag("discovery"),
            ...readSecret(values, "password"),
        });
        reload();
        announce("Saved.");
    };
    return mqtt ? (
        <Card
            title="MQTT"
            actions={
                mqtt.url !== null && <Badge state={mqtt.connected ? "connected" : "offline"} />
            }
        >
            {mqtt.error !== null && <p class="note note-attention">{mqtt.error}</p>}
            <Form submit="Save" onSubmit={save}>
                <Input
                    label="Broker"
                    name="url"
                    initial={mqtt.url}
                    placeholder="Off, or such as: mqtt://broker.local"
                />
                <div class="fields">
                    <Input
                        label="User"
                        name="username"
                        initial={mqtt.username}
                        autocomplete="off"
                    />
                    <SecretField label="Password" name="password" isSet={mqtt.hasPassword} />
                </div>
                <Input label="Topic prefix" name="prefix" initial={mqtt.prefix} required />
                <Check label="Home Assistant discovery" name="discovery" initial={mqtt.discovery} />
            </Form>
        </Card>
    ) : null;
}

export function Integrations(): JSX.Element {
    return (
        <div class="columns columns-even">
            <div class="stack">
                <Webhooks />
                <Card title="Prometheus and scripts">
                    <p class="muted">
                        Prometheus reads <a href="metrics">the metrics</a> with a viewer's API key
                        as its bearer token. For scripts,{" "}
                        <a href={`${API}/openapi.json`}>openapi.json</a> describes every route.
                    </p>
                </Card>
            </div>
            <MqttSettings />
        </div>
    );
}
