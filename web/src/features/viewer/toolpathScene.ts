import {
    Box3,
    BufferGeometry,
    Color,
    ConeGeometry,
    DataTexture,
    DoubleSide,
    FloatType,
    LinearSRGBColorSpace,
    LineSegments,
    Mesh,
    MeshBasicMaterial,
    RGBAFormat,
    ShaderMaterial,
    Vector3,
} from "three";

import { RAMP, FEATURE_TYPES, TRAVEL, WARNING, type Colouring } from "./palette";
import { EXTRUSION_SHADERS, LINE_SHADERS } from "./shaders";
import { nozzleAxisAt, ROW, type Toolpath } from "./toolpath";
import type { Viewport } from "./viewport";

/** More moves than these are drawn as lines, so that the view still turns smoothly. */
const MOST_SOLID_MOVES = { fast: 2_000_000, slow: 100_000 };
const COLOURINGS: Colouring[] = ["featureType", "speed", "height"];

export interface ViewOptions {
    /** The moves from this one up to, but not with, that one. */
    from: number;
    to: number;
    colouring: Colouring;
    travel: boolean;
    /** Marks the end of the last move. */
    nozzle: boolean;
}

function toTexture(data: Float32Array): DataTexture {
    const texture = new DataTexture(data, ROW, data.length / 4 / ROW, RGBAFormat, FloatType);
    texture.needsUpdate = true;
    return texture;
}

/** The shaders work in sRGB as it is written. */
function asWritten(color: string): Color {
    return new Color().setStyle(color, LinearSRGBColorSpace);
}

function makeNozzle(size: number): Mesh {
    const cone = new ConeGeometry(size / 3, size, 16)
        .rotateX(-Math.PI / 2)
        .translate(0, 0, size / 2);
    return new Mesh(cone, new MeshBasicMaterial({ color: WARNING }));
}

export class ToolpathScene {
    readonly #uniforms;
    readonly #extrusions: Mesh<BufferGeometry, ShaderMaterial>;
    readonly #lines: LineSegments<BufferGeometry, ShaderMaterial>;
    readonly #nozzle: Mesh;

    constructor(
        private readonly viewport: Viewport,
        private readonly path: Toolpath,
    ) {
        const uniforms = {
            points: { value: toTexture(path.points) },
            traits: { value: toTexture(path.traits) },
            colouring: { value: 0 },
            range: { value: path.speeds },
            featureColours: { value: FEATURE_TYPES.map(({ color }) => asWritten(color)) },
            ramp: { value: RAMP.map(asWritten) },
            travelColour: { value: asWritten(TRAVEL) },
            showsTravel: { value: false },
            showsExtrusion: { value: false },
            viewHeight: { value: 1 },
        };
        this.#uniforms = uniforms;
        this.#extrusions = new Mesh(
            new BufferGeometry(),
            new ShaderMaterial({ ...EXTRUSION_SHADERS, uniforms, side: DoubleSide }),
        );
        this.#extrusions.onBeforeRender = () =>
            (uniforms.viewHeight.value = viewport.canvas.height);
        this.#lines = new LineSegments(
            new BufferGeometry(),
            new ShaderMaterial({ ...LINE_SHADERS, uniforms }),
        );
        this.#extrusions.frustumCulled = false;
        this.#lines.frustumCulled = false;

        const [x, y, z] = path.box;
        const box = new Box3(
            new Vector3(x[0], y[0], Math.min(z[0], 0)),
            new Vector3(x[1], y[1], z[1]),
        );
        this.#nozzle = makeNozzle(Math.max(box.getSize(new Vector3()).length() / 20, 2));
        viewport.scene.add(this.#extrusions, this.#lines, this.#nozzle);
        viewport.present(box);
    }

    show({ from, to, colouring, travel, nozzle }: ViewOptions): void {
        const count = to - from;
        const asSolids = count <= MOST_SOLID_MOVES[this.viewport.isSlow ? "slow" : "fast"];
        this.#extrusions.visible = asSolids;
        this.#extrusions.geometry.setDrawRange(from * 6, count * 6);
        this.#lines.visible = travel || !asSolids;
        this.#lines.geometry.setDrawRange(from * 2, count * 2);
        this.#uniforms.showsTravel.value = travel;
        this.#uniforms.showsExtrusion.value = !asSolids;
        this.#uniforms.colouring.value = COLOURINGS.indexOf(colouring);
        this.#uniforms.range.value = colouring === "speed" ? this.path.speeds : this.path.heights;
        this.#nozzle.visible = nozzle;
        this.#nozzle.position.fromArray(this.path.points, to * 4);
        this.#nozzle.quaternion.setFromUnitVectors(
            new Vector3(0, 0, 1),
            new Vector3(...nozzleAxisAt(this.path, to)),
        );
        this.viewport.invalidate();
    }

    dispose(): void {
        for (const object of [this.#extrusions, this.#lines, this.#nozzle]) {
            object.removeFromParent().geometry.dispose();
        }
        this.#extrusions.material.dispose();
        this.#lines.material.dispose();
        this.#uniforms.points.value.dispose();
        this.#uniforms.traits.value.dispose();
    }
}
