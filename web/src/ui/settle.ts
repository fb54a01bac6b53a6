const SETTLE_MS = 800;

let timer: number | undefined;

/**
 * For a moment after cards or notices have moved, their buttons take no tap. It would be meant for
 * what stood there before, and could clear the bed of another printer.
 */
export function settle(): void {
    document.body.classList.add("settling");
    clearTimeout(timer);
    timer = setTimeout(() => document.body.classList.remove("settling"), SETTLE_MS);
}
