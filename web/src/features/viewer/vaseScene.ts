import {
    Box3,
    BufferAttribute,
    BufferGeometry,
    Color,
    DoubleSide,
    Mesh,
    MeshLambertMaterial,
    Vector3,
} from "three";

import type { Outline } from "../../api/types";
import { addLights } from "./lights";
import { WARNING, SURFACE } from "./palette";
import type { Viewport } from "./viewport";

/** A GPU takes every turn that the server sends. */
const MOST_VERTICES = { fast: 200_000, slow: 8000 };
/** With fewer sides than these, a vase has edges. */
const ROUND_FROM = 24;

/** Two triangles for each station between two rings. */
function joinRings(rings: number, stations: number): BufferAttribute {
    const corners = new Uint32Array((rings - 1) * stations * 6);
    for (let here = 0; here < (rings - 1) * stations; here += 1) {
        const next = (here + 1) % stations === 0 ? here + 1 - stations : here + 1;
        corners.set(
            [here, next, next + stations, here, next + stations, here + stations],
            here * 6,
        );
    }
    return new BufferAttribute(corners, 1);
}

function buildWall(
    { turns, troubles, section, twistPerMm, hasFloor }: Outline,
    mostVertices: number,
): BufferGeometry {
    const interval = Math.ceil((turns.length * section.length) / mostVertices);
    const shown = turns.filter((_, index) => index % interval === 0 || index === turns.length - 1);
    const foot = [0, turns[0]?.[1] ?? 0];
    const rings = [...(hasFloor ? [[0, 0], foot] : []), foot, ...shown];
    const places = new Float32Array(rings.length * section.length * 3);
    const colours = new Float32Array(places.length);
    const [wall, trouble] = [new Color(SURFACE), new Color(WARNING)];
    let at = 0;
    for (const [z = 0, radius = 0] of rings) {
        const colour = troubles.some(([from, to]) => z >= from && z <= to) ? trouble : wall;
        for (const [degrees, scale, cut] of section) {
            const angle = ((degrees + twistPerMm * z) * Math.PI) / 180;
            const reach = Math.max(radius * scale - cut, 0);
            places.set([reach * Math.cos(angle), reach * Math.sin(angle), Math.max(z, 0.1)], at);
            colour.toArray(colours, at);
            at += 3;
        }
    }
    const geometry = new BufferGeometry()
        .setAttribute("position", new BufferAttribute(places, 3))
        .setAttribute("color", new BufferAttribute(colours, 3))
        .setIndex(joinRings(rings.length, section.length));
    geometry.computeVertexNormals();
    return geometry;
}

/** The wall that the solver's turns make, with its trouble spots in colour. */
export class VaseScene {
    readonly #wall = new Mesh(
        new BufferGeometry(),
        new MeshLambertMaterial({ vertexColors: true, side: DoubleSide }),
    );

    constructor(private readonly viewport: Viewport) {
        addLights(viewport);
        viewport.scene.add(this.#wall);
    }

    show(outline: Outline): void {
        this.#wall.geometry.dispose();
        this.#wall.geometry = buildWall(
            outline,
            MOST_VERTICES[this.viewport.isSlow ? "slow" : "fast"],
        );
        const { material } = this.#wall;
        const hasEdges = outline.section.length < ROUND_FROM;
        if (material.flatShading !== hasEdges) {
            material.flatShading = hasEdges;
            material.needsUpdate = true;
        }
        const radius = Math.max(...outline.turns.map((turn) => turn[1]));
        this.viewport.present(
            new Box3(
                new Vector3(-radius, -radius, 0),
                new Vector3(radius, radius, outline.turns.at(-1)?.[0]),
            ),
        );
    }
}
