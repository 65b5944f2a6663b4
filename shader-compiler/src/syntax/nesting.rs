//! Bounds the depth of the syntax tree before it is built.
//!
//! Whatever walks the tree recurses, and so does dropping it, even after a syntax error. The depth
//! is therefore estimated from the tokens, and never too low.

use glsl_lang_lexer::Token;

use super::lexer::Lexeme;
use super::{limits, type_names};
use crate::diagnostic::Message;

/// Constructs that chain into a tree as deep as the chain is long, the loosest first.
#[derive(Clone, Copy)]
enum Tier {
    Statement,
    Comma,
    Binary,
    Product,
    /// Prefix and postfix operators.
    Operand,
}

const TIERS: usize = Tier::Operand as usize + 1;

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

/// What lies between a pair of brackets.
#[derive(Default)]
struct Level {
    content: Content,
    /// The brackets and statements around this level.
    nesting: usize,
    chains: [Chain; TIERS],
    /// `do` statements that still wait for their `while`.
    open_loops: usize,
    depth: usize,
}

impl Level {
    /// Ends the chains that bind tighter than `tier`, and gives the one of that tier.
    fn chain(&mut self, tier: Tier) -> &mut Chain {
        for inner in (tier as usize + 1..TIERS).rev() {
            let ended = std::mem::take(&mut self.chains[inner]);
            let outer = &mut self.chains[inner - 1];
            outer.deepest_item = outer.deepest_item.max(ended.links + ended.deepest_item);
        }
        &mut self.chains[tier as usize]
    }

    fn end_statement(&mut self, next: Option<&Token>) {
        let chain = *self.chain(Tier::Statement);
        self.depth = self.depth.max(chain.links + chain.deepest_item);
        match next {
            Some(Token::Else) => {}
            Some(Token::While) if self.open_loops > 0 => self.open_loops -= 1,
            _ => self.chains = Default::default(),
        }
    }

    fn current_nesting(&self) -> usize {
        self.nesting + self.chains[Tier::Statement as usize].links
    }

    fn close(&mut self, mut inner: Level, next: Option<&Token>) {
        inner.end_statement(None);
        let chain = self.chain(Tier::Operand);
        chain.links += 1;
        chain.deepest_item = chain.deepest_item.max(inner.depth);
        if inner.content == Content::Statements {
            self.end_statement(next);
        }
    }
}

pub fn check(lexemes: &[Lexeme]) -> Result<(), Message> {
    let mut level = Level::default();
    let mut outer_levels: Vec<Level> = Vec::new();
    let mut previous = &Token::Semicolon;
    let mut follows_operand = false;
    for (index, Lexeme { token, location }) in lexemes.iter().enumerate() {
        let next = lexemes.get(index + 1).map(|lexeme| &lexeme.token);
        match token {
            Token::LeftParen | Token::LeftBracket | Token::LeftBrace => {
                let (content, nesting) = (content(previous, token), level.current_nesting() + 1);
                let inner = Level { content, nesting, ..Level::default() };
                outer_levels.push(std::mem::replace(&mut level, inner));
            }
            Token::RightParen | Token::RightBracket | Token::RightBrace => {
                if let Some(outer) = outer_levels.pop() {
                    let inner = std::mem::replace(&mut level, outer);
                    level.close(inner, next);
                }
            }
            Token::Semicolon => level.end_statement(next),
            Token::Comma if level.content == Content::Arguments => _ = level.chain(Tier::Comma),
            _ => {
                level.open_loops += usize::from(*token == Token::Do);
                if let Some(tier) = tier(token, follows_operand) {
                    level.chain(tier).links += 1;
                }
            }
        }
        if next.is_none() {
            while let Some(outer) = outer_levels.pop() {
                let inner = std::mem::replace(&mut level, outer);
                level.close(inner, None);
            }
            level.end_statement(None);
        }
        let (what, limit) = if level.current_nesting() > limits::NESTING {
            ("brackets and statements exceed the nesting limit", limits::NESTING)
        } else if level.depth > limits::EXPRESSION_DEPTH {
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

fn tier(token: &Token, follows_operand: bool) -> Option<Tier> {
    use Token::*;
    Some(match token {
        If | For | While | Do | Switch => Tier::Statement,
        Comma => Tier::Comma,
        Plus | Dash if follows_operand => Tier::Binary,
        Question | Colon | OrOp | XorOp | AndOp | VerticalBar | Caret | Ampersand | EqOp | NeOp
        | LeftAngle | RightAngle | LeOp | GeOp | LeftOp | RightOp | Equal | AddAssign
        | SubAssign | MulAssign | DivAssign | ModAssign | LeftAssign | RightAssign | AndAssign
        | XorAssign | OrAssign => Tier::Binary,
        Star | Slash | Percent => Tier::Product,
        Plus | Dash | Bang | Tilde | IncOp | DecOp | Dot => Tier::Operand,
        _ => return None,
    })
}
