// Behind nginx, with the configuration that is shipped.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { answer, button, DESK, drop, fill, openPage, PASSWORD } from "../../support/browser.js";
import { Daemon } from "../../support/daemon.js";
import { sampleGcode } from "../../support/gcode.js";
import { freePort, ROOT, until } from "../../support/processes.js";

async function startTrusting(t, proxies) {
    const daemon = new Daemon(t);
    daemon.key = await daemon.addKey("admin");
    daemon.write("server.conf", `[proxy]\ntrusted = ${proxies}`);
    await daemon.serve("--config", "server.conf");
    return daemon;
}

/** Returns the URL under which it serves the daemon. */
async function startNginx(daemon) {
    const port = await freePort();
    const keys =
        "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key.pem -out certificate.pem";
    await daemon.run(keys.split(" "), "openssl");
    const site = readFileSync(join(ROOT, "deploy/nginx.conf"), "utf8")
        .replace("listen 443", `listen 127.0.0.1:${port}`)
        .replaceAll("/etc/spinneret/", "")
        .replace("http://127.0.0.1:5000", daemon.url);
    const folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
        (name) => `${name}_temp_path temp;`,
    );
    daemon.write(
        "nginx.conf",
        `daemon off; master_process off; pid nginx.pid; events {} http { access_log off; ${folders.join(" ")}\n${site} }`,
    );
    const nginx = daemon.start(["-p", daemon.folder, "-c", "nginx.conf", "-e", "stderr"], "nginx");
    await until("nginx", () => {
        assert.equal(nginx.child.exitCode, null, nginx.stderr);
        return fetch(`http://127.0.0.1:${port}`).catch(() => null);
    });
    return `https://127.0.0.1:${port}/spinneret`;
}

test("the page and OctoPrint's API work over TLS, below a prefix", async (t) => {
    const daemon = await startTrusting(t, "127.0.0.1");
    const url = await startNginx(daemon);
    await daemon.addPrinter("virtual?speed=1000");
    await daemon.post("/users", { name: "Ada", role: "admin", password: PASSWORD });
    const page = await openPage(t, { ...DESK, ignoreHTTPSErrors: true });
    await page.goto(`${url}/#/queue`);
    await fill(page, { Name: "Ada", Password: PASSWORD });
    await button(page, "Sign in").click();
    await page.getByText("Nothing is waiting").waitFor();
    await drop(page, { "large.gcode": sampleGcode(9) + "; padding\n".repeat(200000) });
    await button(page, "Remove large.gcode").waitFor();
    await answer(page, "Add to queue");
    await daemon.awaitState("/jobs/1", "done");
    const [{ secure, path }] = await page.context().cookies();
    assert.deepEqual([secure, path], [true, "/spinneret/"]);

    const upload = await page.request.post(`${url}/api/files/local`, {
        headers: { "X-Api-Key": daemon.key, "X-Forwarded-For": "127.0.0.9" },
        multipart: {
            file: { name: "a.gcode", mimeType: "text/plain", buffer: Buffer.from(sampleGcode(3)) },
        },
    });
    assert.equal(upload.headers().location, `${url}/api/files/local/a.gcode`);
    await page.goto(`${url}/printers/1/`);
    assert.equal(page.url(), `${url}/#/printers/1`);
    await page.finish();
});

test("forwarded headers count only from the proxies that are named", async (t) => {
    for (const [proxies, address, link] of [
        ["127.0.0.2", "127.0.0.1", /^http:\/\/127.0.0.1:\d+\/api/],
        ["127.0.0.1 127.0.0.2", "127.0.0.8", /^https:\/\/farm\/a%22b\/api/],
    ]) {
        const daemon = await startTrusting(t, proxies);
        await daemon.addPrinter("virtual");
        const body = new FormData();
        body.append("file", new Blob([sampleGcode(3)]), "a.gcode");
        const headers = {
            "X-Api-Key": daemon.key,
            "X-Forwarded-For": "127.0.0.9, 127.0.0.8, 127.0.0.2",
            "X-Forwarded-Host": "farm",
            "X-Forwarded-Proto": "https",
            "X-Forwarded-Prefix": '//a"b/',
        };
        const response = await fetch(`${daemon.url}/api/files/local`, {
            method: "POST",
            headers,
            body,
        });
        assert.match(response.headers.get("location"), link);
        assert.equal((await daemon.get("/audit"))[0].address, address);
    }
});
