//! The table of macros: `#define`, `#undef` and those that are predefined.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Dialect;
use crate::diagnostic::{Location, Message};
use crate::syntax::scanner::{RawToken, TokenKind};

pub enum Macro<'a> {
    Line,
    File,
    Number(u32),
    Defined(Rc<MacroDefinition<'a>>),
}

pub struct MacroDefinition<'a> {
    /// The position of each parameter, if the macro is called as a function.
    pub parameters: Option<Parameters<'a>>,
    pub body: Vec<RawToken<'a>>,
}

type Parameters<'a> = FxHashMap<&'a [u8], usize>;

pub struct Macros<'a> {
    pub table: FxHashMap<&'a [u8], Macro<'a>>,
    /// The number of tokens that expansion has copied, which counts towards its limit.
    pub tokens_copied: usize,
}

impl<'a> Macros<'a> {
    pub fn predefined(dialect: &Dialect) -> Self {
        let extensions = dialect.extension_names().map(|(_, name)| name);
        let flags = ["GL_ES", "GL_FRAGMENT_PRECISION_HIGH"].into_iter().chain(extensions);
        let table = flags
            .map(|name| (name, Macro::Number(1)))
            .chain([
                ("__LINE__", Macro::Line),
                ("__FILE__", Macro::File),
                ("__VERSION__", Macro::Number(dialect.version.number())),
            ])
            .map(|(name, meaning)| (name.as_bytes(), meaning))
            .collect();
        Self { table, tokens_copied: 0 }
    }

    pub fn is_defined(&self, name: &[u8]) -> bool {
        self.table.contains_key(name)
    }

    pub fn define(&mut self, operands: &[RawToken<'a>], at: Location) -> Result<(), Message> {
        let (name, rest) = match operands {
            [name, rest @ ..] if name.kind == TokenKind::Name => (name, rest),
            _ => return Err(at.error("#define needs a name")),
        };
        self.check_changeable(name)?;
        let definition = match rest {
            [open, rest @ ..] if open.is("(") && !open.follows_space => {
                let (parameters, body) = read_parameters(name, rest)?;
                MacroDefinition { parameters: Some(parameters), body: body.to_vec() }
            }
            body => MacroDefinition { parameters: None, body: body.to_vec() },
        };
        if let Some(Macro::Defined(earlier)) = self.table.get(name.text)
            && !earlier.is_same_as(&definition)
        {
            return Err(at.error(format!("macro '{name}' is already defined differently")));
        }
        self.table.insert(name.text, Macro::Defined(Rc::new(definition)));
        Ok(())
    }

    pub fn undefine(&mut self, name: &RawToken<'a>) -> Result<(), Message> {
        self.check_changeable(name)?;
        self.table.remove(name.text);
        Ok(())
    }

    fn check_changeable(&self, name: &RawToken) -> Result<(), Message> {
        let is_predefined = !matches!(self.table.get(name.text), None | Some(Macro::Defined(_)));
        if is_predefined || name.text.starts_with(b"GL_") {
            return Err(name.location.error(format!("the macro name '{name}' is reserved")));
        }
        Ok(())
    }
}

impl<'a> MacroDefinition<'a> {
    /// Compares two definitions. The presence of space between tokens counts, but not its amount.
    fn is_same_as(&self, other: &Self) -> bool {
        let spelling =
            |(index, token): (usize, &RawToken<'a>)| (token.text, index > 0 && token.follows_space);
        let [ours, theirs] = [self, other].map(|it| it.body.iter().enumerate().map(spelling));
        self.parameters == other.parameters && ours.eq(theirs)
    }
}

/// Splits what follows the opening parenthesis into the parameters and the body.
fn read_parameters<'t, 'a>(
    name: &RawToken,
    tokens: &'t [RawToken<'a>],
) -> Result<(Parameters<'a>, &'t [RawToken<'a>]), Message> {
    let malformed =
        || name.location.error(format!("macro '{name}' has a malformed parameter list"));
    let end = tokens.iter().position(|token| token.is(")")).ok_or_else(malformed)?;
    let mut parameters = Parameters::default();
    if end > 0 {
        for (position, item) in tokens[..end].split(|token| token.is(",")).enumerate() {
            let [parameter @ RawToken { kind: TokenKind::Name, .. }] = item else {
                return Err(malformed());
            };
            if parameters.insert(parameter.text, position).is_some() {
                let cause = format!("macro '{name}' has two parameters named '{parameter}'");
                return Err(name.location.error(cause));
            }
        }
    }
    Ok((parameters, &tokens[end + 1..]))
}
