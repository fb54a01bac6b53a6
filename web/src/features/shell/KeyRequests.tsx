import type { JSX } from "preact";

import { useQuery } from "../../api/query";
import { call } from "../../api/socket";
import { Button } from "../../ui/Button";

/** Programs such as Cura and Home Assistant that are asking for a key. */
export function KeyRequests(): JSX.Element {
    const asking = useQuery("applications.list", {}, { everyMs: 2000 });
    const decide = (id: number, granted: boolean) => () =>
        call("applications.decide", { id, granted }).then(asking.reload);
    return (
        <>
            {asking.data?.map(({ id, application, address }) => (
                <div key={id} class="note note-attention row" role="alert">
                    <p class="grow">
                        <strong>{application}</strong> at {address} asks for an API key. With it, it
                        can start prints and heat every printer. Allow it only if you have just
                        asked for this.
                    </p>
                    <Button onPress={decide(id, false)}>Deny</Button>
                    <Button kind="primary" onPress={decide(id, true)}>
                        Allow
                    </Button>
                </div>
            ))}
        </>
    );
}
