import { Store, useStore } from "../api/store";

/** What follows the #, which a browser sends to no one. So the page works below any path prefix. */
export const hash = new Store(location.hash.slice(1));
addEventListener("hashchange", () => {
    hash.set(location.hash.slice(1));
});

function decode(segment: string): string {
    try {
        return decodeURIComponent(segment);
    } catch {
        return segment;
    }
}

/** ["printers", "3"] for #/printers/3. */
export function useRoute(): string[] {
    const path = useStore(hash);
    return path.startsWith("/") ? path.split("/").filter(Boolean).map(decode) : [];
}

export function linkTo(...segments: (string | number)[]): string {
    return `#/${segments.map(encodeURIComponent).join("/")}`;
}

export function goTo(...segments: (string | number)[]): void {
    location.hash = linkTo(...segments);
}
