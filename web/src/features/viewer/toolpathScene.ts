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

import { RAMP, ROLES, TRAVEL, TROUBLE, type Colouring } from "./palette";
import { BEAD_SHADERS, LINE_SHADERS } from "./shaders";
import type { Stage } from "./stage";
import { nozzleAxisAt, ROW, type Toolpath } from "./toolpath";

/** More moves than these are drawn as lines, so that the view still turns smoothly. */
const MOST_BEADS = { fast: 2_000_000, slow: 100_000 };
const COLOURINGS: Colouring[] = ["role", "speed", "height"];

export interface Sight {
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
    return new Mesh(cone, new MeshBasicMaterial({ color: TROUBLE }));
}

export class ToolpathScene {
    readonly #uniforms;
    readonly #beads: Mesh<BufferGeometry, ShaderMaterial>;
    readonly #lines: LineSegments<BufferGeometry, ShaderMaterial>;
    readonly #nozzle: Mesh;

    constructor(
        private readonly stage: Stage,
        private readonly path: Toolpath,
    ) {
        const uniforms = {
            points: { value: toTexture(path.points) },
            traits: { value: toTexture(path.traits) },
            colouring: { value: 0 },
            range: { value: path.speeds },
            roleColours: { value: ROLES.map(({ color }) => asWritten(color)) },
            ramp: { value: RAMP.map(asWritten) },
            travelColour: { value: asWritten(TRAVEL) },
            showsTravel: { value: false },
            showsPlastic: { value: false },
            viewHeight: { value: 1 },
        };
        this.#uniforms = uniforms;
        this.#beads = new Mesh(
            new BufferGeometry(),
            new ShaderMaterial({ ...BEAD_SHADERS, uniforms, side: DoubleSide }),
        );
        this.#beads.onBeforeRender = () => (uniforms.viewHeight.value = stage.canvas.height);
        this.#lines = new LineSegments(
            new BufferGeometry(),
            new ShaderMaterial({ ...LINE_SHADERS, uniforms }),
        );
        this.#beads.frustumCulled = false;
        this.#lines.frustumCulled = false;

        const [x, y, z] = path.box;
        const box = new Box3(
            new Vector3(x[0], y[0], Math.min(z[0], 0)),
            new Vector3(x[1], y[1], z[1]),
        );
        this.#nozzle = makeNozzle(Math.max(box.getSize(new Vector3()).length() / 20, 2));
        stage.scene.add(this.#beads, this.#lines, this.#nozzle);
        stage.present(box);
    }

    show({ from, to, colouring, travel, nozzle }: Sight): void {
        const count = to - from;
        const asBeads = count <= MOST_BEADS[this.stage.isSlow ? "slow" : "fast"];
        this.#beads.visible = asBeads;
        this.#beads.geometry.setDrawRange(from * 6, count * 6);
        this.#lines.visible = travel || !asBeads;
        this.#lines.geometry.setDrawRange(from * 2, count * 2);
        this.#uniforms.showsTravel.value = travel;
        this.#uniforms.showsPlastic.value = !asBeads;
        this.#uniforms.colouring.value = COLOURINGS.indexOf(colouring);
        this.#uniforms.range.value = colouring === "speed" ? this.path.speeds : this.path.heights;
        this.#nozzle.visible = nozzle;
        this.#nozzle.position.fromArray(this.path.points, to * 4);
        this.#nozzle.quaternion.setFromUnitVectors(
            new Vector3(0, 0, 1),
            new Vector3(...nozzleAxisAt(this.path, to)),
        );
        this.stage.invalidate();
    }

    dispose(): void {
        for (const object of [this.#beads, this.#lines, this.#nozzle]) {
            object.removeFromParent().geometry.dispose();
        }
        this.#beads.material.dispose();
        this.#lines.material.dispose();
        this.#uniforms.points.value.dispose();
        this.#uniforms.traits.value.dispose();
    }
}
