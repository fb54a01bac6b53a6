// The server's field tables, as its OpenAPI document describes them.
import { useQuery } from "../../api/query";
import type { Schemas } from "../../api/types";

interface Property {
    $ref?: string;
    oneOf?: Property[];
    properties?: Record<string, Property>;
    required?: string[];
    type?: string | string[];
    enum?: (string | null)[];
    maxItems?: number;
    default?: unknown;
    title?: string;
    description?: string;
    "x-form"?: {
        order: number;
        section?: string;
        unit?: string;
        placeholder?: string;
        /** One for each choice, or for each number of a size. */
        titles: string[];
    };
}

export type Field = Property &
    NonNullable<Property["x-form"]> & {
        name: string;
        title: string;
        section: string;
        types: string[];
        isRequired: boolean;
        /** Those of an object. */
        members: Field[];
    };

function listFields(schemas: Record<string, Property>, name: string): Field[] {
    const fields = Object.entries(schemas[name]?.properties ?? {}).flatMap(([key, property]) => {
        const { title = key, type = [], $ref, oneOf, "x-form": form } = property;
        if (!form) {
            return [];
        }
        const target = ($ref ?? oneOf?.[0]?.$ref)?.split("/").at(-1);
        const members = target === undefined ? [] : listFields(schemas, target);
        const types = [type].flat();
        const isRequired = schemas[name]?.required?.includes(key) ?? false;
        return {
            ...property,
            section: "Other",
            ...form,
            name: key,
            title,
            types,
            isRequired,
            members,
        };
    });
    return fields.sort((a, b) => a.order - b.order);
}

/** `fieldsOf` gives none until the document has come. */
export function useSchemas(): { fieldsOf: (name: keyof Schemas) => Field[]; error: string | null } {
    const { data, error } = useQuery("openapi");
    // The document does not describe its own shape.
    const document = data as { components: { schemas: Record<string, Property> } } | undefined;
    return { fieldsOf: (name) => listFields(document?.components.schemas ?? {}, name), error };
}
