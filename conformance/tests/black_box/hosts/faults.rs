//! A host that repairs faults in its own memory with a signal handler, as compositors, emulators and
//! collectors do. Each page of its memory faults at its first use.

use super::*;
use std::cell::Cell;
use std::ptr::null_mut;

const PAGE: usize = 4096;
/// Enough for a transfer to be shared out among the workers, if it may be.
const SIDE: i32 = 1024;
const TEXELS: usize = (SIDE * SIDE) as usize;

entry_points! {
    attribute = glVertexAttribPointer(index: u32, size: i32, kind: u32, normalize: u8, stride: i32, start: *const u8);
    draw = glDrawElements(mode: u32, count: i32, kind: u32, indices: *const u8);
}

thread_local! {
    /// The faults that this thread has repaired. `None` on a thread that is not the test's.
    static REPAIRED: Cell<Option<usize>> = const { Cell::new(None) };
}

extern "C" fn repair(signal: i32, info: *mut libc::siginfo_t, _: *mut libc::c_void) {
    unsafe {
        let Some(count) = REPAIRED.get() else { libc::abort() };
        REPAIRED.set(Some(count + 1));
        let page = (*info).si_addr().map_addr(|address| address & !(PAGE - 1));
        let access = libc::PROT_READ | libc::PROT_WRITE;
        if signal == libc::SIGBUS {
            libc::mmap(
                page,
                PAGE,
                access,
                libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED,
                -1,
                0,
            );
        } else {
            libc::mprotect(page, PAGE, access);
        }
    }
}

fn with_handler(body: impl FnOnce(&Canvas)) {
    capped(|| {
        REPAIRED.set(Some(0));
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            (action.sa_sigaction, action.sa_flags) =
                (repair as *const () as usize, libc::SA_SIGINFO);
            libc::sigaction(libc::SIGSEGV, &action, null_mut());
            libc::sigaction(libc::SIGBUS, &action, null_mut());
        }
        let gl = Canvas::new(SIDE, SIDE);
        // This starts the workers.
        assert_draws(&gl);
        body(&gl);
    });
}

/// Gives `call` a protected copy of `bytes`, checks that this thread used each page, and returns the copy.
#[track_caller]
fn protected(bytes: &[u8], call: impl FnOnce(&mut [u8])) -> &'static [u8] {
    let (access, kind) =
        (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    let copy = unsafe {
        let start = libc::mmap(null_mut(), bytes.len(), access, kind, -1, 0);
        let copy = std::slice::from_raw_parts_mut(start.cast(), bytes.len());
        copy.copy_from_slice(bytes);
        assert_eq!(libc::mprotect(start, bytes.len(), libc::PROT_NONE), 0);
        copy
    };
    REPAIRED.set(Some(0));
    call(copy);
    assert_eq!(REPAIRED.get(), Some(bytes.len().div_ceil(PAGE)));
    copy
}

#[track_caller]
fn assert_texture(gl: &Canvas, sampler: &str, coordinates: &str, expected: Rgba) {
    gl.fragment_program(&format!(
        "uniform lowp {sampler} image; void main() {{ result = texelFetch(image, {coordinates}, 0); }}"
    ));
    gl.clear_all();
    gl.cover();
    gl.read().assert_all(expected);
}

#[test]
fn uploads_fault_on_the_calling_thread() {
    with_handler(|gl| unsafe {
        let green_floats = [0.0_f32, 1.0, 0.0, 1.0].map(f32::to_ne_bytes);
        let cases: [(u32, u32, u32, &[u8]); 4] = [
            (RGBA8, RGBA, UNSIGNED_BYTE, &GREEN),
            (RGB565, RGB, UNSIGNED_BYTE, &GREEN[..3]),
            (RGBA16F, RGBA, FLOAT, green_floats.as_flattened()),
            (COMPRESSED_RGB_S3TC_DXT1_EXT, RGB, UNSIGNED_BYTE, &GREEN[..3]),
        ];
        for (sized, format, kind, texel) in cases {
            gl.texture(1, 1, &[RED]);
            protected(&texel.repeat(TEXELS), |bytes| {
                let data = PixelUnpackData::Slice(Some(bytes));
                gl.tex_image_2d(TEXTURE_2D, 0, sized as i32, SIDE, SIDE, 0, format, kind, data);
            });
            assert_texture(gl, "sampler2D", "ivec2(gl_FragCoord)", GREEN);
        }

        let (sized, len) = (COMPRESSED_RGB_S3TC_DXT1_EXT, TEXELS as i32 / 2);
        protected(&[0x1f, 0, 0x1f, 0, 0, 0, 0, 0].repeat(TEXELS / 16), |blocks| {
            gl.compressed_tex_image_2d(TEXTURE_2D, 0, sized as i32, SIDE, SIDE, 0, len, blocks);
        });
        assert_texture(gl, "sampler2D", "ivec2(gl_FragCoord)", BLUE);

        gl.bind_texture(TEXTURE_3D, gl.create_texture().ok());
        gl.tex_storage_3d(TEXTURE_3D, 1, RGBA8, SIDE, SIDE, 2);
        protected(&GREEN.repeat(2 * TEXELS), |bytes| {
            let data = PixelUnpackData::Slice(Some(bytes));
            gl.tex_sub_image_3d(TEXTURE_3D, 0, 0, 0, 0, SIDE, SIDE, 2, RGBA, UNSIGNED_BYTE, data);
        });
        assert_texture(gl, "sampler3D", "ivec3(gl_FragCoord.xy, 1)", GREEN);
    });
}

#[test]
fn an_upload_from_a_file_that_has_shrunk_faults_on_the_calling_thread() {
    with_handler(|gl| unsafe {
        let (len, file) = (4 * TEXELS, libc::memfd_create(c"pool".as_ptr(), 0));
        let start = libc::mmap(null_mut(), len, libc::PROT_READ, libc::MAP_SHARED, file, 0);
        gl.texture(SIDE, SIDE, std::slice::from_raw_parts(start.cast(), TEXELS));
        assert_eq!(REPAIRED.get(), Some(len / PAGE));
        assert_texture(gl, "sampler2D", "ivec2(gl_FragCoord)", [0; 4]);
    });
}

#[test]
fn read_backs_fault_on_the_calling_thread() {
    with_handler(|gl| unsafe {
        for (format, expected) in [(RGBA, BLUE), (BGRA, RED)] {
            gl.fill(BLUE, 0.5);
            let read = protected(&vec![7; 4 * TEXELS], |bytes| {
                let data = PixelPackData::Slice(Some(bytes));
                gl.read_pixels(0, 0, SIDE, SIDE, format, UNSIGNED_BYTE, data);
            });
            assert!(read == expected.repeat(TEXELS));
        }
    });
}

#[test]
fn buffers_and_client_arrays_fault_on_the_calling_thread() {
    with_handler(|gl| unsafe {
        let words = Vec::from_iter(0..TEXELS as u32);
        gl.buffer::<u8>(COPY_READ_BUFFER, &[]);
        protected(&vec![0; 4 * TEXELS], |bytes| {
            gl.buffer_data_u8_slice(COPY_READ_BUFFER, bytes, STATIC_DRAW)
        });
        protected(bytemuck::cast_slice(&words), |bytes| {
            gl.buffer_sub_data_u8_slice(COPY_READ_BUFFER, 0, bytes)
        });
        assert!(read_words(gl, COPY_READ_BUFFER) == words);

        // Many triangles without area, and one that covers all.
        let mut corners = vec![[0.0_f32; 2]; 3 << 14];
        corners.extend([[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]]);
        let count = corners.len();
        gl.pen(BLUE);
        gl.bind_buffer(ARRAY_BUFFER, None);
        let arrays =
            [bytemuck::cast_slice(&words[..count]), bytemuck::cast_slice::<_, u8>(&corners)];
        protected(&arrays.concat(), |bytes| {
            attribute(0, 2, FLOAT, 0, 0, bytes[4 * count..].as_ptr());
            draw(TRIANGLES, count as i32, UNSIGNED_INT, bytes.as_ptr());
        });
        gl.read().assert_all(BLUE);
    });
}

#[test]
fn sources_uniforms_and_queries_fault_on_the_calling_thread() {
    with_handler(|gl| unsafe {
        let shader = gl.create_shader(FRAGMENT_SHADER).unwrap();
        protected(format!("{}void main() {{}}", " ".repeat(3 * PAGE)).as_bytes(), |text| {
            gl.shader_source(shader, str::from_utf8_unchecked(text));
            gl.compile_shader(shader);
        });
        assert!(gl.get_shader_compile_status(shader));

        let program = gl.fragment_program("uniform vec4 paint; void main() { result = paint; }");
        let (paint, blue) = (gl.uniform("paint").unwrap(), [0.0_f32, 0.0, 1.0, 1.0]);
        protected(bytemuck::cast_slice(&blue), |bytes| {
            gl.uniform_4_f32_slice(Some(&paint), bytemuck::cast_slice(bytes));
        });
        let read = protected(&[0; 16], |bytes| {
            gl.get_uniform_f32(program, &paint, bytemuck::cast_slice_mut(bytes))
        });
        assert_eq!(bytemuck::cast_slice::<_, f32>(read), blue);
        gl.cover();
        gl.read().assert_all(BLUE);
    });
}
