import assert from "node:assert/strict";

import { form } from "./daemon.js";

/** Calls OctoPrint's API of a daemon, at the top or below a printer's path. */
export class OctoClient {
    constructor(daemon, base = "", key = daemon.key) {
        this.base = daemon.url + base;
        this.key = key;
    }

    async request(method, path, body, headers = {}) {
        const isJson = body !== undefined && !(body instanceof FormData);
        const response = await fetch(`${this.base}/${path}`, {
            method,
            redirect: "manual",
            headers: { Connection: "close", "X-Api-Key": this.key, ...headers },
            body: isJson ? JSON.stringify(body) : body,
        });
        const text = await response.text();
        const parsed = response.headers.get("content-type") === "application/json";
        return {
            status: response.status,
            headers: response.headers,
            body: parsed ? JSON.parse(text) : text,
        };
    }

    async expect(status, ...request) {
        const answer = await this.request(...request);
        assert.equal(answer.status, status, `${request[1]}: ${JSON.stringify(answer.body)}`);
        if (status >= 400) {
            assert.equal(typeof answer.body.error, "string");
        }
        return answer;
    }

    async get(path) {
        return (await this.expect(200, "GET", path)).body;
    }

    command(path, body, status = 204) {
        return this.expect(status, "POST", path, body);
    }

    upload(parts, status = 201) {
        return this.expect(status, "POST", "api/files/local", form(parts));
    }
}
