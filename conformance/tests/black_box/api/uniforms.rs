//! Uniforms and uniform blocks.

use super::assert_errors;
use glow::HasContext;
use tegula_conformance::*;

const EVERY_KIND: &str = "
    uniform float list[3]; uniform bvec2 flags; uniform mat2x3 matrix; uniform sampler2D image;
    void main() {
        result = vec4(matrix * vec2(flags), list[int(tint.x)]) + texture(image, uv);
    }";

fn read<const N: usize>(gl: &Canvas, program: glow::Program, name: &str) -> [f32; N] {
    let mut values = [f32::NAN; N];
    unsafe { gl.get_uniform_f32(program, &gl.uniform(name).unwrap(), &mut values) };
    values
}

#[test]
fn values_are_converted_transposed_and_cut_to_the_array() {
    let gl = Canvas::new(1, 1);
    let program = gl.fragment_program(EVERY_KIND);
    let counting = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
    unsafe {
        gl.uniform_1_f32_slice(gl.uniform("list[1]").as_ref(), &counting);
        gl.uniform_2_f32(gl.uniform("flags").as_ref(), -0.0, 0.25);
        gl.uniform_matrix_2x3_f32_slice(gl.uniform("matrix").as_ref(), true, &counting);
        assert_eq!(gl.get_uniform_location(program, "list[3]"), None);
    }
    let list = ["list", "list[1]", "list[2]"].map(|name| read::<1>(&gl, program, name)[0]);
    assert_eq!(list, [0.0, 1.0, 2.0]);
    assert_eq!(read(&gl, program, "flags"), [0.0, 1.0]);
    assert_eq!(read(&gl, program, "matrix"), [1.0, 3.0, 5.0, 2.0, 4.0, 6.0]);
}

#[test]
fn a_command_must_fit_the_uniform() {
    let gl = Canvas::new(1, 1);
    let program = gl.fragment_program(EVERY_KIND);
    let [list, flags, image] = ["list", "flags", "image"].map(|name| gl.uniform(name));
    unsafe {
        assert_errors!(gl, INVALID_OPERATION:
            gl.uniform_1_i32(list.as_ref(), 1),
            gl.uniform_2_f32(list.as_ref(), 1.0, 1.0),
            gl.uniform_2_i32_slice(flags.as_ref(), &[1; 4]),
            gl.uniform_1_u32(image.as_ref(), 1),
            gl.uniform_1_f32(Some(&glow::NativeUniformLocation(1000)), 1.0),
        );
        assert_errors!(gl, INVALID_VALUE: gl.uniform_1_i32(image.as_ref(), -1));
        assert_errors!(gl, NO_ERROR: gl.uniform_1_f32(Some(&glow::NativeUniformLocation(!0)), 1.0));
    }
    assert_eq!(read(&gl, program, "flags"), [0.0, 0.0]);
}

#[test]
fn a_block_reads_the_range_bound_to_its_point() {
    let gl = Canvas::new(1, 1);
    let program = gl.fragment_program(
        "layout(std140) uniform Paint { vec4 paint; }; void main() { result = paint; }",
    );
    let colors = [[1.0_f32, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 1.0]];
    let buffer = Some(gl.buffer(glow::UNIFORM_BUFFER, &colors));
    unsafe {
        gl.uniform_block_binding(program, gl.get_uniform_block_index(program, "Paint").unwrap(), 7);
        gl.bind_buffer_range(glow::UNIFORM_BUFFER, 7, buffer, 16, 16);
        assert_errors!(gl, INVALID_VALUE:
            gl.bind_buffer_range(glow::UNIFORM_BUFFER, 7, buffer, 4, 16),
            gl.bind_buffer_range(glow::UNIFORM_BUFFER, 7, buffer, 0, 0),
            gl.uniform_block_binding(program, 1, 0),
        );
        assert_eq!(gl.get_parameter_indexed_i32(glow::UNIFORM_BUFFER_START, 7), 16);
    }
    gl.cover();
    gl.read().assert_all(GREEN);
}
