import type { JSX } from "preact";

const PATHS = {
    farm: "M4 4h7v7H4zM13 4h7v7h-7zM4 13h7v7H4zM13 13h7v7h-7z",
    queue: "M4 6h16M4 12h16M4 18h10",
    folder: "M3 6h6l2 2h10v11H3z",
    history: "M12 3.5a8.5 8.5 0 1 0 0 17 8.5 8.5 0 0 0 0-17zM12 7.5V12l3 2",
    vase: "M8 3.5h8c-3 5 2.5 6.5 2.5 11 0 2.5-1.5 4.5-3 6h-7c-1.5-1.5-3-3.5-3-6C5.5 10 11 8.5 8 3.5z",
    admin: "M4 7h9M17 7h3M4 17h3M11 17h9M15 4.5v5M9 14.5v5",
    person: "M12 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM4.5 20c1-6.5 14-6.5 15 0",
    printer: "M4 20V4h16v16M2.5 20h19M4 9h6M14 9h6M10 7h4v4l-2 2-2-2zM8 17h8",
    stop: "M8.5 3.5h7l5 5v7l-5 5h-7l-5-5v-7zM8.5 12h7",
    plus: "M12 5v14M5 12h14",
    minus: "M5 12h14",
    close: "M6 6l12 12M18 6L6 18",
    check: "M5 12.5l4.5 4.5L19 7.5",
    up: "M6 15l6-6 6 6",
    down: "M6 9l6 6 6-6",
    left: "M15 6l-6 6 6 6",
    right: "M9 6l6 6-6 6",
    home: "M4 11.5L12 4l8 7.5M6.5 10v10h11V10",
    grip: "M9 6h.01M15 6h.01M9 12h.01M15 12h.01M9 18h.01M15 18h.01",
    edit: "M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5",
    trash: "M4 7h16M9.5 7V4h5v3M6.5 7l1 13h9l1-13",
    download: "M12 4v11M7.5 11l4.5 4.5 4.5-4.5M4.5 20h15",
    upload: "M12 16V5M7.5 9L12 4.5 16.5 9M4.5 20h15",
    copy: "M9 9h11v11H9zM5 15H4V4h11v1",
    pause: "M9 5v14M15 5v14",
    play: "M8 5l11 7-11 7z",
    undo: "M9 5L4 10l5 5M4 10h11a4.5 4.5 0 0 1 0 9h-3",
    redo: "M15 5l5 5-5 5M20 10H9a4.5 4.5 0 0 0 0 9h3",
    cube: "M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9",
} as const;

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
    return (
        <svg class={`icon icon-${name}`} viewBox="0 0 24 24" aria-hidden="true">
            <path d={PATHS[name]} />
        </svg>
    );
}
