//! GL errors, each with a message that names its cause.

use crate::gl;
use std::fmt;
use tegula_raster::OutOfMemory;
use tegula_shader::CompilerOutOfMemory;

pub type Result<T = ()> = std::result::Result<T, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum ErrorCode {
    InvalidEnum = gl::INVALID_ENUM,
    InvalidValue = gl::INVALID_VALUE,
    InvalidOperation = gl::INVALID_OPERATION,
    InvalidFramebufferOperation = gl::INVALID_FRAMEBUFFER_OPERATION,
    OutOfMemory = gl::OUT_OF_MEMORY,
    StackOverflow = gl::STACK_OVERFLOW,
    StackUnderflow = gl::STACK_UNDERFLOW,
    ContextLost = gl::CONTEXT_LOST,
}

/// A GL error with its debug message. It is boxed so that a `Result<()>` fits in a register.
#[derive(Clone, Debug)]
pub struct Error(Box<ErrorDetails>);

#[derive(Clone, Debug)]
struct ErrorDetails {
    code: ErrorCode,
    message: String,
}

impl Error {
    #[cold]
    pub fn new(code: ErrorCode, message: fmt::Arguments) -> Self {
        Self(Box::new(ErrorDetails { code, message: message.to_string() }))
    }

    pub fn code(&self) -> ErrorCode {
        self.0.code
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Self {
        Self::new(ErrorCode::OutOfMemory, format_args!("the memory could not be allocated"))
    }
}

impl From<CompilerOutOfMemory> for Error {
    fn from(_: CompilerOutOfMemory) -> Self {
        Self::new(ErrorCode::OutOfMemory, format_args!("there is not enough memory to compile"))
    }
}

/// `error!(InvalidValue, "level {level} is too high")` makes an [`Error`].
macro_rules! error {
    ($code:ident, $($message:tt)+) => {
        $crate::error::Error::new($crate::error::ErrorCode::$code, format_args!($($message)+))
    };
}

/// Returns an [`error!`].
macro_rules! bail {
    ($($error:tt)+) => {
        return Err(error!($($error)+))
    };
}

/// Returns an [`error!`] unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($error:tt)+) => {{
        let holds: bool = $condition;
        if !holds {
            bail!($($error)+);
        }
    }};
}
