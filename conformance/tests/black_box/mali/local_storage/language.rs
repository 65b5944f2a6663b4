//! What the compiler accepts and refuses.

use super::*;

#[test]
fn blocks_need_an_extension_a_fragment_shader_and_version_300() {
    let gl = Canvas::new(1, 1);
    let blocks = ["", "_in", "_out"].map(|kind| format!("__pixel_local{kind}EXT P {{ uint x; }};"));
    let blocks = blocks.each_ref().map(String::as_str);
    for version in ES3_VERSIONS {
        Language(version, FIRST.1).assert_verdicts(&gl, FRAGMENT_SHADER, &blocks, &[]);
        Language(version, SECOND.1).assert_verdicts(&gl, FRAGMENT_SHADER, &blocks, &[]);
        Language(version, FIRST.1).assert_verdicts(&gl, VERTEX_SHADER, &[], &blocks);
        Language(version, &[]).assert_verdicts(&gl, FRAGMENT_SHADER, &[], &blocks);
    }
    Language(310, FIRST.1).assert_verdicts(&gl, COMPUTE_SHADER, &[], &blocks);
    Language(100, FIRST.1).assert_verdicts(&gl, FRAGMENT_SHADER, &[], &blocks);
}

#[test]
fn variables_live_in_one_input_and_one_output_block_at_global_scope() {
    let legal = [
        "__pixel_local_inEXT A { uint x; } a; __pixel_local_outEXT B { uint x; } b;",
        "__pixel_localEXT P { __pixel_localEXT uint x; };",
        "__pixel_localEXT P { mediump uint x, y[2]; uint[3] z; };",
    ];
    let illegal = [
        "__pixel_localEXT uint x;",
        "layout(r32ui) __pixel_local_inEXT uint x;",
        "void main() { __pixel_localEXT P { uint x; }; }",
        "void main() { __pixel_localEXT uint x; }",
        "void f(__pixel_localEXT uint x) {}",
        "__pixel_localEXT P { uint x = 1u; };",
        "__pixel_localEXT P { __pixel_local_inEXT uint x; };",
        "__pixel_localEXT P { uniform uint x; };",
        "uniform U { __pixel_localEXT uint x; };",
        "__pixel_localEXT P { flat uint x; };",
        "__pixel_localEXT P { uint x[]; };",
        "__pixel_localEXT A { uint x; }; __pixel_localEXT B { uint y; };",
        "__pixel_localEXT A { uint x; }; __pixel_local_inEXT B { uint y; };",
        "__pixel_local_outEXT A { uint x; }; __pixel_localEXT B { uint y; };",
        "__pixel_local_inEXT A { uint x; }; __pixel_local_inEXT B { uint y; };",
        "__pixel_local_outEXT A { uint x; }; __pixel_local_outEXT B { uint y; };",
    ];
    let gl = Canvas::new(1, 1);
    FIRST.assert_verdicts(&gl, FRAGMENT_SHADER, &legal, &illegal);
    SECOND.assert_verdicts(&gl, FRAGMENT_SHADER, &legal, &illegal);
}

#[test]
fn an_input_is_only_read_and_an_output_only_written() {
    let legal = [
        "__pixel_local_inEXT P { uint x; }; void main() { uint y = x; }",
        "__pixel_local_outEXT P { layout(rg16ui) uvec2 x[2]; }; void main() { x[1].y = 1u; }",
        "__pixel_local_outEXT P { uint x; }; void f(out uint y) { y = 1u; } void main() { f(x); }",
        "__pixel_localEXT P { uint x; }; void f(inout uint y) { y++; } void main() { f(x); }",
    ];
    let illegal = [
        "__pixel_local_inEXT P { uint x; }; void main() { x = 1u; }",
        "__pixel_local_inEXT P { uint x; } p; void main() { p.x++; }",
        "__pixel_local_inEXT P { uint x; }; void f(out uint y) { y = 1u; } void main() { f(x); }",
        "__pixel_local_outEXT P { uint x; }; void main() { uint y = x; }",
        "__pixel_local_outEXT P { uint x; } p; void main() { p.x += 1u; }",
        "__pixel_local_outEXT P { uint x; }; void main() { x++; }",
        "__pixel_local_outEXT P { uint x; }; void f(inout uint y) {} void main() { f(x); }",
    ];
    FIRST.assert_verdicts(&Canvas::new(1, 1), FRAGMENT_SHADER, &legal, &illegal);
}

#[test]
fn a_format_must_match_its_variable() {
    let legal = [
        "layout(rgba8ui) __pixel_localEXT P { layout(rgb10_a2, r11f_g11f_b10f) vec3 n; uvec4 f; };",
        "layout(r32f) __pixel_localEXT; layout(rg16i) __pixel_localEXT; __pixel_localEXT P { ivec2 x; };",
        "layout(r32f) __pixel_local_inEXT; __pixel_localEXT P { uint x; };",
    ];
    let illegal = [
        "__pixel_localEXT P { float x; };",
        "__pixel_localEXT P { layout(r11f_g11f_b10f) float x; };",
        "__pixel_localEXT P { layout(rgb10_a2ui) vec4 x; };",
        "__pixel_localEXT P { layout(rgba8i) uvec4 x; };",
        "__pixel_localEXT P { layout(rgba8) vec3 x; };",
        "__pixel_localEXT P { layout(rgba8) mat2 x; };",
        "__pixel_localEXT P { bool x; };",
        "struct S { uint x; }; __pixel_localEXT P { S s; };",
        "__pixel_localEXT P { layout(r8) float x; };",
        "__pixel_localEXT P { layout(rgba8_snorm) vec4 x; };",
        "__pixel_localEXT P { layout(r32ui = 1) uint x; };",
        "layout(std140) __pixel_localEXT P { uint x; };",
        "layout(r32f) __pixel_local_inEXT; __pixel_localEXT P { float x; };",
        "layout(r32ui) uniform U { uint x; };",
        "layout(r32f) in float x;",
    ];
    let gl = Canvas::new(1, 1);
    FIRST.assert_verdicts(&gl, FRAGMENT_SHADER, &legal, &illegal);
    SECOND.assert_verdicts(&gl, FRAGMENT_SHADER, &legal, &illegal);
}

#[test]
fn the_second_extension_adds_wide_formats_and_formats_for_outputs() {
    let added = [
        "__pixel_localEXT P { layout(rgba16f) vec4 x; };",
        "__pixel_localEXT P { layout(r32i) int x; };",
        "layout(location = 0, rgba8) out vec4 color;",
    ];
    let gl = Canvas::new(1, 1);
    FIRST.assert_verdicts(&gl, FRAGMENT_SHADER, &[], &added);
    SECOND.assert_verdicts(&gl, FRAGMENT_SHADER, &added, &[]);
}

#[test]
fn every_format_of_an_output_takes_its_own_type_and_no_other() {
    let formats = [
        ("float", "r8 r16f r32f"),
        ("vec2", "rg8 rg16f rg32f"),
        ("vec3", "rgb565 rgb8 r11f_g11f_b10f rgb16f"),
        ("vec4", "rgba8 srgb8_a8 rgb5_a1 rgba4 rgb10_a2 rgba16f rgba32f"),
        ("int", "r8i r16i r32i"),
        ("ivec2", "rg8i rg16i rg32i"),
        ("ivec4", "rgba8i rgba16i rgba32i"),
        ("uint", "r8ui r16ui r32ui"),
        ("uvec2", "rg8ui rg16ui rg32ui"),
        ("uvec4", "rgba8ui rgb10_a2ui rgba16ui rgba32ui"),
    ];
    let gl = Canvas::new(1, 1);
    for (right, names) in formats {
        for (format, (kind, _)) in names.split(' ').flat_map(|name| formats.map(|row| (name, row)))
        {
            let source = format!("layout({format}) out {kind} color; void main() {{}}");
            let verdict = gl.try_shader(FRAGMENT_SHADER, &SECOND.shader(&source));
            assert_eq!(verdict.is_ok(), kind == right, "{source}: {verdict:?}");
        }
    }
}

#[test]
fn the_first_extension_forbids_writing_both_storage_and_an_output() {
    let shader = |body| {
        format!("__pixel_localEXT P {{ uint x; }}; out vec4 color; void main() {{ {body} }}")
    };
    let legal = ["x = 1u;", "color = vec4(x);"].map(shader);
    let illegal = ["x = 1u; color = vec4(1);", "if (false) x++; else color.r = 1.0;"].map(shader);
    let [legal, illegal] = [&legal, &illegal].map(|list| list.each_ref().map(String::as_str));
    FIRST.assert_verdicts(&Canvas::new(1, 1), FRAGMENT_SHADER, &legal, &illegal);
}

#[test]
fn with_the_second_extension_outputs_beside_storage_all_need_formats() {
    let legal = [
        "__pixel_localEXT P { uint x; }; layout(rgba8) out vec4 c; void main() { x++; c = vec4(1); }",
        "layout(implementation_defined) out vec4 c;",
        "layout(location = 0) out vec4 c; layout(location = 1, implementation_defined) out int d;",
    ];
    let illegal = [
        "__pixel_localEXT P { uint x; }; out vec4 c;",
        "layout(implementation_defined) out vec4 c; __pixel_local_inEXT P { uint x; };",
        "layout(location = 0, rgba8) out vec4 c; layout(location = 1) out vec4 d;",
    ];
    let gl = Canvas::new(1, 1);
    SECOND.assert_verdicts(&gl, FRAGMENT_SHADER, &legal, &illegal);
    SECOND.assert_verdicts(&gl, VERTEX_SHADER, &[], &["layout(rgba8) out vec4 c;"]);
}

#[test]
fn a_block_may_fill_the_storage_but_not_exceed_it() {
    let legal = [
        "__pixel_localEXT P { uint x[gl_MaxShaderPixelLocalStorageSizeEXT / 4]; };",
        "__pixel_local_inEXT A { uint x[8]; }; __pixel_local_outEXT B { uint y[8]; };",
        "__pixel_localEXT P { layout(rgba32f) vec4 x[2]; }; layout(rgba32f) out vec4 c[gl_MaxDrawBuffers];",
    ];
    let illegal = [
        "__pixel_localEXT P { uint x[gl_MaxShaderPixelLocalStorageSizeEXT / 4], y; };",
        "__pixel_local_inEXT P { layout(rgba32f) vec4 x[2]; uint y; };",
        "__pixel_local_outEXT P { uint x[0x40000001]; };",
    ];
    SECOND.assert_verdicts(&Canvas::new(1, 1), FRAGMENT_SHADER, &legal, &illegal);
}

#[test]
fn the_constants_are_the_limits() {
    let gl = Canvas::new(1, 1);
    for (language, constant, name) in [
        (FIRST, "PixelLocalStorageFastSize", MAX_FAST_SIZE),
        (FIRST, "PixelLocalStorageSize", MAX_SIZE),
        (SECOND, "CombinedLocalStorageFastSize", MAX_COMBINED_FAST_SIZE),
        (SECOND, "CombinedLocalStorageSize", MAX_COMBINED_SIZE),
    ] {
        let same =
            format!("float x[gl_MaxShader{constant}EXT == {} ? 1 : -1];", integer(&gl, name));
        language.assert_verdicts(&gl, FRAGMENT_SHADER, &[&same], &[]);
        Language(300, &[]).assert_verdicts(&gl, FRAGMENT_SHADER, &[], &[&same]);
    }
}
