import type { JSX } from "preact";

/** The build has put the icon's hashed name into the page's head. */
const ICON = document.querySelector<HTMLLinkElement>("link[rel=icon]")?.href;

export function Brand(): JSX.Element {
    return (
        <a class="brand" href="#/" aria-label="Spinneret">
            <img src={ICON} alt="" width="28" height="28" />
            <span>Spinneret</span>
        </a>
    );
}
