//! Tegula's GLSL ES compiler and linker. It turns source text into the [lane IR](ir) that the
//! rasterizer executes, and into the [`reflection`] that the API reports. It knows no GL state.
//!
//! ```
//! use tegula_shader::{LinkRequest, Options, Stage, compile, link};
//!
//! let vertex = b"attribute vec4 position; void main() { gl_Position = position; }";
//! let fragment = b"uniform lowp vec4 tint; void main() { gl_FragColor = tint; }";
//!
//! let options = Options::default();
//! let vertex = compile(Stage::Vertex, vertex, &options)?;
//! let fragment = compile(Stage::Fragment, fragment, &options)?;
//! let program = link(&LinkRequest { shaders: &[&vertex, &fragment], ..LinkRequest::default() })?;
//!
//! assert_eq!(program.reflection.uniforms[0].resource.name, "tint");
//! let executable = program.code.graphics().unwrap();
//! println!("{}", executable.fragment);
//! # Ok::<(), String>(())
//! ```
//!
//! # From source to IR
//!
//! | Step | Module | Result |
//! | --- | --- | --- |
//! | [`compile()`] | `syntax` | Preprocessed tokens, and from those glsl-lang's syntax tree |
//! | | `check` | A naga module with side tables, which `module` defines |
//! | [`link()`] | `link` | Locations, slots and the connections between stages |
//! | | `lower` | Naive lane IR, with every function inlined |
//! | | `passes` | Optimised lane IR |
//!
//! `builtins` holds the tables of built-in functions and variables. They are written with the
//! arithmetic of `builder`, which folds constants for the checker and emits IR for lowering.
//!
//! # Limits
//!
//! An error is an info log. [`limits`] bounds the time and memory that any source can take. The
//! work runs on a large stack ([`with_compiler_stack`]), and each phase first checks that its
//! memory is available ([`expect_memory`]), so that no shader can bring down the host.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod builder;
mod builtins;
mod check;
mod compile;
pub mod diagnostic;
mod extension;
mod headroom;
pub mod ir;
pub mod limits;
mod link;
mod lower;
mod module;
mod options;
mod passes;
pub mod reflection;
mod stack;
mod syntax;
#[cfg(test)]
mod tests;
mod types;

pub use compile::{CompiledShader, compile, compile_with_messages};
pub use extension::Extension;
pub use headroom::expect_memory;
pub use link::{
    Code, LinkRequest, LinkedProgram, PipelinePart, StageCode, link, link_pipeline, link_standalone,
};
pub use options::{Options, Policy, Stage, Version};
pub use stack::{CompilerOutOfMemory, with_compiler_stack};
