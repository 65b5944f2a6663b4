//! Compute, tessellation and geometry shaders, and memory that shaders write.

mod compute;
mod effects;
mod geometry;
mod old_memory;
mod out_of_range;
mod tessellation;

use glow::*;
use tegula_conformance::Canvas;

pub const PASS_POSITION: &str = "in vec4 position; void main() { gl_Position = position; }";
pub const WHITE_FRAGMENTS: &str = "out vec4 result; void main() { result = vec4(1); }";
/// Storage block 0.
const WORDS: &str = "layout(std430, binding = 0) buffer Words { uint words[]; };";

/// Uses a program of GLSL ES 3.20 shaders, each of which may use [`WORDS`].
#[track_caller]
pub fn use_stages(gl: &Canvas, stages: &[(u32, &str)]) -> Program {
    let head = "#version 320 es\nprecision highp float; precision highp int;";
    let complete = |source: &str| {
        format!("{head} {}\n{source}", if source.contains("words") { WORDS } else { "" })
    };
    let sources: Vec<_> = stages.iter().map(|&(stage, source)| (stage, complete(source))).collect();
    let stages: Vec<_> = sources.iter().map(|(stage, source)| (*stage, &source[..])).collect();
    gl.try_program(&stages).unwrap_or_else(|log| panic!("{log}"))
}

/// A new buffer, bound to index 0 of `target`.
pub fn bind_words(gl: &Canvas, target: u32, words: &[u32]) -> Buffer {
    let buffer = gl.buffer(target, words);
    unsafe { gl.bind_buffer_base(target, 0, Some(buffer)) };
    buffer
}

/// All of the buffer that is bound to `target`.
pub fn read_words(gl: &Canvas, target: u32) -> Vec<u32> {
    unsafe {
        gl.memory_barrier(ALL_BARRIER_BITS);
        let size = gl.get_buffer_parameter_i32(target, BUFFER_SIZE);
        let bytes = gl.map_buffer_range(target, 0, size, MAP_READ_BIT);
        let words = bytemuck::pod_collect_to_vec(std::slice::from_raw_parts(bytes, size as usize));
        gl.unmap_buffer(target);
        words
    }
}

/// How many primitives `draw` generates.
pub fn generated(gl: &Canvas, draw: impl FnOnce()) -> u32 {
    unsafe {
        let query = gl.create_query().unwrap();
        gl.begin_query(PRIMITIVES_GENERATED, query);
        draw();
        gl.end_query(PRIMITIVES_GENERATED);
        gl.get_query_parameter_u32(query, QUERY_RESULT)
    }
}

/// Links the program again to capture one `uint`, and returns up to `room` that a draw gives.
fn captured(
    gl: &Canvas,
    program: Program,
    kind: u32,
    room: usize,
    draw: impl FnOnce(),
) -> Vec<u32> {
    const UNWRITTEN: u32 = u32::MAX;
    unsafe {
        gl.transform_feedback_varyings(program, &["kept"], INTERLEAVED_ATTRIBS);
        gl.link_program(program);
        bind_words(gl, TRANSFORM_FEEDBACK_BUFFER, &vec![UNWRITTEN; room]);
        gl.enable(RASTERIZER_DISCARD);
        gl.begin_transform_feedback(kind);
        draw();
        gl.end_transform_feedback();
        gl.disable(RASTERIZER_DISCARD);
    }
    read_words(gl, TRANSFORM_FEEDBACK_BUFFER)
        .into_iter()
        .take_while(|&word| word != UNWRITTEN)
        .collect()
}
