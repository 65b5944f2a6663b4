//! Errors and warnings, and the lines of the info log that report them.

use std::fmt::{self, Display};

/// The tokens that a node of the syntax tree covers.
pub type Span = lang_util::position::NodeSpan;

pub type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// A complaint about a node of the syntax tree, or about the whole shader.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub span: Option<Span>,
    pub message: String,
}

impl Diagnostic {
    pub fn new(span: Option<Span>, message: impl Into<String>) -> Self {
        Self { span, message: message.into() }
    }
}

/// A place in the source, as `#line` has renumbered it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Location {
    pub string: u32,
    pub line: u32,
}

impl Location {
    /// A line of the info log: `0:LINE: error: cause`.
    pub fn error(self, cause: impl Display) -> String {
        format!("{self}: error: {cause}\n")
    }

    /// A line of the info log: `0:LINE: warning: cause`.
    pub fn warning(self, cause: impl Display) -> String {
        format!("{self}: warning: {cause}\n")
    }
}

impl Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}", self.string, self.line)
    }
}
