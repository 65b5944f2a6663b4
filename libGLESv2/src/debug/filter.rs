//! Which messages the application wants.

use super::{Kind, Message, Severity, Source};
use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::typed_enum::GlEnum;

/// `None` matches everything.
#[derive(Clone, Copy, Default)]
struct Pattern {
    source: Option<Source>,
    kind: Option<Kind>,
    id: Option<u32>,
    severity: Option<Severity>,
}

impl Pattern {
    /// Whether this matches all that `other` does.
    fn covers(&self, other: &Self) -> bool {
        fn covers<T: PartialEq>(wide: Option<T>, narrow: Option<T>) -> bool {
            wide.is_none() || wide == narrow
        }
        covers(self.source, other.source)
            && covers(self.kind, other.kind)
            && covers(self.id, other.id)
            && covers(self.severity, other.severity)
    }
}

/// The last rule that matches a message decides.
#[derive(Clone, Default)]
pub struct Filter {
    rules: Vec<(Pattern, bool)>,
}

impl Filter {
    pub fn allows(&self, &Message { source, kind, id, severity, .. }: &Message) -> bool {
        let exact = Pattern {
            source: Some(source),
            kind: Some(kind),
            id: Some(id),
            severity: Some(severity),
        };
        let rule = self.rules.iter().rfind(|(pattern, _)| pattern.covers(&exact));
        rule.map_or(severity != Severity::Low, |&(_, allowed)| allowed)
    }

    /// Drops the rules that can no longer decide, so that toggling takes no memory.
    fn add(&mut self, pattern: Pattern, allowed: bool) {
        self.rules.retain(|(older, _)| !pattern.covers(older));
        self.rules.push((pattern, allowed));
    }
}

fn parse_or_any<E: GlEnum>(value: u32, what: &str) -> Result<Option<E>> {
    (value != gl::DONT_CARE).then(|| E::parse(value, what)).transpose()
}

impl Context {
    pub fn debug_message_control(
        &mut self,
        source: u32,
        kind: u32,
        severity: u32,
        count: usize,
        ids: Input<u32>,
        allowed: bool,
    ) -> Result {
        let pattern = Pattern {
            source: parse_or_any(source, "source")?,
            kind: parse_or_any(kind, "type")?,
            id: None,
            severity: parse_or_any(severity, "severity")?,
        };
        if count == 0 {
            self.debug.filter.add(pattern, allowed);
            self.choose_inspector();
            return Ok(());
        }
        ensure!(
            pattern.source.is_some() && pattern.kind.is_some() && pattern.severity.is_none(),
            InvalidOperation,
            "ids need one source, one type and the severity GL_DONT_CARE"
        );
        for &id in ids.slice(count)?.iter() {
            self.debug.filter.add(Pattern { id: Some(id), ..pattern }, allowed);
        }
        self.choose_inspector();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn message(id: u32, severity: Severity) -> Message {
        Message { source: Source::Api, kind: Kind::Other, id, severity, text: Vec::new() }
    }

    #[test]
    fn the_last_matching_rule_decides() {
        let mut filter = Filter::default();
        assert!(filter.allows(&message(1, Severity::High)));
        assert!(!filter.allows(&message(1, Severity::Low)));
        filter.add(Pattern { id: Some(1), ..Pattern::default() }, true);
        filter.add(Pattern { severity: Some(Severity::High), ..Pattern::default() }, false);
        assert!(!filter.allows(&message(1, Severity::High)));
        assert!(filter.allows(&message(1, Severity::Low)));
        assert!(!filter.allows(&message(2, Severity::Low)));
    }

    #[test]
    fn toggling_keeps_one_rule() {
        let mut filter = Filter::default();
        (0..100).for_each(|round| filter.add(Pattern::default(), round % 2 == 0));
        assert_eq!(filter.rules.len(), 1);
    }
}
