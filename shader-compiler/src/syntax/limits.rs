//! Bounds on a shader's text, which keep the compiler's time, memory and stack small.

pub const SOURCE_BYTES: usize = 16 << 20;
/// The limit on tokens read from the source, and separately on tokens that macros produce or take
/// as arguments.
pub const TOKENS: usize = 1 << 21;
/// The limit on characters in a name or a number (GLSL ES 3.00 sections 3.7 and 3.9).
pub const TOKEN_LENGTH: usize = 1024;
/// The limit on how deeply macro calls nest in the arguments of macro calls.
pub const MACRO_NESTING: usize = 64;
/// The limit on how deeply brackets and statements nest. Each `else if` is one level.
pub const NESTING: usize = 256;
/// The limit on the depth of the syntax tree. Each operator of `a + b + c` is one level.
pub const EXPRESSION_DEPTH: usize = 1024;
/// Warnings past this many are dropped.
pub const WARNINGS: usize = 256;
