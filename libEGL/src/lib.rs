//! EGL 1.5 for OpenGL ES. Built as `libEGL.so.1`, this crate holds the whole driver.
//!
//! The modules form layers, and each uses only those below it:
//!
//! - [`api`] has EGL's C entry points, and `glx` has GLX's. They turn handles into objects, and errors
//!   into `eglGetError` codes or X errors.
//! - `display` owns the objects. An object lives while its display's table or a thread that has it
//!   `current` holds it, which is EGL's deferred deletion.
//! - `context`, `surface`, `config`, `image` and `sync` are the objects.
//! - `platform` has one module for each window system, behind two traits. It knows no surface, and
//!   nothing of what is current.

#![warn(missing_docs)]
// The library's file takes its name from the crate.
#![allow(non_snake_case)]

pub mod api;
mod boundary;
mod claim;
mod config;
mod context;
mod current;
mod desktop_gl;
mod display;
pub mod egl;
mod error;
mod extensions;
mod fork;
mod gl_dispatch;
mod glx;
mod handle;
mod hooks;
mod image;
mod platform;
mod settings;
mod surface;
mod sync;

pub use tegula_gles::{Counters, PassEnd, PassReport};
