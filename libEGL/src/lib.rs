//! EGL 1.5 for OpenGL ES. Built as `libEGL.so.1`, this crate holds the whole driver.
//!
//! [`api`] is the C boundary: it turns handles into objects and errors into `eglGetError` codes.
//! Behind it, an object lives while its display's table or a thread that has it current holds it,
//! which is EGL's deferred deletion. What depends on the window system is in `platform`.
//!
//! The same library is a libglvnd vendor for GLX, whose entry points are in `glx`.

// The library's file takes its name from the crate.
#![allow(non_snake_case)]

pub mod api;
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
