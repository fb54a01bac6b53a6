// The moves come from two textures and the vertex's own number, so there is no geometry to build, and
// a change of colours or layers costs nothing.
import { RAMP, FEATURE_TYPES } from "./palette";
import { ROW } from "./toolpath";

const COMMON = `
uniform sampler2D points;
uniform sampler2D traits;
uniform int colouring;
uniform vec2 range;
uniform vec3 featureColours[${FEATURE_TYPES.length}];
uniform vec3 ramp[${RAMP.length}];

const vec4 NOWHERE = vec4(2.0, 2.0, 2.0, 1.0);

vec4 fetch(sampler2D from, int index) {
    return texelFetch(from, ivec2(index % ${ROW}, index / ${ROW}), 0);
}

vec3 inView(int point) {
    return (modelViewMatrix * vec4(fetch(points, point).xyz, 1.0)).xyz;
}

vec3 colourOf(vec4 trait) {
    if (colouring == 0) {
        return featureColours[int(trait.x) % ${FEATURE_TYPES.length}];
    }
    float value = colouring == 1 ? trait.y : trait.z;
    float share = range.y > range.x ? (value - range.x) / (range.y - range.x) : 0.5;
    float place = clamp(share, 0.0, 0.999) * ${RAMP.length - 1}.0;
    return mix(ramp[int(place)], ramp[int(place) + 1], fract(place));
}

// From afar, an extrusion is a part of the surface that runs along it.
vec3 surfaceNormal(vec3 along) {
    vec3 up = modelViewMatrix[2].xyz;
    vec3 outward = cross(along, up);
    return normalize(outward * sign(outward.z) + 0.35 * up + vec3(0.0, 0.0, 0.1));
}
`;

const LIGHT = `
float lightOn(vec3 normal) {
    return 0.42 + 0.66 * max(dot(normal, normalize(vec3(-0.45, 0.5, 0.75))), 0.0);
}
`;

/** Two vertices for each move. */
export const LINE_SHADERS = {
    vertexShader: `${COMMON}${LIGHT}
uniform bool showsTravel;
uniform bool showsExtrusion;
uniform vec3 travelColour;
flat out vec3 colour;

void main() {
    int move = gl_VertexID / 2;
    vec4 trait = fetch(traits, move);
    bool travels = trait.x < 0.0;
    vec3 here = inView(move + gl_VertexID % 2);
    vec3 along = normalize(here - inView(move + 1 - gl_VertexID % 2) + 1e-7);
    colour = travels ? travelColour : colourOf(trait) * lightOn(surfaceNormal(along));
    gl_Position = (travels ? showsTravel : showsExtrusion) ? projectionMatrix * vec4(here, 1.0) : NOWHERE;
}`,
    fragmentShader: `
flat in vec3 colour;

void main() {
    gl_FragColor = vec4(colour, 1.0);
}`,
};

/** Six vertices for each move: a strip that faces the eye, and is shaded as if it were round. */
export const EXTRUSION_SHADERS = {
    vertexShader: `${COMMON}
uniform float viewHeight;
flat out vec3 colour;
flat out vec3 sideways;
flat out vec3 flatNormal;
out float across;
out float roundness;

const vec2 CORNERS[6] = vec2[6](vec2(0, -1), vec2(1, -1), vec2(1, 1), vec2(0, -1), vec2(1, 1), vec2(0, 1));

void main() {
    int move = gl_VertexID / 6;
    vec2 corner = CORNERS[gl_VertexID % 6];
    vec4 trait = fetch(traits, move);
    vec3 from = inView(move);
    vec3 to = inView(move + 1);
    vec3 along = normalize(to - from + 1e-7);
    vec3 up = modelViewMatrix[2].xyz;
    vec3 here = mix(from, to, corner.x) - up * trait.z / 2.0;
    sideways = normalize(cross(along, normalize(-here)) + 1e-7);
    float upright = abs(dot(sideways, up));
    float thickness = 1.15 * length(vec2(trait.z * upright, trait.w * sqrt(max(1.0 - upright * upright, 0.0))));
    here += sideways * corner.y * thickness / 2.0 + along * (corner.x - 0.5) * trait.w * 0.6;

    colour = colourOf(trait);
    flatNormal = surfaceNormal(along);
    across = corner.y;
    // Ridges that are finer than the pixels would only make moire.
    roundness = smoothstep(1.5, 5.0, thickness * projectionMatrix[1][1] * viewHeight / (-2.0 * here.z));
    gl_Position = trait.x < 0.0 ? NOWHERE : projectionMatrix * vec4(here, 1.0);
}`,
    fragmentShader: `${LIGHT}
flat in vec3 colour;
flat in vec3 sideways;
flat in vec3 flatNormal;
in float across;
in float roundness;

void main() {
    vec3 normal = normalize(flatNormal + sideways * across * roundness * 1.2);
    float groove = 1.0 - 0.3 * roundness * min(across * across, 1.0);
    gl_FragColor = vec4(colour * lightOn(normal) * groove, 1.0);
}`,
};
