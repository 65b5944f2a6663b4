//! OpenGL ES: entry points, validation, state and objects.
//!
//! ```text
//! generated C entry point -> typed arguments -> one method of Context -> tegula_raster
//! ```
//!
//! `glBindBuffer` and all its aliases are `Context::bind_buffer`. A method validates first, and
//! changes state only when nothing can fail any more.

#![deny(unsafe_code)]

#[macro_use]
mod error;
#[macro_use]
mod typed_enum;

#[allow(unsafe_code)]
mod boundary;
mod buffer;
mod context;
mod current;
mod debug;
mod draw;
mod get;
pub mod gl;
mod images;
mod inspector;
mod limits;
mod object;
mod poison;
mod profile;
mod program;
mod query;
mod robustness;
mod settings;
mod state;
mod sync;
mod transform_feedback;
mod value;
mod vertex_array;

mod advertised {
    include!(concat!(env!("OUT_DIR"), "/advertised.rs"));
}

pub use boundary::proc_address;
pub use context::{ContextAttributes, Surface};
pub use current::{
    ContextHandle, CurrentElsewhere, end_frame, finish, flush, present, release_current,
    report_panic, set_surfaces,
};
pub use images::{
    BoundSurface, EglImage, ExportError, SurfaceHooks, set_image_resolver, set_surface_hooks,
};
pub use profile::{PROFILES, Profile, active_profile};
pub use settings::{Settings, settings};
pub use tegula_raster::{Counters, PassEnd, PassReport};
