//! Scenes whose cost is in their fragments.

use super::matrix::Matrix;
use super::props::{self, FOCUS, LIGHTS, Mesh, Rings, VERTEX};
use super::stage::{COVER, Frame, Stage, scatter, waves};
use super::target::Target;
use anyhow::Result;
use glow::HasContext;

/// One gradient over the screen.
pub fn fill(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    let program = gl.program(
        COVER,
        "uniform float time; in vec2 uv; out vec4 result;
        void main() { result = vec4(uv, time, 1); }",
    )?;
    Ok(Box::new(move |frame| {
        screen.begin(gl);
        gl.set(program, "time", &[(frame % 100) as f32 / 100.0]);
        gl.cover();
        Ok(())
    }))
}

/// Four lights at every pixel.
pub fn lighting(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    let (program, rings) = (gl.program(VERTEX, &props::lit_fragment())?, Rings::new(gl));
    Ok(Box::new(move |frame| {
        screen.begin(gl);
        rings.draw(gl, program, frame, props::camera(), FOCUS);
        Ok(())
    }))
}

/// [`lighting`] with ten times the pixels.
pub fn lighting_tenfold(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    lighting(
        gl,
        Target::with_depth(
            gl,
            screen.size.map(|side| (f64::from(side) * 10_f64.sqrt()).ceil() as i32),
            0,
        ),
    )
}

/// Up to 48 steps through a field of spheres; neighbouring pixels take different numbers.
pub fn ray_march(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    let program = gl.program(
        COVER,
        "uniform float time; in vec2 uv; out vec4 result;
        float field(vec3 p) {
            vec3 cell = vec3(mod(p.x, 3.0) - 1.5, p.y - 0.8, mod(p.z, 3.0) - 1.5);
            return min(length(cell) - 0.8, p.y);
        }
        void main() {
            vec3 eye = vec3(0.3, 3, time), ray = normalize(vec3((uv - vec2(0.5, 0.8)) * vec2(1.78, 1), 1));
            float travelled = 0.0;
            for (int count = 0; count < 48 && travelled < 30.0; count++) {
                float gap = field(eye + ray * travelled);
                if (gap < 0.002 * travelled) break;
                travelled += gap;
            }
            vec3 color = vec3(0.6, 0.7, 0.9);
            if (travelled < 30.0) {
                vec3 p = eye + ray * travelled;
                vec2 nudge = vec2(0.01, 0);
                vec3 slope = vec3(field(p + nudge.xyy), field(p + nudge.yxy), field(p + nudge.yyx));
                float sun = max(dot(normalize(slope - field(p)), vec3(0.6, 0.64, -0.48)), 0.0);
                color = mix(vec3(0.9, 0.6, 0.3) * (0.1 + sun), color, travelled / 30.0);
            }
            result = vec4(color, 1);
        }",
    )?;
    Ok(Box::new(move |frame| {
        screen.begin(gl);
        gl.set(program, "time", &[(frame % 150) as f32 * 0.02]);
        gl.cover();
        Ok(())
    }))
}

/// 2,000 blended sprites of 64x64 pixels, which cover the screen four times.
pub fn sprites(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    const SPRITES: usize = 2000;
    let program = gl.program(
        "layout(location = 0) in vec4 sprite;
        uniform float time;
        out vec2 uv; out vec4 tint;
        void main() {
            uv = vec2(gl_VertexID & 1, gl_VertexID >> 1);
            tint = vec4(sprite.zw, 1, 0.8);
            vec2 middle = sprite.xy * 2.0 - 1.0 + 0.05 * time * (sprite.zw - 0.5);
            gl_Position = vec4(middle + (uv - 0.5) * 128.0 / vec2(1920, 1080), 0, 1);
        }",
        "uniform sampler2D image; in vec2 uv; in vec4 tint; out vec4 result;
        void main() { result = texture(image, uv) * tint; }",
    )?;
    let sprites: Vec<_> = (0..SPRITES).map(|n| [0, 1, 2, 3].map(|part| scatter(n, part))).collect();
    gl.buffer(glow::ARRAY_BUFFER, &sprites, glow::STATIC_DRAW);
    gl.interleave(&[4]);
    gl.texture(glow::RGBA8, [64; 2], 1, glow::LINEAR);
    gl.upload(64, &waves(64, 0));
    unsafe {
        gl.vertex_attrib_divisor(0, 1);
        gl.enable(glow::BLEND);
        gl.blend_func(glow::SRC_ALPHA, glow::ONE_MINUS_SRC_ALPHA);
    }
    Ok(Box::new(move |frame| {
        screen.begin(gl);
        gl.set(program, "time", &[libm::sinf(frame as f32 * 0.1)]);
        unsafe { gl.draw_arrays_instanced(glow::TRIANGLE_STRIP, 0, 4, SPRITES as i32) };
        Ok(())
    }))
}

/// Three trilinear textures of 1024x1024 on a floor that recedes.
pub fn multi_texture(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    let program = gl.program(
        VERTEX,
        "uniform sampler2D base, detail, light; in vec2 uv; out vec4 result;
        void main() {
            result = mix(texture(base, uv * 12.0), texture(detail, uv * 31.0), 0.3) * texture(light, uv * 3.0);
        }",
    )?;
    let [base, detail, light] = [0, 1, 2].map(|seed| gl.mipmapped(1024, &waves(1024, seed)));
    let floor = Mesh::floor(gl, 8);
    gl.sample(program, &[("base", base), ("detail", detail), ("light", light)]);
    gl.set(program, "projection", &Matrix::perspective(FOCUS).0);
    Ok(Box::new(move |frame| {
        screen.begin(gl);
        gl.set(program, "model", &(props::camera() * Matrix::turn(1, frame as f32 * 0.1)).0);
        floor.draw(gl);
        Ok(())
    }))
}

/// Eight opaque, lit layers over the screen, each nearer than the last by `step`.
pub fn overdraw(gl: &Stage, screen: Target, step: f32) -> Result<Frame<'_>> {
    let main = "
        uniform float layer; in vec2 uv; out vec4 result;
        void main() {
            vec2 p = uv * 2.0 - 1.0;
            result = vec4(lit(vec3(p * 5.0, layer - 8.0), vec3(p, 1), vec3(uv, 0.5 + layer)), 1);
        }";
    let program = gl.program(COVER, &[LIGHTS, main].concat())?;
    props::solid(gl, true);
    Ok(Box::new(move |_| {
        screen.begin(gl);
        for layer in -4..4 {
            gl.set(program, "layer", &[-step * layer as f32]);
            gl.cover();
        }
        Ok(())
    }))
}
