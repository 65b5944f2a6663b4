//! Objects that come and go leave nothing behind.

use super::*;

entry_points! {
    attached_shaders = glGetAttachedShaders(
        program: u32, room: i32, count: Option<&mut i32>, shaders: &mut [Option<Shader>; 2]
    );
}

const FRAMES: u32 = 100_000;
/// Compiling costs as much as this many frames.
const PROGRAM_INTERVAL: u32 = 50;
const CONTEXT_INTERVAL: u32 = 500;

/// Makes one of each kind of object, draws with them, and deletes them while they are in use.
fn frame(gl: &Canvas, number: u32) {
    let color = [number as u8, (number >> 8) as u8, 0, 255];
    let size = 1 + number as i32 % 16;
    unsafe {
        let (array, sampler) = (gl.create_vertex_array().unwrap(), gl.create_sampler().unwrap());
        let (framebuffer, query) = (gl.create_framebuffer().unwrap(), gl.create_query().unwrap());
        gl.bind_vertex_array(Some(array));
        gl.bind_sampler(0, Some(sampler));
        gl.sampler_parameter_i32(sampler, TEXTURE_MIN_FILTER, NEAREST as i32);
        gl.bind_framebuffer(FRAMEBUFFER, Some(framebuffer));
        let target = gl.attach(COLOR_ATTACHMENT0, RGBA8, 0);
        let texture = gl.texture(size, size, &vec![color; (size * size) as usize]);
        let buffer = gl.attribute(0, &[gl.at(0.0, 0.0), gl.at(16.0, 0.0), gl.at(0.0, 16.0)]);
        gl.begin_query(ANY_SAMPLES_PASSED, query);
        gl.draw_arrays(TRIANGLES, 0, 3);
        gl.end_query(ANY_SAMPLES_PASSED);

        gl.delete_query(query);
        gl.delete_buffer(buffer);
        gl.delete_texture(texture);
        gl.delete_sampler(sampler);
        gl.delete_vertex_array(array);
        gl.delete_sync(gl.fence_sync(SYNC_GPU_COMMANDS_COMPLETE, 0).unwrap());
        gl.read().assert_all(color);
        gl.delete_renderbuffer(target);
        gl.delete_framebuffer(framebuffer);
    }
}

/// It lasts until another is used.
fn use_doomed_program(gl: &Canvas) {
    let program = gl
        .fragment_program("uniform sampler2D image; void main() { result = texture(image, uv); }");
    let mut shaders = [None; 2];
    attached_shaders(program.0.get(), 2, None, &mut shaders);
    unsafe {
        shaders.into_iter().flatten().for_each(|shader| gl.delete_shader(shader));
        gl.delete_program(program);
    }
}

#[test]
fn memory_is_flat_over_a_hundred_thousand_frames() {
    Caps { seconds: 60, ..Caps::default() }.run(&[], || {
        let (gl, mut resident) = (Canvas::new(8, 8), Vec::new());
        for number in 0..FRAMES {
            if number % PROGRAM_INTERVAL == 0 {
                use_doomed_program(&gl);
            }
            if number % CONTEXT_INTERVAL == 0 {
                drop(tegula::Context::builder().size(64, 64).share(&gl.context).build().unwrap());
                gl.context.make_current().unwrap();
            }
            frame(&gl, number);
            if (number + 1) % (FRAMES / 10) == 0 {
                resident.push(resident_kilobytes());
            }
        }
        report_cost(format!("{resident:?} kB resident"));
        // The smallest allocation, leaked once a frame, would add five times as much.
        assert!(resident[9] < resident[0] + 512);
    });
}
