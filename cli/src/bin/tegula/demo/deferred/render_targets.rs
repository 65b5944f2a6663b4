//! With multiple render targets each pass writes textures, and the next one reads them back.

use super::Colonnade;
use crate::Result;
use crate::demo::program::Uniform::TextureUnit;
use crate::demo::stage::{framebuffer, texture};
use tegula::Context;
use tegula::glow::{self, HasContext};

const TEXTURES: &str = "
uniform highp sampler2D albedos, normals, distances, lights;

vec4 here(highp sampler2D image) {
    return texelFetch(image, ivec2(gl_FragCoord.xy), 0);
}
";

const STORE: &str = "
layout(location = 0) out vec4 stored_albedo;
layout(location = 1) out vec4 stored_normal;
layout(location = 2) out float stored_metres;
layout(location = 3) out vec3 stored_light;

void main() {
    stored_albedo = surface_albedo();
    stored_normal = surface_normal();
    stored_metres = distance(eye, position);
    stored_light = surface_glow();
}
";

const ADD: &str = "
out vec4 added;

void main() {
    added = vec4(light_on(here(albedos), here(normals), here(distances).r), 0.0);
}
";

const RESOLVE: &str = "
out vec4 pixel;

void main() {
    pixel = develop(here(lights).rgb);
}
";

pub fn draw(gl: &Context) -> Result<()> {
    let scene = Colonnade::new(gl)?;
    let [store, add, resolve] = scene.link(TEXTURES, [STORE, ADD, RESOLVE])?;
    let colors = [0, 1, 2, 3].map(|index| glow::COLOR_ATTACHMENT0 + index);
    let albedos = (colors[0], texture(gl, 0, glow::RGBA8, gl.size())?);
    let normals = (colors[1], texture(gl, 1, glow::RGB10_A2, gl.size())?);
    let distances = (colors[2], texture(gl, 2, glow::R32F, gl.size())?);
    let lights = texture(gl, 3, glow::R11F_G11F_B10F, gl.size())?;
    let depth = (glow::DEPTH_ATTACHMENT, texture(gl, 4, glow::DEPTH_COMPONENT24, gl.size())?);
    // SAFETY: these calls pass no memory but slices.
    unsafe {
        framebuffer(gl, &[albedos, normals, distances, (colors[3], lights), depth])?;
        gl.draw_buffers(&colors);
        scene.draw_surfaces(&store);

        framebuffer(gl, &[(colors[0], lights), depth])?;
        gl.enable(glow::BLEND);
        gl.blend_func(glow::ONE, glow::ONE);
        add.apply(&[("normals", TextureUnit(1)), ("distances", TextureUnit(2))]);
        scene.draw_lights(&add);
        gl.invalidate_framebuffer(glow::FRAMEBUFFER, &[glow::DEPTH_ATTACHMENT]);

        gl.bind_framebuffer(glow::FRAMEBUFFER, None);
        gl.invalidate_framebuffer(glow::FRAMEBUFFER, &[glow::COLOR]);
        gl.disable(glow::BLEND);
        resolve.cover(&[("lights", TextureUnit(3))]);
    }
    Ok(())
}
