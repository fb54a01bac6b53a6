import assert from "node:assert/strict";

import {
    answer,
    button,
    field,
    fill,
    inspect,
    onBothDevices,
    PASSWORD,
    region,
} from "../../support/browser.js";
import { OctoClient } from "../../support/octoprint.js";
import { serveHttp } from "../../support/peers.js";
import { freePort, until } from "../../support/processes.js";

function openTab(page, name) {
    return page
        .getByRole("navigation", { name: "Administration" })
        .getByRole("link", { name })
        .click();
}

onBothDevices(
    "a printer's settings, scripts and camera are set, and it is removed",
    async ({ daemon, page, open }) => {
        await open("admin");
        await page.getByText("There is none yet").waitFor();
        await inspect(page, "admin-printers-empty");
        const printer = await daemon.addPrinter("virtual", { name: "Workshop", sending: "strict" });
        await page.getByText("Idle").waitFor();
        await inspect(page, "admin-printers");
        await page.getByRole("link", { name: "Workshop" }).click();
        const save = async (title, values, isSaved, path = printer) => {
            await fill(region(page, title), values);
            await button(region(page, title), "Save").click();
            await until(title, async () => isSaved(await daemon.get(path)));
        };
        await save("Scripts", { Eject: "M104 S400" }, () => true);
        await page.getByRole("alert").getByText("In the eject script").waitFor();
        await save("Scripts", { Eject: "G1 Y200" }, ({ scripts }) => scripts.eject === "G1 Y200");
        await save(
            "In the farm",
            { Tags: "Enclosed, big" },
            ({ tags }) => tags.join() === "big,enclosed",
        );
        await save("Machine", { "Nozzle size (mm)": 0.6 }, ({ nozzle }) => nozzle === 0.6);
        await save(
            "Connection",
            { "Post-processing of every job": "weld" },
            ({ postProcess, sending }) => postProcess === "weld" && sending === "strict",
        );
        await save(
            "Safety timeouts",
            { "Cool the nozzle after a pause of (s)": 90 },
            ({ pauseCoolAfter }) => pauseCoolAfter === 90,
        );
        const url = `http://127.0.0.1:${await freePort()}/`;
        await save(
            "Camera",
            { "URL of its MJPEG stream or snapshot": url },
            (camera) => camera.url === url,
            `${printer}/camera`,
        );
        assert.equal(await field(page, "Address").inputValue(), `${daemon.url}/printers/1/`);
        await inspect(page, "admin-printer");
        await page.getByRole("link", { name: "Open its controls" }).click();
        await page.getByText("The camera gives no picture").waitFor();
        await page.goBack();
        await button(page, "Remove").click();
        await button(page, "Remove it").click();
        await page.getByText("There is none yet").waitFor();
    },
);

onBothDevices(
    "users, keys and a program's request are managed, and audited",
    async ({ daemon, page, open }) => {
        await open("admin/users");
        await button(page, "Add user").click();
        await fill(page, { Name: "Bob", Password: PASSWORD });
        await answer(page, "Add");
        await button(page, "Change Bob").click();
        await field(page, "Role").selectOption("viewer");
        await answer(page, "Save");
        await page.getByRole("listitem", { name: "Bob" }).getByText("Viewer").waitFor();
        await inspect(page, "admin-users");
        await button(page, "Remove Ada").click();
        await button(page, "Remove").click();
        await page.getByRole("alert").getByText(/admin/).waitFor();
        await answer(page, "Go back");

        await openTab(page, "API keys");
        await button(page, "Create an API key").click();
        await fill(page, { Name: "Laptop" });
        await answer(page, "Create");
        const client = new OctoClient(daemon, "", await field(page, "Key").inputValue());
        await answer(page, "I have copied it");
        await client.get("api/version");
        const poll = `plugin/appkeys/request/${(await client.command("plugin/appkeys/request", { app: "Cura" }, 201)).body.app_token}`;
        const granted = until(
            "the grant",
            async () => (await client.request("GET", poll)).body.api_key,
        );
        await button(page, "Allow").waitFor();
        await inspect(page, "admin-keys");
        await button(page, "Allow").click();
        await granted;
        await button(page, "Revoke Laptop").click();
        await answer(page, "Revoke");
        await client.expect(403, "GET", "api/version");
        await page.getByRole("listitem", { name: "Cura" }).waitFor();

        await openTab(page, "Audit log");
        await page.getByText("Ada keys.delete").waitFor();
        await inspect(page, "admin-audit");
        await button(page, "Account").click();
        await button(page, "Change password").click();
        await fill(page, { "Current password": PASSWORD, "New password": "battery staple" });
        await answer(page, "Change it");
        await daemon.post("/session", { name: "Ada", password: "battery staple" });
        await openTab(page, "Users");
        await page.getByRole("listitem", { name: "Bob" }).waitFor();
    },
);

onBothDevices(
    "macros, presets, webhooks and a broker are set up",
    async ({ t, daemon, page, open }) => {
        await open("admin/shortcuts");
        await button(page, "Remove PETG").click();
        await answer(page, "Remove");
        await button(page, "Add a macro").click();
        await fill(page, { Name: "Park", "G-code": "G28 X\nplease park" });
        await button(page, "Save").click();
        await page.getByRole("alert").getByText('In the macro "Park": Command 2').waitFor();
        await fill(page, { "G-code": "G28 X\nG1 Y200" });
        await answer(page, "Save");
        await page.getByText("G28 X, G1 Y200").waitFor();
        assert.deepEqual(
            (await daemon.get("/presets")).map(({ name }) => name),
            ["PLA", "ABS"],
        );
        await inspect(page, "admin-shortcuts");

        await openTab(page, "Integrations");
        await field(page, "Broker").waitFor();
        await inspect(page, "admin-integrations-empty");
        await button(page, "Add a webhook").click();
        await fill(page, {
            URL: await serveHttp(t, (_, response) => response.end()),
            "Signing secret": "s3cret",
        });
        await inspect(page, "admin-webhook");
        await answer(page, "Save");
        await button(page, "Test").click();
        await page.getByText("The test was delivered").waitFor();
        await page.getByRole("button", { name: /^Change http/ }).click();
        await field(page, "Started").check();
        await answer(page, "Save");
        const [{ hasSecret, events }] = await daemon.get("/webhooks");
        assert.deepEqual(
            [hasSecret, events],
            [true, ["alarm", "done", "failed", "paused", "started"]],
        );
        await fill(page, { Broker: `mqtt://127.0.0.1:${await freePort()}` });
        await button(region(page, "MQTT"), "Save").click();
        await region(page, "MQTT").getByText("refused").waitFor();
        await inspect(page, "admin-integrations");
    },
);
