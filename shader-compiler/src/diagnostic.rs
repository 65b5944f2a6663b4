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

/// A place in the source. The default stands for the whole shader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Location {
    /// As `#line` has renumbered it, like the line.
    pub string: u32,
    pub line: u32,
    /// In bytes, from the start of the source.
    pub offset: u32,
}

impl Location {
    pub fn error(self, cause: impl Display) -> Message {
        Message { location: self, severity: Severity::Error, cause: cause.to_string() }
    }

    pub fn warning(self, cause: impl Display) -> Message {
        Message { severity: Severity::Warning, ..self.error(cause) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

/// It displays as a line of the info log: `0:LINE: error: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub location: Location,
    pub severity: Severity,
    pub cause: String,
}

impl Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { location: Location { string, line, .. }, severity, cause } = self;
        writeln!(formatter, "{string}:{line}: {}: {cause}", severity.name())
    }
}

pub fn info_log(messages: &[Message]) -> String {
    messages.iter().map(Message::to_string).collect()
}
