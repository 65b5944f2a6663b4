//! Separable programs and their pipelines.

use super::{assert_errors, raw};
use glow::{FRAGMENT_SHADER, FRAGMENT_SHADER_BIT, HasContext, VERTEX_SHADER, VERTEX_SHADER_BIT};
use tegula_conformance::*;

const VERTEX: &str = "layout(location = 0) in vec4 position;
    layout(location = 3) uniform vec4 part;
    layout(location = 1) out vec4 passed;
    void main() { gl_Position = position; passed = part; }";

const FRAGMENT: &str = "layout(location = 3) uniform vec4 part;
    layout(location = 1) in vec4 received;
    out vec4 result;
    void main() { result = received + part; }";

fn separable(stage: u32, body: &str) -> glow::Program {
    let source = format!("#version 310 es\nprecision highp float;\n{body}\0");
    let name = unsafe {
        raw!("glCreateShaderProgramv"(stage => u32, 1 => i32, &source.as_ptr() => *const *const u8) -> u32)
    };
    glow::NativeProgram(name.try_into().unwrap())
}

fn use_stages(pipeline: u32, stages: u32, program: glow::Program) {
    unsafe { raw!("glUseProgramStages"(pipeline => u32, stages => u32, program.0.get() => u32)) };
}

/// A new pipeline, now bound.
fn pipeline(programs: &[(u32, glow::Program)]) -> u32 {
    let mut pipeline = 0;
    unsafe {
        raw!("glGenProgramPipelines"(1 => i32, &mut pipeline => *mut u32));
        raw!("glBindProgramPipeline"(pipeline => u32));
    }
    programs.iter().for_each(|&(stages, program)| use_stages(pipeline, stages, program));
    pipeline
}

fn set_part(gl: &Canvas, program: glow::Program, [r, g, b, a]: [f32; 4]) {
    unsafe { gl.program_uniform_4_f32(program, Some(&glow::NativeUniformLocation(3)), r, g, b, a) };
}

#[test]
fn each_program_of_a_pipeline_has_its_own_uniforms() {
    let gl = Canvas::new(3, 1);
    let vertex = separable(VERTEX_SHADER, VERTEX);
    let [red, blue] = [(); 2].map(|()| separable(FRAGMENT_SHADER, FRAGMENT));
    set_part(&gl, vertex, [0.0, 0.0, 0.0, 1.0]);
    set_part(&gl, red, [1.0, 0.0, 0.0, 0.0]);
    set_part(&gl, blue, [0.0, 0.0, 1.0, 0.0]);
    let pipeline = pipeline(&[(VERTEX_SHADER_BIT, vertex), (FRAGMENT_SHADER_BIT, red)]);
    gl.rectangle(0..1, 0..1, 0.5);
    use_stages(pipeline, FRAGMENT_SHADER_BIT, blue);
    gl.rectangle(1..2, 0..1, 0.5);
    gl.pen(GREEN);
    gl.rectangle(2..3, 0..1, 0.5);
    gl.read().assert_art("RBG");
}

#[test]
fn a_pipeline_whose_stages_do_not_fit_cannot_draw() {
    let gl = Canvas::new(1, 1);
    let pipeline = pipeline(&[]);
    gl.cover();
    gl.assert_error(glow::INVALID_OPERATION);
    let integers =
        FRAGMENT.replace("in vec4", "flat in ivec4").replace("= received", "= vec4(received)");
    use_stages(pipeline, VERTEX_SHADER_BIT, separable(VERTEX_SHADER, VERTEX));
    use_stages(pipeline, FRAGMENT_SHADER_BIT, separable(FRAGMENT_SHADER, &integers));
    gl.cover();
    gl.assert_error(glow::INVALID_OPERATION);
    gl.read().assert_all(CLEAR);
}

#[test]
fn a_program_is_separable_only_once_it_is_linked() {
    let gl = Canvas::new(1, 1);
    let flags = [VERTEX, "this does not compile"].map(|body| unsafe {
        gl.get_program_parameter_i32(separable(VERTEX_SHADER, body), glow::PROGRAM_SEPARABLE)
    });
    assert_eq!(flags, [1, 0]);
}

#[test]
fn only_separable_programs_join_a_pipeline_and_their_binaries_do_too() {
    let gl = Canvas::new(1, 1);
    let whole = gl.fragment_program("void main() { result = tint; }");
    let vertex = separable(VERTEX_SHADER, VERTEX);
    unsafe {
        gl.use_program(None);
        raw!("glProgramParameteri"(whole.0.get() => u32, glow::PROGRAM_SEPARABLE => u32, 1 => i32));
        assert_eq!(
            gl.get_program_parameter_i32(whole, glow::PROGRAM_SEPARABLE),
            0,
            "until it is linked"
        );
        let loaded = gl.create_program().unwrap();
        gl.program_binary(
            loaded,
            &gl.get_program_binary(separable(FRAGMENT_SHADER, FRAGMENT)).unwrap(),
        );
        let pipeline = pipeline(&[(VERTEX_SHADER_BIT, vertex), (FRAGMENT_SHADER_BIT, loaded)]);
        assert_errors!(gl, INVALID_OPERATION: use_stages(pipeline, VERTEX_SHADER_BIT, whole));
        set_part(&gl, loaded, [1.0; 4]);
        gl.delete_program(loaded);
    }
    gl.cover();
    gl.read().assert_all(WHITE);
}

#[test]
fn each_program_ignores_the_inactive_locations_that_it_declares() {
    let gl = Canvas::new(1, 1);
    let vertex =
        separable(VERTEX_SHADER, &format!("layout(location = 7) uniform float spare; {VERTEX}"));
    let fragment = separable(FRAGMENT_SHADER, FRAGMENT);
    let pipeline = pipeline(&[(VERTEX_SHADER_BIT, vertex), (FRAGMENT_SHADER_BIT, fragment)]);
    let spare = Some(&glow::NativeUniformLocation(7));
    unsafe {
        raw!("glActiveShaderProgram"(pipeline => u32, vertex.0.get() => u32));
        assert_errors!(gl, NO_ERROR:
            gl.uniform_1_f32(spare, 1.0),
            gl.program_uniform_1_f32(vertex, spare, 1.0),
        );
        assert_errors!(gl, INVALID_OPERATION: gl.program_uniform_1_f32(fragment, spare, 1.0));
    }
}
