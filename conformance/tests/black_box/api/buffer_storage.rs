//! EXT_buffer_storage.

use super::{assert_errors, contents, raw};
use glow::*;
use tegula_conformance::{BLUE, Canvas, GREEN, RED, Rgba};

const PERSISTENT: u32 = MAP_READ_BIT | MAP_WRITE_BIT | MAP_PERSISTENT_BIT | MAP_COHERENT_BIT;
/// So many tiles that a flushed pass runs while the application goes on.
const BACKGROUND_WIDTH: i32 = 4096;

unsafe fn storage(target: u32, size: isize, data: *const u8, flags: u32) {
    unsafe {
        raw!("glBufferStorageEXT"(target => u32, size => isize, data => *const u8, flags => u32))
    }
}

/// A new immutable buffer, bound to `ARRAY_BUFFER`.
fn immutable(gl: &Canvas, data: &[Rgba], flags: u32) -> Buffer {
    unsafe {
        let buffer = gl.create_buffer().unwrap();
        gl.bind_buffer(ARRAY_BUFFER, Some(buffer));
        storage(ARRAY_BUFFER, size_of_val(data) as isize, data.as_ptr().cast(), flags);
        buffer
    }
}

/// A persistently mapped buffer of two colours, which start red.
struct Mapped {
    buffer: Option<Buffer>,
    colors: *mut [Rgba; 2],
}

impl Mapped {
    fn new(gl: &Canvas) -> Self {
        let buffer = Some(immutable(gl, &[RED; 2], PERSISTENT | DYNAMIC_STORAGE_BIT));
        Self {
            buffer,
            colors: unsafe { gl.map_buffer_range(ARRAY_BUFFER, 0, 8, PERSISTENT) }.cast(),
        }
    }

    /// Fills a column with the first colour, which is read as an attribute.
    fn paint(&self, gl: &Canvas, x: i32) {
        gl.pen(BLUE);
        unsafe {
            gl.bind_buffer(ARRAY_BUFFER, self.buffer);
            gl.vertex_attrib_pointer_f32(1, 4, UNSIGNED_BYTE, true, 0, 0);
            gl.vertex_attrib_divisor(1, 1);
            gl.enable_vertex_attrib_array(1);
        }
        gl.rectangle(x..x + 1, 0..1, 0.5);
    }
}

fn wait_for_fence(gl: &Canvas) {
    unsafe {
        gl.memory_barrier(CLIENT_MAPPED_BUFFER_BARRIER_BIT);
        let fence = gl.fence_sync(SYNC_GPU_COMMANDS_COMPLETE, 0).unwrap();
        while gl.client_wait_sync(fence, SYNC_FLUSH_COMMANDS_BIT, i32::MAX) == TIMEOUT_EXPIRED {}
    }
}

/// `write` must make the first colour green: in the mapping and for later draws, but not for a
/// draw that is pending.
#[track_caller]
fn assert_writes_in_order(write: impl FnOnce(&Canvas, Option<Buffer>)) {
    let gl = Canvas::new(2, 1);
    let mapped = Mapped::new(&gl);
    mapped.paint(&gl, 0);
    write(&gl, mapped.buffer);
    wait_for_fence(&gl);
    assert_eq!(unsafe { *mapped.colors }, [GREEN, RED]);
    mapped.paint(&gl, 1);
    gl.read().assert_art("RG");
}

fn dispatch(gl: &Canvas, source: &str) {
    let source = format!("#version 320 es\nlayout(local_size_x = 1) in; {source}");
    gl.try_program(&[(COMPUTE_SHADER, &source)]).unwrap();
    unsafe {
        gl.dispatch_compute(1, 1, 1);
        gl.memory_barrier(VERTEX_ATTRIB_ARRAY_BARRIER_BIT);
    }
}

#[test]
fn draws_see_what_was_written_through_a_mapping_and_a_fence_frees_it() {
    let gl = Canvas::new(BACKGROUND_WIDTH, 1);
    let mapped = Mapped::new(&gl);
    for (x, color) in (0..).zip([GREEN, BLUE, RED]) {
        unsafe { *mapped.colors = [color; 2] };
        mapped.paint(&gl, x);
        wait_for_fence(&gl);
    }
    assert_eq!(gl.read().pixels[..3], [GREEN, BLUE, RED]);
}

#[test]
fn a_mapping_shows_updates_and_copies() {
    assert_writes_in_order(|gl, buffer| unsafe {
        gl.bind_buffer(ARRAY_BUFFER, buffer);
        gl.buffer_sub_data_u8_slice(ARRAY_BUFFER, 0, &GREEN);
    });
    assert_writes_in_order(|gl, buffer| unsafe {
        gl.buffer(COPY_READ_BUFFER, &GREEN);
        gl.bind_buffer(COPY_WRITE_BUFFER, buffer);
        gl.copy_buffer_sub_data(COPY_READ_BUFFER, COPY_WRITE_BUFFER, 0, 0, 4);
    });
}

#[test]
fn a_mapping_shows_what_shaders_store() {
    assert_writes_in_order(|gl, buffer| {
        unsafe { gl.bind_buffer_base(SHADER_STORAGE_BUFFER, 0, buffer) };
        dispatch(gl, "layout(binding = 0) buffer B { uint c; }; void main() { c = 0xff00ff00u; }");
    });
    assert_writes_in_order(|gl, buffer| unsafe {
        let (texture, name) = (gl.create_texture().ok(), buffer.unwrap().0.get());
        gl.bind_texture(TEXTURE_BUFFER, texture);
        raw!("glTexBuffer"(TEXTURE_BUFFER => u32, RGBA8 => u32, name => u32));
        gl.bind_image_texture(0, texture, 0, false, 0, WRITE_ONLY, RGBA8);
        dispatch(
            gl,
            "layout(rgba8, binding = 0) writeonly uniform highp imageBuffer colors;
            void main() { imageStore(colors, 0, vec4(0, 1, 0, 1)); }",
        );
    });
}

#[test]
fn a_mapping_shows_transform_feedback() {
    assert_writes_in_order(|gl, buffer| unsafe {
        let program = gl.program(
            "#version 300 es\nflat out uint kept; void main() { kept = 0xff00ff00u; }",
            "#version 300 es\nvoid main() {}",
        );
        gl.transform_feedback_varyings(program, &["kept"], INTERLEAVED_ATTRIBS);
        gl.link_program(program);
        gl.bind_buffer_base(TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
        gl.begin_transform_feedback(POINTS);
        gl.draw_arrays(POINTS, 0, 1);
        gl.end_transform_feedback();
    });
}

#[test]
fn a_mapping_shows_packed_pixels() {
    assert_writes_in_order(|gl, buffer| unsafe {
        let texture = Some(gl.texture(1, 1, &[GREEN]));
        gl.bind_framebuffer(READ_FRAMEBUFFER, gl.create_framebuffer().ok());
        gl.framebuffer_texture_2d(READ_FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, texture, 0);
        gl.bind_buffer(PIXEL_PACK_BUFFER, buffer);
        gl.read_pixels(0, 0, 1, 1, RGBA, UNSIGNED_BYTE, PixelPackData::BufferOffset(0));
        gl.bind_buffer(PIXEL_PACK_BUFFER, None);
        gl.bind_framebuffer(READ_FRAMEBUFFER, Some(gl.framebuffer));
    });
}

#[test]
fn an_update_waits_for_a_pass_that_is_still_running() {
    let gl = Canvas::new(BACKGROUND_WIDTH, 1);
    let mapped = Mapped::new(&gl);
    mapped.paint(&gl, 0);
    unsafe {
        gl.bind_buffer(ARRAY_BUFFER, mapped.buffer);
        gl.flush();
        gl.buffer_sub_data_u8_slice(ARRAY_BUFFER, 0, &GREEN);
    }
    assert_eq!(gl.read().pixel(0, 0), RED);
}

#[test]
fn a_new_mapping_does_not_reach_earlier_draws() {
    let gl = Canvas::new(2, 1);
    let mapped = Mapped::new(&gl);
    mapped.paint(&gl, 0);
    unsafe {
        gl.bind_buffer(ARRAY_BUFFER, mapped.buffer);
        gl.unmap_buffer(ARRAY_BUFFER);
        *gl.map_buffer_range(ARRAY_BUFFER, 0, 4, PERSISTENT).cast() = GREEN;
    }
    mapped.paint(&gl, 1);
    gl.read().assert_art("RG");
}

#[test]
fn parameters_tell_how_a_store_was_made() {
    let gl = Canvas::new(1, 1);
    let parameters = || {
        [BUFFER_IMMUTABLE_STORAGE, BUFFER_STORAGE_FLAGS, BUFFER_USAGE]
            .map(|name| unsafe { gl.get_buffer_parameter_i32(ARRAY_BUFFER, name) } as u32)
    };
    unsafe { gl.bind_buffer(ARRAY_BUFFER, gl.create_buffer().ok()) };
    assert_eq!(parameters(), [0, 0, STATIC_DRAW]);
    unsafe { gl.buffer_data_size(ARRAY_BUFFER, 4, STREAM_READ) };
    assert_eq!(parameters(), [0, MAP_READ_BIT | MAP_WRITE_BIT | DYNAMIC_STORAGE_BIT, STREAM_READ]);
    unsafe { storage(ARRAY_BUFFER, 4, std::ptr::null(), CLIENT_STORAGE_BIT) };
    assert_eq!(parameters(), [1, CLIENT_STORAGE_BIT, DYNAMIC_DRAW]);
}

#[test]
fn a_store_allows_only_what_its_flags_say() {
    let gl = Canvas::new(1, 1);
    let null = std::ptr::null();
    unsafe {
        assert_errors!(gl, INVALID_OPERATION: storage(ARRAY_BUFFER, 4, null, 0));
        gl.buffer(ARRAY_BUFFER, &RED);
        assert_errors!(gl, INVALID_OPERATION: gl.map_buffer_range(ARRAY_BUFFER, 0, 4, PERSISTENT));
        assert_errors!(gl, INVALID_VALUE:
            storage(ARRAY_BUFFER, 0, null, 0),
            storage(ARRAY_BUFFER, -4, null, 0),
            storage(ARRAY_BUFFER, 4, null, MAP_FLUSH_EXPLICIT_BIT),
            storage(ARRAY_BUFFER, 4, null, MAP_PERSISTENT_BIT),
            storage(ARRAY_BUFFER, 4, null, MAP_READ_BIT | MAP_COHERENT_BIT),
        );
        immutable(&gl, &[GREEN], MAP_READ_BIT | MAP_PERSISTENT_BIT);
        assert_errors!(gl, INVALID_OPERATION:
            storage(ARRAY_BUFFER, 4, null, 0),
            gl.buffer_data_size(ARRAY_BUFFER, 4, STATIC_DRAW),
            gl.buffer_sub_data_u8_slice(ARRAY_BUFFER, 0, &RED),
            gl.map_buffer_range(ARRAY_BUFFER, 0, 4, MAP_WRITE_BIT),
            gl.map_buffer_range(ARRAY_BUFFER, 0, 4, MAP_READ_BIT | MAP_COHERENT_BIT),
            raw!("glMapBufferOES"(ARRAY_BUFFER => u32, WRITE_ONLY => u32) -> *mut u8),
        );
        assert_eq!(contents::<Rgba>(&gl, ARRAY_BUFFER), [GREEN]);

        // It is the mapping that has to be persistent, not only the store.
        gl.map_buffer_range(ARRAY_BUFFER, 0, 4, MAP_READ_BIT);
        gl.buffer(COPY_WRITE_BUFFER, &RED);
        assert_errors!(gl, INVALID_OPERATION:
            gl.copy_buffer_sub_data(ARRAY_BUFFER, COPY_WRITE_BUFFER, 0, 0, 4),
        );
    }
}
