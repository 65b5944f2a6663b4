//! The preprocessor (GLSL ES 3.20 section 3.4).
//!
//! This file reads the directives line by line. [`dialect`] handles `#version` and `#extension`,
//! [`conditionals`] and [`expression`] handle `#if`, and [`macros`] and [`expansion`] define and
//! replace macros.

mod conditionals;
mod dialect;
mod expansion;
mod expression;
mod macros;

pub use dialect::{Behavior, Dialect};

use super::limits;
use super::scanner::{RawToken, Scanner, Source, TokenKind};
use crate::diagnostic::{Location, Message};
use crate::options::{Options, Stage, Version};
use conditionals::Conditionals;
use expansion::ExpansionContext;
use expression::ExpressionReader;
use macros::Macros;

pub struct Preprocessed<'a> {
    pub tokens: Vec<RawToken<'a>>,
    pub dialect: Dialect,
    pub invariant_all: bool,
}

pub fn preprocess<'a>(
    source: &'a Source,
    stage: Stage,
    options: &Options,
    warnings: &mut Vec<Message>,
) -> Result<Preprocessed<'a>, Message> {
    let mut scanner = Scanner::new(source);
    let mut line = Vec::new();
    while line.is_empty() && !scanner.is_at_end() {
        scanner.read_line(&mut line)?;
    }
    let mut version = Version::Es100;
    if let [hash, name, operands @ ..] = &line[..]
        && hash.is("#")
        && name.is("version")
    {
        version = dialect::read_version(operands, name.location, options)?;
        if version > Version::Es100 && hash.location.line > 1 {
            warnings.push(hash.location.warning("#version belongs on the first line"));
        }
        line.clear();
    }
    let dialect = Dialect::new(version, *options);
    let mut preprocessor = Preprocessor {
        scanner,
        stage,
        macros: Macros::predefined(&dialect),
        conditionals: Conditionals::default(),
        unexpanded: Vec::new(),
        output: Preprocessed { tokens: Vec::new(), dialect, invariant_all: false },
        warnings: Vec::new(),
    };
    let outcome = preprocessor.run(line);
    warnings.append(&mut preprocessor.warnings);
    outcome.map(|()| preprocessor.output)
}

struct Preprocessor<'a> {
    scanner: Scanner<'a>,
    stage: Stage,
    macros: Macros<'a>,
    conditionals: Conditionals,
    /// The code since the macros last changed. A macro call may span lines, and even an `#if`.
    unexpanded: Vec<RawToken<'a>>,
    output: Preprocessed<'a>,
    warnings: Vec<Message>,
}

impl<'a> Preprocessor<'a> {
    fn run(&mut self, mut line: Vec<RawToken<'a>>) -> Result<(), Message> {
        loop {
            match &line[..] {
                [hash] if hash.is("#") => {}
                [hash, name, operands @ ..] if hash.is("#") => self.directive(name, operands)?,
                code if self.conditionals.is_active() => self.unexpanded.extend_from_slice(code),
                _ => {}
            }
            if self.scanner.is_at_end() {
                self.conditionals.finish()?;
                return self.expand_code();
            }
            self.scanner.read_line(&mut line)?;
        }
    }

    fn expand_code(&mut self) -> Result<(), Message> {
        self.macros.expand(&self.unexpanded, ExpansionContext::Code, &mut self.output.tokens)?;
        self.unexpanded.clear();
        Ok(())
    }

    fn directive(&mut self, name: &RawToken, operands: &[RawToken<'a>]) -> Result<(), Message> {
        let at = name.location;
        let macros = &mut self.macros;
        match name.text {
            b"if" => self.conditionals.open(at, || condition(macros, operands, at)),
            b"ifdef" | b"ifndef" => self.conditionals.open(at, || {
                Ok(macros.is_defined(only_name(name, operands)?.text) == name.is("ifdef"))
            }),
            b"elif" => self.conditionals.elif(at, || condition(macros, operands, at)),
            b"else" => self.conditionals.otherwise(at, operands),
            b"endif" => self.conditionals.close(at, operands),
            _ if !self.conditionals.is_active() => Ok(()),
            b"define" => {
                self.expand_code()?;
                self.macros.define(operands, at)
            }
            b"undef" => {
                self.expand_code()?;
                self.macros.undefine(only_name(name, operands)?)
            }
            b"line" => self.line(operands, at),
            b"pragma" => self.pragma(operands, at),
            b"extension" => self.extension(operands, at),
            b"error" => Err(at.error(format!("#error{}", spell(operands)))),
            b"version" => Err(at.error("#version must come before everything else")),
            _ => Err(at.error(format!("#{name} is not a directive"))),
        }
    }

    fn line(&mut self, operands: &[RawToken<'a>], at: Location) -> Result<(), Message> {
        let mut tokens = Vec::new();
        self.macros.expand(operands, ExpansionContext::Code, &mut tokens)?;
        let mut reader = ExpressionReader::new(&tokens, at);
        let line = reader.expression()? as u32;
        let string = if reader.is_at_end() { at.string } else { reader.expression()? as u32 };
        reader.finish()?;
        self.scanner.location = Location { string, line, ..at };
        Ok(())
    }

    /// Applies a `#pragma`. `optimize`, `debug` and unknown pragmas change nothing.
    fn pragma(&mut self, operands: &[RawToken], at: Location) -> Result<(), Message> {
        let invariant_all = ["STDGL", "invariant", "(", "all", ")"].map(str::as_bytes);
        if operands.iter().map(|token| token.text).eq(invariant_all) {
            if self.stage == Stage::Fragment && self.output.dialect.version >= Version::Es300 {
                return Err(at.error("a fragment shader cannot use #pragma STDGL invariant(all)"));
            }
            self.output.invariant_all = true;
        }
        Ok(())
    }

    fn extension(&mut self, operands: &[RawToken], at: Location) -> Result<(), Message> {
        self.expand_code()?;
        if !self.output.tokens.is_empty() {
            return Err(at.error("#extension must come before all code"));
        }
        if let Some(warning) = self.output.dialect.read_extension(operands, at)?
            && self.warnings.len() < limits::WARNINGS
        {
            self.warnings.push(warning);
        }
        Ok(())
    }
}

fn condition<'a>(
    macros: &mut Macros<'a>,
    operands: &[RawToken<'a>],
    at: Location,
) -> Result<bool, Message> {
    let mut tokens = Vec::new();
    macros.expand(operands, ExpansionContext::Condition, &mut tokens)?;
    let mut reader = ExpressionReader::new(&tokens, at);
    let value = reader.expression()?;
    reader.finish()?;
    Ok(value != 0)
}

fn only_name<'t, 'a>(
    directive: &RawToken,
    operands: &'t [RawToken<'a>],
) -> Result<&'t RawToken<'a>, Message> {
    match operands {
        [name] if name.kind == TokenKind::Name => Ok(name),
        _ => Err(directive.location.error(format!("#{directive} takes one name"))),
    }
}

fn spell(tokens: &[RawToken]) -> String {
    let space = |token: &RawToken| if token.follows_space { " " } else { "" };
    tokens.iter().map(|token| format!("{}{token}", space(token))).collect()
}
