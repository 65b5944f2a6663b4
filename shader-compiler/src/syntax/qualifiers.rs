//! Respells the uses of `invariant` and `precise` that glsl-lang's grammar lacks.
//!
//! ```text
//! invariant a, b;         ->  invariant a; invariant b;
//! precise x;              ->  precise layout(x);
//! out invariant vec4 v;   ->  invariant out vec4 v;      (from GLSL ES 3.10 on)
//! ```

use glsl_lang_lexer::Token;

use super::keywords;
use super::lexer::Lexeme;
use crate::options::Version;

pub fn respell(lexemes: Vec<Lexeme>, version: Version) -> Vec<Lexeme> {
    if !lexemes.iter().any(|lexeme| matches!(lexeme.token, Token::Invariant | Token::Precise)) {
        return lexemes;
    }
    let mut output = Vec::with_capacity(lexemes.len());
    let mut rest = &lexemes[..];
    while !rest.is_empty() {
        let (qualifiers, after) = rest.split_at(qualifiers_length(rest));
        if qualifiers.is_empty() {
            output.push(rest[0].clone());
            rest = &rest[1..];
        } else if let Some(names) = requalified_names(qualifiers, after) {
            for name in names.iter().step_by(2) {
                qualifiers.iter().for_each(|it| requalify(&it.token, name, &mut output));
            }
            rest = &after[names.len()..];
        } else {
            let start = output.len();
            output.extend_from_slice(qualifiers);
            if version >= Version::Es310 {
                output[start..].sort_by_key(|lexeme| lexeme.token != Token::Invariant);
            }
            rest = after;
        }
    }
    output
}

fn qualifiers_length(lexemes: &[Lexeme]) -> usize {
    let mut depth = 0;
    let mut follows_layout = false;
    let belongs = |lexeme: &&Lexeme| {
        let is_inside = depth > 0 || (follows_layout && lexeme.token == Token::LeftParen);
        follows_layout = lexeme.token == Token::Layout;
        match lexeme.token {
            Token::LeftParen if is_inside => depth += 1,
            Token::RightParen if is_inside => depth -= 1,
            _ => {}
        }
        is_inside || keywords::is_qualifier(&lexeme.token)
    };
    lexemes.iter().take_while(belongs).count()
}

/// Returns the `a, b;` of a statement that only adds qualifiers to existing variables.
fn requalified_names<'a>(qualifiers: &[Lexeme], after: &'a [Lexeme]) -> Option<&'a [Lexeme]> {
    let can_be_added = |lexeme: &Lexeme| matches!(lexeme.token, Token::Invariant | Token::Precise);
    if qualifiers.len() > 2 || !qualifiers.iter().all(can_be_added) {
        return None;
    }
    for (index, pair) in after.chunks_exact(2).enumerate() {
        match (&pair[0].token, &pair[1].token) {
            (Token::Identifier(_), Token::Comma) => {}
            (Token::Identifier(_), Token::Semicolon) => return Some(&after[..2 * index + 2]),
            _ => break,
        }
    }
    None
}

fn requalify(qualifier: &Token, name: &Lexeme, output: &mut Vec<Lexeme>) {
    let mut push = |token| output.push(Lexeme { token, location: name.location });
    push(qualifier.clone());
    if *qualifier == Token::Precise {
        let layout = [Token::Layout, Token::LeftParen, name.token.clone(), Token::RightParen];
        layout.into_iter().for_each(&mut push);
    } else {
        push(name.token.clone());
    }
    push(Token::Semicolon);
}
