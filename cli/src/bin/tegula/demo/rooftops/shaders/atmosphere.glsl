// Light, haze and the camera's response, shared by the village and the horizon.

uniform vec3 eye;
uniform vec3 to_sun;

const vec3 SUNLIGHT = vec3(4.2, 2.5, 1.2);

float hash(vec2 cell) {
    uvec2 bits = uvec2(ivec2(cell)) * uvec2(0x9E3779B1u, 0x85EBCA77u);
    uint mixed = bits.x ^ bits.y;
    return float((mixed ^ mixed >> 15) * 0x2C1B3C6Du >> 8) / 16777216.0;
}

float noise(vec2 p) {
    vec2 cell = floor(p);
    vec2 blend = smoothstep(0.0, 1.0, p - cell);
    float below = mix(hash(cell), hash(cell + vec2(1, 0)), blend.x);
    float above = mix(hash(cell + vec2(0, 1)), hash(cell + vec2(1, 1)), blend.x);
    return mix(below, above, blend.y);
}

// Four octaves of noise, from 0 to 1.
float fractal(vec2 p) {
    float sum = 0.0;
    for (float weight = 8.0; weight >= 1.0; weight *= 0.5) {
        sum += weight * noise(p);
        p = mat2(1.7, 1.1, -1.1, 1.7) * p + 7.0;
    }
    return sum / 15.0;
}

vec3 sky(vec3 direction) {
    float height = max(direction.y, 0.0);
    float sunward = 0.5 + 0.5 * dot(direction, to_sun);
    sunward *= sunward;
    vec3 low = mix(vec3(0.72, 0.46, 0.44), vec3(1.9, 1.0, 0.38), sunward);
    vec3 high = mix(vec3(0.07, 0.19, 0.46), vec3(0.2, 0.36, 0.6), sunward);
    return mix(high, low, exp(-height * mix(16.0, 7.0, sunward)));
}

// What is left of a colour seen through so many metres of air.
vec3 through_haze(vec3 color, vec3 direction, float metres) {
    return mix(sky(vec3(direction.x, 0.04, direction.z)), color, exp(-metres * 0.0011));
}

// A filmic curve, then the display's gamma, with dither against banding.
vec4 develop(vec3 light) {
    vec3 toe = light * light / (light + 0.035);
    vec3 mapped = 1.0 - exp(-1.25 * toe);
    return vec4(pow(mapped, vec3(1.0 / 2.2)) + (hash(gl_FragCoord.xy) - 0.5) / 255.0, 1.0);
}
