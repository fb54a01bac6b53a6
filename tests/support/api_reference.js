// Writes docs/api-reference.md from openapi.json: node tests/support/api_reference.js
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

import { operationsOf, readOpenApi } from "./api_schema.js";
import { ROOT } from "./processes.js";

export const REFERENCE = join(ROOT, "docs/api-reference.md");

function describeType(schema) {
    if (schema.$ref) {
        const name = schema.$ref.split("/").at(-1);
        return `[${name}](#${name.toLowerCase()})`;
    }
    if (schema.oneOf) {
        return schema.oneOf.map(describeType).join(" or ");
    }
    if (schema.enum) {
        return schema.enum.map((value) => `\`${value}\``).join(", ");
    }
    if (schema.contentMediaType) {
        return "file";
    }
    const names = {
        array: () => `list of ${describeType(schema.items)}`,
        object: () => (schema.properties ? `{${listFields(schema)}}` : "object"),
    };
    const range = "minimum" in schema ? ` (${schema.minimum} to ${schema.maximum})` : "";
    return (
        [schema.type ?? "anything"]
            .flat()
            .map((type) => names[type]?.() ?? type)
            .join(" or ") + range
    );
}

function listFields({ properties }) {
    return Object.keys(properties)
        .map((name) => `\`${name}\``)
        .join(", ");
}

function describeContent(content) {
    const schema = content["application/json"]?.schema;
    return schema ? describeType(schema) : Object.keys(content).join(", ");
}

function describeOperation({
    method,
    path,
    operationId,
    summary,
    parameters,
    requestBody,
    responses,
    "x-role": role,
}) {
    const query = (parameters ?? []).map(({ name }) => `\`${name}\``).join(", ");
    const takes = requestBody ? describeContent(requestBody.content) : query;
    const gives = describeContent((responses[200] ?? responses[201]).content);
    return `| \`${method} ${path}\`<br>\`${operationId}\` | ${role ?? "anyone"} | ${summary} | ${takes} | ${gives} |`;
}

function describeSchema([name, schema]) {
    const rows = Object.entries(schema.properties ?? {}).map(([field, property]) => {
        const usual =
            "default" in property ? `By default \`${JSON.stringify(property.default)}\`` : "";
        const meaning = [property.description, usual].filter(Boolean).join(". ");
        return `| \`${field}\` | ${describeType(property)} | ${meaning} |`;
    });
    const values = schema.additionalProperties?.$ref;
    const plain = values
        ? `Each member is a ${describeType(schema.additionalProperties)}.`
        : "It has no fields.";
    const table = ["| Field | Type | Meaning |", "|---|---|---|", ...rows].join("\n");
    return `### ${name}\n\n${rows.length > 0 ? table : plain}\n`;
}

export function formatReference(document) {
    return [
        "# API reference\n",
        "This page is generated from `spinneret openapi`. [API](api.md) says how to call these routes.\n",
        "## Routes\n",
        "| Route and RPC method | Role | Does | Takes | Gives |",
        "|---|---|---|---|---|",
        ...operationsOf(document).map(describeOperation),
        "\n## Shapes\n",
        ...Object.entries(document.components.schemas).map(describeSchema),
    ].join("\n");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
    writeFileSync(REFERENCE, formatReference(readOpenApi()));
}
