import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

import { useLive } from "../../api/fleet";
import { API, messageOf } from "../../api/http";
import { call } from "../../api/socket";
import type { Printer } from "../../api/types";
import { Card } from "../../ui/basics";

const CHECK_MS = 5000;

/** A stream that ends leaves its last image standing, with no event. So the server is asked. */
function useCameraFault(id: number): string | null | undefined {
    const [fault, setFault] = useState<string | null>();
    useEffect(() => {
        const check = (): void => {
            // Past the end of the image, so that the answer holds none of it.
            call("cameras.snapshot", { id, offset: 2 ** 31 }).then(
                () => setFault(null),
                (failure: unknown) => setFault(messageOf(failure)),
            );
        };
        check();
        const timer = setInterval(check, CHECK_MS);
        return () => clearInterval(timer);
    }, [id]);
    return fault;
}

function Stream({ printer }: { printer: Printer }): JSX.Element {
    const image = useRef<HTMLImageElement>(null);
    const [started] = useState(Date.now);
    useEffect(() => {
        const element = image.current;
        // A browser goes on loading a image that has left the page.
        return () => element?.removeAttribute("src");
    }, []);
    return (
        <img
            ref={image}
            class={printer.camera?.upsideDown ? "upside-down" : undefined}
            src={`${API}/printers/${printer.id}/stream?from=${started}`}
            alt={`${printer.name}, live`}
        />
    );
}

export function Camera({ printer }: { printer: Printer }): JSX.Element {
    const fault = useCameraFault(printer.id);
    const live = useLive();
    return (
        <Card title="Camera">
            <div class="camera">
                {fault === null && live ? (
                    <Stream printer={printer} />
                ) : (
                    <p class="muted">{fault ?? "Waiting for an image…"}</p>
                )}
            </div>
        </Card>
    );
}
