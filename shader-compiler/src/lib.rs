//! The GLSL ES compiler and linker. It knows no GL state.
//!
//! ```text
//! source -> preprocessor and lexer -> glsl-lang parser -> checker -> naga Module -> lane IR
//! ```

#![forbid(unsafe_code)]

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
