//! What a program has not written is zero, whatever used the memory before.

use super::*;
use tegula_conformance::CLEAR;

/// Leaves ones in this thread's registers, private arrays and shared memory.
fn soil(gl: &Canvas) {
    let registers = (0..64).map(|n| format!("uint r{n} = ~words[{n}];")).collect::<String>();
    let stores = (0..64).map(|n| format!("words[{n}] = ~r{n};")).collect::<String>();
    let source = format!(
        "layout(local_size_x = 256) in; shared uint group[256];
        void main() {{
            uint lane = gl_LocalInvocationIndex, own[64];
            {registers}
            for (uint n = 0u; n < 64u; n++) own[n] = ~words[n];
            group[lane] = own[lane % 64u];
            barrier();
            {stores}
            words[64] = group[255u - lane];
        }}"
    );
    use_stages(gl, &[(COMPUTE_SHADER, &source)]);
    bind_words(gl, SHADER_STORAGE_BUFFER, &[0; 65]);
    unsafe { gl.dispatch_compute(1, 1, 1) };
    assert_eq!(read_words(gl, SHADER_STORAGE_BUFFER)[64], u32::MAX);
}

#[test]
fn a_new_buffer_is_zero() {
    let gl = Canvas::new(1, 1);
    for words in [1, 100, 5000, 100_000, 3_000_000] {
        for _ in 0..3 {
            let old = gl.buffer(ARRAY_BUFFER, &vec![u32::MAX; words]);
            unsafe { gl.buffer_data_size(ARRAY_BUFFER, 4 * words as i32, STREAM_DRAW) };
            assert!(read_words(&gl, ARRAY_BUFFER) == vec![0; words], "redefined, {words} words");
            unsafe {
                gl.buffer_sub_data_u8_slice(ARRAY_BUFFER, 0, &vec![0xff; 4 * words]);
                gl.delete_buffer(old);
                gl.bind_buffer(ARRAY_BUFFER, gl.create_buffer().ok());
                gl.buffer_data_size(ARRAY_BUFFER, 4 * words as i32, STATIC_DRAW);
            }
            assert!(read_words(&gl, ARRAY_BUFFER) == vec![0; words], "new, {words} words");
        }
    }
}

#[test]
fn variables_start_as_zero() {
    let gl = Canvas::new(1, 1);
    let globals = "uint global, globals[9]; shared uint group[256];
        void forget(out uint result) {}
        uint fall_off(uint lane) { if (lane == 999u) return 1u; }";
    for body in [
        "uint local; if (lane == 999u) local = 1u; found = local + global;",
        "uint locals[40]; locals[lane + 40u] = 1u; found = locals[lane % 40u] + globals[lane % 9u];",
        "for (uint n = 0u; n < lane % 3u; n++) { uint inner; found += inner; }",
        "found = 1u; forget(found); found += fall_off(lane);",
        "found = group[lane];",
    ] {
        soil(&gl);
        let source = format!(
            "layout(local_size_x = 256) in; {globals}
            void main() {{ uint lane = gl_LocalInvocationIndex, found; {body} words[lane] = found; }}"
        );
        use_stages(&gl, &[(COMPUTE_SHADER, &source)]);
        bind_words(&gl, SHADER_STORAGE_BUFFER, &[7; 256]);
        unsafe { gl.dispatch_compute(1, 1, 1) };
        assert_eq!(read_words(&gl, SHADER_STORAGE_BUFFER), [0; 256], "{body}");
    }
}

/// Draws with each of the stages writing `value`, and then with one after another leaving it out.
fn assert_unwritten_outputs_are_zero(mode: u32, stages: &[(u32, &str)]) {
    let gl = Canvas::new(16, 16);
    let fragment = "in vec4 last; out vec4 result; void main() { WRITE result = last; }";
    let stages = [stages, &[(FRAGMENT_SHADER, fragment)]].concat();
    let draw = |silent: Option<usize>| {
        let sources = Vec::from_iter(stages.iter().enumerate().map(|(index, (_, source))| {
            let guard = if silent == Some(index) { "if (never)" } else { "" };
            format!("uniform bool never; {}", source.replace("WRITE", guard))
        }));
        let kinds = stages.iter().map(|stage| stage.0);
        use_stages(&gl, &Vec::from_iter(kinds.zip(sources.iter().map(String::as_str))));
        gl.draw(mode, &[[-1.0, -1.0, 0.0, 1.0], [3.0, -1.0, 0.0, 1.0], [-1.0, 3.0, 0.0, 1.0]]);
        gl.read()
    };
    for silent in 0..stages.len() {
        draw(None).assert_all([255; 4]);
        soil(&gl);
        draw(Some(silent)).assert_all(CLEAR);
    }
}

#[test]
fn unwritten_varyings_and_colors_are_zero() {
    let vertex = "in vec4 position; out vec4 first;
        void main() { gl_Position = position; WRITE first = position.wwww; }";
    let geometry = "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;
        in vec4 first[]; out vec4 last;
        void main() {
            for (int n = 0; n < 3; n++) {
                gl_Position = gl_in[n].gl_Position; WRITE last = first[n]; EmitVertex();
            }
        }";
    let control = "layout(vertices = 3) out; in vec4 first[]; out vec4 second[];
        void main() {
            gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
            gl_TessLevelOuter = float[](1.0, 1.0, 1.0, 1.0);
            WRITE second[gl_InvocationID] = first[gl_InvocationID];
        }";
    let evaluation = "layout(triangles) in; in vec4 second[]; out vec4 last;
        void main() {
            gl_Position = gl_in[int(gl_TessCoord.y + 2.0 * gl_TessCoord.z)].gl_Position;
            WRITE last = second[0];
        }";
    let check = assert_unwritten_outputs_are_zero;
    check(TRIANGLES, &[(VERTEX_SHADER, &vertex.replace("first", "last"))]);
    check(TRIANGLES, &[(VERTEX_SHADER, vertex), (GEOMETRY_SHADER, geometry)]);
    check(
        PATCHES,
        &[
            (VERTEX_SHADER, vertex),
            (TESS_CONTROL_SHADER, control),
            (TESS_EVALUATION_SHADER, evaluation),
        ],
    );
}

#[test]
fn a_derivative_where_a_quad_has_diverged_shows_nothing_old() {
    let gl = Canvas::new(16, 16);
    gl.texture(1, 1, &[CLEAR]);
    for value in ["own[int(uv.x * 8.0)]", "texture(image, uv).x", "float(words[int(uv.x * 8.0)])"] {
        soil(&gl);
        let vertex = "in vec4 position; out vec2 uv;
            void main() { gl_Position = position; uv = position.xy * 0.5 + 0.5; }";
        let fragment = format!(
            "uniform sampler2D image; in vec2 uv; out vec4 result; float own[8];
            void main() {{
                own[int(uv.y * 8.0)] = 0.0;
                if (int(gl_FragCoord.x) % 2 == 0) result = vec4(floatBitsToUint(fwidth({value})));
            }}"
        );
        use_stages(&gl, &[(VERTEX_SHADER, vertex), (FRAGMENT_SHADER, &fragment)]);
        gl.cover();
        gl.read().assert_all(CLEAR);
    }
}
