import { Box3, GridHelper, PerspectiveCamera, Scene, Vector3, WebGLRenderer } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

const FIELD_OF_VIEW = 30;
const FIRST_DIRECTION = new Vector3(0.35, -1, 0.5).normalize();
const GRID_MM = 10;
const TURN = Math.PI / 18;
const PAN_PIXELS = 24;
const ZOOM = 0.8;

/** A camera over a bed, with Z up. It draws only when something has changed. */
export class Viewport {
    readonly scene = new Scene();
    readonly camera = new PerspectiveCamera(FIELD_OF_VIEW);
    readonly renderer: WebGLRenderer;
    /** WebGL on the CPU, where every triangle counts. */
    readonly isSlow: boolean;
    readonly #controls: OrbitControls;
    readonly #resizing = new ResizeObserver(() => this.#resize());
    #subject = new Box3();
    #grid: GridHelper | undefined;
    #frame: number | undefined;
    #movedByHand = false;

    constructor(
        readonly canvas: HTMLCanvasElement,
        context: WebGL2RenderingContext,
    ) {
        const info = context.getExtension("WEBGL_debug_renderer_info");
        this.isSlow = /swiftshader|llvmpipe|software|basic render/i.test(
            String(context.getParameter(info?.UNMASKED_RENDERER_WEBGL ?? context.RENDERER)),
        );
        this.renderer = new WebGLRenderer({ canvas, context, alpha: true });
        this.renderer.setPixelRatio(this.isSlow ? 1 : Math.min(devicePixelRatio, 2));
        this.camera.up.set(0, 0, 1);
        this.#controls = new OrbitControls(this.camera, canvas);
        this.#controls.zoomToCursor = true;
        this.#controls.addEventListener("change", () => this.invalidate());
        this.#controls.addEventListener("start", () => (this.#movedByHand = true));
        canvas.onkeydown = (event) => this.#takeKey(event);
        canvas.addEventListener("webglcontextrestored", () => this.invalidate());
        this.#resizing.observe(canvas);
        this.#resize();
    }

    /** Puts a grid under `box`, and keeps it in sight until a person moves the camera. */
    present(box: Box3): void {
        this.#subject = box;
        const size = box.getSize(new Vector3());
        const centre = box.getCenter(new Vector3());
        const squares = 2 * Math.min(Math.ceil(Math.max(size.x, size.y) / GRID_MM / 2) + 2, 250);
        if (this.#grid?.userData.squares !== squares) {
            this.#grid?.removeFromParent().dispose();
            this.#grid = new GridHelper(squares * GRID_MM, squares, 0x888888, 0x888888).rotateX(
                Math.PI / 2,
            );
            this.#grid.userData.squares = squares;
            Object.assign(this.#grid.material, { transparent: true, opacity: 0.3 });
            this.scene.add(this.#grid);
        }
        this.#grid.position.set(
            Math.round(centre.x / GRID_MM) * GRID_MM,
            Math.round(centre.y / GRID_MM) * GRID_MM,
            0,
        );
        if (!this.#movedByHand) {
            this.resetView();
        }
        this.invalidate();
    }

    resetView(): void {
        this.#movedByHand = false;
        if (this.#subject.isEmpty()) {
            return;
        }
        const radius = Math.max(this.#subject.getSize(new Vector3()).length() / 2, 5);
        const halfAngle = Math.atan(
            Math.tan((FIELD_OF_VIEW * Math.PI) / 360) * Math.min(this.camera.aspect, 1),
        );
        const distance = (1.05 * radius) / Math.sin(halfAngle);
        this.#subject.getCenter(this.#controls.target);
        this.camera.position.copy(this.#controls.target).addScaledVector(FIRST_DIRECTION, distance);
        this.camera.near = distance / 200;
        this.camera.far = distance * 20;
        this.camera.updateProjectionMatrix();
        this.#controls.maxDistance = distance * 8;
        this.#controls.update();
    }

    zoom(inward: boolean): void {
        this.#movedByHand = true;
        this.#controls.dollyIn(inward ? ZOOM : 1 / ZOOM);
    }

    invalidate(): void {
        this.#frame ??= requestAnimationFrame(() => this.#draw());
    }

    dispose(): void {
        cancelAnimationFrame(this.#frame ?? 0);
        this.#resizing.disconnect();
        this.#controls.dispose();
        this.renderer.dispose();
        // A browser allows only a few contexts, and is slow to notice an unused one.
        this.renderer.forceContextLoss();
    }

    #resize(): void {
        const { clientWidth, clientHeight } = this.canvas;
        const ratio = this.renderer.getPixelRatio();
        const isSized =
            this.canvas.width === Math.floor(clientWidth * ratio) &&
            this.canvas.height === Math.floor(clientHeight * ratio);
        if (clientHeight > 0 && !isSized) {
            this.renderer.setSize(clientWidth, clientHeight, false);
            this.camera.aspect = clientWidth / clientHeight;
            this.camera.updateProjectionMatrix();
            if (!this.#movedByHand) {
                this.resetView();
            }
            // A new size empties the canvas, which would flicker until the next frame.
            this.#draw();
        }
    }

    #draw(): void {
        cancelAnimationFrame(this.#frame ?? 0);
        this.#frame = undefined;
        this.renderer.render(this.scene, this.camera);
    }

    /** Arrows orbit, and with Shift they pan. */
    #takeKey(event: KeyboardEvent): void {
        const across = Number(event.key === "ArrowLeft") - Number(event.key === "ArrowRight");
        const up = Number(event.key === "ArrowUp") - Number(event.key === "ArrowDown");
        if (event.ctrlKey || event.metaKey || event.altKey) {
            return;
        }
        if (["+", "=", "-"].includes(event.key)) {
            this.zoom(event.key !== "-");
        } else if (across === 0 && up === 0) {
            return;
        } else if (event.shiftKey) {
            this.#controls.pan(across * PAN_PIXELS, up * PAN_PIXELS);
        } else {
            this.#controls.rotateLeft(across * TURN);
            this.#controls.rotateUp(up * TURN);
        }
        this.#movedByHand = true;
        event.preventDefault();
    }
}
