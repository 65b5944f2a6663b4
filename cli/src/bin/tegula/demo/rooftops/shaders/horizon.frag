out vec4 pixel;

vec3 cloudy_sky(vec3 direction) {
    vec2 layer = direction.xz / (direction.y + 0.06) * vec2(0.8, 1.1) + 11.0;
    float density = fractal(layer) + 0.12 * fractal(layer * 6.0);
    float lit = clamp(0.55 + 4.0 * (density - 0.06 - fractal(layer + 0.2 * to_sun.xz)), 0.0, 1.0);
    vec3 glow = sky(vec3(direction.x, 0.0, direction.z));
    vec3 cloud = mix(vec3(0.36, 0.28, 0.38), 1.25 * glow + 0.1, lit);
    float cover = smoothstep(0.56, 0.8, density) * smoothstep(0.0, 0.06, direction.y);
    return mix(sky(direction), cloud, 0.9 * cover);
}

vec3 sea(vec3 direction) {
    float metres = eye.y / -direction.y;
    vec2 spot = (eye.xz + direction.xz * metres) * vec2(0.12, 0.3);
    // Waves too far off to see one by one blend into broad streaks.
    vec2 slope = (vec2(fractal(spot), fractal(spot + 31.0)) - 0.5) * 0.55 / (1.0 + metres * 0.002);
    slope.y += 0.05 + 0.07 * fractal(spot * 0.04);
    vec3 n = normalize(vec3(slope.x, 1.0, slope.y));
    float fresnel = 0.03 + 0.97 * pow(1.0 - clamp(dot(n, -direction), 0.0, 1.0), 5.0);
    vec3 water = mix(vec3(0.004, 0.075, 0.11), sky(reflect(direction, n)), fresnel);
    return through_haze(water, direction, min(0.12 * metres, 500.0));
}

// Ranges of a coast that runs out to sea from the right, the farthest first.
vec3 behind_headlands(vec3 color, vec3 direction) {
    float bearing = direction.x / -direction.z;
    float pixel_height = fwidth(direction.y);
    for (float range = 0.0; range < 3.0; range++) {
        float shore = -0.006 - 0.009 * range * range;
        float inland = bearing + 0.34 - 0.25 * range;
        float crags = fractal(vec2(bearing * 9.0, range * 5.0 + 2.0));
        float crest = shore + (1.0 - exp(-4.5 * inland)) * (0.022 + 0.075 * crags);
        float cover = clamp(min(crest - direction.y, direction.y - shore) / pixel_height, 0.0, 1.0);
        float gullies = fractal(vec2(bearing * 60.0 - direction.y * 70.0, direction.y * 70.0));
        vec3 rock = mix(vec3(0.015, 0.04, 0.08), vec3(0.16, 0.13, 0.1), gullies * gullies);
        float mist = 260.0 * exp(50.0 * min(shore - direction.y, 0.0)) / (1.0 + range);
        color = mix(color, through_haze(rock, direction, 800.0 / (1.0 + range) + mist), cover);
    }
    return color;
}

void main() {
    vec3 direction = view_ray();
    vec3 color = direction.y < 0.0 ? sea(direction) : cloudy_sky(direction);
    pixel = develop(behind_headlands(color, direction));
}
