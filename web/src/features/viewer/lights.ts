import { DirectionalLight, HemisphereLight } from "three";

import type { Viewport } from "./viewport";

/** For surfaces. A toolpath shades itself. */
export function addLights(viewport: Viewport): void {
    const light = new DirectionalLight(0xffffff, 2.2);
    light.position.set(-0.6, 0.7, 1);
    // It goes with the camera, so that no side is dark.
    viewport.camera.add(light, light.target);
    const sky = new HemisphereLight(0xffffff, 0x445566, 1.1);
    sky.position.set(0, 0, 1);
    viewport.scene.add(viewport.camera, sky);
}
