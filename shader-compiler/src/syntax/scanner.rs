//! Splits bytes into lines of preprocessing tokens, and drops comments and line continuations.

use std::borrow::Cow;
use std::fmt::{self, Display};

use super::limits;
use crate::diagnostic::{Location, Message};
use crate::headroom;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    /// Anything that starts as a number does, valid or not.
    Number,
    /// The number that a predefined macro or `defined` stands for.
    Computed(u32),
    /// An operator, or one byte of anything else.
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub struct RawToken<'a> {
    pub kind: TokenKind,
    pub text: &'a [u8],
    pub location: Location,
    pub follows_space: bool,
    /// Whether the name appeared inside its own macro's expansion, and so is never replaced.
    pub is_final: bool,
}

impl RawToken<'_> {
    pub fn is(&self, text: &str) -> bool {
        self.text == text.as_bytes()
    }
}

impl Display for RawToken<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.text.iter().try_for_each(|&byte| match byte {
            b' '..=b'~' => write!(formatter, "{}", char::from(byte)),
            _ => write!(formatter, "\\x{byte:02x}"),
        })
    }
}

/// The text with its line continuations removed.
pub struct Source<'a> {
    text: Cow<'a, [u8]>,
    continuations: Vec<LineContinuation>,
}

/// A backslash and line end that were removed.
struct LineContinuation {
    /// The position in the joined text.
    offset: usize,
    removed_bytes: usize,
}

impl<'a> Source<'a> {
    pub fn new(mut bytes: &'a [u8]) -> Self {
        let mut continuations = Vec::new();
        if !bytes.contains(&b'\\') {
            return Self { text: Cow::Borrowed(bytes), continuations };
        }
        let mut text = Vec::with_capacity(bytes.len());
        while let [first, rest @ ..] = bytes {
            let line_end = if *first == b'\\' { line_end_length(rest) } else { 0 };
            match line_end {
                0 => text.push(*first),
                _ => {
                    headroom::expect_growth(
                        continuations.len(),
                        continuations.len() + 1,
                        2 * size_of::<LineContinuation>(),
                    );
                    continuations
                        .push(LineContinuation { offset: text.len(), removed_bytes: 1 + line_end });
                }
            }
            bytes = &rest[line_end..];
        }
        Self { text: Cow::Owned(text), continuations }
    }
}

fn line_end_length(text: &[u8]) -> usize {
    match text {
        [b'\r', b'\n', ..] | [b'\n', b'\r', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

pub struct Scanner<'a> {
    text: &'a [u8],
    offset: usize,
    continuations: &'a [LineContinuation],
    /// The bytes that the continuations before `offset` have removed.
    removed_bytes: usize,
    token_count: usize,
    /// The location of the next byte.
    pub location: Location,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a Source) -> Self {
        let location = Location { line: 1, ..Location::default() };
        Self {
            text: &source.text,
            offset: 0,
            continuations: &source.continuations,
            removed_bytes: 0,
            token_count: 0,
            location,
        }
    }

    pub fn is_at_end(&self) -> bool {
        self.offset == self.text.len()
    }

    /// Replaces `tokens` with those of the next line. A block comment can extend it over several.
    pub fn read_line(&mut self, tokens: &mut Vec<RawToken<'a>>) -> Result<(), Message> {
        tokens.clear();
        let mut follows_space = false;
        loop {
            self.locate();
            let rest = &self.text[self.offset..];
            match rest {
                [] => return Ok(()),
                [b'\r' | b'\n', ..] => {
                    self.skip_line_end();
                    return Ok(());
                }
                [b' ' | b'\t' | 0x0b | 0x0c, ..] => self.offset += 1,
                [b'/', b'/', ..] => self.offset += span(rest, |byte| !b"\r\n".contains(&byte)),
                [b'/', b'*', ..] => self.skip_block_comment()?,
                _ => {
                    tokens.push(self.read_token(follows_space)?);
                    follows_space = false;
                    continue;
                }
            }
            follows_space = true;
        }
    }

    fn read_token(&mut self, follows_space: bool) -> Result<RawToken<'a>, Message> {
        let rest = &self.text[self.offset..];
        let (kind, length) = match rest {
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (TokenKind::Number, number_length(rest)),
            [first, ..] if is_name_byte(*first) => (TokenKind::Name, span(rest, is_name_byte)),
            _ => (TokenKind::Symbol, symbol_length(rest)),
        };
        let location = self.location;
        if length > limits::TOKEN_LENGTH {
            let limit = limits::TOKEN_LENGTH;
            return Err(location.error(format!("a token exceeds the limit of {limit} characters")));
        }
        headroom::expect_growth(self.token_count, self.token_count + 1, headroom::RAW_TOKEN);
        self.token_count += 1;
        if self.token_count > limits::TOKENS {
            let limit = limits::TOKENS;
            return Err(location.error(format!("the source exceeds the limit of {limit} tokens")));
        }
        self.offset += length;
        Ok(RawToken { kind, text: &rest[..length], location, follows_space, is_final: false })
    }

    fn skip_block_comment(&mut self) -> Result<(), Message> {
        let start = self.location;
        self.offset += 2;
        loop {
            match &self.text[self.offset..] {
                [] => return Err(start.error("this comment has no end")),
                [b'*', b'/', ..] => {
                    self.offset += 2;
                    return Ok(());
                }
                [b'\r' | b'\n', ..] => self.skip_line_end(),
                _ => self.offset += 1,
            }
        }
    }

    fn skip_line_end(&mut self) {
        self.offset += line_end_length(&self.text[self.offset..]);
        self.location.line = self.location.line.wrapping_add(1);
    }

    fn locate(&mut self) {
        while let [continuation, rest @ ..] = self.continuations
            && continuation.offset <= self.offset
        {
            self.continuations = rest;
            self.removed_bytes += continuation.removed_bytes;
            self.location.line = self.location.line.wrapping_add(1);
        }
        self.location.offset = (self.offset + self.removed_bytes) as u32;
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn span(text: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    text.iter().position(|&byte| !belongs(byte)).unwrap_or(text.len())
}

fn number_length(text: &[u8]) -> usize {
    let is_number_byte = |byte| is_name_byte(byte) || byte == b'.';
    let length = span(text, is_number_byte);
    match text.split_at(length) {
        ([b'0', b'x' | b'X', ..], _) => length,
        ([.., b'e' | b'E'], [b'+' | b'-', rest @ ..]) => length + 1 + span(rest, is_number_byte),
        _ => length,
    }
}

fn symbol_length(text: &[u8]) -> usize {
    match text {
        [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => 3,
        [first, b'=', ..] if b"+-*/%<>=!&|^".contains(first) => 2,
        [first, second, ..] if first == second && b"+-<>&|^".contains(first) => 2,
        _ => 1,
    }
}
