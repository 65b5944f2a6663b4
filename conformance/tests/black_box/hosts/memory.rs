//! Memory stays bounded however much is drawn, and running out of it is an error.

use super::*;

entry_points! {
    framebuffer_parameter = glFramebufferParameteri(target: u32, name: u32, value: i32);
    create_program = glCreateProgram() -> u32;
    create_shader = glCreateShader(stage: u32) -> u32;
}

/// Several times a pass's budget, and a small part of what any test here makes in all.
const BOUND_MEGABYTES: u64 = 256;

#[track_caller]
fn assert_bounded() {
    report_cost(format!("{} MB at most", peak_megabytes()));
    assert!(peak_megabytes() < BOUND_MEGABYTES);
}

/// Each pixel of the canvas gets `draws / pixels` points, one a draw.
fn draw_points(gl: &Canvas, draws: i32) {
    let pixels = gl.width * gl.height;
    let center = |pixel| gl.at((pixel % gl.width) as f32 + 0.5, (pixel / gl.width) as f32 + 0.5);
    gl.attribute(0, &Vec::from_iter((0..pixels).map(center)));
    (0..draws).for_each(|draw| unsafe { gl.draw_arrays(POINTS, draw % pixels, 1) });
}

#[test]
fn a_million_draws_need_no_flush() {
    capped(|| {
        let gl = Canvas::new(100, 100);
        gl.count_fragments();
        draw_points(&gl, 1_000_000);
        gl.read().assert_all([100; 4]);
        assert_bounded();
    });
}

#[test]
fn a_million_clears_need_no_flush() {
    capped(|| {
        let gl = Canvas::new(4, 4);
        unsafe { gl.clear_color(0.0, 1.0, 0.0, 1.0) };
        (0..1_000_000).for_each(|_| gl.clear_all());
        gl.read().assert_all(GREEN);
        assert_bounded();
    });
}

/// The most that the stage may make: 32 invocations of 256 vertices, of four components.
const MOST_POINTS: &str = "layout(triangles, invocations = 32) in;
    layout(points, max_vertices = 256) out;
    void main() {
        for (int i = 0; i < 256; i++) {
            gl_Position = vec4((vec2(i, gl_InvocationID) + 0.5) / vec2(128, 16) - 1.0, 0, 1);
            EmitVertex();
        }
    }";

const FINEST_LEVELS: &str = "layout(vertices = 1) out; void main() {
    for (int i = 0; i < 4; i++) gl_TessLevelOuter[i] = gl_TessLevelInner[i / 2] = 64.0; }";
const WHOLE_VIEWPORT: &str =
    "layout(quads) in; void main() { gl_Position = vec4(gl_TessCoord.xy * 2.0 - 1.0, 0, 1); }";

/// Draws `inputs` triangles or patches through these stages, and returns the primitives made.
fn amplify(gl: &Canvas, stages: &[(u32, &str)], mode: u32, inputs: i32) -> u32 {
    let ends = [(VERTEX_SHADER, PASS_POSITION), (FRAGMENT_SHADER, WHITE_FRAGMENTS)];
    use_stages(gl, &[&ends, stages].concat());
    generated(gl, || unsafe { gl.draw_arrays(mode, 0, 3 * inputs) })
}

#[test]
fn the_most_that_a_geometry_shader_emits_goes_through_in_waves() {
    capped(|| {
        let gl = Canvas::new(256, 32);
        assert_eq!(amplify(&gl, &[(GEOMETRY_SHADER, MOST_POINTS)], TRIANGLES, 600), 600 * 8192);
        gl.read().assert_all(WHITE);
        assert_bounded();
    });
}

#[test]
fn the_finest_tessellation_goes_through_in_waves_with_and_without_a_geometry_shader() {
    capped(|| {
        let gl = Canvas::new(128, 128);
        let stages =
            [(TESS_CONTROL_SHADER, FINEST_LEVELS), (TESS_EVALUATION_SHADER, WHOLE_VIEWPORT)];
        assert_eq!(amplify(&gl, &stages, PATCHES, 600), 600 * 8192);
        gl.read().assert_all(WHITE);

        let fewer = MOST_POINTS.replace("= 32", "= 2");
        let stages = [stages[0], stages[1], (GEOMETRY_SHADER, &fewer)];
        assert_eq!(amplify(&gl, &stages, PATCHES, 1), 8192 * 512);
        assert_bounded();
    });
}

/// No image is needed to have the most tiles.
fn bind_largest_framebuffer(gl: &Canvas) {
    unsafe {
        gl.bind_framebuffer(FRAMEBUFFER, gl.create_framebuffer().ok());
        framebuffer_parameter(FRAMEBUFFER, FRAMEBUFFER_DEFAULT_WIDTH, 16384);
        framebuffer_parameter(FRAMEBUFFER, FRAMEBUFFER_DEFAULT_HEIGHT, 16384);
        gl.viewport(0, 0, 16384, 16384);
    }
}

/// Slivers along the diagonal, which have every tile in their bounds.
fn draw_slivers(gl: &Canvas, count: i32) {
    gl.pen(GREEN);
    let sliver = [[-1.0, -1.0, 0.0, 1.0], [1.0, 1.0, 0.0, 1.0], [1.0, 0.99999, 0.0, 1.0]];
    gl.draw(TRIANGLES, &sliver.repeat(count as usize));
}

#[test]
fn bins_hold_only_the_tiles_that_primitives_touch() {
    Caps::default().run(&[("TEGULA_THREADS", "1")], || {
        let gl = Canvas::new(1, 1);
        bind_largest_framebuffer(&gl);
        assert_eq!(generated(&gl, || draw_slivers(&gl, 2048)), 2048);
        assert_bounded();
    });
}

/// `work` needs more memory than is left. Afterwards the context and its objects are as they were.
#[track_caller]
fn assert_runs_out(gl: &Canvas, megabytes: u64, work: impl FnOnce()) {
    assert_draws(gl);
    bind_words(gl, UNIFORM_BUFFER, &[1, 2, 3]);
    with_megabytes_left(megabytes, || {
        work();
        unsafe { gl.finish() };
    });
    gl.assert_error(OUT_OF_MEMORY);
    unsafe {
        gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer));
        gl.viewport(0, 0, gl.width, gl.height);
    }
    assert_eq!(read_words(gl, UNIFORM_BUFFER), [1, 2, 3]);
    gl.fill(RED, 0.5);
    assert_draws(gl);
}

#[test]
fn recording_draws_can_run_out() {
    capped(|| {
        let gl = Canvas::new(100, 100);
        assert_runs_out(&gl, 12, || draw_points(&gl, 60_000));
    });
}

#[test]
fn geometry_can_run_out() {
    capped(|| {
        let gl = Canvas::new(100, 100);
        assert_runs_out(&gl, 12, || unsafe { gl.draw_arrays_instanced(POINTS, 0, 4, 500_000) });
    });
}

#[test]
fn bins_can_run_out() {
    capped(|| {
        let gl = Canvas::new(8, 8);
        assert_runs_out(&gl, 24, || {
            bind_largest_framebuffer(&gl);
            generated(&gl, || draw_slivers(&gl, 1024));
        });
    });
}

#[test]
fn the_private_memory_of_a_shader_can_run_out() {
    capped(|| {
        let gl = Canvas::new(8, 8);
        let program = gl.fragment_program(
            "void main() { float many[60000]; many[int(uv.x * 9.0)] = 1.0;
                result = vec4(many[int(uv.y * 9.0)]); }",
        );
        assert_runs_out(&gl, 24, || {
            unsafe { gl.use_program(Some(program)) };
            gl.cover();
        });
    });
}

#[test]
fn small_buffers_can_run_out() {
    capped(|| {
        let gl = Canvas::new(8, 8);
        assert_runs_out(&gl, 24, || {
            for name in 1000..11_000 {
                unsafe {
                    gl.bind_buffer(COPY_READ_BUFFER, Some(NativeBuffer(name.try_into().unwrap())));
                    gl.buffer_data_size(COPY_READ_BUFFER, 4096, STATIC_DRAW);
                }
            }
        });
    });
}

#[test]
fn empty_objects_can_run_out() {
    capped(|| {
        let gl = Canvas::new(8, 8);
        let name = |number: u32| (1000 + number).try_into().unwrap();
        let kinds: [&dyn Fn(u32); 7] = unsafe {
            [
                &|n| gl.bind_buffer(COPY_READ_BUFFER, Some(NativeBuffer(name(n)))),
                &|n| gl.bind_texture(TEXTURE_3D, Some(NativeTexture(name(n)))),
                &|n| gl.bind_renderbuffer(RENDERBUFFER, Some(NativeRenderbuffer(name(n)))),
                &|n| gl.bind_framebuffer(READ_FRAMEBUFFER, Some(NativeFramebuffer(name(n)))),
                &|_| _ = create_program(),
                &|_| _ = create_shader(VERTEX_SHADER),
                &|_| _ = gl.fence_sync(SYNC_GPU_COMMANDS_COMPLETE, 0),
            ]
        };
        for make in kinds {
            assert_runs_out(&gl, 12, || {
                let fails = |&number: &u32| {
                    make(number);
                    unsafe { gl.get_error() != NO_ERROR }
                };
                let first = (0..).find(fails).unwrap();
                (first..first + 1000).for_each(make);
            });
        }
    });
}

#[test]
fn contexts_can_run_out() {
    capped(|| {
        let mut contexts = Vec::with_capacity(10_000);
        with_megabytes_left(12, || {
            contexts.extend((0..10_000).map_while(|_| tegula::Context::builder().build().ok()));
        });
        assert!((1..10_000).contains(&contexts.len()));
        drop(contexts);
        assert_draws(&Canvas::new(8, 8));
    });
}

#[test]
fn the_copy_of_a_source_can_run_out() {
    capped(|| {
        let (gl, source) = (Canvas::new(8, 8), " ".repeat(40 << 20));
        let shader = unsafe { gl.create_shader(VERTEX_SHADER) }.unwrap();
        assert_runs_out(&gl, 60, || unsafe { gl.shader_source(shader, &source) });
    });
}
