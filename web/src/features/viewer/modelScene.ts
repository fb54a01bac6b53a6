import {
    Box3,
    BufferGeometry,
    CircleGeometry,
    Mesh,
    MeshBasicMaterial,
    MeshLambertMaterial,
    PlaneGeometry,
    Vector3,
} from "three";
import { STLLoader } from "three/addons/loaders/STLLoader.js";

import { addLights } from "./lights";
import { SURFACE } from "./palette";
import type { Viewport } from "./viewport";

export interface Bed {
    size: [x: number, y: number];
    centre: [x: number, y: number];
    round: boolean;
}

/** Models where the slicer has placed them, on their bed. */
export class ModelScene {
    readonly #models = new Mesh(new BufferGeometry(), new MeshLambertMaterial({ color: SURFACE }));
    readonly #bed = new Mesh(
        new BufferGeometry(),
        new MeshBasicMaterial({
            color: 0x888888,
            transparent: true,
            opacity: 0.18,
            depthWrite: false,
        }),
    );

    constructor(private readonly viewport: Viewport) {
        addLights(viewport);
        viewport.scene.add(this.#models, this.#bed);
    }

    show(stl: ArrayBuffer, { size, centre, round }: Bed): void {
        this.#models.geometry.dispose();
        this.#models.geometry = new STLLoader().parse(stl);
        this.#bed.geometry.dispose();
        this.#bed.geometry = round ? new CircleGeometry(0.5, 96) : new PlaneGeometry();
        this.#bed.scale.set(...size, 1);
        this.#bed.position.set(...centre, -0.05);
        // Enough of the bed to tell how large the models are, and where.
        const middle = new Box3().setFromCenterAndSize(
            this.#bed.position,
            new Vector3(...size, 0).multiplyScalar(0.45),
        );
        this.viewport.present(middle.expandByObject(this.#models));
    }
}
