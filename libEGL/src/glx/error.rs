//! How a GLX function ends when it has no result of ours.

use super::Xid;
use crate::egl;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    /// An error of the core protocol.
    Core(u8),
    /// An error of GLX, counted from the first code that the server has given the extension.
    Glx(u8),
}

pub const BAD_VALUE: Code = Code::Core(2);
pub const BAD_WINDOW: Code = Code::Core(3);
pub const BAD_PIXMAP: Code = Code::Core(4);
pub const BAD_MATCH: Code = Code::Core(8);
pub const BAD_ACCESS: Code = Code::Core(10);
pub const BAD_ALLOC: Code = Code::Core(11);
pub const GLX_BAD_CONTEXT: Code = Code::Glx(0);
pub const GLX_BAD_CONTEXT_STATE: Code = Code::Glx(1);
pub const GLX_BAD_DRAWABLE: Code = Code::Glx(2);
pub const GLX_BAD_PIXMAP: Code = Code::Glx(3);
pub const GLX_BAD_FB_CONFIG: Code = Code::Glx(9);
pub const GLX_BAD_PBUFFER: Code = Code::Glx(10);
pub const GLX_BAD_WINDOW: Code = Code::Glx(12);
pub const GLX_BAD_PROFILE: Code = Code::Glx(13);

#[derive(Clone, Copy, Debug)]
pub struct Error {
    /// `None` where the function only returns zero.
    pub code: Option<Code>,
    pub cause: &'static str,
    pub resource: Xid,
    /// The call names an object that is not ours. If the system's vendor is loaded, the object may be
    /// its own, and it gets the call in place of this error.
    pub is_foreign: bool,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub const fn new(code: Code, cause: &'static str) -> Self {
        Self { code: Some(code), ..Self::quiet(cause) }
    }

    pub const fn quiet(cause: &'static str) -> Self {
        Self { code: None, cause, resource: 0, is_foreign: false }
    }

    pub const fn about(self, resource: Xid) -> Self {
        Self { resource, ..self }
    }

    pub const fn foreign(self) -> Self {
        Self { is_foreign: true, ..self }
    }
}

impl From<crate::error::Error> for Error {
    fn from(error: crate::error::Error) -> Self {
        let code = match error.code {
            egl::BAD_ACCESS => BAD_ACCESS,
            egl::BAD_ALLOC => BAD_ALLOC,
            egl::BAD_ATTRIBUTE | egl::BAD_PARAMETER => BAD_VALUE,
            egl::BAD_NATIVE_PIXMAP | egl::BAD_NATIVE_WINDOW | egl::BAD_SURFACE => GLX_BAD_DRAWABLE,
            egl::BAD_MATCH | egl::BAD_CONFIG => BAD_MATCH,
            _ => return Self::quiet(error.cause),
        };
        Self::new(code, error.cause)
    }
}

pub const fn require(condition: bool, code: Code, cause: &'static str) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::new(code, cause)) }
}
