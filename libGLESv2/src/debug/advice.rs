//! Sends the inspector's advice to the debug output, as performance messages.

use super::{DebugState, Message, MessageSource, MessageType, Severity};
use crate::inspector::Finding;
use tegula_recording::AdviceKind;

/// The limit for each kind of advice, which leaves most of the message log to errors.
const MAX_MESSAGES_PER_KIND: usize = 4;

fn message(id: u32, text: Vec<u8>) -> Message {
    Message {
        source: MessageSource::Api,
        kind: MessageType::Performance,
        id,
        severity: Severity::Medium,
        text,
    }
}

impl DebugState {
    pub fn wants_advice(&self) -> bool {
        AdviceKind::IDS.into_iter().any(|id| self.wants(id))
    }

    fn wants(&self, id: u32) -> bool {
        self.is_enabled && self.filter.allows(&message(id, Vec::new()))
    }

    /// Emits a finding, once for each object and only for the first few objects of each kind.
    pub fn advise(&mut self, Finding { advice, subject, .. }: &Finding) {
        let (id, topic) = (advice.kind as u32, (advice.kind, *subject));
        let of_this_kind = self.advised.iter().filter(|(kind, _)| *kind == advice.kind).count();
        if self.wants(id) && of_this_kind < MAX_MESSAGES_PER_KIND && !self.advised.contains(&topic)
        {
            self.advised.push(topic);
            self.emit(message(id, advice.to_string().into_bytes()));
        }
    }
}
