//! Performance messages. Each kind has a test that earns it, and one that takes its cure.

mod draws;
mod output;
mod passes;

use crate::api::raw;
use glow::HasContext;
use std::ffi::CStr;
use tegula_conformance::*;

const SIZE: i32 = 128;

/// The ids of the messages.
const BOUND_TWICE: u32 = 1;
const NEEDLESS_LOAD: u32 = 2;
const NEEDLESS_STORE: u32 = 3;
const SPLIT_PASS: u32 = 4;
const COPIED_IN_USE: u32 = 5;
const NO_MIPMAPS: u32 = 6;
const TINY_TRIANGLES: u32 = 7;
const BACK_TO_FRONT: u32 = 8;
const MANY_DRAWS: u32 = 9;

/// Its first frame has begun with a clear.
fn advised() -> Canvas {
    listen(Canvas::new(SIZE, SIZE))
}

fn listen(gl: Canvas) -> Canvas {
    unsafe { gl.enable(glow::DEBUG_OUTPUT) };
    gl
}

fn invalidate(gl: &Canvas, target: u32, attachment: u32) {
    unsafe { gl.invalidate_framebuffer(target, &[attachment]) };
}

/// As a careful program does.
fn end_frame(gl: &Canvas) {
    invalidate(gl, glow::FRAMEBUFFER, glow::DEPTH_STENCIL_ATTACHMENT);
    unsafe { gl.finish() };
}

/// Empties the log, which must hold only advice.
fn messages() -> Vec<(u32, String)> {
    let next = || {
        let ([mut source, mut kind, mut id, mut severity], mut text) = ([0_u32; 4], [0_u8; 4096]);
        let count = unsafe {
            raw!("glGetDebugMessageLog"(
                1 => u32, 4096 => i32, &mut source => *mut u32, &mut kind => *mut u32,
                &mut id => *mut u32, &mut severity => *mut u32, 0 => usize,
                text.as_mut_ptr() => *mut u8
            ) -> u32)
        };
        let text = CStr::from_bytes_until_nul(&text).unwrap().to_str().unwrap().to_owned();
        let header =
            [glow::DEBUG_SOURCE_API, glow::DEBUG_TYPE_PERFORMANCE, glow::DEBUG_SEVERITY_MEDIUM];
        assert!(count == 0 || [source, kind, severity] == header, "{text}");
        (count == 1).then_some((id, text))
    };
    std::iter::from_fn(next).collect()
}

/// There is just this one message. It starts with the call, and has each of the phrases.
#[track_caller]
fn assert_advice(id: u32, call: &str, phrases: &[&str]) {
    let messages = messages();
    let [(found, text)] = &messages[..] else { panic!("{messages:#?}") };
    assert!(*found == id && text.starts_with(&format!("{call}: ")), "{found}: {text}");
    assert!(phrases.iter().all(|phrase| text.contains(phrase)), "{text}");
}

#[track_caller]
fn assert_no_advice() {
    assert_eq!(messages(), []);
}

/// A program that shows the bound texture across the viewport, `repeats` times along each side.
fn show_texture(gl: &Canvas, repeats: f32) {
    gl.fragment_program(&format!(
        "uniform sampler2D image; void main() {{ result = texture(image, uv * {repeats:?}); }}"
    ));
}

fn plain_texture(gl: &Canvas) -> glow::Texture {
    gl.texture(SIZE, SIZE, &vec![GREEN; (SIZE * SIZE) as usize])
}

/// A new framebuffer, now bound, whose only attachment is the bound texture.
fn texture_framebuffer(gl: &Canvas) -> Option<glow::Framebuffer> {
    let texture = Some(plain_texture(gl));
    unsafe {
        let framebuffer = gl.create_framebuffer().ok();
        gl.bind_framebuffer(glow::FRAMEBUFFER, framebuffer);
        gl.framebuffer_texture_2d(
            glow::FRAMEBUFFER,
            glow::COLOR_ATTACHMENT0,
            glow::TEXTURE_2D,
            texture,
            0,
        );
        framebuffer
    }
}
