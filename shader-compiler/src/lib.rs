//! The GLSL ES compiler and linker. It knows no GL state.
//!
//! ```text
//! source -> preprocessor and lexer -> glsl-lang parser -> checker -> naga Module -> lane IR
//! ```

#![forbid(unsafe_code)]

mod builtins;
mod check;
mod compile;
pub mod diagnostic;
mod extension;
mod formats;
pub mod ir;
mod layout;
pub mod limits;
mod link;
mod lower;
mod memory;
mod module;
mod options;
pub mod passes;
pub mod reflection;
mod stack;
pub mod syntax;
#[cfg(test)]
mod tests;
mod types;

pub use compile::{CompiledShader, compile, compile_with_messages};
pub use extension::Extension;
pub use link::{
    Code, LinkRequest, LinkedProgram, PipelinePart, StageCode, link, link_pipeline, link_standalone,
};
pub use memory::expect_memory;
pub use options::{Options, Policy, Stage, Version};
pub use stack::{CompilerOutOfMemory, with_compiler_stack};
