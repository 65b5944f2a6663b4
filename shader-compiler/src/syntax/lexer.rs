//! Converts preprocessed tokens to the tokens of glsl-lang's grammar.

use glsl_lang_lexer::Token;

use super::keywords::{self, NameClass};
use super::literals;
use super::preprocessor::Dialect;
use super::scanner::{RawToken, TokenKind};
use crate::diagnostic::{Location, Message};

#[derive(Clone, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub location: Location,
}

pub fn lex(tokens: &[RawToken], dialect: &Dialect) -> Result<Vec<Lexeme>, Message> {
    let mut lexemes = Vec::with_capacity(tokens.len());
    for raw in tokens {
        let location = raw.location;
        let token =
            token(raw, dialect).map_err(|fault| location.error(format!("'{raw}' {fault}")))?;
        // The grammar has no such storage qualifiers, so they pass as layout qualifiers.
        if matches!(
            raw.text,
            b"__pixel_localEXT" | b"__pixel_local_inEXT" | b"__pixel_local_outEXT"
        ) {
            let tokens = [Token::Layout, Token::LeftParen, token, Token::RightParen];
            lexemes.extend(tokens.map(|token| Lexeme { token, location }));
            continue;
        }
        lexemes.push(Lexeme { token, location });
    }
    Ok(lexemes)
}

fn token(raw: &RawToken, dialect: &Dialect) -> Result<Token, &'static str> {
    match raw.kind {
        TokenKind::Number => literals::number(raw.text, dialect.version),
        TokenKind::Computed(value) => Ok(Token::IntConstant(value.cast_signed())),
        TokenKind::Symbol => symbol(raw.text).ok_or("is not a character of the language"),
        TokenKind::Name => {
            let name = String::from_utf8_lossy(raw.text);
            match keywords::classify(&name, dialect) {
                NameClass::Keyword(token) => Ok(token),
                NameClass::Reserved => Err("is a reserved word"),
                NameClass::Identifier => Ok(Token::Identifier(name.into())),
            }
        }
    }
}

fn symbol(text: &[u8]) -> Option<Token> {
    Some(match text {
        b"(" => Token::LeftParen,
        b")" => Token::RightParen,
        b"[" => Token::LeftBracket,
        b"]" => Token::RightBracket,
        b"{" => Token::LeftBrace,
        b"}" => Token::RightBrace,
        b"." => Token::Dot,
        b"," => Token::Comma,
        b":" => Token::Colon,
        b";" => Token::Semicolon,
        b"?" => Token::Question,
        b"!" => Token::Bang,
        b"~" => Token::Tilde,
        b"+" => Token::Plus,
        b"-" => Token::Dash,
        b"*" => Token::Star,
        b"/" => Token::Slash,
        b"%" => Token::Percent,
        b"<" => Token::LeftAngle,
        b">" => Token::RightAngle,
        b"&" => Token::Ampersand,
        b"^" => Token::Caret,
        b"|" => Token::VerticalBar,
        b"++" => Token::IncOp,
        b"--" => Token::DecOp,
        b"<<" => Token::LeftOp,
        b">>" => Token::RightOp,
        b"<=" => Token::LeOp,
        b">=" => Token::GeOp,
        b"==" => Token::EqOp,
        b"!=" => Token::NeOp,
        b"&&" => Token::AndOp,
        b"^^" => Token::XorOp,
        b"||" => Token::OrOp,
        b"=" => Token::Equal,
        b"+=" => Token::AddAssign,
        b"-=" => Token::SubAssign,
        b"*=" => Token::MulAssign,
        b"/=" => Token::DivAssign,
        b"%=" => Token::ModAssign,
        b"<<=" => Token::LeftAssign,
        b">>=" => Token::RightAssign,
        b"&=" => Token::AndAssign,
        b"^=" => Token::XorAssign,
        b"|=" => Token::OrAssign,
        _ => return None,
    })
}
