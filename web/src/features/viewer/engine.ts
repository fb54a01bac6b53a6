// All that needs three.js. It is loaded when a 3D view is first shown.
export { ModelScene } from "./modelScene";
export { Viewport } from "./viewport";
export { ToolpathScene } from "./toolpathScene";
export { VaseScene } from "./vaseScene";
