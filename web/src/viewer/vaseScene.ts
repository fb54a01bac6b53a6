import {
    Box3,
    BufferAttribute,
    Color,
    DirectionalLight,
    DoubleSide,
    HemisphereLight,
    LatheGeometry,
    Mesh,
    MeshLambertMaterial,
    Vector2,
    Vector3,
} from "three";

import type { Outline } from "../api/types";
import { TROUBLE, WALL } from "./palette";
import type { Stage } from "./stage";

const MOST_RINGS = 120;
/** With more sides than these, a vase looks round. */
const MOST_SIDES = 48;

/** The wall that the solver's turns make, with its trouble spots in colour. */
export class VaseScene {
    readonly #wall = new Mesh(
        new LatheGeometry(),
        new MeshLambertMaterial({ vertexColors: true, side: DoubleSide }),
    );

    constructor(private readonly stage: Stage) {
        const lamp = new DirectionalLight(0xffffff, 2.2);
        lamp.position.set(-0.6, 0.7, 1);
        // It goes with the camera, so that no side is dark.
        stage.camera.add(lamp, lamp.target);
        const sky = new HemisphereLight(0xffffff, 0x445566, 1.1);
        sky.position.set(0, 0, 1);
        // A lathe stands on Y and starts on Z. The G-code's first corner is on X.
        this.#wall.rotation.set(Math.PI / 2, Math.PI / 2, 0);
        stage.scene.add(this.#wall, stage.camera, sky);
    }

    show({ turns, troubles, sides }: Outline): void {
        const interval = Math.ceil(turns.length / MOST_RINGS);
        const rings = turns.filter(
            (_, index) => index % interval === 0 || index === turns.length - 1,
        );
        const corners = Math.min(sides, MOST_SIDES);
        const points = [[0, rings[0]?.[1] ?? 0], ...rings].map(
            ([z, radius]) => new Vector2(radius, z),
        );
        const geometry = new LatheGeometry(points, corners);

        const [wall, trouble] = [new Color(WALL), new Color(TROUBLE)];
        const column = points.flatMap(({ y }) =>
            (troubles.some(([from, to]) => y >= from && y <= to) ? trouble : wall).toArray(),
        );
        const colours = new Float32Array(column.length * (corners + 1));
        for (let corner = 0; corner <= corners; corner += 1) {
            colours.set(column, corner * column.length);
        }
        geometry.setAttribute("color", new BufferAttribute(colours, 3));

        this.#wall.geometry.dispose();
        this.#wall.geometry = geometry;
        const { material } = this.#wall;
        if (material.flatShading !== corners < MOST_SIDES) {
            material.flatShading = corners < MOST_SIDES;
            material.needsUpdate = true;
        }
        const radius = Math.max(...points.map(({ x }) => x));
        this.stage.present(
            new Box3(
                new Vector3(-radius, -radius, 0),
                new Vector3(radius, radius, points.at(-1)?.y),
            ),
        );
    }
}
