// The other ends of the daemon's own calls, on loopback.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";

/** An HTTP server that is gone when the test `t` ends. Returns its URL. */
export async function serveHttp(t, handler) {
    const server = createServer(handler).listen(0, "127.0.0.1");
    t.after(() => {
        server.close();
        server.closeAllConnections();
    });
    await once(server, "listening");
    return `http://127.0.0.1:${server.address().port}`;
}

/** A test card as a JPEG. */
export function samplePicture(size = "321x241") {
    const source = ["-f", "lavfi", "-i", `testsrc=size=${size}`, "-frames:v", "1"];
    return execFileSync("ffmpeg", ["-loglevel", "error", ...source, "-f", "mjpeg", "-"]);
}

/** A camera as mjpg-streamer is one, and the ways in which one fails, each at its own path. */
export async function startCamera(t, picture = samplePicture()) {
    const camera = { picture, streams: 0, mostStreams: 0 };
    const stream = (response) => {
        response.writeHead(200, { "Content-Type": "multipart/x-mixed-replace;boundary=next" });
        camera.streams += 1;
        camera.mostStreams = Math.max(camera.mostStreams, camera.streams);
        const timer = setInterval(() => {
            response.write("\r\n--next\r\nContent-Type: image/jpeg\r\n\r\n");
            response.write(picture);
        }, 20);
        response.on("close", () => {
            clearInterval(timer);
            camera.streams -= 1;
        });
    };
    const routes = {
        "/stream": stream,
        "/snapshot": (response) => response.end(picture),
        "/page": (response) => response.end("<script>alert(1)</script>"),
        "/locked": (response) => response.writeHead(401).end(),
        "/silent": () => undefined,
    };
    camera.url = await serveHttp(t, (request, response) => routes[request.url](response));
    return camera;
}
