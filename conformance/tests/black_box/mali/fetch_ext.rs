//! EXT_shader_framebuffer_fetch and EXT_shader_framebuffer_fetch_non_coherent.

use super::entry_points::fetch_barrier;
use super::*;
use tegula_conformance::{GREEN, RED, WHITE};

const COHERENT: &[&str] = &["EXT_shader_framebuffer_fetch"];
const NON_COHERENT: &[&str] = &["EXT_shader_framebuffer_fetch_non_coherent"];
const BOTH: &[&str] = &[COHERENT[0], NON_COHERENT[0]];
const DISCARDS_SAMPLES: u32 = 0x8a52;

/// A program in each version of the language that writes `expression` of the `last` colour.
fn in_each_version(gl: &Canvas, expression: &str, test: impl Fn()) {
    for version in [100, 300, 310, 320] {
        let (declaration, last, result) = match version {
            100 => ("", "gl_LastFragData[0]", "gl_FragColor"),
            _ => ("inout vec4 color;", "color", "color"),
        };
        let main = format!("void main() {{ vec4 last = {last}; {result} = {expression}; }}");
        gl.clear_all();
        Language(version, COHERENT).program(gl, &format!("{declaration} {main}"));
        test();
    }
}

#[test]
fn overlapping_primitives_of_one_draw_see_each_other_in_order() {
    let gl = Canvas::new(70, 3);
    let (mut places, mut tints, mut expected) = (Vec::new(), Vec::new(), [0u32; 70]);
    for number in 0..600 {
        let (left, right) = if number % 9 == 0 { (0, 70) } else { (number % 5, number % 5 + 1) };
        let corners = [[left, 0], [right, 0], [left, 3], [right, 3]];
        places.extend([0, 1, 2, 2, 1, 3].map(|corner| corners[corner].map(|it| it as f32)));
        tints.extend([[number as f32; 4]; 6]);
        expected[left..right].iter_mut().for_each(|it| *it = (*it * 3 + number as u32) % 256);
    }
    gl.attribute(1, &tints);
    in_each_version(&gl, "mod(floor(last * 765.0 + tint + 0.5), 256.0) / 255.0", || {
        gl.draw_at(TRIANGLES, &places);
        gl.read().assert_each(|x, _| [expected[x as usize] as u8; 4]);
    });
}

#[test]
fn the_colour_comes_from_a_clear_an_upload_or_an_earlier_pass() {
    let gl = Canvas::new(2, 1);
    let texture = gl.texture(2, 1, &[WHITE; 2]);
    unsafe {
        gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, Some(texture), 0);
        gl.clear_color(1.0, 0.0, 0.0, 1.0);
    }
    in_each_version(&gl, "last.brga", || {
        for art in ["GG", "BB"] {
            gl.cover();
            gl.read().assert_art(art);
        }
        gl.define_texture(2, 1, &[RED, GREEN]);
        gl.cover();
        gl.read().assert_art("GB");
    });
}

#[test]
fn a_surface_that_is_later_covered_still_shows_through_a_fetch() {
    let gl = Canvas::new(70, 70);
    unsafe { gl.enable(DEPTH_TEST) };
    gl.fill(RED, 0.9);
    Language(300, COHERENT).program(&gl, "inout vec4 c; void main() { c = c.brga; }");
    for depth in [0.5, 0.7, 0.3] {
        gl.rectangle(0..70, 0..70, depth);
    }
    gl.read().assert_all([0, 0, 255, 255]);
}

#[test]
fn blending_follows_as_usual() {
    let gl = Canvas::new(1, 1);
    gl.count_fragments();
    in_each_version(&gl, "last + 1.0 / 255.0", || {
        (0..4).for_each(|_| gl.cover());
        gl.read().assert_all([15; 4]);
    });
}

#[test]
fn the_colour_has_the_attachment_s_precision_and_channels() {
    let gl = Canvas::new(1, 1);
    let draw = |body: &str| {
        Language(300, COHERENT).program(&gl, &format!("inout vec4 c; void main() {{ {body} }}"));
        gl.cover();
    };
    for (format, written, stored) in [
        (RGBA8, "vec4(0.301, 2, -1, 1)", "vec4(77.0 / 255.0, 1, 0, 1)"),
        (RGB565, "vec4(0.3, 0.3, 1, 0)", "vec4(9.0 / 31.0, 19.0 / 63.0, 1, 1)"),
        (RGBA4, "vec4(0.32)", "vec4(5.0 / 15.0)"),
        (RGB10_A2, "vec4(0.3)", "vec4(vec3(307.0 / 1023.0), 1.0 / 3.0)"),
        (RG8, "vec4(1, 0.2, 0.6, 0.6)", "vec4(1, 0.2, 0, 1)"),
        // 0.5 is encoded as 188, which is 0.50289 in linear light; alpha is linear.
        (SRGB8_ALPHA8, "vec4(0.5, 0, 1, 0.2)", "vec4(0.50289, 0, 1, 0.2)"),
        (RGBA16F, "vec4(1.0002, -3, 1000.1, 0)", "vec4(1, -3, 1000, 0)"),
        (R11F_G11F_B10F, "vec4(1.001, -3, 4, 0)", "vec4(1, 0, 4, 1)"),
    ] {
        gl.attach(COLOR_ATTACHMENT0, format, 0);
        draw(&format!("c = {written};"));
        draw(&format!("if (distance(c, {stored}) > 1e-4) discard;"));
        unsafe {
            let query = gl.create_query().unwrap();
            gl.begin_query(ANY_SAMPLES_PASSED, query);
            gl.cover();
            gl.end_query(ANY_SAMPLES_PASSED);
            assert_eq!(gl.get_query_parameter_u32(query, QUERY_RESULT), 1, "{stored}");
        }
    }
}

#[test]
fn each_output_fetches_from_its_own_draw_buffer_and_keeps_what_is_not_written() {
    let gl = Canvas::new(1, 1);
    gl.attach(COLOR_ATTACHMENT2, RGBA16I, 0);
    gl.attach(COLOR_ATTACHMENT3, RGBA32UI, 0);
    unsafe {
        gl.draw_buffers(&[COLOR_ATTACHMENT0, NONE, COLOR_ATTACHMENT2, COLOR_ATTACHMENT3]);
        gl.clear_buffer_f32_slice(COLOR, 0, &[0.2; 4]);
        gl.clear_buffer_i32_slice(COLOR, 2, &[-1, -300, 3, 4]);
        gl.clear_buffer_u32_slice(COLOR, 3, &[5, 6, 7, 0xffff_fff0]);
    }
    Language(300, COHERENT).program(
        &gl,
        "layout(location = 0) inout vec4 a[2];
        layout(location = 2) inout ivec4 b;
        layout(location = 3) inout uvec4 c;
        void main() { c.x = uint(-b.y); b.z = int(a[0].x * 255.5); c.w++; }",
    );
    gl.cover();
    gl.read().assert_all([51; 4]);
    unsafe { gl.read_buffer(COLOR_ATTACHMENT2) };
    assert_eq!(gl.read_as::<[i32; 4]>(RGBA_INTEGER, INT), [[-1, -300, 51, 4]]);
    unsafe { gl.read_buffer(COLOR_ATTACHMENT3) };
    assert_eq!(gl.read_as::<[u32; 4]>(RGBA_INTEGER, UNSIGNED_INT), [[300, 6, 7, 0xffff_fff1]]);
}

#[test]
fn last_frag_data_has_an_element_for_each_draw_buffer() {
    let gl = Canvas::new(1, 1);
    gl.attach(COLOR_ATTACHMENT1, RGBA8, 0);
    unsafe {
        gl.draw_buffers(&[COLOR_ATTACHMENT0, COLOR_ATTACHMENT1]);
        gl.clear_buffer_f32_slice(COLOR, 1, &[0.0, 1.0, 0.0, 1.0]);
    }
    Language(100, &["EXT_shader_framebuffer_fetch", "EXT_draw_buffers"]).program(
        &gl,
        "void main() { for (int n = 0; n < 2; n++) gl_FragData[n] = gl_LastFragData[1 - n]; }",
    );
    gl.cover();
    gl.read().assert_all(GREEN);
    unsafe { gl.read_buffer(COLOR_ATTACHMENT1) };
    gl.read().assert_all([0; 4]);
}

#[test]
fn the_shader_runs_and_discards_for_each_sample() {
    for samples in [4, 8, 16] {
        let gl = Canvas::multisampled(1, 1, samples);
        assert!(unsafe { gl.get_parameter_bool(DISCARDS_SAMPLES) });
        gl.pen(RED);
        draw_half_pixel(&gl);
        Language(300, COHERENT).program(
            &gl,
            "inout vec4 c; void main() { if (c.r == 0.0) discard; c = vec4(0, c.r * c.r, 0, 1); }",
        );
        gl.cover();
        gl.resolve().assert_near(1, |_, _| [0, 128, 0, 128]);
    }
}

#[test]
fn a_non_coherent_fetch_sees_what_came_before_the_barrier() {
    let gl = Canvas::new(2, 2);
    for (version, shader) in [
        (
            100,
            "layout(noncoherent) mediump vec4 gl_LastFragData[gl_MaxDrawBuffers];
            void main() { gl_FragColor = gl_LastFragData[0] + 1.0 / 255.0; }",
        ),
        (300, "layout(noncoherent, location = 0) inout vec4 c; void main() { c += 1.0 / 255.0; }"),
    ] {
        gl.clear_all();
        Language(version, NON_COHERENT).program(&gl, shader);
        for _ in 0..3 {
            fetch_barrier();
            gl.cover();
        }
        gl.read().assert_all([3; 4]);
    }
}

#[test]
fn version_100_may_redeclare_only_precision_and_coherence() {
    let gl = Canvas::new(1, 1);
    let read = "void main() { gl_FragColor = gl_LastFragData[0]; }";
    let relaxed =
        format!("layout(noncoherent) mediump vec4 gl_LastFragData[gl_MaxDrawBuffers]; {read}");
    let precise = format!("highp vec4 gl_LastFragData[gl_MaxDrawBuffers]; {read}");
    let (relaxed, precise) = (relaxed.as_str(), precise.as_str());
    let verdicts = |extensions, legal: &[&str], illegal: &[&str]| {
        Language(100, extensions).assert_verdicts(&gl, FRAGMENT_SHADER, legal, illegal);
    };
    verdicts(&[], &[], &[read, precise, relaxed]);
    verdicts(COHERENT, &[read, precise], &[relaxed]);
    verdicts(NON_COHERENT, &[relaxed], &[read, precise]);
    let illegal = [
        "void main() { gl_LastFragData[0] = vec4(1); }",
        "void main() { gl_FragColor = gl_LastFragData[gl_MaxDrawBuffers]; }",
        "mediump vec3 gl_LastFragData[gl_MaxDrawBuffers];",
        "mediump vec4 gl_LastFragData[gl_MaxDrawBuffers + 1];",
        "mediump vec4 gl_LastFragData;",
        "uniform mediump vec4 gl_LastFragData[gl_MaxDrawBuffers];",
        "void main() { lowp vec4 gl_LastFragData[gl_MaxDrawBuffers]; }",
        "layout(noncoherent) uniform vec4 other;",
        "layout(location = 0) mediump vec4 gl_LastFragData[gl_MaxDrawBuffers];",
        "inout vec4 color;",
    ];
    verdicts(BOTH, &[read, precise, relaxed], &illegal);
    let in_vertex = "void main() { gl_Position = gl_LastFragData[0]; }";
    Language(100, COHERENT).assert_verdicts(&gl, VERTEX_SHADER, &[], &[in_vertex]);
}

#[test]
fn later_versions_have_inout_for_fragment_outputs_only() {
    let gl = Canvas::new(1, 1);
    let (plain, relaxed) = ("inout vec4 c;", "layout(noncoherent) inout vec4 c;");
    let illegal = [
        "layout(noncoherent) out vec4 c;",
        "layout(noncoherent) in vec4 c;",
        "flat inout vec4 c;",
        "centroid inout vec4 c;",
        "inout vec4 c = vec4(1);",
        "inout mat2 c;",
        "inout bool c;",
        "inout float gl_FragDepth;",
        "void main() { inout vec4 c; }",
        "out vec4 c; void main() { c = gl_LastFragData[0]; }",
    ];
    for version in ES3_VERSIONS {
        let verdicts = |extensions, stage, legal: &[&str], illegal: &[&str]| {
            Language(version, extensions).assert_verdicts(&gl, stage, legal, illegal);
        };
        verdicts(&[], FRAGMENT_SHADER, &[], &[plain, relaxed]);
        verdicts(COHERENT, FRAGMENT_SHADER, &[plain], &[relaxed]);
        verdicts(NON_COHERENT, FRAGMENT_SHADER, &[relaxed], &[plain]);
        verdicts(BOTH, FRAGMENT_SHADER, &[plain, relaxed], &illegal);
        verdicts(BOTH, VERTEX_SHADER, &[], &[plain, relaxed]);
    }
}
