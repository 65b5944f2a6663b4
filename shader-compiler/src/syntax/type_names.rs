//! Tells the names of structures from other names, which the grammar cannot do.
//!
//! A name is a type if a structure of that name is in scope and the name stands where only a type
//! can: `S x`, `S[2] x`, `S(..)`, or alone as a parameter. So a variable may hide a structure, and
//! it is the checker that finds a hidden one in use.

use glsl_lang_lexer::Token;
use lang_util::SmolStr;
use rustc_hash::FxHashSet;

use super::keywords;
use super::lexer::Lexeme;

pub fn mark(lexemes: &mut [Lexeme]) {
    if !lexemes.iter().any(|lexeme| lexeme.token == Token::Struct) {
        return;
    }
    let after_subscripts = ends_of_subscripts(lexemes);
    let mut scopes = StructScopes::default();
    let mut parameter_list = None;
    let mut parentheses = 0_usize;
    for index in 1..lexemes.len() {
        let token_at = |index: usize| lexemes.get(index).map(|lexeme| &lexeme.token);
        let previous = &lexemes[index - 1].token;
        match &lexemes[index].token {
            Token::LeftBrace => scopes.open(opens_members(previous)),
            Token::RightBrace => scopes.close(),
            Token::LeftParen => {
                parentheses += 1;
                let before_name = index.checked_sub(2).and_then(token_at);
                if matches!(previous, Token::Identifier(_)) && before_name.is_some_and(ends_type) {
                    parameter_list = Some(parentheses);
                }
            }
            Token::RightParen => {
                parameter_list.take_if(|depth| *depth == parentheses);
                parentheses = parentheses.saturating_sub(1);
            }
            Token::Identifier(name) if *previous == Token::Struct => scopes.declare(name),
            Token::Identifier(name) if scopes.visible.contains(name) => {
                let is_type = match token_at(after_subscripts[index + 1]) {
                    _ if *previous == Token::Dot || ends_type(previous) => false,
                    Some(Token::Identifier(_) | Token::LeftParen) => true,
                    Some(Token::Comma | Token::RightParen) => parameter_list == Some(parentheses),
                    Some(Token::Semicolon) => scopes.is_global() && *previous == Token::Semicolon,
                    _ => false,
                };
                if is_type {
                    lexemes[index].token = Token::TypeName(name.clone());
                }
            }
            _ => {}
        }
    }
}

/// Returns whether a `{` after this token starts the members of a structure or block.
pub fn opens_members(previous: &Token) -> bool {
    matches!(previous, Token::Struct | Token::Identifier(_))
}

/// Returns whether this token ends a type, so that a name after it is being declared.
pub fn ends_type(previous: &Token) -> bool {
    matches!(previous, Token::TypeName(_) | Token::RightBracket)
        || keywords::is_built_in_type(previous)
}

/// Returns, for each position, the position after any subscripts `[..][..]` that start there.
fn ends_of_subscripts(lexemes: &[Lexeme]) -> Vec<usize> {
    let mut ends: Vec<usize> = (0..=lexemes.len()).collect();
    let mut closers = Vec::new();
    for (index, lexeme) in lexemes.iter().enumerate().rev() {
        match lexeme.token {
            Token::RightBracket => closers.push(index),
            Token::LeftBracket => ends[index] = closers.pop().map_or(index, |at| ends[at + 1]),
            _ => {}
        }
    }
    ends
}

#[derive(Default)]
struct StructScopes {
    visible: FxHashSet<SmolStr>,
    /// The names in `visible`, outermost first.
    declared: Vec<SmolStr>,
    /// For each open brace that makes a scope, how many names were declared before it.
    braces: Vec<Option<usize>>,
}

impl StructScopes {
    fn is_global(&self) -> bool {
        self.braces.is_empty()
    }

    fn open(&mut self, holds_members: bool) {
        self.braces.push((!holds_members).then_some(self.declared.len()));
    }

    fn close(&mut self) {
        if let Some(Some(start)) = self.braces.pop() {
            for name in self.declared.drain(start..) {
                self.visible.remove(&name);
            }
        }
    }

    fn declare(&mut self, name: &SmolStr) {
        if self.visible.insert(name.clone()) {
            self.declared.push(name.clone());
        }
    }
}
