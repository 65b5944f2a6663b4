// Value noise, from 0 to 1.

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

float noise(vec3 p) {
    const vec2 SLICE = vec2(113.0, 271.0);
    vec2 below = p.xy + floor(p.z) * SLICE;
    return mix(noise(below), noise(below + SLICE), smoothstep(0.0, 1.0, fract(p.z)));
}

// Four octaves.
float fractal(vec2 p) {
    float sum = 0.0;
    for (float weight = 8.0; weight >= 1.0; weight *= 0.5) {
        sum += weight * noise(p);
        p = mat2(1.7, 1.1, -1.1, 1.7) * p + 7.0;
    }
    return sum / 15.0;
}
