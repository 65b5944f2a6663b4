//! With `EXT_shader_pixel_local_storage` everything is one pass, and only the picture leaves a tile.

use super::Colonnade;
use crate::Result;
use crate::demo::stage::SHADER_PIXEL_LOCAL_STORAGE;
use tegula::Context;
use tegula::glow::{self, HasContext};

const STORAGE: &str = "
#extension GL_EXT_shader_pixel_local_storage : require
#define MEMBERS \\
    layout(rgba8) vec4 albedo; \\
    layout(rgb10_a2) vec4 normal; \\
    layout(r32f) float metres; \\
    layout(r11f_g11f_b10f) vec3 light;
";

const STORE: &str = "
__pixel_local_outEXT Surface { MEMBERS } stored;

void main() {
    stored.albedo = surface_albedo();
    stored.normal = surface_normal();
    stored.metres = distance(eye, position);
    stored.light = surface_glow();
}
";

const ADD: &str = "
__pixel_localEXT Surface { MEMBERS } stored;

void main() {
    stored.light += light_on(stored.albedo, stored.normal, stored.metres);
}
";

const RESOLVE: &str = "
__pixel_local_inEXT Surface { MEMBERS } stored;
out vec4 pixel;

void main() {
    pixel = develop(stored.light);
}
";

pub fn draw(gl: &Context) -> Result<()> {
    let scene = Colonnade::new(gl)?;
    let [store, add, resolve] = scene.link(STORAGE, [STORE, ADD, RESOLVE])?;
    // SAFETY: these calls pass no memory but a slice.
    unsafe {
        // Without a clear, the tiles would start by loading the old picture.
        gl.clear(glow::COLOR_BUFFER_BIT);
        gl.enable(SHADER_PIXEL_LOCAL_STORAGE);
        scene.draw_surfaces(&store);
        scene.draw_lights(&add);
        resolve.cover(&[]);
        gl.invalidate_framebuffer(glow::FRAMEBUFFER, &[glow::DEPTH, glow::STENCIL]);
        gl.disable(SHADER_PIXEL_LOCAL_STORAGE);
    }
    Ok(())
}
