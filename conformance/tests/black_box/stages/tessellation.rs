//! Tessellation (ES 3.2 section 11.2).

use super::*;

/// `levels` is an expression of `n`, which counts the four outer and the two inner levels.
fn control(vertices: u32, levels: &str, rest: &str) -> String {
    format!(
        "layout(vertices = {vertices}) out;
        float level(int n) {{ return {levels}; }}
        void set_levels() {{
            for (int n = 0; n < 4; n++) gl_TessLevelOuter[n] = level(n);
            for (int n = 0; n < 2; n++) gl_TessLevelInner[n] = level(4 + n);
        }}
        {rest}"
    )
}

fn use_tessellation(gl: &Canvas, [vertex, control, evaluation, fragment]: [&str; 4]) -> Program {
    let stages = [VERTEX_SHADER, TESS_CONTROL_SHADER, TESS_EVALUATION_SHADER, FRAGMENT_SHADER];
    use_stages(gl, &Vec::from_iter(stages.into_iter().zip([vertex, control, evaluation, fragment])))
}

#[test]
fn levels_decide_the_number_of_primitives() {
    // Outer levels 2, 3, 4 and 5, inner levels 6 and 7.
    let control = control(1, "float(n + 2)", "void main() { set_levels(); }");
    for (layout, expected) in [
        ("isolines", 2 * 3),
        ("isolines, fractional_even_spacing, point_mode", 2 * 5),
        ("triangles", (9 + 12) + (12 + 6) + 6),
        ("quads", 14 + 18 + 2 * 4 * 5),
        ("quads, fractional_odd_spacing, point_mode", 16 + 6 * 6),
    ] {
        let gl = Canvas::new(1, 1);
        let evaluation =
            format!("layout({layout}) in; void main() {{ gl_Position = vec4(gl_TessCoord, 1); }}");
        use_tessellation(&gl, [PASS_POSITION, &control, &evaluation, WHITE_FRAGMENTS]);
        assert_eq!(
            generated(&gl, || unsafe { gl.draw_arrays(PATCHES, 0, 7) }),
            2 * expected,
            "{layout}"
        );
    }
}

#[test]
fn neighbours_of_different_levels_leave_no_crack() {
    for spacing in ["equal_spacing", "fractional_even_spacing", "fractional_odd_spacing"] {
        let gl = Canvas::new(200, 200);
        // Four by four patches. An outer level depends on where its edge is, and the edges wave.
        let levels = "n > 3 ? float(gl_PrimitiveID * n) * 0.9 : 0.5 + 4.7 * float(n % 2 == 0
            ? gl_PrimitiveID % 4 + n / 2 : gl_PrimitiveID / 4 + n / 2)";
        let evaluation = format!(
            "layout(quads, {spacing}) in;
            void main() {{
                vec2 at = vec2(gl_PrimitiveID % 4, gl_PrimitiveID / 4) + gl_TessCoord.xy;
                gl_Position = vec4((at - 2.0) * 0.6 + 0.04 * sin(5.0 * at.yx), 0, 1);
            }}"
        );
        let fragment = "out vec4 result; void main() { result = vec4(gl_FrontFacing, !gl_FrontFacing, 0, 0) / 255.0; }";
        gl.count_fragments();
        use_tessellation(
            &gl,
            [
                PASS_POSITION,
                &control(1, levels, "void main() { set_levels(); }"),
                &evaluation,
                fragment,
            ],
        );
        unsafe { gl.draw_arrays(PATCHES, 0, 16 * 3) };
        // Where the wave folds a thin triangle over, its back cancels one of two fronts.
        assert!(
            gl.read().pixels.iter().all(|&[fronts, backs, ..]| fronts == backs + 1),
            "{spacing}"
        );
    }
}

#[test]
fn patches_pass_their_data_on_in_order() {
    let gl = Canvas::new(1, 1);
    let vertex =
        "flat out uint id; void main() { id = uint(gl_VertexID + 1000000 * gl_InstanceID); }";
    // Every third patch is discarded.
    let control = control(
        5,
        "float(gl_PrimitiveID % 3 != 0)",
        "flat in uint id[]; flat out uint part[]; patch out uint sum;
        void main() {
            set_levels();
            part[gl_InvocationID] = id[gl_InvocationID % gl_PatchVerticesIn];
            barrier();
            if (gl_InvocationID == 2) sum = part[0] + part[3];
        }",
    );
    let evaluation =
        "layout(isolines) in; flat in uint part[]; patch in uint sum; flat out uint kept;
        void main() { kept = gl_TessCoord.x == 0.0 ? sum : part[gl_PatchVerticesIn - 1]; }";
    let program = use_tessellation(&gl, [vertex, &control, evaluation, WHITE_FRAGMENTS]);
    let draw = || unsafe {
        gl.patch_parameter_i32(PATCH_VERTICES, 2);
        gl.draw_arrays_instanced(PATCHES, 0, 100_001, 2);
    };
    let firsts = (0..2).flat_map(|instance| {
        (0..50_000)
            .filter(|patch| patch % 3 != 0)
            .map(move |patch| 1_000_000 * instance + 2 * patch)
    });
    let expected = Vec::from_iter(firsts.flat_map(|first| [2 * first + 1, first]));
    assert!(captured(&gl, program, LINES, 200_000, draw) == expected);
}

#[test]
fn a_geometry_shader_takes_the_generated_primitives() {
    let gl = Canvas::new(1, 1);
    let evaluation = "layout(quads) in; void main() { gl_Position = vec4(gl_TessCoord, 1); }";
    let geometry = "layout(triangles, invocations = 2) in; layout(points, max_vertices = 1) out;
        void main() { if (gl_PrimitiveIDIn == 1) { gl_Position = gl_in[0].gl_Position; EmitVertex(); } }";
    let control = control(1, "64.0", "void main() { set_levels(); }");
    let stages = [
        (VERTEX_SHADER, PASS_POSITION),
        (TESS_CONTROL_SHADER, &control),
        (TESS_EVALUATION_SHADER, evaluation),
        (GEOMETRY_SHADER, geometry),
        (FRAGMENT_SHADER, WHITE_FRAGMENTS),
    ];
    use_stages(&gl, &stages);
    assert_eq!(generated(&gl, || unsafe { gl.draw_arrays(PATCHES, 0, 9) }), 2 * 2 * 64 * 64);
}
