//! The errors of making a context and of finding the libraries.

use std::fmt;

/// A failure of this crate. GL's own errors come from `glGetError`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// An EGL function failed.
    Egl {
        /// The function's name.
        function: &'static str,
        /// The code that `eglGetError` gave.
        code: i32,
    },
    /// No config has exactly the buffers asked for.
    NoConfig,
    /// The shared libraries cannot be found or used, for this reason.
    Libraries(String),
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Egl { function, code } => {
                write!(formatter, "{function} failed with {code:#06x}; TEGULA_LOG=1 shows why")
            }
            Self::NoConfig => formatter.write_str("no config has these bits and samples"),
            Self::Libraries(reason) => formatter.write_str(reason),
        }
    }
}

impl std::error::Error for Error {}
