//! What GLSL ES 3.10 and 3.20 add.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::errors::assert_refused;
use super::{EMPTY_MAIN, ES320, Request, compile, link, position, run};
use crate::ir::{self, Input, Place};
use crate::{Code, LinkRequest, Stage};

const ES310: &str = "#version 310 es\nprecision highp float;";

/// Storage buffers of 64 bytes, and a work group's memory.
#[derive(Default)]
struct Memory(RefCell<FxHashMap<Place, u32>>);

impl ir::Environment for Memory {
    fn input(&self, input: Input, lane: usize) -> u32 {
        match input {
            Input::LocalInvocationIndex => 4 + lane as u32,
            _ => 10,
        }
    }

    fn image_size(&self, _: u32, _: u8) -> u32 {
        12
    }

    fn storage_size(&self, _: u32) -> u32 {
        64
    }

    fn read(&self, place: Place) -> [u32; 4] {
        [self.0.borrow().get(&place).copied().unwrap_or(0); 4]
    }

    fn write(&self, place: Place, words: [u32; 4]) {
        self.0.borrow_mut().insert(place, words[0]);
    }
}

/// Runs invocations 4 to 7 of work group (10, 10, 10), and returns the first storage buffer.
fn dispatch(source: &str) -> [u32; 16] {
    let shader = compile(Stage::Compute, &format!("{ES320}{source}")).unwrap();
    let program = crate::link(&LinkRequest { shaders: &[&shader], ..LinkRequest::default() });
    let Code::Compute(compute) = program.unwrap().code else { panic!("not a compute program") };
    let memory = Memory::default();
    ir::evaluate(&compute.shader, &memory);
    let word =
        |index: usize| Place::Memory { space: ir::Space::Storage(0), offset: index as u32 * 4 };
    std::array::from_fn(|index| ir::Environment::read(&memory, word(index))[0])
}

#[test]
fn compute_shaders_write_std430_buffers() {
    let words = dispatch(
        "layout(local_size_x = 3, local_size_y = 4) in;
        layout(std430) buffer B { uint count; bool flag; int length; int largest; uvec2 ids[]; };
        layout(binding = 0) uniform atomic_uint counter;
        shared int total;
        void main() {
            ids[gl_LocalInvocationIndex - 4u] = gl_GlobalInvocationID.xy;
            atomicAdd(count, atomicCounterIncrement(counter));
            atomicMax(largest, atomicAdd(total, -1) + 9);
            barrier();
            flag = total == -4;
            length = ids.length() + int(gl_WorkGroupSize.y) * 100;
        }",
    );
    assert_eq!(words[..12], [6, 1, 406, 9, 31, 41, 32, 41, 30, 42, 31, 42]);
}

#[test]
fn every_opaque_type_has_a_size() {
    let samplers = ["2D", "3D", "Cube", "2DArray", "CubeArray"].map(|name| (name, ", 0"));
    for prefix in ["", "i", "u"] {
        for (name, level) in
            samplers.into_iter().chain(["Buffer", "2DMS", "2DMSArray"].map(|name| (name, "")))
        {
            let source = format!(
                "{ES320} void f(highp {prefix}sampler{name} s) {{ textureSize(s{level}); }}"
            );
            compile(Stage::Vertex, &source).unwrap();
        }
        for name in ["2D", "3D", "Cube", "2DArray", "CubeArray", "Buffer"] {
            let source = format!("{ES320} void f(highp {prefix}image{name} i) {{ imageSize(i); }}");
            compile(Stage::Vertex, &source).unwrap();
        }
    }
}

#[test]
fn arrays_have_several_dimensions() {
    let body = "float a[][2] = float[][](float[](1.0, 2.0), float[](3.0, 4.0), float[](5.0, 6.0));
        int i = int(u.y); float[2] row = a[i - 1];
        gl_Position = vec4(a[i][i - 1], row[0], a.length(), a[0].length());";
    assert_eq!(run("", body), [6.0, 3.0, 3.0, 2.0]);
}

#[test]
fn an_array_that_is_only_measured_can_be_huge() {
    let body = "mat4 a[1000][1000][10]; int b[2][3], i = 0;
        gl_Position = vec4(a[0].length(), b[i++].length(), i, u.length());";
    assert_eq!(run("", body), [1000.0, 3.0, 1.0, 4.0]);
}

#[test]
fn a_cube_array_image_counts_cubes() {
    let words = dispatch(
        "layout(local_size_x = 1) in; buffer B { ivec3 size; };
        layout(r32f) uniform highp imageCubeArray cubes; void main() { size = imageSize(cubes); }",
    );
    assert_eq!(words[..3], [12, 12, 2]);
}

#[test]
fn implicit_conversions_need_their_extension() {
    let source = "uniform vec4 u;
        float f(float x, float y) { return 1.0; } float f(float x, int y) { return 2.0; }
        void g(out int n) { n = -3; }
        void main() { float x; g(x); gl_Position = vec4(f(1, 1), x, u.y > 1 ? 7 : 0.5, 3 / 2.0); }";
    assert_refused(Stage::Vertex, ES310, &[(source, "no overload of `g`")]);
    let header = "#version 310 es\n#extension GL_EXT_shader_implicit_conversions : enable\n";
    let program = Request::default().link(header, source, EMPTY_MAIN).unwrap();
    assert_eq!(position(&program.code.graphics().unwrap().vertex, [2.0; 4]), [2.0, -3.0, 7.0, 1.5]);
}

#[test]
fn interpolation_at_an_offset_is_perspective_correct() {
    struct Triangle;
    impl ir::Environment for Triangle {
        fn input(&self, input: Input, _: usize) -> u32 {
            let planes = [[1.0, 4.0, 0.0], [0.5, 0.0, 1.0], [0.0, 2.0, 0.0]];
            f32::to_bits(match input {
                Input::WeightPlane { plane, part } => planes[plane as usize][part as usize],
                Input::VertexVarying { word, vertex } => {
                    (word * 100 + 8 * u32::from(vertex)) as f32
                }
                _ => 1.0,
            })
        }
    }
    let fragment = "in float v[2]; out float c;
        void main() { c = interpolateAtOffset(v[int(gl_FragCoord.x)], vec2(0.25, 0.5)); }";
    let program = link(ES320, "out float v[2]; void main() {}", fragment).unwrap();
    let outputs = ir::evaluate(&program.code.graphics().unwrap().fragment, &Triangle).unwrap();
    assert_eq!(f32::from_bits(outputs[0].1), 108.0);
}

#[test]
fn memory_and_opaque_types_keep_their_rules() {
    let cases = [
        ("buffer B { float a[]; float b; };", "`a` needs a size"),
        ("readonly buffer B { int n; }; void main() { n = 1; }", "read-only"),
        ("buffer B { writeonly int n; }; void main() { int m = n; }", "write-only"),
        ("layout(std430) uniform B { int n; };", "only a storage block"),
        ("layout(binding = 47) buffer B { int n; } b[2];", "binding 48"),
        ("void main() { int n; atomicAdd(n, 1); }", "buffer variable or a shared"),
        ("uniform highp image2D i;", "needs a format"),
        ("layout(rgba8) uniform highp image2D i;", "`readonly` or `writeonly`"),
        ("layout(r32i) uniform highp image2D i;", "not a format for"),
        (
            "layout(r32f) writeonly uniform highp image2D i; void main() { imageLoad(i, ivec2(0)); }",
            "`writeonly`",
        ),
        (
            "layout(r32f) coherent uniform highp image2D i; void f(highp image2D i) {} void main() { f(i); }",
            "memory qualifier",
        ),
        ("uniform atomic_uint a;", "needs a binding"),
        (
            "layout(binding = 0) uniform atomic_uint a[2]; layout(binding = 0, offset = 4) uniform atomic_uint b;",
            "overlap",
        ),
        ("uniform sampler2D s; void main() { textureGather(s, vec2(0), 4); }", "from 0 to 3"),
        ("layout(local_size_x = 64, local_size_y = 64) in;", "invocations"),
        ("layout(local_size_x = 2) in; layout(local_size_x = 4) in;", "differs"),
        ("const uvec3 size = gl_WorkGroupSize;", "before the local size"),
        ("in float x;", "no inputs"),
        ("void main() { fma(1.0, 1.0, 1.0); }", "needs `#version 320 es` or GL_EXT_gpu_shader5"),
    ];
    assert_refused(Stage::Compute, ES310, &cases);
}

#[test]
fn the_middle_stages_keep_their_rules() {
    assert_refused(Stage::Geometry, ES310, &[(EMPTY_MAIN, "GL_EXT_geometry_shader")]);
    let cases = [
        ("in float x;", "must be an array"),
        ("layout(lines) in; in float x[3];", "2 elements"),
        ("struct S { precise float x; };", "`precise` cannot"),
        ("layout(lines) out;", "primitive"),
        ("layout(points) in; void main() { gl_in[0].gl_PointSize; }", "GL_EXT_geometry_point_size"),
        ("out gl_PerVertex { float gl_PointSize; }; void main() { gl_Position; }", "redeclaration"),
        ("out B { layout(location = 1) float a; float b; };", "all members or none"),
    ];
    assert_refused(Stage::Geometry, ES320, &cases);
    let cases = [
        (
            "layout(vertices = 2) out; void main() { gl_out[0].gl_Position.x = 1.0; }",
            "gl_InvocationID",
        ),
        ("void main() { if (true) barrier(); }", "outside control flow"),
        ("patch in float x;", "`patch` cannot qualify an input"),
    ];
    assert_refused(Stage::TessControl, ES320, &cases);
}
