use super::{EMPTY_MAIN, ES100, ES300, compile, link};
use crate::Stage;

/// Each source must fail, with a log that contains the text that is paired with it.
pub fn assert_refused(stage: Stage, header: &str, cases: &[(&str, &str)]) {
    for (source, cause) in cases {
        let log = compile(stage, &format!("{header}{source}")).err();
        assert!(log.as_ref().is_some_and(|log| log.contains(cause)), "{source}\ngave {log:?}");
    }
}

#[test]
fn the_log_names_the_line() {
    let log = compile(Stage::Vertex, "void main() {\n  float x = 1.0 +\n    y;\n}").unwrap_err();
    assert_eq!(log, "0:3: error: `y` is not declared\n");
}

#[test]
fn bad_expressions_and_statements_are_refused() {
    let cases = [
        ("float x = 1;", "`int` cannot initialize `float`"),
        ("vec2(1) + vec3(1);", "`+` cannot take `vec2` and `vec3`"),
        ("1 << ivec2(1);", "`<<` cannot take"),
        ("vec3(1.0, 2.0);", "too few"),
        ("vec2(1.0, 2.0, 3.0);", "too many"),
        ("vec2 v; v.z;", "no field `z`"),
        ("vec2 v; v.xg;", "no field"),
        ("vec2 v; v.xx = v;", "swizzle that repeats"),
        ("float a[2]; a[2];", "index 2 is outside"),
        ("int n = 1; float a[n];", "constant integer"),
        ("const int n = (1, 2);", "constant initializer"),
        ("gl_FragCoord.x = 1.0;", "an input cannot be written"),
        ("true ? 1 : 1.0;", "cannot choose"),
        ("if (1) {}", "must be `bool`"),
        ("break;", "inside a loop"),
        ("for (int i = 0;;) { int i; }", "already declared"),
        ("switch (1) { case 1: case 1: break; }", "same label"),
        ("switch (1) { case 1u: break; }", "constant `int`"),
        ("switch (1) { case 1: }", "needs a statement"),
        ("return 1;", "returns `void`"),
        ("sin(1);", "no overload of `sin` takes (int)"),
        ("modf(1.0, 2.0);", "a constant cannot be written"),
        ("texture(s[0], vec2(0)); int i; s[i];", "only constant indices"),
        ("textureOffset(s[0], vec2(0), ivec2(8));", "from -8 to 7"),
        ("s[0] == s[1];", "opaque"),
    ];
    for (body, cause) in cases {
        let source = format!("uniform sampler2D s[2]; void main() {{ {body} }}");
        assert_refused(Stage::Fragment, ES300, &[(&source, cause)]);
    }
}

#[test]
fn bad_declarations_are_refused() {
    assert_refused(Stage::Fragment, "#version 300 es\n", &[("float x;", "needs a precision")]);
    let cases = [
        ("float gl_x;", "reserved"),
        ("uniform float u; float x = u;", "constant expression"),
        ("highp uniform float x;", "must come earlier"),
        ("in int x;", "must be `flat`"),
        ("invariant in float x;", "`invariant` cannot qualify an input"),
        ("out mat2 m;", "cannot be `mat2`"),
        ("out vec4 a; out vec4 b;", "needs a location"),
        (
            "layout(location = 0) out vec4 a[2]; layout(location = 1) out vec4 b;",
            "shares location 1",
        ),
        ("uniform B { sampler2D s; };", "opaque"),
        ("uniform B { float x; }; float x;", "already declared"),
        ("struct S { float x; int x; };", "two members"),
        ("float a[2][2];", "310"),
        ("float sin(int x) { return 1.0; }", "cannot be redeclared"),
        ("void f(); int f();", "declared to return"),
        ("lowp float f(); highp float f();", "another precision"),
        ("lowp struct S { float x; };", "cannot have a precision"),
        ("void g(); void f() { g(); } void g() { f(); }", "recursive"),
        ("int main() { return 1; }", "`main` must return `void`"),
    ];
    assert_refused(Stage::Fragment, ES300, &cases);
}

#[test]
fn glsl_es_100_lacks_what_came_later() {
    let cases = [
        ("int x = 1 % 2;", "`%` needs `#version 300 es`"),
        ("void main() { float a[2], b[2]; a = b; }", "whole array"),
        ("varying ivec2 v;", "cannot be `ivec2`"),
        ("attribute vec4 a;", "only a vertex shader"),
        ("void main() { dFdx(1.0); }", "or GL_OES_standard_derivatives"),
        ("void main() { gl_FragColor = gl_FragData[0]; }", "both"),
    ];
    assert_refused(Stage::Fragment, ES100, &cases);
    let extended = "#extension GL_OES_standard_derivatives : enable\nvoid main() { dFdx(1.0); }";
    compile(Stage::Fragment, extended).unwrap();
}

#[test]
fn later_versions_accept_the_extensions_that_older_shaders_require() {
    for name in ["EXT_draw_buffers", "OES_EGL_image_external", "OES_standard_derivatives"] {
        let source = format!("#version 310 es\n#extension GL_{name} : require\nint x = GL_{name};");
        assert_eq!(compile(Stage::Vertex, &source).unwrap().log(), "");
    }
}

#[test]
fn a_gather_may_have_offsets_past_the_limits() {
    let source = "#version 320 es\nuniform sampler2D s; const ivec2 far = ivec2(-9999, 9999);
        void main() { gl_Position = textureGatherOffsets(s, vec2(0), ivec2[](far, far, far, far)); }";
    compile(Stage::Vertex, source).unwrap();
}

#[test]
fn explosions_meet_a_limit() {
    let calls = (1..40).map(|n| format!("void f{n}() {{ f{0}(); f{0}(); }}", n - 1));
    let source = format!("void f0() {{}} {} void main() {{ f39(); }}", String::from_iter(calls));
    assert!(link(ES300, &source, EMPTY_MAIN).unwrap_err().contains("limit"));

    let structs = (1..30).map(|n| format!("struct S{n} {{ S{} a, b; }};", n - 1));
    let source = format!("struct S0 {{ int x; }}; {}", String::from_iter(structs));
    assert_refused(Stage::Vertex, ES300, &[(&source, "limit"), ("vec4 a[2000000000];", "limit")]);
}

#[test]
fn the_deepest_shaders_need_little_of_the_callers_stack() {
    let sum = format!("gl_Position = u{};", " + u".repeat(1000));
    let calls = format!("gl_Position = {}u{};", "abs(".repeat(250), ")".repeat(250));
    let branches = format!("{} gl_Position = u;", "if (u.x > 0.0) ".repeat(250));
    let chain = (1..500).map(|n| format!("void f{n}() {{ f{}(); }}", n - 1));
    let chain = format!("uniform vec4 u; void f0() {{}} {}", String::from_iter(chain));
    let link_all = move || {
        for body in [&sum, &calls, &branches, "f499();"] {
            link(ES300, &format!("{chain} void main() {{ {body} }}"), EMPTY_MAIN).unwrap();
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(link_all).unwrap().join().unwrap();
}

#[test]
fn an_extension_can_warn_of_its_use() {
    let source = "#extension GL_OES_standard_derivatives : warn\nvoid main() {\ndFdx(1.0); }";
    let shader = compile(Stage::Fragment, source).unwrap();
    assert_eq!(shader.log(), "0:3: warning: GL_OES_standard_derivatives is used\n");
}
