//! Macro replacement, as in C++ but without `#` and `##`.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::macros::{Macro, MacroDefinition, Macros};
use crate::diagnostic::{Location, Message};
use crate::headroom;
use crate::syntax::limits;
use crate::syntax::scanner::{RawToken, TokenKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ExpansionContext {
    Code,
    /// The operands of `#if` or `#elif`, where `defined` is an operator.
    Condition,
}

impl<'a> Macros<'a> {
    pub fn expand(
        &mut self,
        tokens: &[RawToken<'a>],
        context: ExpansionContext,
        output: &mut Vec<RawToken<'a>>,
    ) -> Result<(), Message> {
        let mut open_macros = FxHashSet::default();
        let mut expander = Expander {
            macros: self,
            context,
            nesting: 0,
            open_macros: &mut open_macros,
            replaced: Vec::new(),
            source: tokens,
        };
        expander.run(output)
    }
}

enum Replaced<'a> {
    Token(RawToken<'a>),
    /// The replacement of this macro ends here.
    EndOf(&'a [u8]),
}

struct Expander<'e, 'a> {
    macros: &'e mut Macros<'a>,
    context: ExpansionContext,
    nesting: usize,
    /// The macros whose replacements are being read, and which must not expand again.
    open_macros: &'e mut FxHashSet<&'a [u8]>,
    /// The items to read before the rest of `source`, in reverse order.
    replaced: Vec<Replaced<'a>>,
    source: &'e [RawToken<'a>],
}

impl<'a> Expander<'_, 'a> {
    fn run(&mut self, output: &mut Vec<RawToken<'a>>) -> Result<(), Message> {
        while let Some(token) = self.next() {
            if token.kind != TokenKind::Name || token.is_final {
                output.push(token);
                continue;
            }
            if self.context == ExpansionContext::Condition && token.is("defined") {
                let is_defined = self.read_defined(token.location)?;
                output.push(number(u32::from(is_defined), token));
                continue;
            }
            match self.macros.table.get(token.text) {
                None => output.push(token),
                Some(Macro::Line) => output.push(number(token.location.line, token)),
                Some(Macro::File) => output.push(number(token.location.string, token)),
                Some(Macro::Number(value)) => output.push(number(*value, token)),
                Some(Macro::Defined(definition)) => {
                    let definition = Rc::clone(definition);
                    if definition.parameters.is_none() || self.take("(") {
                        self.replace(token, &definition)?;
                    } else {
                        output.push(token);
                    }
                }
            }
        }
        Ok(())
    }

    fn peek(&mut self) -> Option<RawToken<'a>> {
        while let Some(&Replaced::EndOf(name)) = self.replaced.last() {
            self.open_macros.remove(name);
            self.replaced.pop();
        }
        match self.replaced.last() {
            Some(&Replaced::Token(token)) => Some(token),
            _ => self.source.first().copied(),
        }
    }

    fn next(&mut self) -> Option<RawToken<'a>> {
        let mut token = self.peek()?;
        if self.replaced.pop().is_none() {
            self.source = &self.source[1..];
        }
        token.is_final |= self.open_macros.contains(token.text);
        Some(token)
    }

    fn take(&mut self, symbol: &str) -> bool {
        self.peek().is_some_and(|token| token.is(symbol)) && self.next().is_some()
    }

    fn read_defined(&mut self, at: Location) -> Result<bool, Message> {
        let has_parentheses = self.take("(");
        match self.next() {
            Some(name) if name.kind == TokenKind::Name && (!has_parentheses || self.take(")")) => {
                Ok(self.macros.is_defined(name.text))
            }
            _ => Err(at.error("expected defined NAME or defined(NAME)")),
        }
    }

    /// Pushes the macro's body, with its arguments substituted, back onto the input.
    fn replace(
        &mut self,
        name: RawToken<'a>,
        definition: &MacroDefinition<'a>,
    ) -> Result<(), Message> {
        let (arguments, location) = match &definition.parameters {
            Some(parameters) => self.read_arguments(name, parameters.len())?,
            None => (Vec::new(), name.location),
        };
        let location = Location { offset: name.location.offset, ..location };
        self.open_macros.insert(name.text);
        self.replaced.push(Replaced::EndOf(name.text));
        for token in definition.body.iter().rev() {
            let literal = [RawToken { location, ..*token }];
            let parameter = definition.parameters.as_ref().and_then(|all| all.get(token.text));
            let tokens = parameter.map_or(&literal[..], |&position| &arguments[position]);
            self.count_copies(tokens.len().max(1), location)?;
            self.replaced.extend(tokens.iter().rev().copied().map(Replaced::Token));
        }
        Ok(())
    }

    /// Returns the expanded arguments, and the location of the closing parenthesis.
    fn read_arguments(
        &mut self,
        name: RawToken,
        expected: usize,
    ) -> Result<(Vec<Vec<RawToken<'a>>>, Location), Message> {
        let at = name.location;
        let (mut arguments, mut argument, mut depth) = (Vec::new(), Vec::new(), 0);
        let end = loop {
            let unfinished = || at.error(format!("the call of macro '{name}' has no ')'"));
            let token = self.next().ok_or_else(unfinished)?;
            self.count_copies(1, at)?;
            match token.text {
                b")" if depth == 0 => break token.location,
                b"," if depth == 0 => arguments.push(std::mem::take(&mut argument)),
                text => {
                    depth += i32::from(text == b"(") - i32::from(text == b")");
                    argument.push(token);
                }
            }
        };
        if expected > 0 || !argument.is_empty() {
            arguments.push(argument);
        }
        if arguments.len() != expected {
            let given = arguments.len();
            return Err(at.error(format!("macro '{name}' takes {expected} arguments, not {given}")));
        }
        let expanded = arguments.iter().map(|argument| self.expand_argument(argument, at));
        Ok((expanded.collect::<Result<_, _>>()?, end))
    }

    fn expand_argument(
        &mut self,
        argument: &[RawToken<'a>],
        at: Location,
    ) -> Result<Vec<RawToken<'a>>, Message> {
        if self.nesting == limits::MACRO_NESTING {
            let limit = limits::MACRO_NESTING;
            return Err(at.error(format!("macro calls exceed the nesting limit of {limit}")));
        }
        let mut expander = Expander {
            macros: self.macros,
            context: self.context,
            nesting: self.nesting + 1,
            open_macros: self.open_macros,
            replaced: Vec::new(),
            source: argument,
        };
        let mut output = Vec::with_capacity(argument.len());
        expander.run(&mut output)?;
        Ok(output)
    }

    fn count_copies(&mut self, count: usize, at: Location) -> Result<(), Message> {
        let before = self.macros.tokens_copied;
        self.macros.tokens_copied += count;
        headroom::expect_growth(before, before + count, headroom::RAW_TOKEN);
        if self.macros.tokens_copied > limits::TOKENS {
            let limit = limits::TOKENS;
            return Err(at.error(format!("macro expansion exceeds the limit of {limit} tokens")));
        }
        Ok(())
    }
}

fn number(value: u32, origin: RawToken) -> RawToken {
    RawToken { kind: TokenKind::Computed(value), ..origin }
}
