//! Turns source text into a syntax tree. Each step in this chain has a file of its name, and
//! [`parser`] drives glsl-lang.
//!
//! ```text
//! bytes -> scanner -> preprocessor -> lexer -> type names -> qualifiers -> nesting -> glsl-lang
//! ```
//!
//! glsl-lang parses desktop GLSL, so the steps before it reject what only that language has, and
//! respell what its grammar lacks. The first error ends the work.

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

use crate::diagnostic::{Location, Message, Span};
use crate::extension::Extension;
use crate::headroom;
use crate::options::{Options, Stage, Version};
use preprocessor::{Behavior, Dialect};

#[derive(Debug)]
pub struct Parsed {
    pub unit: TranslationUnit,
    pub version: Version,
    /// Whether the shader has `#pragma STDGL invariant(all)`.
    pub invariant_all: bool,
    dialect: Dialect,
    /// The location of each token. A span counts tokens, and so indexes this list.
    locations: Vec<Location>,
}

impl Parsed {
    /// Returns the location at which a span starts. Without a span, line 0 stands for the whole
    /// shader.
    pub fn location(&self, span: Option<Span>) -> Location {
        span.and_then(|span| self.locations.get(usize::from(span.range().start())).copied())
            .unwrap_or_default()
    }

    pub fn is_enabled(&self, extension: Extension) -> bool {
        self.dialect.is_enabled(extension)
    }

    /// Returns whether the shader asked for a warning at each use of the extension.
    pub fn warns_about(&self, extension: Extension) -> bool {
        self.dialect.behavior(extension) == Behavior::Warn
    }

    pub fn options(&self) -> &Options {
        &self.dialect.options
    }
}

pub fn parse(
    source: &[u8],
    stage: Stage,
    options: &Options,
    warnings: &mut Vec<Message>,
) -> Result<Parsed, Message> {
    if source.len() > limits::SOURCE_BYTES {
        let cause = format!("the source exceeds the limit of {} bytes", limits::SOURCE_BYTES);
        return Err(Location::default().error(cause));
    }
    headroom::expect_named(0, 0, source.len());
    let source = scanner::Source::new(source);
    let output = preprocessor::preprocess(&source, stage, options, warnings)?;
    let dialect = output.dialect;
    let text_bytes = output.tokens.iter().map(|token| token.text.len()).sum();
    headroom::expect_named(output.tokens.len(), headroom::PARSED_TOKEN, text_bytes);
    let mut lexemes = lexer::lex(&output.tokens, &dialect)?;
    type_names::mark(&mut lexemes);
    let lexemes = qualifiers::respell(lexemes, dialect.version);
    nesting::check(&lexemes)?;
    let unit = parser::parse(&lexemes)?;
    headroom::expect_named(lexemes.len(), headroom::CHECKED_TOKEN, text_bytes);
    Ok(Parsed {
        unit,
        version: dialect.version,
        invariant_all: output.invariant_all,
        dialect,
        locations: lexemes.iter().map(|lexeme| lexeme.location).collect(),
    })
}
