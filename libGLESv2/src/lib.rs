//! The OpenGL ES state tracker: entry points, validation, state and objects.
//!
//! ```text
//! generated C entry point -> typed arguments -> one method of Context -> tegula_raster
//! ```
//!
//! `glBindBuffer` and all its aliases are `Context::bind_buffer`. A method validates first, and
//! changes state only when nothing can fail any more.
//!
//! The public items are what libEGL and the `tegula` command need. The private modules are:
//!
//! | Modules | Job |
//! | --- | --- |
//! | `boundary`, `current` | The C entry points, and their dispatch to the current context |
//! | `context`, `object` | A context, its share group, and the names and locks of objects |
//! | `buffer`, `images`, `program`, `vertex_array` | The objects that draws read and write |
//! | `query`, `sync`, `transform_feedback` | The objects that observe draws |
//! | `state`, `draw` | Fixed-function state, and the submission of draws and dispatches |
//! | `get`, `limits`, `value`, `typed_enum` | State queries, and conversions of their values |
//! | `error`, `debug`, `robustness` | Errors, debug output and context loss |
//! | `settings`, `profile`, `poison`, `inspector` | The developers' tools |

#![deny(unsafe_code)]
#![warn(missing_docs)]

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
