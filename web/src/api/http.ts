// HTTP carries files and signing in. All else goes through socket.ts.
import type { HttpResult, Verb } from "./operations";
import type { Schemas } from "./types";

/** Relative, so that the page also works below a path prefix. */
export const API = "api/v1";

export const UNREACHABLE = "Spinneret cannot be reached. Check the network, then try again.";

export type OnProgress = (fraction: number) => void;

async function reasonOf(request: XMLHttpRequest): Promise<string> {
    if (request.status === 0) {
        return UNREACHABLE;
    }
    if (request.getResponseHeader("Content-Type") !== "application/problem+json") {
        return `The server answered ${request.status} ${request.statusText}.`;
    }
    return (JSON.parse(await (request.response as Blob).text()) as Schemas["Problem"]).detail;
}

/** Uses XMLHttpRequest because fetch cannot report an upload's progress. */
export async function fetchBlob(
    method: string,
    path: string,
    body?: object,
    onProgress?: OnProgress,
): Promise<Blob> {
    const request = new XMLHttpRequest();
    request.open(method, API + path);
    request.responseType = "blob";
    request.upload.onprogress = (event) => onProgress?.(event.loaded / event.total);
    await new Promise((resolve) => {
        request.onloadend = resolve;
        if (body === undefined || body instanceof FormData) {
            request.send(body);
        } else {
            request.setRequestHeader("Content-Type", "application/json");
            request.send(JSON.stringify(body));
        }
    });
    if (request.status === 0 || request.status >= 400) {
        throw new Error(await reasonOf(request));
    }
    return request.response as Blob;
}

export async function fetchJson<V extends Verb, Path extends string>(
    method: V,
    path: Path,
    body?: object,
    onProgress?: OnProgress,
): Promise<HttpResult<V, Path>> {
    const answer = await fetchBlob(method, path, body, onProgress);
    return JSON.parse(await answer.text()) as HttpResult<V, Path>;
}

export type Parts = Record<string, File | File[] | string | number | boolean | null | undefined>;

export function toForm(parts: Parts): FormData {
    const form = new FormData();
    for (const [name, value] of Object.entries(parts)) {
        for (const part of [value ?? []].flat()) {
            form.append(name, part instanceof File ? part : String(part));
        }
    }
    return form;
}

export function saveAs(name: string, content: Blob | string): void {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
    link.download = name;
    link.click();
    URL.revokeObjectURL(link.href);
}

export function messageOf(failure: unknown): string {
    return failure instanceof Error ? failure.message : String(failure);
}
