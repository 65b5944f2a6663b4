//! Programs with the stages and resources of OpenGL ES 3.2.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{EMPTY_MAIN, compile};
use crate::ir::{self, Buffer, Environment, Input, Interpolation, Output, Place};
use crate::options::Stage::{self, *};
use crate::reflection::{Reflection, UniformStorage};
use crate::{Code, CompiledShader, LinkRequest, LinkedProgram, PipelinePart, link_pipeline};

type Sources<'a> = &'a [(Stage, &'a str)];

const COMPUTE: &str = "layout(local_size_x = 1) in;";
const GEOMETRY: &str = "layout(points) in; layout(points, max_vertices = 1) out;";

/// A source without a `main` gets an empty one.
fn compile_all(sources: Sources) -> Vec<CompiledShader> {
    let shaders = sources.iter().map(|&(stage, source)| {
        let main = if source.contains("main") { "" } else { EMPTY_MAIN };
        compile(stage, &format!("#version 320 es\nprecision highp float; {source} {main}")).unwrap()
    });
    shaders.collect()
}

fn link(sources: Sources, separable: bool) -> Result<LinkedProgram, String> {
    let shaders = compile_all(sources);
    let shaders = &Vec::from_iter(&shaders);
    crate::link(&LinkRequest { shaders, separable, ..LinkRequest::default() })
}

fn reflect(sources: Sources) -> Reflection {
    link(sources, true).unwrap().reflection
}

/// Each shader is a program of its own.
fn pipeline(sources: Sources) -> Result<Code, String> {
    let shaders = compile_all(sources);
    let programs: Vec<_> = shaders.iter().map(|shader| ([shader], [shader.stage()])).collect();
    let parts = programs.iter().map(|(shaders, stages)| PipelinePart {
        request: LinkRequest { shaders, separable: true, ..LinkRequest::default() },
        stages,
    });
    link_pipeline(&parts.collect::<Vec<_>>())
}

#[test]
fn programs_must_be_whole() {
    let plain = |stage| (stage, "");
    let cases: [(Sources, &str); 6] = [
        (&[], "no shaders"),
        (&[plain(Vertex)], "no fragment shader"),
        (&[plain(Vertex), (Compute, COMPUTE)], "cannot be linked with other stages"),
        (&[plain(Vertex), plain(TessControl), plain(Fragment)], "no tessellation evaluation"),
        (
            &[plain(Vertex), plain(Geometry), plain(Fragment)],
            "does not declare its input primitive",
        ),
        (&[plain(Compute)], "does not declare its `local_size`"),
    ];
    for (sources, cause) in cases {
        let log = link(sources, false).unwrap_err();
        assert!(log.contains(cause), "{log}");
    }
    assert!(matches!(link(&[(Geometry, GEOMETRY)], true).unwrap().code, Code::Incomplete));
    assert!(link(&[plain(Vertex)], true).unwrap().code.graphics().is_some());
}

#[test]
fn limits_are_named() {
    let control = "layout(vertices = 1) out; patch out vec4 v[31]; void main() { v[0].x = 1.0; }";
    let images =
        "layout(r32f) uniform readonly highp image2D i[9]; void main() { imageSize(i[0]); }";
    let geometry = "layout(points) in; layout(points, max_vertices = 256) out; out vec4 v[2];
        void main() { v[0].x = 1.0; }";
    let buffer = "struct S { float x; }; layout(std430) buffer B { S s[1][1024][1024]; };";
    for (stage, source, cause) in [
        (TessControl, control, "limit of 120 components"),
        (Geometry, geometry, "limit of 1024 components"),
        (Vertex, "out vec4 v[33]; void main() { v[0].x = 1.0; }", "limit of 32 vectors"),
        (Vertex, "layout(location = 31) out mat2 m;", "does not fit in the 32 locations"),
        (Vertex, images, "limit of 8 images"),
        (Vertex, buffer, "limit of 262144 active variables"),
    ] {
        let log = link(&[(stage, source)], true).unwrap_err();
        assert!(log.contains(cause), "{log}");
    }
}

#[test]
fn stages_must_agree_on_layouts() {
    let used = |name: &str| format!("void main() {{ {name}; }}");
    for (vertex, fragment, cause) in [
        (
            "layout(location = 1) uniform float u;",
            "layout(location = 2) uniform float u;",
            "location of `u`",
        ),
        (
            "layout(location = 1) uniform float a[2];",
            "layout(location = 2) uniform float b;",
            "share uniform location 2",
        ),
        (
            "layout(binding = 1) uniform B { float x; };",
            "layout(binding = 2) uniform B { float x; };",
            "binding of `B`",
        ),
        ("buffer A { float x; };", "buffer B { float x; };", "`x` names two"),
        ("out B { float x; } b;", "in B { flat float x; } b;", "type of block `B`"),
        (
            "out float v;",
            &format!("layout(location = 3) in float v; {}", used("v")),
            "`v` at location 3",
        ),
        (
            &format!(
                "layout(binding = 0) uniform atomic_uint a[2]; {}",
                used("atomicCounter(a[0])")
            ),
            &format!(
                "layout(binding = 0, offset = 4) uniform atomic_uint b; {}",
                used("atomicCounter(b)")
            ),
            "share the counter at offset 4",
        ),
    ] {
        let log = link(&[(Vertex, vertex), (Fragment, fragment)], false).unwrap_err();
        assert!(log.contains(cause), "{log}");
    }
}

#[test]
fn pipelines_must_match_exactly() {
    for (vertex, fragment, cause) in [
        ("out float v;", "in mediump float v;", "precision of `v`"),
        ("out float v;", "", "fragment shader does not declare `v`"),
        ("", "in float v;", "vertex shader does not declare `v`"),
    ] {
        let sources = &[(Vertex, vertex), (Fragment, fragment)];
        assert!(link(sources, false).is_ok());
        let log = pipeline(sources).unwrap_err();
        assert!(log.contains(cause), "{log}");
    }
}

/// Passes words from stage to stage. Uniform word `n` holds `10 + n`.
#[derive(Default)]
struct Relay {
    inputs: Vec<u32>,
    patch: RefCell<FxHashMap<u32, u32>>,
    emitted: RefCell<Vec<(Output, u32)>>,
}

impl Environment for Relay {
    fn input(&self, input: Input, lane: usize) -> u32 {
        match input {
            Input::Varying(word) => self.inputs[word as usize],
            _ => lane as u32,
        }
    }

    fn load(&self, _: Buffer, offset: u32) -> u32 {
        10 + offset / 4
    }

    fn stage_input(&self, word: u32, _: usize) -> u32 {
        self.inputs[word as usize]
    }

    fn write(&self, place: Place, [word, ..]: [u32; 4]) {
        if let Place::Memory { offset, .. } = place {
            self.patch.borrow_mut().insert(offset / 4, word);
        }
    }

    fn emit(&self, _: usize, vertex: ir::Outputs) {
        self.emitted.replace(vertex.unwrap());
    }
}

fn record(outputs: &[(Output, u32)], words: u32, name: fn(u32) -> Output) -> Vec<u32> {
    let word = |index| outputs.iter().find(|(output, _)| *output == name(index));
    (0..words).map(|index| word(index).map_or(0, |(_, word)| *word)).collect()
}

#[test]
fn values_reach_the_fragment_shader_through_every_stage() {
    let geometry = format!(
        "{GEOMETRY} layout(location = 5) in int c[]; layout(location = 0) flat out int d;
        void main() {{ d = c[0]; gl_Layer = 7; EmitVertex(); }}"
    );
    let code = pipeline(&[
        (
            Vertex,
            "uniform int u; out A { int unused, a; }; void main() { a = u + 100 * gl_VertexID; }",
        ),
        (
            TessControl,
            "layout(vertices = 4) out; in A { int unused, a; } v[]; out int b[]; patch out int p;
            void main() { b[gl_InvocationID] = v[3 - gl_InvocationID].a; p = 2000; }",
        ),
        (
            TessEvaluation,
            "layout(quads) in; patch in int p; in int b[]; layout(location = 5) out int c;
            void main() { c = b[1] + p + 10000 * gl_PatchVerticesIn; }",
        ),
        (Geometry, &geometry),
        (
            Fragment,
            "uniform int u; layout(location = 0) flat in highp int e; out ivec3 color;
            void main() { color = ivec3(e, gl_Layer, u); }",
        ),
    ]);
    let executable = code.unwrap().graphics().unwrap().clone();
    let (tessellation, geometry) = (executable.tessellation.unwrap(), executable.geometry.unwrap());
    let relay = |inputs| Relay { inputs, ..Relay::default() };

    let vertices = ir::evaluate_quad(&executable.vertex, &Relay::default()).map(Option::unwrap);
    let records = vertices.map(|it| record(&it, tessellation.input_record_words, Output::Word));
    let control = relay(records.concat());
    ir::evaluate_quad(&tessellation.control, &control);
    let patch = control.patch.take();
    let patch = (0..tessellation.patch_words).map(|word| patch.get(&word).copied().unwrap_or(0));
    let vertex = ir::evaluate(&tessellation.evaluation, &relay(patch.collect())).unwrap();
    let point = relay(record(&vertex, geometry.input_record_words, Output::Word));
    ir::evaluate(&geometry.shader, &point);
    let varyings = record(&point.emitted.take(), 4, Output::Varying);
    let colors = ir::evaluate(&executable.fragment, &relay(varyings)).unwrap();

    assert_eq!(executable.varyings, [Interpolation::Flat]);
    assert_eq!(colors.iter().map(|(_, word)| *word).collect::<Vec<_>>(), [42210, 7, 11]);
}

#[test]
fn uniforms_fill_the_gaps_between_declared_locations() {
    let source = "layout(location = 1) uniform float unused; layout(location = 4) uniform float a;
        uniform float b[2], c[3]; layout(binding = 5) uniform lowp sampler2D s[2];
        void main() { gl_Position = vec4(a, b[1], c[2], texture(s[1], vec2(0))); }";
    let reflection = reflect(&[(Vertex, source)]);
    let locations: Vec<_> = reflection.uniforms.iter().map(|it| it.location.unwrap()).collect();
    assert_eq!(locations, [4, 2, 5, 8]);
    assert_eq!(reflection.texture_units, [5, 6]);
}

#[test]
fn storage_blocks_list_the_first_element_of_outer_arrays() {
    let source = format!(
        "{COMPUTE} struct S {{ vec3 v; float f[2]; }};
        layout(std430, binding = 3) buffer B {{ float a[3]; S s[]; }} b[2];
        layout(binding = 1, offset = 8) uniform atomic_uint counters[2];
        void main() {{ b[1].a[0] = float(atomicCounter(counters[1])); }}"
    );
    let reflection = reflect(&[(Compute, &source)]);
    let variables = reflection.buffer_variables.iter().map(|variable| {
        let UniformStorage::Block { offset, .. } = variable.storage else { panic!("{variable:?}") };
        let name = variable.resource.name.as_str();
        (name, offset, variable.top_level_array_size, variable.top_level_array_stride)
    });
    assert!(variables.eq([("B.a", 0, 1, 0), ("B.s[0].v", 16, 0, 32), ("B.s[0].f", 28, 0, 32)]));
    let blocks = reflection.storage_blocks.iter().chain(&reflection.counter_buffers);
    let blocks = blocks.map(|block| (block.name.as_str(), block.binding, block.size_in_bytes));
    assert!(blocks.eq([("B[0]", 3, 48), ("B[1]", 4, 48), ("", 1, 16)]));
}

#[test]
fn members_of_an_output_block_follow_each_other() {
    let source = "layout(location = 2) out B { mat3 m; float f; layout(location = 9) vec2 v; } b;
        void main() { b.f = 1.0; }";
    let outputs = reflect(&[(Vertex, source)]).outputs;
    let outputs = outputs.iter().map(|output| (output.resource.name.as_str(), output.location));
    assert!(outputs.eq([("B.m", Some(2)), ("B.f", Some(5)), ("B.v", Some(9))]));
}
