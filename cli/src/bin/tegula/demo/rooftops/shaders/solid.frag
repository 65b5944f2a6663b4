uniform mat4 sun_view;
uniform mat4 zenith_view;
uniform highp sampler2DShadow sun_depth;
uniform highp sampler2DShadow zenith_depth;

centroid in vec3 position;
centroid in vec3 normal;
centroid in vec3 local;
flat in vec4 finish;

out vec4 pixel;

const int PLASTER = 0, CLAY = 1, GLAZE = 2, LEAF = 3, GOLD = 4, LAMP = 5;
const float GOLDEN_ANGLE = 2.39996;

// How much of a spiral of points around `center` a depth map sees. `cone` is the spiral's radius
// and how far its rim is lifted towards the light, in the map's coordinates.
float visibility(highp sampler2DShadow depth, mat4 view, vec3 center, vec3 cone) {
    const int TAPS = 12;
    vec3 coordinates = (view * vec4(center, 1.0)).xyz * 0.5 + 0.5;
    if (coordinates != clamp(coordinates, 0.0, 1.0)) {
        return 1.0;
    }
    float seen = 0.0;
    for (int tap = 0; tap < TAPS; tap++) {
        float angle = float(tap) * GOLDEN_ANGLE;
        float reach = (float(tap) + 0.5) / float(TAPS);
        seen += texture(depth, coordinates + vec3(cos(angle), sin(angle), -1.0) * cone * reach);
    }
    return seen / float(TAPS);
}

// The GGX distribution, with the rest of the specular term folded into a constant.
float highlight(vec3 n, vec3 to_eye, float roughness) {
    float alignment = max(dot(n, normalize(to_eye + to_sun)), 0.0);
    float spread = roughness * roughness * roughness * roughness;
    float falloff = alignment * alignment * (spread - 1.0) + 1.0;
    return 0.25 * spread / (falloff * falloff);
}

void main() {
    vec3 n = normalize(normal);
    vec3 to_eye = normalize(eye - position);
    float sunlit = visibility(sun_depth, sun_view, position + 0.04 * n, vec3(3e-4, 6e-4, 4e-4));
    float open = visibility(zenith_depth, zenith_view, position + 0.5 * n, vec3(0.02, 0.02, 0.012));

    int material = int(finish.a);
    vec3 albedo = finish.rgb;
    vec3 reflectance = vec3(0.03);
    float roughness = 0.85;
    if (material == PLASTER) {
        // Stains run down the walls.
        vec2 wall = vec2(position.x + position.z, position.y);
        albedo *= 0.72 + 0.3 * fractal(wall * vec2(1.3, 0.35)) + 0.14 * noise(wall * 14.0);
    } else if (material == CLAY) {
        // Lichen on the caps, and dirt in the gutters and where one tile slides under the next.
        float blotches = fractal(position.xz * 9.0) + 0.35 * noise(position.xz * 0.9);
        albedo *= 0.7 + 0.6 * fractal(position.xz * 26.0);
        albedo = mix(albedo, vec3(0.5, 0.42, 0.26), 0.5 * smoothstep(0.8, 1.0, blotches));
        float exposed = smoothstep(-0.1, 0.9, local.y) * smoothstep(-0.75, 0.1, local.z);
        albedo *= 0.55 + 0.45 * exposed;
        open *= 0.45 + 0.55 * exposed;
        roughness = 0.6;
    } else if (material == GLAZE) {
        reflectance = vec3(0.06);
        roughness = 0.3;
    } else if (material == GOLD) {
        reflectance = albedo;
        albedo *= 0.25;
        roughness = 0.45;
    }

    // Leaves let some light through to their far side.
    float facing = dot(n, to_sun);
    facing = max(material == LEAF ? 0.7 * facing + 0.3 : facing, 0.0);
    vec3 sunlight = SUNLIGHT * sunlit * facing;
    vec3 from_sky = mix(vec3(0.17, 0.25, 0.5), vec3(0.42, 0.36, 0.38), 0.5 + 0.5 * dot(n, to_sun));
    vec3 from_roofs = vec3(0.34, 0.17, 0.1);
    vec3 ambient = mix(from_roofs, from_sky, 0.6 + 0.4 * n.y) * (0.2 + 0.8 * open);

    float grazing = pow(1.0 - clamp(dot(n, to_eye), 0.0, 1.0), 5.0);
    vec3 fresnel = mix(reflectance, vec3(1.0), grazing * (1.0 - roughness));
    vec3 mirrored = sky(reflect(-to_eye, n)) * open * (1.0 - roughness);
    vec3 color = albedo * (sunlight + ambient)
        + fresnel * (sunlight * highlight(n, to_eye, roughness) + mirrored);
    if (material == LAMP) {
        color = 1.6 * albedo;
    }
    pixel = develop(through_haze(color, -to_eye, distance(eye, position)));
}
