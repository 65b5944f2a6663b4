//! Runs glsl-lang's parser on our tokens.

use std::fmt::{self, Display};

use glsl_lang::ast::TranslationUnit;
use glsl_lang::parse::{HasParser, LangParser, ParseContext};
use glsl_lang_lexer::{HasLexerError, Token};
use lalrpop_util::ParseError;
use lang_util::position::LexerPosition;
use lang_util::{FileId, TextSize};

use super::lexer::Lexeme;
use super::type_names;
use crate::diagnostic::Message;

pub fn parse(lexemes: &[Lexeme]) -> Result<TranslationUnit, Message> {
    let mut tokens = Tokens { lexemes, index: 0, lacks_member_name: Vec::new() };
    let parser = <<TranslationUnit as HasParser>::Parser as LangParser>::new();
    LangParser::parse(&parser, ParseContext::default(), &mut tokens).map_err(|error| {
        let error_index = usize::from(match error {
            ParseError::User { error: NotInEs(position) }
            | ParseError::InvalidToken { location: position }
            | ParseError::UnrecognizedEof { location: position, .. }
            | ParseError::UnrecognizedToken { token: (position, ..), .. }
            | ParseError::ExtraToken { token: (position, ..) } => position.offset,
        });
        describe(lexemes, error_index)
    })
}

fn describe(lexemes: &[Lexeme], error_index: usize) -> Message {
    let Some(Lexeme { token, location }) = lexemes.get(error_index) else {
        let location = lexemes.last().map(|lexeme| lexeme.location).unwrap_or_default();
        return location.error("syntax error: the shader ends too soon");
    };
    let previous = |index: usize| lexemes[..index].last().map(|lexeme| &lexeme.token);
    let is_unknown_type = |index: &usize| {
        let mut names = lexemes[*index..].iter().map(|it| matches!(it.token, Token::Identifier(_)));
        (names.next(), names.next()) == (Some(true), Some(true))
            && !previous(*index).is_some_and(type_names::ends_type)
    };
    if let Some(index) = (error_index.saturating_sub(1)..=error_index).find(is_unknown_type) {
        let Lexeme { token, location } = &lexemes[index];
        return location.error(format!("'{}' is not a type or a qualifier", spell(token)));
    }
    let context =
        previous(error_index).map(|it| format!(" after '{}'", spell(it))).unwrap_or_default();
    location.error(format!("syntax error: unexpected '{}'{context}", spell(token)))
}

/// Returns a token's text. glsl-lang displays a token as its kind, followed by its text in
/// backticks.
fn spell(token: &Token) -> String {
    let description = token.to_string();
    description.split('`').nth(1).unwrap_or(&description).to_owned()
}

/// The parser's input. A token's position is its index.
struct Tokens<'a> {
    lexemes: &'a [Lexeme],
    index: usize,
    /// For each open bracket that holds members, whether the current member has no name yet.
    lacks_member_name: Vec<Option<bool>>,
}

impl Tokens<'_> {
    /// Rejects what only glsl-lang accepts: initialiser lists, and commas that lead a list.
    fn admits(&mut self, previous: &Token, token: &Token) -> bool {
        use Token::*;
        match (token, self.lacks_member_name.last_mut()) {
            (LeftBrace | LeftParen | LeftBracket, _) => {
                let holds_members = *token == LeftBrace && type_names::opens_members(previous);
                self.lacks_member_name.push(holds_members.then_some(true));
            }
            (RightBrace | RightParen | RightBracket, _) => _ = self.lacks_member_name.pop(),
            (Identifier(_), Some(Some(lacks))) => *lacks = *previous == Struct,
            (Semicolon, Some(Some(lacks))) => *lacks = true,
            (Comma, Some(Some(true))) => return false,
            _ => {}
        }
        !matches!((previous, token), (Equal, LeftBrace) | (LeftParen, Comma))
    }
}

impl Iterator for Tokens<'_> {
    type Item = Result<(LexerPosition, Token, LexerPosition), NotInEs>;

    fn next(&mut self) -> Option<Self::Item> {
        let position = |index| LexerPosition::new(FileId::new(0), TextSize::new(index as u32));
        let index = self.index;
        let token = &self.lexemes.get(index)?.token;
        self.index += 1;
        if index > 0 && !self.admits(&self.lexemes[index - 1].token, token) {
            return Some(Err(NotInEs(position(index))));
        }
        Some(Ok((position(index), token.clone(), position(index + 1))))
    }
}

impl HasLexerError for Tokens<'_> {
    type Error = NotInEs;
}

#[derive(Debug)]
struct NotInEs(LexerPosition);

impl Display for NotInEs {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("this is not GLSL ES")
    }
}

impl std::error::Error for NotInEs {}

impl lang_util::error::LexicalError for NotInEs {
    fn location(&self) -> (LexerPosition, TextSize) {
        (self.0, TextSize::new(1))
    }
}
