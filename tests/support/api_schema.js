// Checks answers against the openapi.json that the program itself generates.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";

import Ajv from "ajv/dist/2020.js";

import { SPINNERET } from "./processes.js";

const EVENT_SCHEMAS = {
    "job.changed": "Job",
    "printer.changed": "Printer",
    "printer.temperatures": "Sample",
};

export function readOpenApi() {
    return JSON.parse(execFileSync(SPINNERET, ["openapi"], { encoding: "utf8" }));
}

export function operationsOf({ paths }) {
    return Object.entries(paths).flatMap(([path, item]) =>
        Object.entries(item)
            .filter(([, operation]) => operation.operationId)
            .map(([method, operation]) => ({ path, method: method.toUpperCase(), ...operation })),
    );
}

/** Later releases may add members, so only the tests forbid those that are not described. */
function close(schema) {
    if (schema?.type && schema.properties) {
        schema.additionalProperties = false;
    }
    if (typeof schema === "object" && schema !== null) {
        Object.values(schema).forEach(close);
    }
    return schema;
}

let loaded;

function load() {
    if (!loaded) {
        const document = close(readOpenApi());
        const ajv = new Ajv({ strict: false, validateSchema: false, inlineRefs: false });
        ajv.addSchema(document, "api");
        loaded = { ajv, operations: operationsOf(document) };
    }
    return loaded;
}

function check(what, pointer, value) {
    const { ajv } = load();
    const escaped = pointer.map((part) => encodeURIComponent(part.replaceAll("/", "~1")));
    const validate = ajv.getSchema(`api#/${escaped.join("/")}`);
    assert.ok(
        validate(value),
        `${what} differs from openapi.json: ${JSON.stringify(validate.errors)}`,
    );
}

function checkSuccess(operation, value) {
    const status = Object.keys(operation.responses).find((key) => key !== "default");
    if (operation.responses[status].content["application/json"]?.schema) {
        const answer = [
            "paths",
            operation.path,
            operation.method.toLowerCase(),
            "responses",
            status,
        ];
        check(operation.operationId, [...answer, "content", "application/json", "schema"], value);
    }
}

/** `target` is below /api/v1. */
export function checkAnswer(method, target, { status, body }) {
    if (status >= 400) {
        check(`The refusal of ${target}`, ["components", "schemas", "Problem"], body);
        return;
    }
    const path = target.split("?")[0].replace(/\/\d+/, "/{id}");
    const operation = load().operations.find(
        (each) => each.method === method && each.path === path,
    );
    assert.ok(operation, `openapi.json lacks ${method} ${path}`);
    checkSuccess(operation, body);
}

export function checkRpcResult(method, result) {
    checkSuccess(
        load().operations.find(({ operationId }) => operationId === method),
        result,
    );
}

export function checkEvent({ method, params }) {
    if (method in EVENT_SCHEMAS) {
        const shape = { ...params };
        if (method === "printer.temperatures") {
            delete shape.printer;
        }
        check(method, ["components", "schemas", EVENT_SCHEMAS[method]], shape);
    }
}
