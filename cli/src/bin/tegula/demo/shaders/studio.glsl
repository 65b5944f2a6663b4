// Simple lighting for the demos that show a few objects.

const vec3 KEY_LIGHT = normalize(vec3(-0.5, 0.7, 0.5));

// A dark room with a glow behind the subject.
vec3 backdrop(vec3 direction) {
    float glow = pow(max(dot(direction, normalize(-eye)), 0.0), 14.0);
    return mix(vec3(0.008, 0.01, 0.018), vec3(0.06, 0.075, 0.11), glow);
}

// What a polished surface reflects: a soft box, a cool strip light, and the ceiling.
vec3 gloss(vec3 n, vec3 direction) {
    vec3 mirrored = reflect(direction, n);
    vec3 room = vec3(22.0, 20.0, 17.0) * pow(max(dot(mirrored, KEY_LIGHT), 0.0), 30.0)
        + vec3(2.0, 3.0, 6.0) * pow(max(dot(mirrored, vec3(0.9, 0.1, -0.42)), 0.0), 6.0)
        + 0.7 * smoothstep(-0.1, 0.9, mirrored.y);
    return room * (0.04 + 0.5 * pow(1.0 - min(abs(dot(n, direction)), 1.0), 4.0));
}

vec3 matte(vec3 n) {
    return vec3(1.5, 1.35, 1.15) * max(dot(n, KEY_LIGHT), 0.0) + vec3(0.1, 0.13, 0.2) * (1.2 + n.y);
}
