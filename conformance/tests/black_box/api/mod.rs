//! Objects, state and errors of the API, apart from images.

mod binaries;
mod buffer_storage;
mod buffers;
mod debug;
mod feedback;
mod indirect;
mod interfaces;
mod locations;
mod many_draws;
mod pipelines;
mod programs;
mod queries;
mod state;
mod uniforms;
mod vertex_arrays;

use glow::HasContext;
use tegula_conformance::Canvas;

/// Calls an entry point that glow lacks, or wraps in a way that hides what is tested.
macro_rules! raw {
    ($name:literal($($value:expr => $ty:ty),*) $(-> $result:ty)?) => {{
        type Function = unsafe extern "C" fn($($ty),*) $(-> $result)?;
        let address = tegula::proc_address($name).expect($name);
        std::mem::transmute::<*const std::ffi::c_void, Function>(address)($($value),*)
    }};
}

/// Makes calls that must each raise the error.
macro_rules! assert_errors {
    ($gl:ident, $error:ident: $($call:expr),+ $(,)?) => {$(
        let _ = $call;
        assert_eq!($gl.get_error(), glow::$error, "{}", stringify!($call));
    )+};
}

pub(crate) use {assert_errors, raw};

/// All that the buffer bound to `target` holds.
fn contents<T: bytemuck::Pod>(gl: &Canvas, target: u32) -> Vec<T> {
    unsafe {
        let size = gl.get_buffer_parameter_i32(target, glow::BUFFER_SIZE);
        let mapping = gl.map_buffer_range(target, 0, size, glow::MAP_READ_BIT);
        let values =
            bytemuck::pod_collect_to_vec(std::slice::from_raw_parts(mapping, size as usize));
        gl.unmap_buffer(target);
        values
    }
}
