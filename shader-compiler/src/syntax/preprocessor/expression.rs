//! The integer expressions of `#if` and `#line`.

use crate::diagnostic::{Location, Message};
use crate::syntax::scanner::{RawToken, TokenKind};
use crate::syntax::{limits, literals};

/// Reads expressions from tokens whose macros have been replaced.
pub struct ExpressionReader<'t> {
    tokens: &'t [RawToken<'t>],
    at: Location,
    nesting: usize,
    /// This is false in an operand that `&&` or `||` skips, where an undefined name is no error.
    is_evaluated: bool,
}

type Operation = fn(i64, i64) -> Option<i64>;

/// Returns an operator's precedence and its function. A higher precedence binds tighter.
fn binary_operator(symbol: &[u8]) -> Option<(u8, Operation)> {
    Some(match symbol {
        b"||" => (1, |a, b| Some((a != 0 || b != 0).into())),
        b"&&" => (2, |a, b| Some((a != 0 && b != 0).into())),
        b"|" => (3, |a, b| Some(a | b)),
        b"^" => (4, |a, b| Some(a ^ b)),
        b"&" => (5, |a, b| Some(a & b)),
        b"==" => (6, |a, b| Some((a == b).into())),
        b"!=" => (6, |a, b| Some((a != b).into())),
        b"<" => (7, |a, b| Some((a < b).into())),
        b">" => (7, |a, b| Some((a > b).into())),
        b"<=" => (7, |a, b| Some((a <= b).into())),
        b">=" => (7, |a, b| Some((a >= b).into())),
        b"<<" => (8, |a, b| a.checked_shl(b.try_into().ok()?)),
        b">>" => (8, |a, b| a.checked_shr(b.try_into().ok()?)),
        b"+" => (9, |a, b| Some(a.wrapping_add(b))),
        b"-" => (9, |a, b| Some(a.wrapping_sub(b))),
        b"*" => (10, |a, b| Some(a.wrapping_mul(b))),
        b"/" => (10, i64::checked_div),
        b"%" => (10, i64::checked_rem),
        _ => return None,
    })
}

impl<'t> ExpressionReader<'t> {
    pub fn new(tokens: &'t [RawToken<'t>], at: Location) -> Self {
        Self { tokens, at, nesting: 0, is_evaluated: true }
    }

    pub fn is_at_end(&self) -> bool {
        self.tokens.is_empty()
    }

    pub fn finish(&self) -> Result<(), Message> {
        self.tokens.first().map_or(Ok(()), |token| Err(self.unexpected(token)))
    }

    pub fn expression(&mut self) -> Result<i64, Message> {
        self.operators_above(0)
    }

    fn operators_above(&mut self, floor: u8) -> Result<i64, Message> {
        let mut left = self.operand()?;
        while let [symbol, rest @ ..] = self.tokens
            && let Some((precedence, operation)) = binary_operator(symbol.text)
            && precedence > floor
        {
            self.tokens = rest;
            let was_evaluated = self.is_evaluated;
            self.is_evaluated &= !symbol.is(if left == 0 { "&&" } else { "||" });
            let right = self.nested(|reader| reader.operators_above(precedence))?;
            self.is_evaluated = was_evaluated;
            left = match operation(left, right) {
                Some(result) => result,
                None => self.undefined(format!("{left} {symbol} {right} has no value"))?,
            };
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<i64, Message> {
        let token = self.next()?;
        match (token.kind, token.text) {
            (TokenKind::Computed(value), _) => Ok(value.into()),
            (TokenKind::Number, text) => match literals::integer(text) {
                Ok(integer) => Ok(integer.bits.into()),
                Err(fault) => Err(self.at.error(format!("'{token}' {fault}"))),
            },
            (TokenKind::Name, _) => self.undefined(format!("'{token}' is not a defined macro")),
            (_, b"+") => self.nested(Self::operand),
            (_, b"-") => self.nested(Self::operand).map(i64::wrapping_neg),
            (_, b"~") => self.nested(Self::operand).map(|value| !value),
            (_, b"!") => self.nested(Self::operand).map(|value| (value == 0).into()),
            (_, b"(") => {
                let value = self.nested(Self::expression)?;
                let close = self.next()?;
                if close.is(")") { Ok(value) } else { Err(self.unexpected(close)) }
            }
            _ => Err(self.unexpected(token)),
        }
    }

    fn nested(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<i64, Message>,
    ) -> Result<i64, Message> {
        if self.nesting == limits::NESTING {
            let cause = format!("the expression exceeds the nesting limit of {}", limits::NESTING);
            return Err(self.at.error(cause));
        }
        self.nesting += 1;
        let value = read(self);
        self.nesting -= 1;
        value
    }

    fn next(&mut self) -> Result<&'t RawToken<'t>, Message> {
        let incomplete = || self.at.error("the directive's expression is incomplete");
        let (token, rest) = self.tokens.split_first().ok_or_else(incomplete)?;
        self.tokens = rest;
        Ok(token)
    }

    fn undefined(&self, cause: String) -> Result<i64, Message> {
        if self.is_evaluated { Err(self.at.error(cause)) } else { Ok(0) }
    }

    fn unexpected(&self, token: &RawToken) -> Message {
        self.at.error(format!("unexpected '{token}' in the directive's expression"))
    }
}
