//! Generated shaders through both tiers at every SIMD level, which must give equal bits.

mod expressions;
mod statements;

use crate::choices::{Choices, noise};
use crate::session::{SIZE, Session};
use crate::settings::same_at_all;
use crate::sources::COVER;

const INVOCATIONS: i32 = SIZE * SIZE;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Fragment,
    Vertex,
    Compute,
}

/// Writes a valid shader whose loops all end. Its indices go out of range, and its arithmetic
/// overflows and makes NaN.
struct Generator<'a> {
    choices: Choices<'a>,
    stage: Stage,
    /// The functions that are complete, and the calls of them that may still be written.
    functions: usize,
    calls_left: usize,
}

pub fn seeds() -> Vec<Vec<u8>> {
    (0..48).map(|seed| noise(seed, 200 << (seed % 4))).collect()
}

/// Gives the results: four words an invocation.
pub fn run(input: &[u8]) -> Vec<u32> {
    let mut choices = Choices(input);
    let stage = choices.pick(&[Stage::Fragment, Stage::Vertex, Stage::Compute]);
    let uniforms = [0; 8].map(|_| choices.float());
    let code = Generator { choices, stage, functions: 0, calls_left: 6 }.shader();
    let text = &program(stage, &code);
    same_at_all(text, || execute(stage, text, &uniforms))
}

/// `code` defines `uvec4 run(int invocation)`.
fn program(stage: Stage, code: &str) -> String {
    let head = "\n#version 320 es\nprecision highp float; precision highp int;\n";
    match stage {
        Stage::Fragment => format!(
            "{COVER}@fragment{head}{code} out uvec4 result;
            void main() {{ result = run(int(gl_FragCoord.x) + {SIZE} * int(gl_FragCoord.y)); }}"
        ),
        Stage::Vertex => format!(
            "@vertex{head}{code} flat out uvec4 passed;
            void main() {{
                passed = run(gl_VertexID);
                vec2 pixel = vec2(gl_VertexID % {SIZE}, gl_VertexID / {SIZE}) + 0.5;
                gl_Position = vec4(pixel * 2.0 / {SIZE}.0 - 1.0, 0, 1);
                gl_PointSize = 1.0;
            }}
            @fragment{head} flat in uvec4 passed; out uvec4 result;
            void main() {{ result = passed; }}"
        ),
        Stage::Compute => format!(
            "@compute{head} layout(local_size_x = 32) in; {code}
            layout(std430) buffer Results {{ uvec4 results[]; }};
            void main() {{ results[gl_GlobalInvocationID.x] = run(int(gl_GlobalInvocationID.x)); }}"
        ),
    }
}

fn execute(stage: Stage, text: &str, uniforms: &[f32]) -> Vec<u32> {
    use glow::*;
    let session = Session::new();
    let program = session.install(text);
    unsafe {
        let location = session.get_uniform_location(program, "given");
        session.uniform_4_f32_slice(location.as_ref(), uniforms);
        session.texture(TEXTURE_2D);
        let texels = &noise(0, 8 * 8 * 4);
        let texels = PixelUnpackData::Slice(Some(texels));
        session.tex_image_2d(TEXTURE_2D, 0, RGBA8 as i32, 8, 8, 0, RGBA, UNSIGNED_BYTE, texels);
        session.generate_mipmap(TEXTURE_2D);
        match stage {
            Stage::Fragment => session.render_words(|| session.draw_arrays(TRIANGLES, 0, 3)),
            Stage::Vertex => session.render_words(|| session.draw_arrays(POINTS, 0, INVOCATIONS)),
            Stage::Compute => {
                let (target, size) = (SHADER_STORAGE_BUFFER, 16 * INVOCATIONS);
                session.bind_buffer_base(
                    target,
                    0,
                    session.buffer(target, &vec![0; size as usize]),
                );
                session.dispatch_compute(INVOCATIONS as u32 / 32, 1, 1);
                let results = session.map_buffer_range(target, 0, size, MAP_READ_BIT);
                assert!(session.succeeded(), "the dispatch fails");
                bytemuck::pod_collect_to_vec(std::slice::from_raw_parts(results, size as usize))
            }
        }
    }
}
