//! The GLSL ES compiler and linker. It knows no GL state.
//!
//! ```text
//! source -> preprocessor and lexer -> glsl-lang parser -> checker -> naga Module -> lane IR
//! ```

#![forbid(unsafe_code)]

pub mod ir;
pub mod limits;
mod options;
pub mod reflection;

pub use options::{Extension, Options, Stage, Version};
