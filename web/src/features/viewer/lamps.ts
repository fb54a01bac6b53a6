import { DirectionalLight, HemisphereLight } from "three";

import type { Stage } from "./stage";

/** For surfaces. A toolpath shades itself. */
export function addLamps(stage: Stage): void {
    const lamp = new DirectionalLight(0xffffff, 2.2);
    lamp.position.set(-0.6, 0.7, 1);
    // It goes with the camera, so that no side is dark.
    stage.camera.add(lamp, lamp.target);
    const sky = new HemisphereLight(0xffffff, 0x445566, 1.1);
    sky.position.set(0, 0, 1);
    stage.scene.add(stage.camera, sky);
}
