//! A shader that never ends is stopped, and resets its share group.

use super::*;
use std::mem::ManuallyDrop;

const QUICK: [(&str, &str); 1] = [("TEGULA_SHADER_TIMEOUT", "0.05")];

/// `spin` counts in twos towards an odd number.
const SPIN: &str = "uniform uint goal; float spin() {
    uint count = 0u; while (count != goal + 1u) count += 2u; return float(count); }";

fn robust_canvas(size: i32, share: Option<&Canvas>) -> ManuallyDrop<Canvas> {
    let builder = tegula::Context::builder().robust(true).debug(true);
    let builder = share.map_or(builder, |other| builder.share(&other.context));
    // A lost canvas could not check for errors when it is dropped.
    ManuallyDrop::new(Canvas::on(builder.build().unwrap(), size, size, 0))
}

entry_points! {
    reset_status = glGetGraphicsResetStatus() -> u32;
}

#[track_caller]
fn assert_lost(gl: &Canvas, status: u32) {
    assert_eq!([reset_status(), reset_status()], [status, NO_ERROR]);
    unsafe { gl.clear(COLOR_BUFFER_BIT) };
    gl.assert_error(CONTEXT_LOST);
}

/// Uses a program of all five stages, one of which spins.
fn use_spinning(gl: &Canvas, spinning: u32) {
    let stages = [
        (VERTEX_SHADER, "in vec4 position; void main() { gl_Position = position + X; }"),
        (
            TESS_CONTROL_SHADER,
            "layout(vertices = 3) out; void main() {
                gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
                gl_TessLevelOuter[gl_InvocationID] = gl_TessLevelInner[0] = 1.0 + X; }",
        ),
        (
            TESS_EVALUATION_SHADER,
            "layout(triangles) in; void main() { gl_Position = X + mat3x4(gl_in[0].gl_Position,
                gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord; }",
        ),
        (
            GEOMETRY_SHADER,
            "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out; void main() {
                for (int i = 0; i < 3; i++) {
                    gl_Position = gl_in[i].gl_Position; EmitVertex(); gl_Position.x = X;
                    if (gl_Position.x > 0.0) EndPrimitive(); } }",
        ),
        (FRAGMENT_SHADER, "out vec4 result; void main() { result = vec4(1.0 + X); }"),
    ]
    .map(|(stage, source)| {
        let value = if stage == spinning { "spin()" } else { "0.0" };
        (stage, format!("{SPIN} {}", source.replace('X', value)))
    });
    use_stages(gl, &stages.each_ref().map(|(stage, source)| (*stage, &source[..])));
}

fn draw_patch(gl: &Canvas) {
    gl.draw(PATCHES, &[[-1.0, -1.0, 0.0, 1.0], [3.0, -1.0, 0.0, 1.0], [-1.0, 3.0, 0.0, 1.0]]);
}

#[test]
fn every_stage_of_a_draw_is_stopped_and_a_new_context_works() {
    let printed = Caps::default().run(&QUICK, || {
        let (control, evaluation) = (TESS_CONTROL_SHADER, TESS_EVALUATION_SHADER);
        for stage in [VERTEX_SHADER, control, evaluation, GEOMETRY_SHADER, FRAGMENT_SHADER] {
            let gl = robust_canvas(128, None);
            use_spinning(&gl, stage);
            draw_patch(&gl);
            unsafe { gl.finish() };
            assert_lost(&gl, GUILTY_CONTEXT_RESET);

            let gl = Canvas::new(128, 128);
            use_spinning(&gl, NONE);
            draw_patch(&gl);
            gl.read().assert_all(WHITE);
        }
    });
    assert!(in_child() || printed.contains("a shader ran for more than 50ms"), "{printed}");
}

#[test]
fn compute_shaders_are_stopped_with_and_without_barriers() {
    Caps::default().run(&QUICK, || {
        for (size, body) in [
            (1, "for (;;) words[0]++;"),
            (64, "while (atomicCompSwap(words[0], 1u, 2u) != 1u) {}"),
            (
                1024,
                "for (uint i = 0u; i != gl_NumWorkGroups.y; i += 2u) { words[0] = i; barrier(); }",
            ),
        ] {
            let gl = robust_canvas(1, None);
            let source = format!("layout(local_size_x = {size}) in; void main() {{ {body} }}");
            use_stages(&gl, &[(COMPUTE_SHADER, &source)]);
            bind_words(&gl, SHADER_STORAGE_BUFFER, &[0]);
            unsafe { gl.dispatch_compute(65535, 1, 1) };
            assert_lost(&gl, GUILTY_CONTEXT_RESET);
        }
        assert_draws(&Canvas::new(8, 8));
    });
}

#[test]
fn a_pass_in_the_background_is_stopped_and_its_share_group_is_lost() {
    Caps::default().run(&QUICK, || {
        let (unrelated, innocent) = (Canvas::new(8, 8), robust_canvas(8, None));
        let guilty = robust_canvas(LARGE, Some(&innocent));
        guilty.fragment_program(&format!("{SPIN} void main() {{ result = vec4(spin()); }}"));
        guilty.cover();
        unsafe {
            let fence = guilty.fence_sync(SYNC_GPU_COMMANDS_COMPLETE, 0).unwrap();
            while guilty.client_wait_sync(fence, 0, i32::MAX) == TIMEOUT_EXPIRED {}
        }
        assert_lost(&guilty, GUILTY_CONTEXT_RESET);
        innocent.context.make_current().unwrap();
        assert_lost(&innocent, INNOCENT_CONTEXT_RESET);
        unrelated.context.make_current().unwrap();
        assert_draws(&unrelated);
    });
}

#[test]
fn a_long_frame_of_short_invocations_is_not_stopped() {
    Caps::default().run(&[QUICK[0], ("TEGULA_THREADS", "1")], || {
        let gl = Canvas::new(64, 64);
        gl.count_fragments();
        gl.fragment_program(&format!(
            "{SPIN} void main() {{ result = vec4(spin() == 20000.0) / 255.0; }}"
        ));
        unsafe { gl.uniform_1_u32(gl.uniform("goal").as_ref(), 19_999) };
        // One tile's work, of several times the limit.
        (0..200).for_each(|_| gl.cover());
        gl.read().assert_all([200; 4]);
    });
}
