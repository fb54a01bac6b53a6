import { rememberedStore, Store } from "../api/store";

export const chosenTheme = rememberedStore("theme", "system");

/** The one in use, for what draws on a canvas. */
export const theme = new Store("light");

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

function apply(): void {
    const system = systemIsDark.matches ? "dark" : "light";
    const name = chosenTheme.value === "system" ? system : chosenTheme.value;
    document.documentElement.dataset.theme = name;
    theme.set(name);
}

apply();
chosenTheme.subscribe(apply);
systemIsDark.addEventListener("change", apply);

/** Empty if base.css has no such variable. */
export function themeColor(name: string): string {
    return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}
