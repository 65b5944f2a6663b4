
uniform vec3 eye;
// From window coordinates to the world.
uniform mat4 unproject;

// Where this pixel is in the world, at a depth from 0 to 1.
vec3 point_at(float depth) {
    vec4 point = unproject * vec4(gl_FragCoord.xy, depth, 1.0);
    return point.xyz / point.w;
}

vec3 view_ray() {
    return normalize(point_at(1.0) - eye);
}

// A film's shoulder, then the display's gamma.
vec3 tone_map(vec3 light) {
    return pow(1.0 - exp(-1.25 * light), vec3(1.0 / 2.2));
}

vec3 untone_map(vec3 shown) {
    return log(1.0 - min(pow(shown, vec3(2.2)), 0.999)) / -1.25;
}

// The final colour, with a film's toe as well, and dither against banding.
vec4 develop(vec3 light) {
    return vec4(tone_map(light * light / (light + 0.035)) + (hash(gl_FragCoord.xy) - 0.5) / 255.0, 1.0);
}
