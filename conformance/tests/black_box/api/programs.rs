//! Shader and program objects.

use super::{assert_errors, raw};
use glow::HasContext;
use tegula_conformance::*;

const GREEN_SHADER: &str = "void main() { result = vec4(0, 1, 0, 1); }";

fn attached_shaders(program: glow::Program) -> [glow::Shader; 2] {
    let mut names = [0; 2];
    unsafe {
        raw!("glGetAttachedShaders"(
            program.0.get() => u32, 2 => i32, 0 => usize, names.as_mut_ptr() => *mut u32
        ));
    }
    names.map(|name| glow::NativeShader(name.try_into().unwrap()))
}

#[test]
fn deleted_objects_last_until_their_last_use() {
    let gl = Canvas::new(1, 1);
    let program = gl.fragment_program(GREEN_SHADER);
    unsafe {
        let shaders = attached_shaders(program);
        shaders.iter().for_each(|&shader| gl.delete_shader(shader));
        gl.delete_program(program);
        assert!(gl.is_program(program) && shaders.iter().all(|&shader| gl.is_shader(shader)));
        assert_eq!(gl.get_program_parameter_i32(program, glow::DELETE_STATUS), 1);
        gl.cover();
        gl.use_program(None);
        assert!(!gl.is_program(program) && !shaders.iter().any(|&shader| gl.is_shader(shader)));
    }
    gl.read().assert_all(GREEN);
}

#[test]
fn the_program_in_use_survives_a_failed_link_and_follows_a_good_one() {
    let gl = Canvas::new(2, 1);
    let program = gl.fragment_program(GREEN_SHADER);
    unsafe {
        let fragment = attached_shaders(program)[1];
        let relink = |source| {
            gl.shader_source(fragment, source);
            gl.compile_shader(fragment);
            gl.link_program(program);
            gl.get_program_link_status(program)
        };
        assert!(!relink("nonsense"));
        gl.rectangle(0..1, 0..1, 0.5);
        assert_eq!(gl.get_active_attributes(program), 0);
        assert_errors!(gl, INVALID_OPERATION:
            gl.use_program(Some(program)),
            gl.get_attrib_location(program, "position"),
        );
        assert!(relink("#version 300 es\nout lowp vec4 c; void main() { c = vec4(1, 0, 0, 1); }"));
        gl.rectangle(1..2, 0..1, 0.5);
    }
    gl.read().assert_art("GR");
}

#[test]
fn a_name_of_the_wrong_kind_differs_from_an_unknown_one() {
    let gl = Canvas::new(1, 1);
    let program = gl.fragment_program(GREEN_SHADER);
    unsafe {
        let second = gl.create_shader(glow::VERTEX_SHADER).unwrap();
        assert_errors!(gl, INVALID_OPERATION:
            gl.link_program(glow::NativeProgram(second.0)),
            gl.compile_shader(glow::NativeShader(program.0)),
            gl.attach_shader(program, second),
            gl.detach_shader(program, second),
            gl.bind_attrib_location(program, 0, "gl_Vertex"),
        );
        gl.delete_shader(second);
        assert_errors!(gl, INVALID_VALUE: gl.compile_shader(second));
    }
}

#[test]
fn samplers_of_different_types_cannot_share_a_unit() {
    let gl = Canvas::new(1, 1);
    let program = gl.fragment_program(
        "uniform sampler2D flat_image; uniform samplerCube cube;
        void main() { result = texture(flat_image, uv) * texture(cube, tint.xyz); }",
    );
    unsafe {
        gl.validate_program(program);
        assert!(!gl.get_program_validate_status(program));
        assert!(gl.get_program_info_log(program).contains("texture unit 0"));
        assert_errors!(gl, INVALID_OPERATION: gl.cover());
        gl.uniform_1_i32(gl.uniform("cube").as_ref(), 1);
    }
    gl.cover();
    gl.read().assert_all(BLACK);
}
