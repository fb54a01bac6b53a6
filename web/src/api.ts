/** Relative, so that the page also works below a path prefix. */
export const API = "api/v1";

const UNREACHABLE = "Spinneret cannot be reached. Check the network, then try again.";

/** A refusal, with a message that is fit to show. */
export class ApiError extends Error {
    constructor(
        message: string,
        readonly status: number,
    ) {
        super(message);
    }
}

function readAnswer(request: XMLHttpRequest): unknown {
    const body = request.response as { detail?: string } | null;
    if (request.status === 0) {
        throw new ApiError(UNREACHABLE, 0);
    }
    if (request.status >= 400) {
        const detail = body?.detail ?? `The server answered ${request.statusText}.`;
        throw new ApiError(detail, request.status);
    }
    return body;
}

/** Uses XMLHttpRequest because fetch cannot report an upload's progress. */
export async function call<T>(
    method: string,
    path: string,
    body?: object,
    onProgress?: (fraction: number) => void,
): Promise<T> {
    const request = new XMLHttpRequest();
    request.open(method, API + path);
    request.responseType = "json";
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
    return readAnswer(request) as T;
}

export function isSignedOut(error: unknown): boolean {
    return error instanceof ApiError && error.status === 401;
}
