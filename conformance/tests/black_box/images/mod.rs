//! Textures, renderbuffers and framebuffers. Sections are those of OpenGL ES 3.2.

mod blits;
mod clears;
mod compression;
mod copies;
mod desktop_compression;
mod errors;
mod exhaustion;
mod framebuffers;
mod fresh_memory;
mod levels;
mod pixels;
mod random_calls;
mod sampling_state;
mod texture_types;
mod textures;
mod view_errors;
mod views;

use glow::*;
use tegula_conformance::{Canvas, Picture, Rgba};

const ASTC_3X3X3: u32 = 0x93c0;
const DECODE_PRECISION: u32 = 0x8f69;
const PALETTE4_RGBA8: u32 = 0x8b91;

tegula_conformance::entry_points! {
    clear_level = glClearTexImageEXT(texture: u32, level: i32, format: u32, ty: u32, data: *const u8);
    clear_box = glClearTexSubImageEXT(
        texture: u32, level: i32, x: i32, y: i32, z: i32, width: i32, height: i32, depth: i32,
        format: u32, ty: u32, data: *const u8
    );
    texture_view = glTextureViewOES(
        view: u32, target: u32, original: u32, format: u32,
        min_level: u32, levels: u32, min_layer: u32, layers: u32
    );
}

/// A new texture with nearest filtering, bound to `target`.
fn new_texture(gl: &Canvas, target: u32) -> Texture {
    unsafe {
        let texture = gl.create_texture().unwrap();
        bind_nearest(gl, target, texture);
        texture
    }
}

fn bind_nearest(gl: &Canvas, target: u32, texture: Texture) {
    unsafe {
        gl.bind_texture(target, Some(texture));
        if !matches!(target, TEXTURE_2D_MULTISAMPLE | TEXTURE_2D_MULTISAMPLE_ARRAY) {
            gl.tex_parameter_i32(target, TEXTURE_MIN_FILTER, NEAREST as i32);
            gl.tex_parameter_i32(target, TEXTURE_MAG_FILTER, NEAREST as i32);
        }
    }
}

/// As [`new_texture`], with immutable storage. Two-dimensional targets ignore the depth.
fn new_storage(gl: &Canvas, target: u32, levels: i32, format: u32, [w, h, d]: [i32; 3]) -> Texture {
    let texture = new_texture(gl, target);
    match target {
        TEXTURE_2D | TEXTURE_CUBE_MAP => unsafe { gl.tex_storage_2d(target, levels, format, w, h) },
        _ => unsafe { gl.tex_storage_3d(target, levels, format, w, h, d) },
    }
    texture
}

/// Clears a box, given by its corner and its size, to one colour.
fn paint_box(texture: Texture, level: i32, [x, y, z]: [i32; 3], [w, h, d]: [i32; 3], color: Rgba) {
    clear_box(texture.0.get(), level, x, y, z, w, h, d, RGBA, UNSIGNED_BYTE, color.as_ptr());
}

/// Gives the bound 2D texture a level 0 of blocks.
fn define_blocks(gl: &Canvas, format: u32, [width, height]: [i32; 2], data: &[u8]) {
    let (format, size) = (format as i32, data.len() as i32);
    unsafe { gl.compressed_tex_image_2d(TEXTURE_2D, 0, format, width, height, 0, size, data) };
}

/// The texels of the bound 2D texture. The canvas has floats from now on.
fn fetch_floats(gl: &Canvas) -> Vec<[f32; 4]> {
    gl.attach(COLOR_ATTACHMENT0, RGBA32F, 0);
    draw_expression(gl, "sampler2D", "texelFetch(image, ivec2(gl_FragCoord), 0)");
    gl.read_as(RGBA, FLOAT)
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
    draw_expression(gl, sampler, expression);
    gl.read()
}

fn draw_expression(gl: &Canvas, sampler: &str, expression: &str) {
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
