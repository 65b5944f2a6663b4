use super::{EMPTY_MAIN, ES100, ES300, Request, link};
use crate::ir::{self, Buffer, Interpolation, Output};
use crate::reflection::UniformStorage;

#[test]
fn interfaces_must_agree() {
    let cases = [
        (ES300, "out vec2 v;", "in vec3 v;", "type of `v`"),
        (ES300, "flat out float v;", "in float v;", "interpolation of `v`"),
        (ES300, "", "in float v; void f() { v; }", "does not declare `v`"),
        (ES300, "uniform int n;", "uniform int n;", "different precisions"),
        (ES300, "uniform B { mat2 m; };", "layout(row_major) uniform B { mat2 m; };", "block `B`"),
        (ES300, "uniform B { vec2 v; };", "layout(row_major) uniform B { vec2 v; };", "block `B`"),
        (ES100, "invariant varying float v;", "varying float v;", "invariance of `v`"),
        (ES100, "", "invariant gl_FragCoord;", "`gl_Position` is not"),
    ];
    for (header, vertex, fragment, cause) in cases {
        let [vertex, fragment] = [vertex, fragment].map(|source| format!("{source} {EMPTY_MAIN}"));
        let log = link(header, &vertex, &fragment).unwrap_err();
        assert!(log.contains(cause), "{log}");
    }
    assert!(link(ES300, "", EMPTY_MAIN).unwrap_err().contains("no function `main`"));
    let undefined = "void f(); void main() { f(); }";
    assert!(link(ES300, undefined, EMPTY_MAIN).unwrap_err().contains("`f` is declared but not"));
}

#[test]
fn attributes_fill_the_gaps_between_bound_ones() {
    let vertex = "in vec4 a; in mat2 m; layout(location = 1) in vec4 b; in vec4 c; in vec4 unused;
        void main() { gl_Position = a + b + c + vec4(m); }";
    let request = Request { bindings: &[("b", 7), ("c", 4)], ..Request::default() };
    let attributes = request.link(ES300, vertex, EMPTY_MAIN).unwrap().reflection.attributes;
    let found: Vec<_> =
        attributes.iter().map(|a| (&*a.resource.name, a.location.unwrap())).collect();
    assert_eq!(found, [("a", 0), ("m", 2), ("b", 1), ("c", 4)]);
    for name in ["c", "unused"] {
        let aliased = Request { bindings: &[(name, 1)], ..Request::default() };
        assert!(aliased.link(ES300, vertex, EMPTY_MAIN).unwrap_err().contains("shares a location"));
    }
}

#[test]
fn only_the_words_that_are_read_become_varyings() {
    let vertex = "out vec4 a, b; flat out int n; void main() { a = b = vec4(1); n = 2; }";
    let fragment =
        "in vec4 a, b; flat in int n; out vec4 c; void main() { c = vec4(a.xy, b.w, n); }";
    let executable = link(ES300, vertex, fragment).unwrap().code.graphics().unwrap().clone();
    assert_eq!(executable.varyings, [Interpolation::Smooth, Interpolation::Flat]);
    let written: Vec<_> = executable.vertex.outputs.iter().map(|output| output.0).collect();
    assert_eq!(written, [0, 1, 2, 4].map(Output::Varying));
}

#[test]
fn blocks_follow_std140() {
    /// Each word of the block holds its own byte offset.
    struct Offsets;
    impl ir::Environment for Offsets {
        fn load(&self, _: Buffer, offset: u32) -> u32 {
            (offset as f32).to_bits()
        }
    }
    let vertex = "struct S { vec3 v; float f; };
        uniform B { float a; vec2 b; float c[2]; layout(row_major) mat2x3 m; S s[2]; } block;
        void main() { int i = gl_VertexID + 1; gl_Position = vec4(block.m[i].yz, block.c[i], block.s[i].f); }";
    let program = link(ES300, vertex, EMPTY_MAIN).unwrap();
    let offsets = program.reflection.uniforms.iter().map(|uniform| match uniform.storage {
        UniformStorage::Block { offset, .. } => offset,
        storage => panic!("{storage:?}"),
    });
    assert_eq!(Vec::from_iter(offsets), [0, 8, 16, 48, 96, 108, 112, 124]);
    assert_eq!(program.reflection.uniforms[7].resource.name, "B.s[1].f");
    assert_eq!(program.reflection.uniform_blocks[0].size_in_bytes, 128);
    let outputs = ir::evaluate(&program.code.graphics().unwrap().vertex, &Offsets).unwrap();
    let loaded: Vec<f32> = outputs.iter().map(|output| f32::from_bits(output.1)).collect();
    assert_eq!(loaded, [68.0, 84.0, 32.0, 124.0]);
}

#[test]
fn only_reachable_uniforms_are_active() {
    let vertex = "struct S { float f; sampler2D t; }; uniform S s[2]; uniform vec4 dead, uncalled;
        vec4 never() { return uncalled; }
        vec4 fetch(S s) { return texture(s.t, vec2(s.f)); }
        void main() { gl_Position = fetch(s[1]); if (false) gl_Position = dead; }";
    let uniforms = link(ES300, vertex, EMPTY_MAIN).unwrap().reflection.uniforms;
    let names: Vec<_> = uniforms.iter().map(|uniform| &*uniform.resource.name).collect();
    assert_eq!(names, ["s[0].f", "s[0].t", "s[1].f", "s[1].t"]);
    assert_eq!(uniforms[3].storage, UniformStorage::Texture { first_slot: 1 });
}

#[test]
fn captures_name_outputs_and_their_elements() {
    let vertex = "flat out int a[3]; void main() { a = int[](5, 6, 7); }";
    let capture =
        |captures| Request { captures, ..Request::default() }.link(ES300, vertex, EMPTY_MAIN);
    let shader = capture(&["a[2]", "a[0]"]).unwrap().code.graphics().unwrap().vertex.clone();
    assert_eq!(
        ir::evaluate(&shader, &()).unwrap(),
        [(Output::Capture(0), 7), (Output::Capture(1), 5)]
    );
    assert!(capture(&["a", "a[1]"]).unwrap_err().contains("twice"));
    assert!(capture(&["a[3]"]).unwrap_err().contains("not an output"));
}
