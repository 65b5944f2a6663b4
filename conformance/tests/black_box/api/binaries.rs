//! Program binaries.

use super::assert_errors;
use glow::{HasContext, ProgramBinary};
use tegula_conformance::*;

const FORMAT: u32 = 0x54_474c;
const FIRST_RELEASE: &[u8] = include_bytes!("../../fixtures/program-v1.bin");

fn load(gl: &Canvas, bytes: &[u8]) -> Result<glow::Program, String> {
    unsafe {
        let program = gl.create_program()?;
        gl.program_binary(program, &ProgramBinary { buffer: bytes.to_vec(), format: FORMAT });
        if !gl.get_program_link_status(program) {
            return Err(gl.get_program_info_log(program));
        }
        gl.use_program(Some(program));
        Ok(program)
    }
}

#[test]
fn a_binary_of_the_first_release_draws() {
    let gl = Canvas::new(1, 1);
    let program = load(&gl, FIRST_RELEASE).unwrap();
    unsafe {
        assert_eq!(gl.get_attrib_location(program, "color"), Some(5));
        assert_eq!(gl.get_transform_feedback_varying(program, 0).unwrap().name, "tint");
        let mode = gl.get_program_parameter_i32(program, glow::TRANSFORM_FEEDBACK_BUFFER_MODE);
        assert_eq!(mode as u32, glow::SEPARATE_ATTRIBS);
        gl.vertex_attrib_4_f32(5, 0.0, 1.0, 0.0, 0.0);
        gl.uniform_4_f32(gl.uniform("offset").as_ref(), 0.0, 0.0, 0.0, 1.0);
    }
    gl.cover();
    gl.read().assert_all(GREEN);
}

/// In the first, an unused attribute shares a location, a structure has a precision, and a function's
/// result has two. The second has 1,028 overloads. The first release took all of those.
#[test]
fn a_binary_loads_although_its_source_is_now_refused() {
    let fixtures: [&[u8]; 2] = [
        include_bytes!("../../fixtures/program-v1-lenient.bin"),
        include_bytes!("../../fixtures/program-v1-overloads.bin"),
    ];
    for fixture in fixtures {
        let gl = Canvas::new(1, 1);
        load(&gl, fixture).unwrap();
        gl.cover();
        gl.read().assert_all(GREEN);
    }
}

#[test]
fn a_binary_holds_what_was_linked_and_no_uniform_values() {
    let gl = Canvas::new(1, 1);
    let program =
        gl.fragment_program("uniform float r; void main() { result = vec4(r, 0, 1, 1); }");
    let binary = unsafe {
        gl.uniform_1_f32(gl.uniform("r").as_ref(), 1.0);
        gl.bind_attrib_location(program, 7, "position");
        gl.get_program_binary(program).unwrap()
    };
    assert_eq!(binary.format, FORMAT);
    let gl = Canvas::new(1, 1);
    load(&gl, &binary.buffer).unwrap();
    gl.cover();
    gl.read().assert_all(BLUE);
}

#[test]
fn a_damaged_binary_fails_to_link_and_says_why() {
    let gl = Canvas::new(1, 1);
    for (offset, cause) in [(0, "not one of Tegula's"), (9, "version"), (60, "checksum")] {
        let mut damaged = FIRST_RELEASE.to_vec();
        damaged[offset] ^= 1;
        let log = load(&gl, &damaged).unwrap_err();
        assert!(log.contains(cause), "{log}");
    }
    assert!(load(&gl, &FIRST_RELEASE[..10]).unwrap_err().contains("cut short"));
    unsafe {
        let foreign = ProgramBinary { buffer: FIRST_RELEASE.to_vec(), format: 1 };
        assert_errors!(gl, INVALID_ENUM: gl.program_binary(gl.create_program().unwrap(), &foreign));
    }
}
