//! `glDebugMessageControl`, which selects the messages that the application receives.

use super::{Message, MessageSource, MessageType, Severity};
use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::typed_enum::GlEnum;

/// A set of messages. A field that is `None` matches every value, as `GL_DONT_CARE` does.
#[derive(Clone, Copy, Default)]
struct Pattern {
    source: Option<MessageSource>,
    kind: Option<MessageType>,
    id: Option<u32>,
    severity: Option<Severity>,
}

impl Pattern {
    /// Returns whether this pattern matches every message that `other` matches.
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

/// The effect of one `glDebugMessageControl` on the messages that match `pattern`.
#[derive(Clone, Copy)]
struct Rule {
    pattern: Pattern,
    is_allowed: bool,
}

/// The message controls of one debug group. The last rule that matches a message decides.
#[derive(Clone, Default)]
pub struct MessageFilter {
    rules: Vec<Rule>,
}

impl MessageFilter {
    pub fn allows(&self, &Message { source, kind, id, severity, .. }: &Message) -> bool {
        let exact = Pattern {
            source: Some(source),
            kind: Some(kind),
            id: Some(id),
            severity: Some(severity),
        };
        let rule = self.rules.iter().rfind(|rule| rule.pattern.covers(&exact));
        rule.map_or(severity != Severity::Low, |rule| rule.is_allowed)
    }

    /// Adds a rule and drops those that it overrides, so that toggling a message takes no memory.
    fn add(&mut self, rule: Rule) {
        self.rules.retain(|older| !rule.pattern.covers(&older.pattern));
        self.rules.push(rule);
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
        is_allowed: bool,
    ) -> Result {
        let pattern = Pattern {
            source: parse_or_any(source, "source")?,
            kind: parse_or_any(kind, "type")?,
            id: None,
            severity: parse_or_any(severity, "severity")?,
        };
        if count == 0 {
            self.debug.filter.add(Rule { pattern, is_allowed });
            self.update_inspector();
            return Ok(());
        }
        ensure!(
            pattern.source.is_some() && pattern.kind.is_some() && pattern.severity.is_none(),
            InvalidOperation,
            "ids need one source, one type and the severity GL_DONT_CARE"
        );
        for &id in ids.slice(count)?.iter() {
            let pattern = Pattern { id: Some(id), ..pattern };
            self.debug.filter.add(Rule { pattern, is_allowed });
        }
        self.update_inspector();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn message(id: u32, severity: Severity) -> Message {
        Message {
            source: MessageSource::Api,
            kind: MessageType::Other,
            id,
            severity,
            text: Vec::new(),
        }
    }

    #[test]
    fn the_last_matching_rule_decides() {
        let mut filter = MessageFilter::default();
        assert!(filter.allows(&message(1, Severity::High)));
        assert!(!filter.allows(&message(1, Severity::Low)));
        let first_id = Pattern { id: Some(1), ..Pattern::default() };
        let high_severity = Pattern { severity: Some(Severity::High), ..Pattern::default() };
        filter.add(Rule { pattern: first_id, is_allowed: true });
        filter.add(Rule { pattern: high_severity, is_allowed: false });
        assert!(!filter.allows(&message(1, Severity::High)));
        assert!(filter.allows(&message(1, Severity::Low)));
        assert!(!filter.allows(&message(2, Severity::Low)));
    }

    #[test]
    fn toggling_keeps_one_rule() {
        let mut filter = MessageFilter::default();
        for round in 0..100 {
            filter.add(Rule { pattern: Pattern::default(), is_allowed: round % 2 == 0 });
        }
        assert_eq!(filter.rules.len(), 1);
    }
}
