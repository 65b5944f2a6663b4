//! `#version` and `#extension`: the language that a shader is written in.

use super::spell;
use crate::diagnostic::{Location, Message};
use crate::extension::Extension;
use crate::options::{Options, Version};
use crate::syntax::scanner::{RawToken, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Behavior {
    Disable,
    Warn,
    Enable,
}

/// A shader's version and extensions. They hold for the whole shader, because both directives must
/// come before all code.
#[derive(Debug)]
pub struct Dialect {
    pub version: Version,
    pub options: Options,
    behaviors: [Behavior; Extension::ALL.len()],
}

impl Dialect {
    pub fn new(version: Version, options: Options) -> Self {
        Self { version, options, behaviors: [Behavior::Disable; Extension::ALL.len()] }
    }

    /// Returns the extensions that the shader may ask for, under each of their names.
    pub(super) fn extension_names(
        &self,
    ) -> impl Iterator<Item = (Extension, &'static str)> + use<> {
        let offered = self.options.extensions;
        Extension::all_in(self.version)
            .flat_map(|extension| extension.names().iter().map(move |&name| (extension, name)))
            .filter(move |(_, name)| offered.is_none_or(|offered| offered.contains(name)))
    }

    pub fn behavior(&self, extension: Extension) -> Behavior {
        self.behaviors[extension as usize]
    }

    pub fn is_enabled(&self, extension: Extension) -> bool {
        let is_named = |&extension: &Extension| self.behavior(extension) != Behavior::Disable;
        is_named(&extension) || extension.implied_by().iter().any(is_named)
    }

    /// Applies an `#extension` directive, which may give a warning.
    pub(super) fn read_extension(
        &mut self,
        operands: &[RawToken],
        at: Location,
    ) -> Result<Option<Message>, Message> {
        let (name, word) = match operands {
            [name, colon, word] if name.kind == TokenKind::Name && colon.is(":") => (name, word),
            _ => return Err(at.error("expected #extension NAME : BEHAVIOR")),
        };
        let behavior = match word.text {
            b"require" | b"enable" => Behavior::Enable,
            b"warn" => Behavior::Warn,
            b"disable" => Behavior::Disable,
            _ => return Err(at.error(format!("'{word}' is not require, enable, warn or disable"))),
        };
        let names_all = name.is("all");
        if names_all && behavior == Behavior::Enable {
            return Err(at.error("#extension all takes only warn or disable"));
        }
        let mut is_known = names_all;
        for (extension, known) in self.extension_names() {
            if names_all || name.is(known) {
                self.behaviors[extension as usize] = behavior;
                is_known = true;
            }
        }
        if is_known {
            return Ok(None);
        }
        let mut names = Extension::all_in(self.version).flat_map(Extension::names);
        let cause = match names.any(|known| name.is(known)) {
            true => format!("{name} is not in the device profile"),
            false => format!("{name} is not supported in #version {}", self.version.number()),
        };
        if word.is("require") { Err(at.error(cause)) } else { Ok(Some(at.warning(cause))) }
    }
}

pub fn read_version(
    operands: &[RawToken],
    at: Location,
    options: &Options,
) -> Result<Version, Message> {
    const SPELLINGS: [(Version, &str); 4] = [
        (Version::Es100, "100"),
        (Version::Es300, "300 es"),
        (Version::Es310, "310 es"),
        (Version::Es320, "320 es"),
    ];
    let supported = SPELLINGS.iter().filter(|(version, _)| *version <= options.max_version);
    let written = spell(operands);
    match supported.clone().find(|(_, spelling)| *spelling == written.trim_start()) {
        Some(&(version, _)) => Ok(version),
        None => {
            let choices = supported.map(|(_, spelling)| *spelling).collect::<Vec<_>>().join(", ");
            Err(at.error(format!("#version{written} is not supported; use one of {choices}")))
        }
    }
}
