//! EXT_shader_pixel_local_storage and EXT_shader_pixel_local_storage2.

mod api;
mod formats;
mod language;
mod pipeline;

use super::entry_points::*;
use super::*;

const MAX_FAST_SIZE: u32 = 0x8f63;
const MAX_SIZE: u32 = 0x8f67;
const MAX_COMBINED_FAST_SIZE: u32 = 0x9650;
const MAX_COMBINED_SIZE: u32 = 0x9651;

const FIRST: Language = Language(300, &["EXT_shader_pixel_local_storage"]);
const SECOND: Language = Language(300, &["EXT_shader_pixel_local_storage2"]);

/// Adds one to the first word.
const COUNT: &str = "__pixel_localEXT Pixel { uint count; }; void main() { count++; }";

/// A cleared canvas of unsigned integers, with all of the local storage enabled.
fn with_storage(width: i32, height: i32) -> Canvas {
    let gl = Canvas::new(width, height);
    gl.attach(COLOR_ATTACHMENT0, RGBA32UI, 0);
    set_local_storage_size(FRAMEBUFFER, 32);
    unsafe {
        gl.enable(LOCAL_STORAGE);
        gl.clear_buffer_u32_slice(COLOR, 0, &[0; 4]);
    }
    clear_local_storage(0, 8, None);
    gl
}

/// Four words of each pixel of a canvas from [`with_storage`], from `first` on.
#[track_caller]
fn words(gl: &Canvas, first: usize) -> Vec<[u32; 4]> {
    let copy = format!(
        "__pixel_local_inEXT Pixel {{ uint w[8]; }};
        layout(rgba32ui) out uvec4 result;
        void main() {{ const int n = {first}; result = uvec4(w[n], w[n + 1], w[n + 2], w[n + 3]); }}"
    );
    SECOND.program(gl, &copy);
    for test in [DEPTH_TEST, STENCIL_TEST, SCISSOR_TEST] {
        unsafe { gl.disable(test) };
    }
    gl.cover();
    gl.read_as(RGBA_INTEGER, UNSIGNED_INT)
}

/// The first word of each pixel.
#[track_caller]
fn counts(gl: &Canvas) -> Vec<u32> {
    words(gl, 0).iter().map(|words| words[0]).collect()
}
