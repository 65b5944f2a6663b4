// Light and haze, shared by the village and the horizon.

uniform vec3 to_sun;

const vec3 SUNLIGHT = vec3(4.2, 2.5, 1.2);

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
