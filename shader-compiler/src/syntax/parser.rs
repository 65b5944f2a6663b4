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

pub fn parse(lexemes: &[Lexeme]) -> Result<TranslationUnit, String> {
    let mut tokens = Tokens { lexemes, index: 0 };
    let parser = <<TranslationUnit as HasParser>::Parser as LangParser>::new();
    LangParser::parse(&parser, ParseContext::default(), &mut tokens).map_err(|error| {
        let culprit = usize::from(match error {
            ParseError::User { error: NotInEs(position) }
            | ParseError::InvalidToken { location: position }
            | ParseError::UnrecognizedEof { location: position, .. }
            | ParseError::UnrecognizedToken { token: (position, ..), .. }
            | ParseError::ExtraToken { token: (position, ..) } => position.offset,
        });
        describe(lexemes, culprit)
    })
}

fn describe(lexemes: &[Lexeme], culprit: usize) -> String {
    let (before, rest) = lexemes.split_at(culprit.min(lexemes.len()));
    match (before.last(), rest.first()) {
        (Some(Lexeme { token: Token::Identifier(name), location }), Some(next))
            if matches!(next.token, Token::Identifier(_))
                && !before
                    .iter()
                    .rev()
                    .nth(1)
                    .is_some_and(|it| type_names::ends_type(&it.token)) =>
        {
            location.error(format!("syntax error: '{name}' is not a type or a qualifier"))
        }
        (Some(last), Some(Lexeme { token, location })) => {
            location.error(format!("syntax error: unexpected '{token}' after '{}'", last.token))
        }
        (None, Some(Lexeme { token, location })) => {
            location.error(format!("syntax error: unexpected '{token}'"))
        }
        (last, None) => {
            let location = last.map(|lexeme| lexeme.location).unwrap_or_default();
            location.error("syntax error: the shader ends too soon")
        }
    }
}

/// Pairs of tokens that glsl-lang accepts and GLSL ES does not: initialiser lists, and commas
/// that lead a list.
fn is_foreign(previous: &Token, token: &Token) -> bool {
    matches!((previous, token), (Token::Equal, Token::LeftBrace) | (Token::LeftParen, Token::Comma))
}

/// The parser's input. A token's position is its index.
struct Tokens<'a> {
    lexemes: &'a [Lexeme],
    index: usize,
}

impl Iterator for Tokens<'_> {
    type Item = Result<(LexerPosition, Token, LexerPosition), NotInEs>;

    fn next(&mut self) -> Option<Self::Item> {
        let position = |index| LexerPosition::new(FileId::new(0), TextSize::new(index as u32));
        let index = self.index;
        let token = &self.lexemes.get(index)?.token;
        self.index += 1;
        if index > 0 && is_foreign(&self.lexemes[index - 1].token, token) {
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
