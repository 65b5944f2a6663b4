//! Clip and cull distances (EXT_clip_cull_distance).

use super::{centre, unorm};
use glow::*;
use tegula_conformance::{CLEAR, Canvas, WHITE};

const CLIP_DISTANCE: u32 = 0x3000;
const WHITE_OUT: &str = "out vec4 c; void main() { c = vec4(1); }";

fn shader(version: u32, source: &str) -> String {
    let extension = "#extension GL_EXT_clip_cull_distance : require";
    format!("#version {version} es\n{extension}\nprecision highp float;\n{source}")
}

/// A program whose vertex shader ends with `body`, and may use `position` and `color`.
fn try_pair(gl: &Canvas, [head, body]: [&str; 2], fragment: &str) -> Result<Program, String> {
    let vertex = format!(
        "in vec4 position, color; {head}
        void main() {{ gl_Position = position; gl_PointSize = 1.0; {body} }}"
    );
    let [vertex, fragment] = [&vertex, fragment].map(|source| shader(300, source));
    gl.try_program(&[(VERTEX_SHADER, &vertex), (FRAGMENT_SHADER, &fragment)])
}

fn enable_planes(gl: &Canvas, planes: u8) {
    for plane in 0..8 {
        let (capability, on) = (CLIP_DISTANCE + plane, planes >> plane & 1 != 0);
        unsafe { if on { gl.enable(capability) } else { gl.disable(capability) } };
        assert_eq!(unsafe { gl.is_enabled(capability) }, on);
    }
}

#[test]
fn each_enabled_plane_cuts_triangles() {
    let gl = Canvas::new(64, 64);
    let body = "for (int n = 0; n < gl_ClipDistance.length(); n++)
        gl_ClipDistance[n] = 0.7 - dot(position.xy, vec2(cos(float(n)), sin(float(n))));";
    try_pair(&gl, ["out float gl_ClipDistance[gl_MaxClipDistances];", body], WHITE_OUT).unwrap();
    for planes in [0, 1, 0x80, 0x5a, 0xff] {
        gl.clear_all();
        enable_planes(&gl, planes);
        gl.cover();
        gl.read().assert_where(0, |x, y| {
            let [x, y] = centre(x, y).map(|it| it / 32.0 - 1.0);
            let angles = (0..8).filter(|plane| planes >> plane & 1 != 0).map(|it| it as f32);
            let least = angles.map(|it| 0.7 - x * it.cos() - y * it.sin()).fold(1.0, f32::min);
            (least.abs() > 1e-3).then_some(if least > 0.0 { WHITE } else { CLEAR })
        });
    }
}

#[test]
fn a_distance_and_its_negation_share_the_pixels_out() {
    let gl = Canvas::new(100, 100);
    gl.count_fragments();
    let fragment = "out vec4 c; void main() { c = vec4(1.0 / 255.0); }";
    try_pair(&gl, ["", "gl_ClipDistance[0] = color.x;"], fragment).unwrap();
    enable_planes(&gl, 1);
    let corners = [[-1.0, -1.0, 1.0], [3.0, -3.0, 3.0], [-2.0, 2.0, 2.0], [1.0, 1.0, 1.0]];
    for sign in [1.0, -1.0] {
        gl.attribute(1, &[0.3, -1.7, -0.4, 0.9].map(|distance| [sign * distance; 4]));
        gl.draw(TRIANGLE_STRIP, &corners.map(|[x, y, w]| [x, y, 0.0, w]));
    }
    gl.read().assert_all([1; 4]);
}

#[test]
fn lines_are_cut_and_points_removed() {
    let gl = Canvas::new(8, 2);
    let body = "gl_ClipDistance[0] = position.x + 0.45; gl_ClipDistance[1] = 0.55 - position.x;";
    try_pair(&gl, ["", body], WHITE_OUT).unwrap();
    enable_planes(&gl, 3);
    gl.draw_at(LINES, &[[0.25, 1.5], [7.75, 1.5], [6.5, 1.5], [7.5, 1.5]]);
    gl.draw_at(POINTS, &[1, 2, 5, 6].map(|x| centre(x, 0)));
    gl.read().assert_art("..WWWW.. ..W..W..");
}

#[test]
fn a_primitive_is_culled_only_if_one_distance_is_negative_at_all_of_its_vertices() {
    let gl = Canvas::new(1, 1);
    let body = "gl_CullDistance[0] = color.x; gl_CullDistance[1] = color.y;";
    try_pair(&gl, ["", body], WHITE_OUT).unwrap();
    let corners = [[0.5, 0.5], [9.0, 0.5], [0.5, 9.0]];
    for (mode, places) in [
        (POINTS, &corners[..1]),
        (LINES, &corners[..2]),
        (TRIANGLES, &[[-1.0, -1.0], [9.0, -1.0], [-1.0, 9.0]]),
    ] {
        for (last, color) in [([-1.0, 1.0], CLEAR), ([1.0, -1.0], CLEAR), ([0.0, 0.0], WHITE)] {
            let mut distances = vec![[-1.0; 4]; places.len()];
            distances[places.len() - 1][..2].copy_from_slice(&last);
            gl.clear_all();
            gl.attribute(1, &distances);
            gl.draw_at(mode, places);
            gl.read().assert_all(color);
        }
    }
}

#[test]
fn the_fragment_shader_reads_them_interpolated() {
    let gl = Canvas::new(16, 16);
    let body = "gl_ClipDistance[1] = position.x; gl_CullDistance[2] = position.y;";
    let fragment = "in float gl_CullDistance[3]; out vec4 c;
        void main() { c = vec4(gl_ClipDistance[1], gl_CullDistance[int(gl_FragCoord.w + 1.5)], 0, 0); }";
    try_pair(&gl, ["", body], fragment).unwrap();
    enable_planes(&gl, 2);
    gl.cover();
    gl.read().assert_near(1, |x, y| {
        let [u, v] = centre(x, y).map(|it| unorm(it / 8.0 - 1.0));
        if x < 8 { CLEAR } else { [u, v, 0, 0] }
    });
}

#[test]
fn they_pass_through_every_stage() {
    let gl = Canvas::new(4, 1);
    let block = "gl_PerVertex { vec4 gl_Position; float gl_ClipDistance[2], gl_CullDistance[1]; }";
    let copy = |to: &str, from: &str| {
        let members = ["gl_Position", "gl_ClipDistance[1]", "gl_CullDistance[0]"];
        String::from_iter(members.map(|member| format!("{to}{member} = gl_in[{from}].{member};")))
    };
    let (own, corner) = ("gl_InvocationID", "int(dot(gl_TessCoord, vec3(0, 1, 2)))");
    let vertex = "in vec4 position; void main() {
        gl_Position = position; gl_ClipDistance[1] = position.x; gl_CullDistance[0] = position.z; }";
    let control = format!(
        "layout(vertices = 3) out; out {block} gl_out[]; void main() {{ {}
        gl_TessLevelOuter = float[](1., 1., 1., 1.); gl_TessLevelInner[0] = 1.; }}",
        copy(&format!("gl_out[{own}]."), own)
    );
    let evaluation =
        format!("layout(triangles) in; in {block} gl_in[]; void main() {{ {} }}", copy("", corner));
    let geometry = format!(
        "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out; out {block};
        void main() {{ for (int n = 0; n < 3; n++) {{ {} EmitVertex(); }} }}",
        copy("", "n")
    );
    let stages = [
        (VERTEX_SHADER, vertex),
        (TESS_CONTROL_SHADER, &control),
        (TESS_EVALUATION_SHADER, &evaluation),
        (GEOMETRY_SHADER, &geometry),
        (FRAGMENT_SHADER, WHITE_OUT),
    ]
    .map(|(stage, source)| (stage, shader(320, source)));
    gl.try_program(&stages.each_ref().map(|(stage, source)| (*stage, source.as_str()))).unwrap();
    enable_planes(&gl, 2);
    for (z, art) in [(-0.5, "...."), (0.5, "..WW")] {
        gl.draw(PATCHES, &[[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]].map(|[x, y]| [x, y, z, 1.0]));
        gl.read().assert_art(art);
    }
}

#[test]
fn sizes_are_limited_and_must_be_known_where_they_matter() {
    let gl = Canvas::new(1, 1);
    assert_eq!([0x0d32, 0x82f9, 0x82fa].map(|name| unsafe { gl.get_parameter_i32(name) }), [8; 3]);
    for (head, body, cause) in [
        ("out float gl_ClipDistance[9];", "", "at most 8"),
        ("", "gl_CullDistance[8] = 1.0;", "outside"),
        ("out float gl_ClipDistance[2];", "gl_ClipDistance[2] = 1.0;", "outside"),
        ("out float gl_ClipDistance[5];", "gl_CullDistance[3] = 1.0;", "more than 8"),
        ("", "gl_ClipDistance[gl_VertexID] = 1.0;", "need a size"),
        ("", "gl_ClipDistance.length();", "need a size"),
        ("", "gl_ClipDistance = gl_CullDistance;", "size"),
        ("out vec2 gl_ClipDistance[2];", "", "array of `float`"),
        ("in float gl_ClipDistance[2];", "", "storage qualifier"),
        ("void f() { gl_ClipDistance[0] = 1.0; } out float gl_ClipDistance[2];", "", "before"),
        ("out float gl_CullDistance[2];", "", "disagree on the size"),
    ] {
        let fragment = format!("in float gl_CullDistance[3]; {WHITE_OUT}");
        let log = try_pair(&gl, [head, body], &fragment).expect_err(cause);
        assert!(log.contains(cause), "{head} {body}: {log}");
    }
    let without = "#version 300 es\nvoid main() { gl_ClipDistance[0] = 1.0; }";
    assert!(gl.try_shader(VERTEX_SHADER, without).is_err());
}
