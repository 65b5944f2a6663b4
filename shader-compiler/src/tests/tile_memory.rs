//! Pixel local storage and framebuffer fetch.

use super::errors::assert_refused;
use super::{EMPTY_MAIN, compile};
use crate::ir::{self, Input, Output};
use crate::{LinkRequest, Stage};

fn header(extension: &str) -> String {
    format!(
        "#version 300 es\n#extension GL_{extension} : require\nprecision highp float; precision highp int;"
    )
}

/// A pixel whose storage holds these words. Its last colours count up from zero.
struct Pixel<'a>(&'a [u32]);

impl ir::Environment for Pixel<'_> {
    fn input(&self, input: Input, _: usize) -> u32 {
        match input {
            Input::LocalStorage(word) => self.0[usize::from(word)],
            Input::LastColor { target, component } => f32::from(target * 4 + component).to_bits(),
            _ => 1.0_f32.to_bits(),
        }
    }
}

fn shade(extension: &str, source: &str, storage: &[u32]) -> Vec<(Output, u32)> {
    let shaders = [(Stage::Vertex, EMPTY_MAIN), (Stage::Fragment, source)]
        .map(|(stage, source)| compile(stage, &(header(extension) + source)).unwrap());
    let program =
        crate::link(&LinkRequest { shaders: &shaders.each_ref(), ..LinkRequest::default() });
    ir::evaluate(&program.unwrap().code.graphics().unwrap().fragment, &Pixel(storage)).unwrap()
}

const STORAGE: &str = "EXT_shader_pixel_local_storage";
const STORAGE2: &str = "EXT_shader_pixel_local_storage2";

#[test]
fn each_format_packs_and_unpacks() {
    let cases: [(&str, &str, &str, u32); 8] = [
        ("r11f_g11f_b10f", "vec3", "1, 2, 0.5", 0x3c0 | 0x400 << 11 | 0x1c0 << 22),
        ("rg16f", "vec2", "1, -2", 0xc000_3c00),
        ("rgb10_a2", "vec4", "1, 0, 1, 1", 0xfff0_03ff),
        ("rg16", "vec2", "0, 1", 0xffff_0000),
        ("rgba8i", "ivec4", "-1, 2, -128, 127", 0x7f80_02ff),
        ("rg16i", "ivec2", "-2, 3", 0x0003_fffe),
        ("rgb10_a2ui", "uvec4", "1, 2, 3, 2", 0x8030_0801),
        ("r32f", "float", "2", 0x4000_0000),
    ];
    for (format, ty, value, bits) in cases {
        let source = format!(
            "__pixel_localEXT P {{ layout({format}) {ty} a, b; uint same; }};
            void main() {{ b = {ty}({value}); same = uint(a == b); }}"
        );
        let expected = [(Output::LocalStorage(1), bits), (Output::LocalStorage(2), 1)];
        assert_eq!(shade(STORAGE, &source, &[bits, 0, 0]), expected, "{format}");
    }
}

#[test]
fn partial_and_indexed_writes_keep_the_other_bits() {
    let source = "layout(rgba8ui) __pixel_localEXT P { uvec4 a[2]; };
        void main() { a[int(gl_FragCoord.x)].y = 300u; }";
    let expected = [(Output::LocalStorage(0), 0x1122_3344), (Output::LocalStorage(1), 0x5566_ff88)];
    assert_eq!(shade(STORAGE, source, &[0x1122_3344, 0x5566_7788]), expected);
}

#[test]
fn an_input_block_keeps_what_the_pixel_had() {
    let source = "__pixel_local_inEXT I { uint a, b; } i;
        __pixel_local_outEXT O { layout(rg32ui) uvec2 v; } o;
        void main() { o.v.x = i.b; o.v.y = i.a; }";
    assert_eq!(
        shade(STORAGE2, source, &[1, 2]),
        [(Output::LocalStorage(0), 2), (Output::LocalStorage(1), 1)]
    );
}

#[test]
fn an_inout_output_starts_as_the_last_colour() {
    let source = "layout(location = 2) inout vec2 c; void main() { c.x *= 2.0; }";
    let outputs = shade("EXT_shader_framebuffer_fetch", source, &[]);
    assert_eq!(Vec::from_iter(outputs.iter().map(|output| f32::from_bits(output.1))), [16.0, 9.0]);
}

#[test]
fn misuse_is_refused() {
    let cases = [
        ("__pixel_localEXT uint x;", "members of a block"),
        ("__pixel_localEXT P { vec4 x; };", "must be `uint`"),
        ("__pixel_localEXT P { layout(rg32f) vec2 x; };", "cannot have the format"),
        ("__pixel_localEXT P { uint x[9]; };", "limit of 32 bytes"),
        ("__pixel_localEXT P { uint x; }; __pixel_local_inEXT Q { uint y; };", "only one"),
        ("__pixel_local_inEXT P { uint x; }; void main() { x = 1u; }", "read-only"),
        ("__pixel_local_outEXT P { uint x; }; void main() { x++; }", "write-only"),
        ("__pixel_localEXT P { uint x; }; out uint c; void main() { c = x = 1u; }", "storage2"),
        ("inout vec4 c;", "GL_EXT_shader_framebuffer_fetch"),
    ];
    assert_refused(Stage::Fragment, &header(STORAGE), &cases);
    assert_refused(
        Stage::Vertex,
        &header(STORAGE),
        &[("__pixel_localEXT P { uint x; };", "vertex shader")],
    );
    let cases = [
        ("__pixel_localEXT P { uint x; }; out vec4 c;", "needs a format"),
        ("layout(rgb8) out vec4 c;", "must be `vec3`"),
    ];
    assert_refused(Stage::Fragment, &header(STORAGE2), &cases);
    let non_coherent = header("EXT_shader_framebuffer_fetch_non_coherent");
    assert_refused(Stage::Fragment, &non_coherent, &[("inout vec4 c;", "without `noncoherent`")]);
    assert_refused(
        Stage::Vertex,
        &header("OVR_multiview"),
        &[("layout(num_views = 0) in;", "from 1")],
    );
}
