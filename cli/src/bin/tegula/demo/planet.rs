//! A displaced sphere. Its patches are tessellated by how long their edges look, so the mountains
//! on the near horizon get many triangles and the far side almost none.

use super::mesh::{Batch, Mesh};
use super::program::{Program, Uniform};
use super::stage::*;
use crate::Result;
use glam::{Vec3, vec3};
use tegula::Context;
use tegula::glow::{self, HasContext};

const TERRAIN: &str = "
const float RADIUS = 3.0;
const vec3 TO_SUN = normalize(vec3(-0.75, 0.55, 0.3));

// Above sea level, in the planet's own units.
float altitude(vec3 up) {
    vec3 p = up * 2.1 + 4.0;
    float land = -0.52;
    float ridges = 0.0;
    for (float weight = 0.5; weight > 0.01; weight *= 0.5) {
        float value = noise(p);
        land += weight * value;
        ridges += weight < 0.2 ? 4.0 * weight * (1.0 - abs(2.0 * value - 1.0)) : 0.0;
        p = p.yzx * 2.1 + 1.7;
    }
    return land * (0.3 + 1.3 * ridges * ridges);
}

vec3 ground(vec3 up) {
    return up * (RADIUS + max(altitude(up), 0.0));
}
";

const CORNER: &str = "
layout(location = 0) in vec3 on_cube;
out vec3 corner;

void main() {
    corner = normalize(on_cube);
}
";

/// An edge's level depends on its two ends alone, so patches agree on it and leave no cracks.
const CONTROL: &str = "
layout(vertices = 3) out;
uniform vec3 eye;
uniform float detail;
in vec3 corner[];
out vec3 patch_corner[];

float level(vec3 from, vec3 to) {
    vec3 middle = normalize(from + to);
    vec3 to_eye = eye - RADIUS * middle;
    bool is_hidden = dot(middle, normalize(to_eye)) < -0.45;
    return is_hidden ? 1.0 : detail * RADIUS * distance(from, to) / length(to_eye);
}

void main() {
    int own = gl_InvocationID;
    patch_corner[gl_InvocationID] = corner[own];
    gl_TessLevelOuter[own] = level(corner[(own + 1) % 3], corner[(own + 2) % 3]);
    barrier();
    if (own == 0) {
        gl_TessLevelInner[0] = (gl_TessLevelOuter[0] + gl_TessLevelOuter[1] + gl_TessLevelOuter[2]) / 3.0;
    }
}
";

const EVALUATE: &str = "
layout(triangles, fractional_even_spacing) in;
uniform mat4 view;
in vec3 patch_corner[];
out vec3 direction;

void main() {
    precise vec3 blend = gl_TessCoord.x * patch_corner[0] + gl_TessCoord.y * patch_corner[1]
        + gl_TessCoord.z * patch_corner[2];
    direction = normalize(blend);
    gl_Position = view * vec4(ground(direction), 1.0);
}
";

const SURFACE: &str = "
in vec3 direction;
out vec4 pixel;

void main() {
    vec3 up = normalize(direction);
    vec3 east = 0.002 * normalize(cross(vec3(0.0, 1.0, 0.001), up));
    float height = altitude(up);
    vec3 here = up * (RADIUS + max(height, 0.0));
    vec3 n = normalize(cross(ground(normalize(up + east)) - here, ground(normalize(up + cross(up, east))) - here));

    vec3 albedo = mix(vec3(0.45, 0.38, 0.2), vec3(0.05, 0.16, 0.025), smoothstep(0.0, 0.012, height));
    albedo = mix(albedo, vec3(0.2, 0.14, 0.09), smoothstep(0.03, 0.11, height));
    albedo = mix(albedo, vec3(0.9), smoothstep(0.16, 0.19, height + 0.14 * pow(abs(up.y), 6.0)));
    vec3 ray = view_ray();
    float glint = 0.0;
    if (height < 0.0) {
        albedo = mix(vec3(0.003, 0.025, 0.11), vec3(0.02, 0.25, 0.3), exp(45.0 * height));
        glint = 0.4 * pow(max(dot(reflect(ray, up), TO_SUN), 0.0), 60.0);
    }
    float day = smoothstep(-0.15, 0.2, dot(up, TO_SUN));
    vec3 sunlight = vec3(2.6, 2.3, 1.9) * day * max(dot(n, TO_SUN), 0.0);
    vec3 air = vec3(0.12, 0.3, 0.8) * (0.03 + day) * (0.03 + pow(1.0 - min(abs(dot(up, ray)), 1.0), 4.0));
    pixel = develop((albedo + glint) * (sunlight + vec3(0.02, 0.03, 0.07)) + air);
}
";

const SPACE: &str = "
out vec4 pixel;

void main() {
    vec3 ray = view_ray();
    vec3 nearest = eye - ray * dot(eye, ray);
    float day = smoothstep(-0.3, 0.3, dot(normalize(nearest), TO_SUN));
    vec3 air = vec3(0.12, 0.3, 0.8) * (0.04 + day) * exp(-11.0 * max(length(nearest) - RADIUS, 0.0));
    float star = pow(max(hash(gl_FragCoord.xy + 999.0) * 800.0 - 799.0, 0.0), 4.0);
    pixel = develop(air + star + vec3(0.002, 0.003, 0.007));
}
";

pub fn draw(gl: &Context) -> Result<()> {
    let planet = Program::link_stages(
        gl,
        &[
            (glow::VERTEX_SHADER, &[CORNER]),
            (glow::TESS_CONTROL_SHADER, &[NOISE, TERRAIN, CONTROL]),
            (glow::TESS_EVALUATION_SHADER, &[NOISE, TERRAIN, EVALUATE]),
            (glow::FRAGMENT_SHADER, &[COMMON, TERRAIN, SURFACE]),
        ],
    )?;
    let space = Program::link(gl, SCREEN_VERTEX, &[COMMON, TERRAIN, SPACE])?;

    let faces = Vec3::AXES.into_iter().flat_map(|axis| [(axis, 1.0), (axis, -1.0)]);
    let cube = faces.fold(Mesh::default(), |mesh, (axis, sign)| {
        let (right, up) = (vec3(axis.z, axis.x, axis.y) * sign, vec3(axis.y, axis.z, axis.x));
        mesh.surface([8, 8], |u, v| axis * sign + right * (2.0 * u - 1.0) + up * (2.0 * v - 1.0))
    });
    let cube = Batch::upload(gl, &cube, &[[[0.0; 4]]])?;
    let camera =
        Camera { target: Vec3::Y * 1.2, ..Camera::new(gl, vec3(0.0, 0.6, 7.4)) }.uniforms();

    // SAFETY: these calls pass no memory.
    unsafe {
        gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
        space.cover(&camera);
        gl.enable(glow::DEPTH_TEST);
        gl.enable(glow::CULL_FACE);
    }
    planet.apply(&camera);
    // About six pixels an edge.
    planet.apply(&[("detail", Uniform::Scalar(gl.size()[1] as f32 / 4.0))]);
    cube.draw_as(glow::PATCHES);
    Ok(())
}
