// The viewer's colours, for the shader and the legend alike. They read on both themes, and none is red.

/** By the feature type's number in a toolpath. */
export const FEATURE_TYPES = [
    { name: "Other", color: "#6cb8e0" },
    { name: "External perimeter", color: "#1fa895" },
    { name: "Perimeter", color: "#8fcf6a" },
    { name: "Infill", color: "#e8b04a" },
    { name: "Solid infill", color: "#5b8def" },
    { name: "Bridge", color: "#b883e6" },
    { name: "Support", color: "#a8a29a" },
    { name: "Skirt/brim", color: "#7f9bb3" },
    { name: "Wipe tower", color: "#c9a27c" },
];

/** From low to high. */
export const RAMP = ["#5b5bd6", "#2f8fd0", "#1fa895", "#8fcf6a", "#f2d24b"];

export const TRAVEL = "#c56bd6";
export const SURFACE = "#2bb5a2";
export const WARNING = "#f0a020";

export type Colouring = "featureType" | "speed" | "height";
