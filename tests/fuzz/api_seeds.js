// Writes the seeds of api_fuzzer into the folder that is named. That file describes their format.
import { writeFileSync } from "node:fs";
import { join } from "node:path";

const GCODE = "G28\nM109 S200\n;MESH:a\nG1 X9 Y9 Z0.2 E1\nG4 S9\nG1 X19 E2\nM104 S0\n";
const RECIPE = { title: "A", generator: "pipe", settings: { radius: 12 }, tags: ["b"] };

const get = (target, headers = "") => `GET ${target}\n${headers}\n`;
const json = (route, body = {}) =>
    `${route}\ncontent-type: application/json\n\n${JSON.stringify(body)}`;
const socket = (target, ...messages) =>
    `SOCKET ${target}\n\n${messages.map((message) => JSON.stringify(message)).join("\n")}`;
const rpc = (method, params) => ({ jsonrpc: "2.0", id: 1, method, params });

function form(target, fields) {
    const parts = Object.entries(fields).map(([name, value]) => {
        const file = name === "file" ? '; filename="a.gcode"' : "";
        return `--b\r\nContent-Disposition: form-data; name="${name}"${file}\r\n\r\n${value}\r\n`;
    });
    return `POST ${target}\ncontent-type: multipart/form-data; boundary=b\n\n${parts.join("")}--b--\r\n`;
}

const printer = (action, body) => json(`POST /api/v1/printers/1/${action}`, body);
const job = (action, body) => json(`POST /api/v1/jobs/1/${action}`, body);
const octoPrint = (path, body) => json(`POST /api/${path}`, body);

const SEEDS = [
    [form("/api/v1/jobs", { file: GCODE, priority: 1, copies: 2 }), printer("bed-clear")],
    [form("/api/v1/jobs", { generator: "pipe", settings: "radius=9\nlength=9" })],
    [form("/api/v1/preview", { generator: "pipe", settings: "radius=9" })],
    [job("pause"), job("resume"), job("cancel-object", { object: 1 }), job("cancel")],
    [job("reprint"), job("override"), job("recover"), get("/api/v1/jobs/1/recovery")],
    [json("PATCH /api/v1/jobs/1", { priority: 2, tags: ["a"], printer: 1 })],
    [get("/api/v1/jobs/1/gcode", "range: bytes=1-5\n"), get("/api/v1/jobs/1/toolpath")],
    [get("/api/v1/jobs?limit=2&before=9"), get("/api/v1/queue"), "DELETE /api/v1/jobs/1"],
    [get("/api/v1/history?printer=1&offset=1"), get("/api/v1/history.csv"), get("/metrics")],
    [get("/api/v1/statistics?since=2026-01-01"), get("/api/v1/printers/1/terminal?after=1")],
    [printer("jog", { x: 1, z: -1, speed: 600 }), printer("home", { axes: "xy" })],
    [printer("temperatures", { hotend: 200, bed: 60 }), printer("extrude", { length: 5 })],
    [printer("commands", { commands: ["M105"] }), printer("answer", { choice: 0 })],
    [printer("fan", { speed: 5 }), printer("factors", { speed: 90, flow: 101 })],
    [printer("emergency-stop"), printer("disconnect"), printer("connect")],
    [json("POST /api/v1/folders", { name: "a" }), form("/api/v1/files", { file: GCODE })],
    [
        json("PATCH /api/v1/files/2", { name: "b.gcode", folder: 1 }),
        json("POST /api/v1/files/2/print"),
    ],
    [json("POST /api/v1/recipes", RECIPE), get("/api/v1/recipes?search=a*")],
    [json("POST /api/v1/recipes/1/print", { parameters: {} }), get("/api/v1/recipes.zip")],
    [json("POST /api/v1/slice-presets", { kind: "quality", name: "a", settings: {} })],
    [json("POST /api/v1/session", { name: "a", password: "b" })],
    [form("/api/files/local", { file: GCODE, path: "a", select: true, print: true })],
    [octoPrint("files/local/a/a.gcode", { command: "move", destination: "/" })],
    [octoPrint("files/local/a.gcode", { command: "select", print: true })],
    [octoPrint("job", { command: "pause", action: "toggle" }), get("/printers/1/api/job")],
    [octoPrint("printer/tool", { command: "target", targets: { tool0: 200 } })],
    [octoPrint("printer/bed", { command: "offset", offset: 2 })],
    [octoPrint("printer/printhead", { command: "jog", x: 1, absolute: true, speed: 600 })],
    [octoPrint("printer/command", { commands: ["M117 %(a)s"], parameters: { a: 1 } })],
    [octoPrint("connection", { command: "connect" }), octoPrint("login", { passive: true })],
    [get("/api/printer?history=true&limit=2&exclude=sd"), get("/api/files?recursive=true")],
    [json("POST /plugin/appkeys/request", { app: "a", user: "b" })],
    [socket("/api/v1/ws", rpc("jobs.get", { id: 1 }), [rpc("printers.list"), rpc("health")])],
    [socket("/api/v1/ws", rpc("jobs.gcode", { id: 1, offset: 2 }), rpc("printers.jog", { id: 1 }))],
    [socket("/sockjs/websocket", { auth: "a:b" }, { throttle: 2 }, { subscribe: { state: true } })],
    [socket("/sockjs/a/b/websocket", ['{"subscribe": {"state": {"logs": "a"}, "events": ["b"]}}'])],
    ["POST /sockjs/a/b/xhr_streaming", json("POST /sockjs/a/b/xhr_send", ['{"throttle": 1}'])],
];

SEEDS.forEach((requests, index) => {
    writeFileSync(join(process.argv[2], `${index}`), requests.join("\f"));
});
