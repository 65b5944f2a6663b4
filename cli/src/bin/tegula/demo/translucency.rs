//! Stone and resin lit from behind. Pixel local storage sums how much material each ray crosses.

use super::mesh::{Batch, Mesh, instance};
use super::program::Program;
use super::stage::*;
use crate::Result;
use glam::{Vec3, vec3, vec4};
use tegula::Context;
use tegula::glow::{self, HasContext};

const STORAGE: &str = "
#extension GL_EXT_shader_pixel_local_storage : require
#define MEMBERS \\
    layout(rgba8) vec4 tint; \\
    layout(rgb10_a2) vec4 normal; \\
    layout(r32f) float thickness;
";

const NEAREST_SURFACE: &str = "
__pixel_local_outEXT Matter { MEMBERS } matter;

void main() {
    float clouding = fractal(position.xy * 2.0 + position.z);
    matter.tint = vec4(finish.rgb, finish.a * (0.5 + clouding));
    matter.normal = vec4(normalize(normal) * 0.5 + 0.5, 1.0);
    matter.thickness = 0.0;
}
";

/// A ray leaves a closed mesh as often as it enters, so the order of the faces does not matter.
const MEASURE: &str = "
__pixel_localEXT Matter { MEMBERS } matter;

void main() {
    matter.thickness += (gl_FrontFacing ? -1.0 : 1.0) * distance(eye, position);
}
";

const SHADE: &str = "
__pixel_local_inEXT Matter { MEMBERS } matter;
out vec4 pixel;

void main() {
    vec3 ray = view_ray();
    vec3 n = normalize(matter.normal.xyz * 2.0 - 1.0);
    // The tint is what a third of a metre of the densest material lets through.
    vec3 through = pow(matter.tint.rgb, vec3(3.0 * matter.tint.a * (matter.thickness + 0.25)));
    vec3 color = 1.3 * through + 0.06 * matter.tint.rgb * matte(n) + gloss(n, ray);
    pixel = develop(matter.normal.a > 0.5 ? color : backdrop(ray));
}
";

pub fn draw(gl: &Context) -> Result<()> {
    let link = |vertex, inputs, main| Program::link(gl, vertex, &[STORAGE, COMMON, inputs, main]);
    let nearest_surface = link(INSTANCE_VERTEX, INSTANCE_INPUTS, NEAREST_SURFACE)?;
    let measure = link(INSTANCE_VERTEX, INSTANCE_INPUTS, MEASURE)?;
    let shade = link(SCREEN_VERTEX, STUDIO, SHADE)?;

    let jade = instance(Vec3::ZERO, Vec3::splat(0.82), vec4(0.16, 0.6, 0.3, 0.7));
    let amber = instance(vec3(-4.3, -1.3, 0.0), Vec3::splat(2.6), vec4(0.8, 0.42, 0.06, 0.45));
    let ruby = instance(vec3(4.3, 0.0, 0.0), Vec3::splat(0.45), vec4(0.72, 0.1, 0.2, 0.8));
    let batches = [
        Batch::upload(gl, &Mesh::knot([2, 3], 0.62), &[jade])?,
        Batch::upload(gl, &Mesh::ball([64, 32]), &[amber])?,
        Batch::upload(gl, &Mesh::knot([2, 5], 0.5), &[ruby])?,
    ];
    let camera = Camera::new(gl, vec3(0.0, 2.0, 10.5)).uniforms();

    // SAFETY: these calls pass no memory.
    unsafe {
        gl.enable(SHADER_PIXEL_LOCAL_STORAGE);
        gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
        gl.enable(glow::DEPTH_TEST);
        nearest_surface.apply(&camera);
        batches.iter().for_each(Batch::draw);

        gl.disable(glow::DEPTH_TEST);
        measure.apply(&camera);
        batches.iter().for_each(Batch::draw);

        shade.cover(&camera);
        gl.disable(SHADER_PIXEL_LOCAL_STORAGE);
    }
    Ok(())
}
