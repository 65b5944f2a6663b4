//! When the storage is updated, and how long it lasts.

use super::*;
use tegula_conformance::{GREEN, RED, Random};

const SHOW_COUNT: &str =
    "__pixel_local_inEXT P { uint n; }; out vec4 c; void main() { c = vec4(n) / 255.0; }";

/// With the first extension alone, the storage starts at zero if the colours are zero.
#[test]
fn storage_over_a_framebuffer_that_was_cleared_to_zero_is_zero() {
    let gl = Canvas::new(70, 70);
    for clear_first in [true, false, true] {
        unsafe {
            if clear_first {
                gl.clear_all();
            }
            gl.enable(LOCAL_STORAGE);
            if !clear_first {
                gl.clear_all();
            }
        }
        FIRST.program(&gl, COUNT);
        gl.cover();
        gl.cover();
        FIRST.program(&gl, SHOW_COUNT);
        gl.cover();
        unsafe { gl.disable(LOCAL_STORAGE) };
        gl.read().assert_all([2; 4]);
    }
}

#[test]
fn enabling_again_within_a_frame_does_not_bring_old_values_back() {
    let gl = Canvas::new(2, 2);
    for shader in [COUNT, SHOW_COUNT] {
        unsafe { gl.enable(LOCAL_STORAGE) };
        FIRST.program(&gl, shader);
        gl.cover();
        unsafe { gl.disable(LOCAL_STORAGE) };
    }
    gl.read().assert_all([0; 4]);
}

#[test]
fn overlapping_primitives_of_one_draw_update_it_in_order() {
    const SIZE: usize = 80;
    let gl = with_storage(SIZE as i32, SIZE as i32);
    FIRST.program(
        &gl,
        "__pixel_localEXT P { uint hash; }; void main() { hash = hash * 31u + uint(tint.x + 0.5); }",
    );
    let mut random = Random(8);
    let (mut places, mut numbers, mut expected) = (Vec::new(), Vec::new(), vec![0u32; SIZE * SIZE]);
    for number in 1..3000 {
        let side = random.integer(1..if number % 40 == 0 { 70 } else { 4 }) as usize;
        // Most fall in one corner, so that a batch of fragments has many of the same pixel.
        let reach = if number % 3 == 0 { SIZE - side } else { 5 };
        let [x, y] = [(); 2].map(|()| random.integer(0..reach as i32) as usize);
        let corners = [[x, y], [x + side, y], [x, y + side], [x + side, y + side]];
        places.extend([0, 1, 2, 2, 1, 3].map(|corner| corners[corner].map(|it| it as f32)));
        numbers.extend([[number as f32; 4]; 6]);
        for pixel in (y..y + side).flat_map(|row| row * SIZE + x..row * SIZE + x + side) {
            expected[pixel] = expected[pixel].wrapping_mul(31).wrapping_add(number);
        }
    }
    gl.attribute(1, &numbers);
    gl.draw_at(TRIANGLES, &places);
    unsafe { gl.disable_vertex_attrib_array(1) };
    assert!(counts(&gl) == expected);
}

#[test]
fn an_opaque_surface_does_not_erase_what_an_earlier_one_stored() {
    let gl = with_storage(70, 70);
    unsafe { gl.enable(DEPTH_TEST) };
    FIRST.program(&gl, COUNT);
    gl.rectangle(0..70, 0..70, 0.8);
    FIRST.program(&gl, "__pixel_localEXT P { uint count, id; }; void main() { id = 7u; }");
    gl.rectangle(0..70, 0..70, 0.6);
    SECOND.program(&gl, "layout(rgba32ui) out uvec4 c; void main() { c = uvec4(1); }");
    gl.rectangle(0..70, 0..70, 0.4);
    assert!(words(&gl, 0) == [[1, 7, 0, 0]; 4900]);
}

#[test]
fn only_fragments_that_pass_every_test_update_it() {
    let gl = with_storage(6, 1);
    unsafe {
        gl.enable(SCISSOR_TEST);
        gl.scissor(1, 0, 1, 1);
        gl.clear_buffer_f32_slice(DEPTH, 0, &[0.0]);
        gl.scissor(2, 0, 1, 1);
        gl.clear_buffer_i32_slice(STENCIL, 0, &[1]);
        gl.scissor(0, 0, 5, 1);
        gl.enable(DEPTH_TEST);
        gl.depth_mask(false);
        gl.enable(STENCIL_TEST);
        gl.stencil_func(EQUAL, 0, !0);
    }
    // With the tests before the shader, and after it.
    for rest in ["", "gl_FragDepth = 0.5;"] {
        let shader = format!(
            "__pixel_localEXT P {{ uint n; }};
            void main() {{ n++; {rest} if (int(gl_FragCoord.x) == 3) discard; }}"
        );
        FIRST.program(&gl, &shader);
        gl.cover();
    }
    assert_eq!(counts(&gl), [2, 0, 0, 0, 2, 0]);
}

#[test]
fn helper_invocations_points_and_lines_update_only_their_own_pixels() {
    let gl = with_storage(4, 2);
    FIRST.program(
        &gl,
        "__pixel_localEXT P { uint n; }; void main() { n += uint(dFdx(gl_FragCoord.x)); }",
    );
    gl.draw_at(TRIANGLES, &[[0.2, 0.2], [1.0, 0.2], [0.5, 0.9]]);
    gl.draw_at(POINTS, &[[3.5, 0.5]; 40]);
    gl.draw_at(LINES, &[[0.5, 1.5], [3.5, 1.5], [1.5, 1.5], [2.5, 1.5]]);
    assert_eq!(counts(&gl), [1, 0, 0, 40, 1, 2, 1, 0]);
}

#[test]
fn blending_and_the_colour_mask_apply_to_outputs_but_not_to_storage() {
    let gl = Canvas::new(1, 1);
    set_local_storage_size(FRAMEBUFFER, 4);
    gl.count_fragments();
    unsafe { gl.enable(LOCAL_STORAGE) };
    clear_local_storage(0, 1, None);
    SECOND.program(
        &gl,
        "__pixel_localEXT P { layout(rgba8) vec4 sum; }; layout(rgba8) out vec4 c;
        void main() { sum += 10.0 / 255.0; c = sum; }",
    );
    for green in [true, false, true] {
        unsafe { gl.color_mask(true, green, true, true) };
        gl.cover();
    }
    gl.read().assert_all([60, 40, 60, 60]);
}

#[test]
fn storage_and_eight_targets_do_not_alias() {
    let gl = Canvas::new(2, 2);
    let targets: [u32; 8] = std::array::from_fn(|index| COLOR_ATTACHMENT0 + index as u32);
    targets.iter().for_each(|&target| _ = gl.attach(target, RGBA32UI, 0));
    set_local_storage_size(FRAMEBUFFER, 32);
    unsafe {
        gl.draw_buffers(&targets);
        gl.enable(LOCAL_STORAGE);
    }
    clear_local_storage(0, 8, Some(&[1, 2, 3, 4, 5, 6, 7, 8]));
    let body = String::from_iter((0..8).map(|n| format!("c[{n}] = uvec4(w[{n}]); w[{n}] *= 10u;")));
    let both = format!(
        "__pixel_localEXT P {{ uint w[8]; }}; layout(rgba32ui) out uvec4 c[8];
        void main() {{ {body} }}"
    );
    SECOND.program(&gl, &both);
    gl.cover();
    gl.cover();
    for (number, target) in (1..).zip(targets) {
        unsafe { gl.read_buffer(target) };
        assert_eq!(gl.read_as::<[u32; 4]>(RGBA_INTEGER, UNSIGNED_INT), [[10 * number; 4]; 4]);
    }
}

#[test]
fn a_shader_without_outputs_keeps_the_colours_and_one_without_storage_keeps_the_storage() {
    let gl = Canvas::new(2, 1);
    gl.fill(RED, 0.5);
    set_local_storage_size(FRAMEBUFFER, 4);
    unsafe { gl.enable(LOCAL_STORAGE) };
    clear_local_storage(0, 1, None);
    SECOND.program(&gl, COUNT);
    gl.cover();
    gl.pen(GREEN);
    gl.rectangle(1..2, 0..1, 0.5);
    gl.read().assert_art("RG");
    FIRST.program(&gl, SHOW_COUNT);
    gl.cover();
    gl.read().assert_art("11");
}

#[test]
fn it_survives_whatever_makes_the_driver_end_a_pass() {
    let gl = with_storage(70, 70);
    let count = FIRST.program(&gl, COUNT);
    let texture = gl.texture(1, 1, &[RED]);
    let interruptions: [&dyn Fn(); 4] = unsafe {
        [
            // A result that the application waits for.
            &|| {
                let query = gl.create_query().unwrap();
                gl.begin_query(ANY_SAMPLES_PASSED, query);
                gl.rectangle(0..0, 0..0, 0.5);
                gl.end_query(ANY_SAMPLES_PASSED);
                gl.get_query_parameter_u32(query, QUERY_RESULT);
            },
            // Another image that is written and read.
            &|| {
                gl.bind_framebuffer(READ_FRAMEBUFFER, gl.create_framebuffer().ok());
                gl.framebuffer_texture(READ_FRAMEBUFFER, COLOR_ATTACHMENT0, Some(texture), 0);
                gl.read();
                gl.generate_mipmap(TEXTURE_2D);
                gl.bind_framebuffer(READ_FRAMEBUFFER, Some(gl.framebuffer));
            },
            // A draw with effects on memory.
            &|| {
                let buffer = gl.buffer(SHADER_STORAGE_BUFFER, &[0u32]);
                gl.bind_buffer_base(SHADER_STORAGE_BUFFER, 0, Some(buffer));
                Language(310, FIRST.1).program(
                    &gl,
                    "__pixel_localEXT P { uint n; }; layout(binding = 0) buffer B { uint most; };
                    void main() { atomicMax(most, n); }",
                );
                gl.cover();
                gl.memory_barrier(ALL_BARRIER_BITS);
            },
            // More draws than a pass holds.
            &|| {
                gl.attribute(0, &[[2.0, 2.0, 0.0, 1.0]]);
                (0..100_000).for_each(|_| gl.draw_arrays(POINTS, 0, 1));
            },
        ]
    };
    gl.cover();
    for interrupt in interruptions {
        interrupt();
        unsafe { gl.use_program(Some(count)) };
        gl.cover();
    }
    assert!(counts(&gl) == [5; 4900]);
}

#[test]
fn it_works_beside_framebuffer_fetch() {
    let gl = Canvas::new(1, 1);
    let language = Language(
        300,
        &[
            "EXT_shader_pixel_local_storage",
            "ARM_shader_framebuffer_fetch",
            "ARM_shader_framebuffer_fetch_depth_stencil",
        ],
    );
    unsafe {
        gl.enable(DEPTH_TEST);
        gl.fill([10, 20, 30, 40], 0.8);
        gl.disable(DEPTH_TEST);
        gl.enable(LOCAL_STORAGE);
    }
    let block = "__pixel_localEXT P { layout(rgba8) vec4 saved; layout(r32f) float depth; };";
    for rest in [
        "void main() { saved = gl_LastFragColorARM; depth = gl_LastFragDepthARM; }",
        "out vec4 c; void main() { c = vec4(saved.bgr, depth); }",
    ] {
        language.program(&gl, &format!("{block} {rest}"));
        gl.cover();
    }
    gl.read().assert_all([30, 20, 10, 204]);
}

#[test]
fn each_layer_has_storage_of_its_own() {
    let gl = Canvas::new(1, 1);
    let layers = new_texture(&gl, TEXTURE_2D_ARRAY);
    new_framebuffer(&gl);
    unsafe {
        gl.tex_storage_3d(TEXTURE_2D_ARRAY, 1, RGBA8, 1, 1, 3);
        gl.framebuffer_texture(FRAMEBUFFER, COLOR_ATTACHMENT0, Some(layers), 0);
        gl.enable(LOCAL_STORAGE);
    }
    gl.clear_all();
    let plain = Language(320, &[]);
    let vertex = plain.shader("void main() {}");
    // Layer 0 gets one point, layer 1 two and layer 2 three.
    let geometry = plain.shader(
        "layout(points, invocations = 3) in; layout(points, max_vertices = 3) out;
        void main() {
            for (int n = 0; n <= gl_InvocationID; n++) {
                gl_Position = vec4(0, 0, 0, 1); gl_Layer = gl_InvocationID; EmitVertex();
            }
        }",
    );
    for fragment in [COUNT, SHOW_COUNT].map(|source| Language(320, FIRST.1).shader(source)) {
        let stages =
            [(VERTEX_SHADER, &vertex), (GEOMETRY_SHADER, &geometry), (FRAGMENT_SHADER, &fragment)];
        gl.try_program(&stages.map(|(stage, source)| (stage, source.as_str()))).unwrap();
        unsafe { gl.draw_arrays(POINTS, 0, 1) };
    }
    unsafe { gl.disable(LOCAL_STORAGE) };
    for layer in 0..3 {
        read_layer(&gl, layers, layer).assert_all([layer as u8 + 1; 4]);
    }
}
