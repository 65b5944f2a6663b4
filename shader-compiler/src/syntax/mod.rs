//! Source text to a syntax tree.
//!
//! ```text
//! bytes -> scanner -> preprocessor -> lexer -> type names -> qualifiers -> nesting -> glsl-lang
//! ```
//!
//! glsl-lang parses desktop GLSL, so the stages before it turn away what only that language has,
//! and respell what its grammar lacks. The first error ends the work. Errors are lines of the log.

mod keywords;
mod lexer;
mod limits;
mod literals;
mod nesting;
mod parser;
mod preprocessor;
mod qualifiers;
mod scanner;
#[cfg(test)]
mod tests;
mod type_names;

use glsl_lang::ast::TranslationUnit;

use crate::diagnostic::{Diagnostic, Location, Span};
use crate::{Extension, Options, Stage, Version};
use preprocessor::{Behavior, Dialect};

#[derive(Debug)]
pub struct Parsed {
    pub unit: TranslationUnit,
    pub version: Version,
    /// Whether the shader has `#pragma STDGL invariant(all)`.
    pub invariant_all: bool,
    /// Lines of the log.
    pub warnings: String,
    dialect: Dialect,
    /// One entry a token: spans count tokens.
    locations: Vec<Location>,
}

impl Parsed {
    /// Without a span, line 0 stands for the whole shader.
    pub fn location(&self, span: Option<Span>) -> Location {
        span.and_then(|span| self.locations.get(usize::from(span.range().start())).copied())
            .unwrap_or_default()
    }

    pub fn is_enabled(&self, extension: Extension) -> bool {
        self.dialect.is_enabled(extension)
    }

    /// Whether the shader asked for a warning at each use of the extension.
    pub fn warns_about(&self, extension: Extension) -> bool {
        self.dialect.behavior(extension) == Behavior::Warn
    }

    pub fn error_line(&self, diagnostic: &Diagnostic) -> String {
        self.location(diagnostic.span).error(&diagnostic.message)
    }

    pub fn warning_line(&self, diagnostic: &Diagnostic) -> String {
        self.location(diagnostic.span).warning(&diagnostic.message)
    }
}

/// The error is the shader's info log.
pub fn parse(source: &[u8], stage: Stage, options: &Options) -> Result<Parsed, String> {
    if source.len() > limits::SOURCE_BYTES {
        let cause = format!("the source exceeds the limit of {} bytes", limits::SOURCE_BYTES);
        return Err(Location::default().error(cause));
    }
    let source = scanner::Source::new(source);
    let output = preprocessor::preprocess(&source, stage, options)?;
    let (dialect, warnings) = (output.dialect, output.warnings);
    let after_warnings = |error: String| format!("{warnings}{error}");

    let mut lexemes = lexer::lex(&output.tokens, &dialect).map_err(after_warnings)?;
    type_names::mark(&mut lexemes);
    let lexemes = qualifiers::respell(lexemes, dialect.version);
    nesting::check(&lexemes).map_err(after_warnings)?;
    let unit = parser::parse(&lexemes).map_err(after_warnings)?;
    Ok(Parsed {
        unit,
        version: dialect.version,
        invariant_all: output.invariant_all,
        warnings,
        dialect,
        locations: lexemes.iter().map(|lexeme| lexeme.location).collect(),
    })
}
