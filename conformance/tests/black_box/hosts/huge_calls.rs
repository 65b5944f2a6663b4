//! Huge sizes give the specified error and change nothing, and wild vertices do no harm.

use super::*;

// glow takes sizes of 32 bits.
entry_points! {
    buffer_data = glBufferData(target: u32, size: isize, data: *const u8, usage: u32);
    buffer_sub_data = glBufferSubData(target: u32, offset: isize, size: isize, data: *const u8);
    copy_buffer = glCopyBufferSubData(from: u32, to: u32, read: isize, write: isize, size: isize);
    map_buffer = glMapBufferRange(target: u32, offset: isize, size: isize, access: u32) -> *mut u8;
}

#[test]
fn a_buffer_survives_sizes_that_overflow_or_cannot_be_had() {
    capped(|| {
        let (gl, target, huge) = (Canvas::new(8, 8), SHADER_STORAGE_BUFFER, isize::MAX);
        bind_words(&gl, target, &[1, 2, 3, 4]);
        for size in [huge, huge - 63, 1 << 40, 1 << 31] {
            buffer_data(target, size, std::ptr::null(), STATIC_DRAW);
            gl.assert_error(OUT_OF_MEMORY);
        }
        for (offset, size) in [(huge, huge), (huge, 1), (1, huge), (4, -4), (1 << 32, 4)] {
            buffer_sub_data(target, offset, size, [0; 4].as_ptr());
            gl.assert_error(INVALID_VALUE);
            copy_buffer(target, target, 0, offset, size);
            gl.assert_error(INVALID_VALUE);
            assert!(map_buffer(target, offset, size, MAP_WRITE_BIT).is_null());
            gl.assert_error(INVALID_VALUE);
        }
        assert_eq!(read_words(&gl, target), [1, 2, 3, 4]);
    });
}

#[test]
fn a_write_that_cannot_copy_a_buffer_in_use_leaves_it_whole() {
    capped(|| {
        let gl = Canvas::new(8, 8);
        let mut corners = vec![[0.0; 4]; 4 << 20];
        corners[..3].copy_from_slice(&[gl.at(0.0, 0.0), gl.at(16.0, 0.0), gl.at(0.0, 16.0)]);
        gl.pen(GREEN);
        gl.attribute(0, &corners);
        unsafe {
            gl.draw_arrays(TRIANGLES, 0, 3);
            with_megabytes_left(16, || gl.buffer_sub_data_u8_slice(ARRAY_BUFFER, 0, &[0; 16]));
            gl.assert_error(OUT_OF_MEMORY);
            gl.read().assert_all(GREEN);
            gl.pen(RED);
            gl.draw_arrays(TRIANGLES, 0, 3);
        }
        gl.read().assert_all(RED);
    });
}

#[test]
fn counts_far_beyond_the_data_are_refused_or_end_with_it() {
    capped(|| {
        let (gl, most) = (Canvas::new(8, 8), i32::MAX);
        gl.fill(RED, 0.5);
        gl.pen(GREEN);
        gl.buffer(ELEMENT_ARRAY_BUFFER, &[0_u32, 1, 2, 2, 1, 3]);
        unsafe {
            gl.draw_elements(TRIANGLES, most, UNSIGNED_INT, 0);
            gl.draw_elements(TRIANGLES, most, UNSIGNED_INT, most - 3);
            gl.draw_elements_base_vertex(TRIANGLES, 6, UNSIGNED_INT, 0, most);
            gl.draw_arrays(TRIANGLES, most - 3, 3);
            gl.draw_arrays_instanced(TRIANGLES, 0, 2, most);
            gl.read().assert_all(GREEN);

            gl.draw_arrays_instanced(TRIANGLES, 0, 3, i32::MIN);
            gl.assert_error(INVALID_VALUE);
            use_stages(&gl, &[(COMPUTE_SHADER, "layout(local_size_x = 1) in; void main() {}")]);
            gl.dispatch_compute(u32::MAX, u32::MAX, u32::MAX);
            gl.assert_error(INVALID_VALUE);

            gl.viewport(most, most, most, most);
            gl.scissor(most, i32::MIN, most, most);
            gl.fill(RED, 0.5);
            gl.viewport(0, 0, 8, 8);
            gl.enable(SCISSOR_TEST);
            gl.fill(RED, 0.5);
        }
        gl.read().assert_all(GREEN);
    });
}

#[test]
fn wild_vertices_stay_inside_the_scissor_and_spare_their_neighbours() {
    const WILD: [f32; 10] = [
        f32::NAN,
        f32::INFINITY,
        f32::NEG_INFINITY,
        f32::MAX,
        f32::MIN,
        1e20,
        -1e9,
        1e-38,
        1e-44,
        0.0,
    ];
    capped(|| {
        let mut random = Random(8);
        for samples in [0, 4] {
            let gl = Canvas::multisampled(96, 96, samples);
            gl.fill(BLUE, 0.5);
            gl.fragment_program("void main() { result = tint; }");
            unsafe {
                gl.enable(SCISSOR_TEST);
                gl.scissor(40, 40, 32, 32);
            }
            for (mode, size) in [TRIANGLES, LINES, POINTS]
                .into_iter()
                .flat_map(|mode| WILD.map(|size| (mode, size)))
            {
                let mut number = || match WILD.get(random.integer(0..30) as usize) {
                    Some(&wild) => wild,
                    None => random.float(-1.0..1.5),
                };
                let vertices = Vec::from_iter((0..600).map(|_| [(); 4].map(|()| number())));
                unsafe {
                    gl.uniform_1_f32(gl.uniform("point_size").as_ref(), size);
                    gl.line_width(size.abs().max(1.0));
                }
                gl.attribute(1, &vertices);
                gl.draw(mode, &vertices);
            }
            gl.pen(GREEN);
            gl.rectangle(40..56, 40..72, 0.5);
            unsafe { gl.disable(SCISSOR_TEST) };
            gl.resolve().assert_where(0, |x, y| match (x, y) {
                (40..56, 40..72) => Some(GREEN),
                (56..72, 40..72) => None,
                _ => Some(BLUE),
            });
        }
    });
}
