//! ARM_shader_framebuffer_fetch and ARM_shader_framebuffer_fetch_depth_stencil.

use super::*;
use tegula_conformance::{GREEN, RED};

const COLOR_ONLY: &[&str] = &["ARM_shader_framebuffer_fetch"];
const DEPTH_ONLY: &[&str] = &["ARM_shader_framebuffer_fetch_depth_stencil"];
const BOTH: &[&str] = &[COLOR_ONLY[0], DEPTH_ONLY[0]];
const FETCH_PER_SAMPLE: u32 = 0x8f65;
const FETCH_WITH_MRT: u32 = 0x8f66;

/// Uses a program that writes `expression`.
fn writing(gl: &Canvas, version: u32, expression: &str) {
    let (declaration, result) =
        if version == 100 { ("", "gl_FragColor") } else { ("out vec4 c;", "c") };
    let shader = format!("{declaration} void main() {{ {result} = {expression}; }}");
    Language(version, BOTH).program(gl, &shader);
}

/// One triangle over the viewport at a window depth.
fn layer(depth: f32) -> [[f32; 4]; 3] {
    [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]].map(|[x, y]| [x, y, 2.0 * depth - 1.0, 1.0])
}

#[test]
fn per_sample_fetch_is_a_capability() {
    let gl = Canvas::new(1, 1);
    assert!(!unsafe { gl.is_enabled(FETCH_PER_SAMPLE) });
    assert_capability(&gl, FETCH_PER_SAMPLE);
    unsafe { gl.enable(FETCH_WITH_MRT) };
    gl.assert_error(INVALID_ENUM);
}

#[test]
fn a_fragment_sees_the_colour_depth_and_stencil_that_the_one_before_it_left() {
    let gl = Canvas::new(70, 3);
    unsafe {
        gl.enable(DEPTH_TEST);
        gl.enable(STENCIL_TEST);
        gl.stencil_op(KEEP, KEEP, INCR);
        gl.clear_stencil(200);
    }
    for version in [100, 300, 310, 320] {
        gl.clear_all();
        let fetched = "gl_LastFragDepthARM, float(gl_LastFragStencilARM) / 255.0";
        writing(&gl, version, &format!("vec4({fetched}, gl_LastFragColorARM.rg)"));
        // The third is hidden.
        gl.draw(TRIANGLES, [0.8, 0.6, 0.7, 0.2].map(layer).as_flattened());
        gl.read().assert_all([153, 202, 204, 201]);
    }
}

#[test]
fn depth_and_stencil_are_fetched_in_any_format_with_their_tests_off() {
    for (depth, stencil) in [
        (DEPTH_COMPONENT16, NONE),
        (DEPTH_COMPONENT24, NONE),
        (DEPTH_COMPONENT32F, NONE),
        (NONE, STENCIL_INDEX8),
        (DEPTH24_STENCIL8, DEPTH24_STENCIL8),
        (DEPTH32F_STENCIL8, DEPTH32F_STENCIL8),
    ] {
        let gl = Canvas::new(2, 2);
        new_framebuffer(&gl);
        gl.attach(COLOR_ATTACHMENT0, RGBA8, 0);
        match (depth, stencil) {
            (format, NONE) => gl.attach(DEPTH_ATTACHMENT, format, 0),
            (NONE, format) => gl.attach(STENCIL_ATTACHMENT, format, 0),
            (format, _) => gl.attach(DEPTH_STENCIL_ATTACHMENT, format, 0),
        };
        unsafe {
            gl.clear_buffer_depth_stencil(DEPTH_STENCIL, 0, 0.4, 255);
            gl.finish();
        }
        writing(&gl, 300, "vec4(gl_LastFragDepthARM, float(gl_LastFragStencilARM) / 255.0, 0, 1)");
        gl.cover();
        // What a missing attachment gives is undefined, but no error.
        let [red, green, ..] = gl.read().pixel(1, 1);
        assert!(depth == NONE || red == 102, "{depth:#x} gave {red}");
        assert!(stencil == NONE || green == 255, "{stencil:#x} gave {green}");
    }
}

#[test]
fn fetched_depth_is_exact_and_may_be_written_back() {
    let gl = Canvas::new(64, 1);
    unsafe { gl.enable(DEPTH_TEST) };
    gl.pen(RED);
    gl.draw(TRIANGLES, &[[-1.0, -1.0, -0.9, 1.0], [3.0, -1.0, 0.77, 1.0], [-1.0, 3.0, 0.3, 1.0]]);
    unsafe { gl.depth_func(EQUAL) };
    Language(300, DEPTH_ONLY).program(
        &gl,
        "out vec4 c; void main() { gl_FragDepth = gl_LastFragDepthARM; c = vec4(0, 1, 0, 1); }",
    );
    gl.cover();
    gl.read().assert_all(GREEN);
}

#[test]
fn with_several_targets_the_colour_is_that_of_the_first() {
    let gl = Canvas::new(1, 1);
    assert!(unsafe { gl.get_parameter_bool(FETCH_WITH_MRT) });
    gl.fill(GREEN, 0.5);
    gl.attach(COLOR_ATTACHMENT1, RGBA8, 0);
    Language(300, COLOR_ONLY).program(
        &gl,
        "out vec4 c[2]; void main() { c[0] = vec4(1, 0, 0, 1); c[1] = gl_LastFragColorARM; }",
    );
    unsafe { gl.draw_buffers(&[COLOR_ATTACHMENT0, COLOR_ATTACHMENT1]) };
    gl.cover();
    gl.read().assert_all(RED);
    unsafe { gl.read_buffer(COLOR_ATTACHMENT1) };
    gl.read().assert_all(GREEN);
}

#[test]
fn an_srgb_colour_is_made_linear() {
    let gl = Canvas::new(1, 1);
    gl.attach(COLOR_ATTACHMENT0, SRGB8_ALPHA8, 0);
    gl.fill([51; 4], 0.5);
    writing(&gl, 100, "gl_LastFragColorARM.aaar");
    gl.cover();
    // 0.2 is encoded as 124.
    gl.read().assert_near(1, |_, _| [124, 124, 124, 51]);
}

#[test]
fn fetching_without_a_fitting_attachment_is_no_error() {
    let gl = Canvas::new(1, 1);
    Language(300, BOTH).program(
        &gl,
        "out uvec4 c; void main() { c = uvec4(gl_LastFragColorARM.r, gl_LastFragDepthARM, 5, 5); }",
    );
    new_framebuffer(&gl);
    gl.attach(DEPTH_ATTACHMENT, DEPTH_COMPONENT16, 0);
    gl.cover();
    new_framebuffer(&gl);
    gl.attach(COLOR_ATTACHMENT0, RGBA8UI, 0);
    gl.cover();
    assert_eq!(gl.read_as::<[u32; 4]>(RGBA_INTEGER, UNSIGNED_INT)[0][2..], [5, 5]);
}

/// One pixel whose left samples are red at depth 0.5 with stencil 1, and whose others are clear.
fn half_covered(samples: i32) -> Canvas {
    let gl = Canvas::multisampled(1, 1, samples);
    gl.pen(RED);
    unsafe {
        gl.enable(DEPTH_TEST);
        gl.enable(STENCIL_TEST);
        gl.stencil_op(KEEP, KEEP, INCR);
        draw_half_pixel(&gl);
        gl.disable(DEPTH_TEST);
        gl.disable(STENCIL_TEST);
    }
    gl
}

/// Each channel is 1 for a covered sample of [`half_covered`], and 0 for another.
const COVERED: &str =
    "vec4(gl_LastFragColorARM.r > 0.9, gl_LastFragDepthARM < 0.6, gl_LastFragStencilARM == 1, 0)";

#[test]
fn per_sample_fetch_gives_each_sample_its_own_values() {
    for samples in [4, 8, 16] {
        let gl = half_covered(samples);
        unsafe { gl.enable(FETCH_PER_SAMPLE) };
        writing(&gl, 100, COVERED);
        gl.cover();
        gl.resolve().assert_near(1, |_, _| [128, 128, 128, 0]);
    }
}

#[test]
fn otherwise_one_invocation_sees_a_combination_of_the_samples_that_it_covers() {
    for samples in [4, 8, 16] {
        let gl = half_covered(samples);
        writing(&gl, 300, COVERED);
        // One triangle, since each of two would be an invocation of its own.
        gl.draw_at(TRIANGLES, &[[-1.0, -1.0], [9.0, -1.0], [-1.0, 9.0]]);
        let pixel = gl.resolve().pixel(0, 0);
        assert!(pixel.iter().all(|channel| [0, 255].contains(channel)), "{pixel:?}");

        for (left, right, expected) in
            [(-9.0, 0.49, [128, 128, 128, 0]), (0.49, 9.0, [128, 0, 0, 128])]
        {
            let gl = half_covered(samples);
            writing(&gl, 300, COVERED);
            gl.draw_at(TRIANGLE_STRIP, &[[left, -1.0], [right, -1.0], [left, 2.0], [right, 2.0]]);
            gl.resolve().assert_near(1, |_, _| expected);
        }
    }
}

#[test]
fn per_sample_fetch_interpolates_at_samples_but_only_in_shaders_that_fetch() {
    let gl = Canvas::multisampled(1, 1, 4);
    unsafe { gl.enable(FETCH_PER_SAMPLE) };
    gl.attribute(1, &[[0.0; 4], [1.0; 4], [0.0; 4], [1.0; 4]]);
    for (fetch, expected) in [("", 0), ("+ gl_LastFragColorARM", 128)] {
        gl.clear_all();
        writing(&gl, 300, &format!("step(0.55, tint) {fetch}"));
        gl.cover();
        gl.resolve().assert_near(1, |_, _| [expected; 4]);
    }
}

#[test]
fn the_variables_are_read_only_inputs_of_fragment_shaders_whose_precision_may_change() {
    let gl = Canvas::new(1, 1);
    for (extension, kind, name) in [
        (COLOR_ONLY, "vec4", "gl_LastFragColorARM"),
        (DEPTH_ONLY, "float", "gl_LastFragDepthARM"),
        (DEPTH_ONLY, "int", "gl_LastFragStencilARM"),
    ] {
        let read = format!("void main() {{ {kind} copy = {name}; }}");
        let [low, high] = ["lowp", "highp"].map(|it| format!("{it} {kind} {name}; {read}"));
        let illegal = [
            format!("void main() {{ {name} = {kind}(1); }}"),
            format!("highp vec2 {name};"),
            format!("highp {kind} {name}[1];"),
            format!("highp {kind} {name} = {kind}(1);"),
            format!("uniform highp {kind} {name};"),
            format!("void main() {{ highp {kind} {name}; }}"),
        ];
        let other = if extension == COLOR_ONLY { DEPTH_ONLY } else { COLOR_ONLY };
        for version in [100, 300, 310, 320] {
            let (language, illegal) =
                (Language(version, extension), illegal.each_ref().map(String::as_str));
            language.assert_verdicts(&gl, FRAGMENT_SHADER, &[&read, &low, &high], &illegal);
            language.assert_verdicts(&gl, VERTEX_SHADER, &[], &[&read]);
            Language(version, other).assert_verdicts(&gl, FRAGMENT_SHADER, &[], &[&read, &high]);
        }
    }
}

#[test]
fn early_fragment_tests_rule_out_fetching_depth_and_stencil() {
    let early = "layout(early_fragment_tests) in;";
    let [color, depth, stencil] = ["Color", "Depth", "Stencil"]
        .map(|name| format!("out vec4 c; void main() {{ c = vec4(gl_LastFrag{name}ARM); }}"));
    let illegal = [format!("{early} {depth}"), format!("{stencil} {early}")];
    Language(310, BOTH).assert_verdicts(
        &Canvas::new(1, 1),
        FRAGMENT_SHADER,
        &[&format!("{early} {color}"), &depth],
        &[&illegal[0], &illegal[1]],
    );
}
