import { fetchJson } from "./http";
import { Store, useStore } from "./store";
import { ROLES, type Role, type User } from "./types";

/** The socket is opened anew whenever this is set, since the cookie may then be another. */
export const session = new Store<User | null>(null);

/** Asks the server who is signed in. If it cannot be reached, all stays as it is. */
export async function restoreSession(): Promise<void> {
    try {
        const { signedIn } = await fetchJson("GET", "/health");
        const user = signedIn ? await fetchJson("GET", "/session") : null;
        if (JSON.stringify(user) !== JSON.stringify(session.value)) {
            session.set(user);
        }
    } catch {
        return;
    }
}

export function useMay(role: Role): boolean {
    return useStore(
        session,
        (user) => user !== null && ROLES.indexOf(user.role) >= ROLES.indexOf(role),
    );
}
