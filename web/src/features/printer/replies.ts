import { call } from "../../api/socket";

const POLL_MS = 200;

/**
 * The API answers once a command is queued. This gives what the firmware goes on to say: all lines
 * since the call, again and again for `seconds`.
 */
export async function* repliesTo(
    id: number,
    send: () => Promise<unknown>,
    seconds: number,
): AsyncGenerator<string[]> {
    const before = await call("printers.terminal", { id });
    await send();
    for (let waited = 0; waited < seconds * 1000; waited += POLL_MS) {
        await new Promise((resolve) => setTimeout(resolve, POLL_MS));
        const lines = await call("printers.terminal", {
            id,
            after: before.at(-1)?.id,
        });
        yield lines.map(({ text }) => text);
    }
}

export function saysUnknown(lines: string[], code: string): boolean {
    return lines.some((line) => line.includes("Unknown command") && line.includes(code));
}
