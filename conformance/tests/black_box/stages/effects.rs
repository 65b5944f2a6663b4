//! Stores and atomics, and how they are ordered with pending draws (ES 3.2 sections 7.12 and 8.23).

use super::*;
use tegula_conformance::{GREEN, RED, WHITE};

fn image_texture(gl: &Canvas, target: u32, format: u32, layers: i32) -> Texture {
    unsafe {
        let texture = gl.create_texture().unwrap();
        gl.bind_texture(target, Some(texture));
        match target {
            TEXTURE_2D => gl.tex_storage_2d(target, 1, format, gl.width, gl.height),
            _ => gl.tex_storage_3d(target, 1, format, gl.width, gl.height, layers),
        }
        gl.bind_image_texture(0, Some(texture), 0, true, 0, READ_WRITE, format);
        texture
    }
}

#[test]
fn helpers_and_discarded_fragments_have_no_effect() {
    let gl = Canvas::new(8, 8);
    let fragment = "void main() {
        atomicAdd(words[0], 1u);
        if (gl_FragCoord.x > 2.0) discard;
        atomicAdd(words[1], 1u);
    }";
    use_stages(&gl, &[(VERTEX_SHADER, PASS_POSITION), (FRAGMENT_SHADER, fragment)]);
    bind_words(&gl, SHADER_STORAGE_BUFFER, &[0; 2]);
    gl.rectangle(1..4, 1..6, 0.5);
    assert_eq!(read_words(&gl, SHADER_STORAGE_BUFFER), [15, 5]);
}

#[test]
fn hidden_fragments_have_effects_unless_tests_are_early() {
    for (layout, expected) in [("", 16), ("layout(early_fragment_tests) in;", 0)] {
        let gl = Canvas::new(4, 4);
        let fragment = format!("{layout} void main() {{ atomicAdd(words[0], 1u); }}");
        use_stages(&gl, &[(VERTEX_SHADER, PASS_POSITION), (FRAGMENT_SHADER, &fragment)]);
        bind_words(&gl, SHADER_STORAGE_BUFFER, &[0]);
        unsafe {
            gl.enable(DEPTH_TEST);
            gl.depth_func(GREATER);
        }
        gl.cover();
        assert_eq!(read_words(&gl, SHADER_STORAGE_BUFFER), [expected]);
    }
}

#[test]
fn vertices_have_effects_when_nothing_is_rasterized() {
    for capability in [RASTERIZER_DISCARD, SCISSOR_TEST] {
        let gl = Canvas::new(1, 1);
        let vertex = "void main() { atomicAdd(words[0], 1u); gl_Position = vec4(0); }";
        use_stages(&gl, &[(VERTEX_SHADER, vertex), (FRAGMENT_SHADER, WHITE_FRAGMENTS)]);
        bind_words(&gl, SHADER_STORAGE_BUFFER, &[0]);
        unsafe {
            gl.scissor(0, 0, 0, 0);
            gl.enable(capability);
            gl.draw_arrays(POINTS, 0, 1001);
        }
        assert_eq!(read_words(&gl, SHADER_STORAGE_BUFFER), [1001]);
    }
}

#[test]
fn a_draw_that_is_captured_and_rasterized_has_its_effects_once() {
    let gl = Canvas::new(1, 1);
    let vertex = "flat out uint kept;
        void main() { atomicAdd(words[0], 1u); kept = uint(gl_VertexID); gl_Position = vec4(0, 0, 0, 1); }";
    let program = use_stages(&gl, &[(VERTEX_SHADER, vertex), (FRAGMENT_SHADER, WHITE_FRAGMENTS)]);
    bind_words(&gl, SHADER_STORAGE_BUFFER, &[0]);
    let draw = || unsafe {
        gl.disable(RASTERIZER_DISCARD);
        gl.draw_arrays(POINTS, 0, 3000);
    };
    assert_eq!(captured(&gl, program, POINTS, 2000, draw), Vec::from_iter(0..2000));
    assert_eq!(read_words(&gl, SHADER_STORAGE_BUFFER), [3000]);
    gl.read().assert_all(WHITE);
}

#[test]
fn a_pending_draw_keeps_what_a_later_dispatch_overwrites() {
    let gl = Canvas::new(2, 1);
    image_texture(&gl, TEXTURE_2D, RGBA8, 1);
    bind_words(&gl, SHADER_STORAGE_BUFFER, &[0]);
    let paint = "layout(local_size_x = 2) in; layout(rgba8) writeonly uniform highp image2D image;
        uniform uint red;
        void main() { imageStore(image, ivec2(gl_LocalInvocationID), vec4(red, 0, 0, 1)); words[0] = 1u - red; }";
    let show = "uniform highp sampler2D image; out vec4 result;
        void main() { result = texelFetch(image, ivec2(gl_FragCoord), 0) + vec4(0, words[0], 0, 0); }";
    for x in 0..2 {
        use_stages(&gl, &[(COMPUTE_SHADER, paint)]);
        unsafe {
            gl.uniform_1_u32(gl.uniform("red").as_ref(), 1 - x as u32);
            gl.dispatch_compute(1, 1, 1);
            gl.memory_barrier(ALL_BARRIER_BITS);
        }
        use_stages(&gl, &[(VERTEX_SHADER, PASS_POSITION), (FRAGMENT_SHADER, show)]);
        gl.rectangle(x..x + 1, 0..1, 0.5);
    }
    assert_eq!(gl.read().pixels, [RED, GREEN]);
}

#[test]
fn an_image_shows_what_a_pending_pass_renders_to_it() {
    let gl = Canvas::new(1, 1);
    let texture = image_texture(&gl, TEXTURE_2D_ARRAY, RGBA16I, 3);
    let read =
        "layout(local_size_x = 4) in; layout(rgba16i) readonly uniform highp iimage2DArray image;
        void main() {
            int layer = int(gl_LocalInvocationIndex);
            words[layer] = uint(imageSize(image).z - imageLoad(image, ivec3(0, 0, layer)).b);
        }";
    use_stages(&gl, &[(COMPUTE_SHADER, read)]);
    bind_words(&gl, SHADER_STORAGE_BUFFER, &[0; 4]);
    unsafe {
        gl.framebuffer_texture_layer(FRAMEBUFFER, COLOR_ATTACHMENT0, Some(texture), 0, 2);
        gl.clear_buffer_i32_slice(COLOR, 0, &[1, 2, -7, 4]);
        gl.dispatch_compute(1, 1, 1);
    }
    assert_eq!(read_words(&gl, SHADER_STORAGE_BUFFER), [3, 3, 10, 3]);
}

#[test]
fn two_bindings_of_one_buffer_are_one_memory() {
    let gl = Canvas::new(1, 1);
    let source =
        "layout(local_size_x = 9) in; layout(binding = 0, offset = 4) uniform atomic_uint counter;
        void main() { atomicCounterIncrement(counter); atomicAdd(words[1], 100u); }";
    use_stages(&gl, &[(COMPUTE_SHADER, source)]);
    let buffer = bind_words(&gl, SHADER_STORAGE_BUFFER, &[0; 2]);
    unsafe {
        gl.bind_buffer_base(ATOMIC_COUNTER_BUFFER, 0, Some(buffer));
        gl.dispatch_compute(1, 1, 1);
    }
    assert_eq!(read_words(&gl, SHADER_STORAGE_BUFFER), [0, 909]);
}

#[test]
fn image_stores_survive_rendering_to_the_same_level() {
    let gl = Canvas::new(2, 1);
    let texture = unsafe { gl.create_texture() }.ok();
    let attach = |layer| unsafe {
        gl.framebuffer_texture_layer(FRAMEBUFFER, COLOR_ATTACHMENT0, texture, 0, layer);
    };
    unsafe {
        gl.framebuffer_renderbuffer(FRAMEBUFFER, DEPTH_STENCIL_ATTACHMENT, RENDERBUFFER, None);
        gl.bind_texture(TEXTURE_2D_ARRAY, texture);
        gl.tex_storage_3d(TEXTURE_2D_ARRAY, 1, RGBA8, 2, 1, 2);
        gl.bind_image_texture(0, texture, 0, true, 0, WRITE_ONLY, RGBA8);
    }
    for layer in [1, 0] {
        attach(layer);
        gl.clear_all();
    }
    let fragment = "layout(rgba8, binding = 0) writeonly uniform highp image2DArray layers;
        out vec4 result;
        void main() {
            imageStore(layers, ivec3(1, 0, 0), vec4(0, 1, 0, 1));
            imageStore(layers, ivec3(0, 0, 1), vec4(0, 0, 1, 1));
            result = vec4(1);
        }";
    use_stages(&gl, &[(VERTEX_SHADER, PASS_POSITION), (FRAGMENT_SHADER, fragment)]);
    gl.rectangle(0..1, 0..1, 0.5);
    unsafe { gl.memory_barrier(FRAMEBUFFER_BARRIER_BIT) };
    gl.read().assert_art("WG");
    attach(1);
    gl.read().assert_art("B.");
}
