//! Geometry shaders (ES 3.2 section 11.3).

use super::*;
use tegula_conformance::{CLEAR, WHITE};

fn use_geometry(gl: &Canvas, geometry: &str) -> Program {
    let vertex = "in vec4 position; flat out uint id; void main() { id = uint(gl_VertexID); gl_Position = position; }";
    use_stages(
        gl,
        &[(VERTEX_SHADER, vertex), (GEOMETRY_SHADER, geometry), (FRAGMENT_SHADER, WHITE_FRAGMENTS)],
    )
}

#[test]
fn each_topology_gives_its_vertices_in_order() {
    let cases: [(_, _, _, &[u32]); 5] = [
        ("lines", LINE_LOOP, 3, &[0, 1, 1, 2, 2, 0]),
        ("triangles", TRIANGLE_STRIP, 4, &[0, 1, 2, 2, 1, 3]),
        ("lines_adjacency", LINE_STRIP_ADJACENCY, 5, &[0, 1, 2, 3, 1, 2, 3, 4]),
        ("triangles_adjacency", TRIANGLES_ADJACENCY, 8, &[0, 1, 2, 3, 4, 5]),
        ("triangles_adjacency", TRIANGLE_STRIP_ADJACENCY, 8, &[0, 1, 2, 6, 4, 3, 4, 0, 2, 5, 6, 7]),
    ];
    for (input, topology, count, expected) in cases {
        let gl = Canvas::new(1, 1);
        let geometry = format!(
            "layout({input}) in; layout(points, max_vertices = 6) out; flat in uint id[]; flat out uint kept;
            void main() {{ for (int n = 0; n < id.length(); n++) {{ kept = id[n]; EmitVertex(); }} }}"
        );
        let draw = || unsafe { gl.draw_arrays(topology, 0, count) };
        assert_eq!(captured(&gl, use_geometry(&gl, &geometry), POINTS, 20, draw), expected);
    }
}

#[test]
fn strips_of_any_length_keep_the_order_of_primitives_and_invocations() {
    let gl = Canvas::new(1, 1);
    // The last vertices are one too many, and the first strip is too short.
    let geometry =
        "layout(points, invocations = 3) in; layout(triangle_strip, max_vertices = 7) out;
        flat out uint kept;
        void main() {
            int lane = gl_PrimitiveIDIn * 3 + gl_InvocationID;
            EmitVertex();
            EndPrimitive();
            for (int n = 0; n < lane % 8; n++) { kept = uint(lane * 8 + n); EmitVertex(); }
        }";
    let triangles = [[0, 1, 2], [2, 1, 3], [2, 3, 4], [4, 3, 5]];
    let of_lane = |lane: u32| {
        triangles
            .into_iter()
            .take((lane as usize % 8).saturating_sub(2))
            .flatten()
            .map(move |n| lane * 8 + n)
    };
    let expected: Vec<u32> = (0..3000).flat_map(of_lane).collect();
    let (program, draw) =
        (use_geometry(&gl, geometry), || unsafe { gl.draw_arrays(POINTS, 0, 1000) });
    assert_eq!(captured(&gl, program, TRIANGLES, 30_000, draw), expected);
    // Only whole primitives are written, and all are counted.
    let count =
        generated(&gl, || assert_eq!(captured(&gl, program, TRIANGLES, 8, draw), expected[..6]));
    assert_eq!(count as usize, expected.len() / 3);
}

#[test]
fn a_primitive_goes_to_its_layer() {
    let gl = Canvas::new(2, 2);
    let geometry =
        "layout(triangles, invocations = 3) in; layout(triangle_strip, max_vertices = 3) out;
        void main() {
            for (int n = 0; n < 3; n++) {
                gl_Layer = 2 * gl_InvocationID; gl_Position = gl_in[n].gl_Position; EmitVertex();
            }
        }";
    use_geometry(&gl, geometry);
    unsafe {
        let texture = gl.create_texture().ok();
        gl.bind_texture(TEXTURE_2D_ARRAY, texture);
        gl.tex_storage_3d(TEXTURE_2D_ARRAY, 1, RGBA8, 2, 2, 4);
        gl.bind_framebuffer(FRAMEBUFFER, gl.create_framebuffer().ok());
        gl.framebuffer_texture(FRAMEBUFFER, COLOR_ATTACHMENT0, texture, 0);
        gl.cover();
        for (layer, color) in (0..).zip([WHITE, CLEAR, WHITE, CLEAR]) {
            gl.framebuffer_texture_layer(FRAMEBUFFER, COLOR_ATTACHMENT0, texture, 0, layer);
            gl.read().assert_all(color);
        }
    }
}

#[test]
fn the_largest_amplification_is_drawn_whole() {
    let gl = Canvas::new(256, 32);
    let geometry = "layout(points, invocations = 32) in; layout(points, max_vertices = 256) out;
        void main() {
            for (int x = 0; x < 256; x++) {
                gl_Position = vec4((vec2(x, gl_InvocationID) + 0.5) / vec2(128, 16) - 1.0, 0, 1);
                EmitVertex();
            }
        }";
    let fragment = "out vec4 result; void main() { result = vec4(1.0 / 255.0); }";
    gl.count_fragments();
    use_stages(
        &gl,
        &[(VERTEX_SHADER, PASS_POSITION), (GEOMETRY_SHADER, geometry), (FRAGMENT_SHADER, fragment)],
    );
    assert_eq!(generated(&gl, || unsafe { gl.draw_arrays(POINTS, 0, 100) }), 100 * 32 * 256);
    gl.read().assert_all([100; 4]);
}
