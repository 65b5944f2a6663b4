//! Scenes of several passes.

use super::matrix::Matrix;
use super::props::{self, FOCUS, LIGHTS, Rings, VERTEX};
use super::stage::{Frame, Stage};
use super::target::Target;
use anyhow::Result;
use glow::HasContext;

/// A depth map of 2048x2048, then four filtered comparisons at every pixel.
pub fn shadow_map(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    let main = "
        uniform sampler2DShadow depths; uniform mat4 to_map; uniform vec4 paint;
        in vec3 place, normal; out vec4 result;
        void main() {
            vec4 p = to_map * vec4(place, 1);
            float seen = textureProjOffset(depths, p, ivec2(-1, -1)) + textureProjOffset(depths, p, ivec2(1, -1))
                + textureProjOffset(depths, p, ivec2(-1, 1)) + textureProjOffset(depths, p, ivec2(1, 1));
            vec3 light = shine(place, normalize(normal), paint.rgb, vec3(0, 0.8, 0.6));
            result = vec4(0.15 * paint.rgb + 0.2 * seen * light, 1);
        }";
    let caster = gl.program(VERTEX, "void main() {}")?;
    let receiver = gl.program(VERTEX, &[LIGHTS, main].concat())?;
    let (rings, map) = (Rings::new(gl), Target::new(gl, [2048; 2]));
    map.add_texture(gl, glow::DEPTH_ATTACHMENT, glow::DEPTH_COMPONENT24, glow::LINEAR);
    let compare = glow::COMPARE_REF_TO_TEXTURE as i32;
    unsafe {
        gl.tex_parameter_i32(glow::TEXTURE_2D, glow::TEXTURE_COMPARE_MODE, compare);
        gl.polygon_offset(4.0, 64.0);
    }
    let (lamp, focus) = (Matrix::place([0.0, -3.0, -30.0], 1.0) * Matrix::turn(0, 1.5), [1.6; 2]);
    let from_camera = Matrix::turn(0, -0.7) * Matrix::place([0.0, 0.0, 9.0], 1.0);
    let to_map = Matrix::place([0.5; 3], 0.5) * Matrix::perspective(focus) * lamp * from_camera;
    gl.set(receiver, "to_map", &to_map.0);
    Ok(Box::new(move |frame| {
        map.begin(gl);
        unsafe { gl.enable(glow::POLYGON_OFFSET_FILL) };
        rings.draw(gl, caster, frame, lamp, focus);
        unsafe { gl.disable(glow::POLYGON_OFFSET_FILL) };
        screen.begin(gl);
        rings.draw(gl, receiver, frame, props::camera(), FOCUS);
        Ok(())
    }))
}

/// The lit rings with four samples a pixel, resolved by a blit.
pub fn multisample(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    let samples = Target::with_depth(gl, screen.size, 4);
    let mut draw = super::pixels::lighting(gl, samples)?;
    Ok(Box::new(move |frame| {
        draw(frame)?;
        Target::drop_depth(gl);
        let [w, h] = screen.size;
        unsafe {
            gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, Some(screen.framebuffer));
            gl.blit_framebuffer(0, 0, w, h, 0, 0, w, h, glow::COLOR_BUFFER_BIT, glow::NEAREST);
            gl.invalidate_framebuffer(glow::READ_FRAMEBUFFER, &[glow::COLOR_ATTACHMENT0]);
        }
        Ok(())
    }))
}
