//! OpenGL ES on the CPU, for Rust programs and tests. The driver is linked in: it needs no GPU, no
//! display and no system library.
//!
//! ```
//! use tegula::glow::{self, HasContext};
//!
//! let gl = tegula::Context::new(64, 64)?;
//! unsafe {
//!     gl.clear_color(1.0, 0.0, 0.0, 1.0);
//!     gl.clear(glow::COLOR_BUFFER_BIT);
//! }
//! assert_eq!(gl.pixels()[0], [255, 0, 0, 255]);
//! # Ok::<(), tegula::Error>(())
//! ```
//!
//! To run *another* program on the driver, see [`Libraries`].

#![warn(missing_docs)]

mod builder;
mod context;
mod driver;
mod error;
mod libraries;

pub use EGL::api::proc_address;
pub use EGL::{Counters, PassEnd, PassReport, egl};
pub use builder::{ColorBits, ContextBuilder};
pub use context::{Context, ShareGroup};
pub use driver::Driver;
pub use error::Error;
pub use glow;
pub use libraries::Libraries;
