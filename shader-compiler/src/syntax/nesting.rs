//! Bounds the depth of the syntax tree before it is built.
//!
//! Whatever walks the tree recurses, and so does dropping it, even after a syntax error. The depth
//! is therefore estimated from the tokens, and never too low.

use glsl_lang_lexer::Token;

use super::lexer::Lexeme;
use super::{limits, type_names};
use crate::diagnostic::Message;

/// The classes of construct that chain into a tree as deep as the chain is long, from the loosest
/// binding to the tightest.
#[derive(Clone, Copy)]
enum Precedence {
    Statement,
    Comma,
    Binary,
    Product,
    /// Prefix and postfix operators.
    Operand,
}

const PRECEDENCES: usize = Precedence::Operand as usize + 1;

#[derive(Clone, Copy, Default)]
struct Chain {
    links: usize,
    deepest_item: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Content {
    #[default]
    Statements,
    Members,
    Arguments,
    Expression,
}

/// The state of the estimate for the tokens between one pair of brackets.
#[derive(Default)]
struct BracketGroup {
    content: Content,
    /// The number of brackets and statements around this group.
    nesting: usize,
    chains: [Chain; PRECEDENCES],
    /// The number of `do` statements that still wait for their `while`.
    open_loops: usize,
    depth: usize,
}

impl BracketGroup {
    /// Ends the chains that bind tighter than `precedence`, and returns the chain of that
    /// precedence.
    fn chain(&mut self, precedence: Precedence) -> &mut Chain {
        for inner in (precedence as usize + 1..PRECEDENCES).rev() {
            let ended = std::mem::take(&mut self.chains[inner]);
            let outer = &mut self.chains[inner - 1];
            outer.deepest_item = outer.deepest_item.max(ended.links + ended.deepest_item);
        }
        &mut self.chains[precedence as usize]
    }

    fn end_statement(&mut self, next: Option<&Token>) {
        let chain = *self.chain(Precedence::Statement);
        self.depth = self.depth.max(chain.links + chain.deepest_item);
        match next {
            Some(Token::Else) => {}
            Some(Token::While) if self.open_loops > 0 => self.open_loops -= 1,
            _ => self.chains = Default::default(),
        }
    }

    fn current_nesting(&self) -> usize {
        self.nesting + self.chains[Precedence::Statement as usize].links
    }

    fn close(&mut self, mut inner: BracketGroup, next: Option<&Token>) {
        inner.end_statement(None);
        let chain = self.chain(Precedence::Operand);
        chain.links += 1;
        chain.deepest_item = chain.deepest_item.max(inner.depth);
        if inner.content == Content::Statements {
            self.end_statement(next);
        }
    }
}

pub fn check(lexemes: &[Lexeme]) -> Result<(), Message> {
    let mut group = BracketGroup::default();
    let mut outer_groups: Vec<BracketGroup> = Vec::new();
    let mut previous = &Token::Semicolon;
    let mut follows_operand = false;
    for (index, Lexeme { token, location }) in lexemes.iter().enumerate() {
        let next = lexemes.get(index + 1).map(|lexeme| &lexeme.token);
        match token {
            Token::LeftParen | Token::LeftBracket | Token::LeftBrace => {
                let (content, nesting) = (content(previous, token), group.current_nesting() + 1);
                let inner = BracketGroup { content, nesting, ..BracketGroup::default() };
                outer_groups.push(std::mem::replace(&mut group, inner));
            }
            Token::RightParen | Token::RightBracket | Token::RightBrace => {
                if let Some(outer) = outer_groups.pop() {
                    let inner = std::mem::replace(&mut group, outer);
                    group.close(inner, next);
                }
            }
            Token::Semicolon => group.end_statement(next),
            Token::Comma if group.content == Content::Arguments => {
                _ = group.chain(Precedence::Comma)
            }
            _ => {
                group.open_loops += usize::from(*token == Token::Do);
                if let Some(precedence) = precedence(token, follows_operand) {
                    group.chain(precedence).links += 1;
                }
            }
        }
        if next.is_none() {
            while let Some(outer) = outer_groups.pop() {
                let inner = std::mem::replace(&mut group, outer);
                group.close(inner, None);
            }
            group.end_statement(None);
        }
        let (what, limit) = if group.current_nesting() > limits::NESTING {
            ("brackets and statements exceed the nesting limit", limits::NESTING)
        } else if group.depth > limits::EXPRESSION_DEPTH {
            ("an expression exceeds the depth limit", limits::EXPRESSION_DEPTH)
        } else {
            previous = token;
            follows_operand = ends_operand(token, follows_operand);
            continue;
        };
        return Err(location.error(format!("{what} of {limit}")));
    }
    Ok(())
}

fn content(previous: &Token, bracket: &Token) -> Content {
    let is_callee = matches!(previous, Token::Identifier(_)) || type_names::ends_type(previous);
    match bracket {
        Token::LeftBrace if type_names::opens_members(previous) => Content::Members,
        Token::LeftBrace => Content::Statements,
        Token::LeftParen if is_callee => Content::Arguments,
        _ => Content::Expression,
    }
}

fn ends_operand(token: &Token, follows_operand: bool) -> bool {
    use Token::*;
    match token {
        IncOp | DecOp => follows_operand,
        IntConstant(_) | UIntConstant(_) | FloatConstant(_) | BoolConstant(_) => true,
        _ => matches!(token, Identifier(_) | RightParen | RightBracket),
    }
}

fn precedence(token: &Token, follows_operand: bool) -> Option<Precedence> {
    use Token::*;
    Some(match token {
        If | For | While | Do | Switch => Precedence::Statement,
        Comma => Precedence::Comma,
        Plus | Dash if follows_operand => Precedence::Binary,
        Question | Colon | OrOp | XorOp | AndOp | VerticalBar | Caret | Ampersand | EqOp | NeOp
        | LeftAngle | RightAngle | LeOp | GeOp | LeftOp | RightOp | Equal | AddAssign
        | SubAssign | MulAssign | DivAssign | ModAssign | LeftAssign | RightAssign | AndAssign
        | XorAssign | OrAssign => Precedence::Binary,
        Star | Slash | Percent => Precedence::Product,
        Plus | Dash | Bang | Tilde | IncOp | DecOp | Dot => Precedence::Operand,
        _ => return None,
    })
}
