import type { JSX, TargetedKeyboardEvent, TargetedSubmitEvent } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

import { isOnline } from "../../api/fleet";
import { API } from "../../api/http";
import { useEvery, useLatest } from "../../api/query";
import { useMay } from "../../api/session";
import { call } from "../../api/socket";
import { rememberedStore } from "../../api/store";
import type { Printer, TerminalLine } from "../../api/types";
import { Card } from "../../ui/basics";
import { attempt } from "../../ui/Button";
import { Input, Select, type Option } from "../../ui/fields";
import { formatClock } from "../../ui/format";
import { clamp } from "../../ui/numbers";

const POLL_MS = 1000;
const SHOWN_LINES = 200;
const REMEMBERED_COMMANDS = 50;
const VIEWS: Option[] = [
    ["commands", "Commands"],
    ["errors", "Errors only"],
    ["quiet", "Commands and job lines"],
    ["all", "All traffic"],
];
const ERROR_LINES = /error|unknown command|resend|halt|kill|fail|prevented|!!/i;
const ROUTINE_LINES = /^(ok|wait|echo:busy)|(^| )T:[\d.-]+|M105/;

/** The newest first. */
const typed = rememberedStore<string[]>("commands", []);

/** The serial log has a line such as "2026-01-31T10:00:00.000Z > G28" for each. */
async function fetchTraffic(id: number): Promise<TerminalLine[]> {
    const { text = "" } = await call("printers.log", { id });
    return [...text.matchAll(/^(\S+) ([<>]) (.*)$/gm)].map(
        ([, time = "", mark, line = ""], index) => ({
            id: index,
            time: Date.parse(time) / 1000,
            direction: mark === ">" ? "sent" : "received",
            text: line,
        }),
    );
}

function isShown({ text }: TerminalLine, view: string, search: string): boolean {
    const hidden =
        (view === "errors" && !ERROR_LINES.test(text)) ||
        (view === "quiet" && ROUTINE_LINES.test(text));
    return !hidden && text.toLowerCase().includes(search.toLowerCase());
}

function Prompt({ printer, onSent }: { printer: Printer; onSent: () => void }): JSX.Element {
    const [command, setCommand] = useState("");
    const recalled = useRef(-1);
    const recall = (event: TargetedKeyboardEvent<HTMLInputElement>): void => {
        if (event.key === "ArrowUp" || event.key === "ArrowDown") {
            event.preventDefault();
            recalled.current = clamp(
                recalled.current + (event.key === "ArrowUp" ? 1 : -1),
                -1,
                typed.value.length - 1,
            );
            setCommand(typed.value[recalled.current] ?? "");
        }
    };
    const send = async (): Promise<void> => {
        await call("printers.commands", { id: printer.id, commands: [command] });
        typed.set(
            [command, ...typed.value.filter((old) => old !== command)].slice(
                0,
                REMEMBERED_COMMANDS,
            ),
        );
        recalled.current = -1;
        setCommand((current) => (current === command ? "" : current));
        onSent();
    };
    const submit = (event: TargetedSubmitEvent<HTMLFormElement>): void => {
        event.preventDefault();
        void attempt(send);
    };
    return (
        <form class="row row-fixed" onSubmit={submit}>
            <input
                class="grow code"
                aria-label="Command"
                placeholder="G-code; ↑ for earlier ones"
                autocapitalize="characters"
                autocomplete="off"
                spellcheck={false}
                required
                value={command}
                onInput={({ currentTarget }) => setCommand(currentTarget.value)}
                onKeyDown={recall}
            />
            <button type="submit">Send</button>
        </form>
    );
}

export function Terminal({ printer }: { printer: Printer }): JSX.Element {
    const { id } = printer;
    const [view, setView] = useState("commands");
    const [search, setSearch] = useState("");
    const whole = view === "all" || view === "quiet";
    const fetched = useLatest(
        () => (whole ? fetchTraffic(id) : call("printers.terminal", { id })),
        [whole],
    );
    useEvery(POLL_MS, fetched.reload);
    const lines = (fetched.data ?? [])
        .filter((line) => isShown(line, view, search))
        .slice(-SHOWN_LINES);

    const log = useRef<HTMLDivElement>(null);
    // Someone who has scrolled back is reading, and is left there.
    const atEnd =
        !log.current ||
        log.current.scrollHeight - log.current.scrollTop - log.current.clientHeight < 24;
    useLayoutEffect(() => {
        if (atEnd) {
            log.current?.scrollTo(0, log.current.scrollHeight);
        }
    });
    return (
        <Card title="Terminal" actions={<a href={`${API}/printers/${id}/log`}>Download the log</a>}>
            <div class="fields">
                <Select label="Show" bare options={VIEWS} value={view} onValue={setView} />
                <Input
                    label="Filter"
                    bare
                    type="search"
                    placeholder="Filter"
                    value={search}
                    onValue={setSearch}
                />
            </div>
            <div
                ref={log}
                class="terminal code"
                role="log"
                aria-live="off"
                aria-label="Lines"
                tabindex={0}
            >
                {lines.map((line) => (
                    <p key={line.id} class={line.direction}>
                        <span class="muted">{formatClock(line.time)}</span>
                        <span>{line.direction === "sent" ? `> ${line.text}` : line.text}</span>
                    </p>
                ))}
            </div>
            {useMay("operator") && isOnline(printer) && (
                <Prompt printer={printer} onSent={fetched.reload} />
            )}
        </Card>
    );
}
