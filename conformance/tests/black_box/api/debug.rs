//! Debug output and labels.

use super::{assert_errors, raw};
use glow::{DEBUG_SOURCE_APPLICATION as APPLICATION, DONT_CARE, HasContext};
use std::ffi::{CStr, c_char};
use tegula_conformance::*;

fn debugged() -> Canvas {
    let gl = Canvas::new(1, 1);
    unsafe { gl.enable(glow::DEBUG_OUTPUT) };
    gl
}

/// Empties the log.
fn logged(gl: &Canvas) -> Vec<String> {
    let mut text = [0_u8; 1024];
    unsafe {
        let count = raw!("glGetDebugMessageLog"(
            99 => u32, 1024 => i32, 0 => usize, 0 => usize, 0 => usize, 0 => usize, 0 => usize,
            text.as_mut_ptr() => *mut u8
        ) -> u32);
        assert_eq!(gl.get_parameter_i32(glow::DEBUG_LOGGED_MESSAGES), 0);
        String::from_utf8_lossy(&text).split('\0').take(count as usize).map(str::to_owned).collect()
    }
}

#[test]
fn an_error_names_its_command_and_cause() {
    let gl = debugged();
    unsafe {
        assert_errors!(gl, INVALID_ENUM: gl.bind_buffer(glow::TEXTURE_2D, None));
        assert_errors!(gl, INVALID_VALUE: gl.scissor(0, 0, 1, -2));
    }
    assert_eq!(
        logged(&gl),
        [
            "GL_INVALID_ENUM in glBindBuffer: GL_TEXTURE_2D is not a valid target",
            "GL_INVALID_VALUE in glScissor: height is negative (-2)"
        ]
    );
}

#[test]
fn a_group_restores_the_filter() {
    let gl = debugged();
    unsafe {
        let (marker, high) = (glow::DEBUG_TYPE_MARKER, glow::DEBUG_SEVERITY_HIGH);
        gl.push_debug_group(APPLICATION, 1, "group");
        gl.debug_message_control(APPLICATION, marker, DONT_CARE, &[2], false);
        gl.debug_message_insert(APPLICATION, marker, 2, high, "hidden");
        gl.debug_message_insert(APPLICATION, marker, 3, high, "other");
        gl.pop_debug_group();
        gl.debug_message_insert(APPLICATION, marker, 2, high, "shown");
        assert_eq!(logged(&gl), ["group", "other", "group", "shown"]);
        assert_errors!(gl, STACK_UNDERFLOW: gl.pop_debug_group());
    }
}

#[test]
fn a_callback_takes_the_place_of_the_log_and_may_call_gl() {
    type Callback = unsafe extern "C" fn(u32, u32, u32, u32, i32, *const c_char, *mut String);
    unsafe extern "C" fn keep(
        _: u32,
        _: u32,
        _: u32,
        _: u32,
        _: i32,
        text: *const c_char,
        kept: *mut String,
    ) {
        unsafe {
            raw!("glLineWidth"(-1.0 => f32));
            (*kept).push_str(&CStr::from_ptr(text).to_string_lossy());
        }
    }
    let gl = debugged();
    let mut kept = String::new();
    unsafe { raw!("glDebugMessageCallbackKHR"(keep => Callback, &raw mut kept => *mut String)) };
    let log = gl.try_shader(glow::VERTEX_SHADER, "nonsense").unwrap_err();
    assert!(kept.ends_with(log.trim_end()), "{kept}");
    assert!(logged(&gl).is_empty());
}

#[test]
fn labels_belong_to_objects() {
    let gl = Canvas::new(1, 1);
    let buffer = gl.buffer(glow::ARRAY_BUFFER, &[0_u8]).0.get();
    unsafe {
        gl.object_label(glow::BUFFER, buffer, Some("mesh"));
        assert_errors!(gl, INVALID_VALUE:
            gl.object_label(glow::BUFFER, buffer + 1, Some("none")),
            gl.object_label(glow::BUFFER, buffer, Some("long".repeat(100))),
        );
        assert_eq!(gl.get_object_label(glow::BUFFER, buffer), "mesh");
    }
}
