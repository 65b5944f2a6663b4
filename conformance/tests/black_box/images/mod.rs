//! Textures, renderbuffers and framebuffers. Sections are those of OpenGL ES 3.2.

mod blits;
mod compression;
mod copies;
mod errors;
mod framebuffers;
mod pixels;
mod random_calls;
mod sampling_state;
mod texture_types;
mod textures;

use glow::*;
use tegula_conformance::{Canvas, Picture, Rgba};

const ASTC_3X3X3: u32 = 0x93c0;
const DECODE_PRECISION: u32 = 0x8f69;

/// A new texture with nearest filtering, bound to `target`.
fn new_texture(gl: &Canvas, target: u32) -> Texture {
    unsafe {
        let texture = gl.create_texture().unwrap();
        gl.bind_texture(target, Some(texture));
        gl.tex_parameter_i32(target, TEXTURE_MIN_FILTER, NEAREST as i32);
        gl.tex_parameter_i32(target, TEXTURE_MAG_FILTER, NEAREST as i32);
        texture
    }
}

fn bytes<T: bytemuck::Pod>(values: &[T]) -> PixelUnpackData<'_> {
    PixelUnpackData::Slice(Some(bytemuck::cast_slice(values)))
}

/// Defines a square RGBA8 image of one colour.
fn define_square(gl: &Canvas, target: u32, level: i32, size: i32, color: Rgba) {
    let texels = vec![color; (size * size) as usize];
    let data = bytes(&texels);
    unsafe {
        gl.tex_image_2d(target, level, RGBA8 as i32, size, size, 0, RGBA, UNSIGNED_BYTE, data)
    };
}

/// Defines level 0 of the bound 2D texture as one row, by internal format, format and type.
fn define_row(gl: &Canvas, width: i32, [internal, format, ty]: [u32; 3], data: PixelUnpackData) {
    unsafe { gl.tex_image_2d(TEXTURE_2D, 0, internal as i32, width, 1, 0, format, ty, data) };
}

/// Covers the canvas with an expression of `uv` and of `image`, a sampler of the given type.
fn show(gl: &Canvas, sampler: &str, expression: &str) -> Picture {
    let vertex = "#version 320 es
        in vec4 position;
        out vec2 uv;
        void main() { gl_Position = position; uv = position.xy * 0.5 + 0.5; }";
    let fragment = format!(
        "#version 320 es
        precision highp float;
        uniform highp {sampler} image;
        in vec2 uv;
        out vec4 result;
        void main() {{ result = {expression}; }}"
    );
    gl.program(vertex, &fragment);
    gl.cover();
    gl.read()
}

fn show_2d(gl: &Canvas) -> Picture {
    show(gl, "sampler2D", "texture(image, uv)")
}

/// Binds a new framebuffer without attachments.
fn new_framebuffer(gl: &Canvas, target: u32) {
    unsafe { gl.bind_framebuffer(target, gl.create_framebuffer().ok()) };
}

fn attach_level(gl: &Canvas, texture: Texture, level: i32) {
    let texture = Some(texture);
    unsafe {
        gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, texture, level)
    };
}

fn clear_to(gl: &Canvas, color: Rgba) {
    unsafe { gl.clear_buffer_f32_slice(COLOR, 0, &color.map(|byte| f32::from(byte) / 255.0)) };
}

/// Clears the columns of the canvas to one colour each.
fn paint_columns(gl: &Canvas, colors: &[Rgba]) {
    unsafe {
        gl.enable(SCISSOR_TEST);
        for (x, &color) in (0..).zip(colors) {
            gl.scissor(x, 0, 1, gl.height);
            clear_to(gl, color);
        }
        gl.disable(SCISSOR_TEST);
    }
}

#[track_caller]
fn assert_status(gl: &Canvas, expected: u32) {
    assert_eq!(unsafe { gl.check_framebuffer_status(FRAMEBUFFER) }, expected);
}
