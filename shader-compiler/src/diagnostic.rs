//! Errors and warnings, and the lines of the info log that report them.

use std::fmt::{self, Display};

/// The tokens that a node of the syntax tree covers.
pub type Span = lang_util::position::NodeSpan;

/// A result whose error is a [`Diagnostic`] by default.
pub type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// A complaint about a node of the syntax tree, or about the whole shader.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The node at fault, or `None` for the whole shader.
    pub span: Option<Span>,
    /// The cause, without a location or a severity.
    pub message: String,
}

impl Diagnostic {
    /// Creates a diagnostic about the node at `span`.
    pub fn new(span: Option<Span>, message: impl Into<String>) -> Self {
        Self { span, message: message.into() }
    }
}

/// A place in the source. The default stands for the whole shader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Location {
    /// The source string number, as `#line` has set it.
    pub string: u32,
    /// The line number, which starts at 1 and which `#line` can change.
    pub line: u32,
    /// The distance in bytes from the start of the source.
    pub offset: u32,
}

impl Location {
    /// Creates an error at this location.
    pub fn error(self, cause: impl Display) -> Message {
        Message { location: self, severity: Severity::Error, cause: cause.to_string() }
    }

    /// Creates a warning at this location.
    pub fn warning(self, cause: impl Display) -> Message {
        Message { severity: Severity::Warning, ..self.error(cause) }
    }
}

/// Whether a message stops the compilation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The shader does not compile.
    Error,
    /// The shader still compiles.
    Warning,
}

impl Severity {
    /// Returns the word that the info log uses.
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

/// An error or a warning, which displays as a line of the info log: `0:LINE: error: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    /// The place in the source that the message is about.
    pub location: Location,
    /// Whether the message is an error or a warning.
    pub severity: Severity,
    /// The text that follows the severity.
    pub cause: String,
}

impl Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { location: Location { string, line, .. }, severity, cause } = self;
        writeln!(formatter, "{string}:{line}: {}: {cause}", severity.name())
    }
}

/// Joins messages into an info log, one to a line.
pub fn info_log(messages: &[Message]) -> String {
    messages.iter().map(Message::to_string).collect()
}
