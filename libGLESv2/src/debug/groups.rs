//! Debug groups, and the older markers of `EXT_debug_marker`.

use super::{
    DebugState, Message, MessageFilter, MessageSource, MessageType, Severity, application_text,
    write_to_stderr,
};
use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::limits::MAX_DEBUG_GROUP_DEPTH;

/// An open debug group, with what `glPopDebugGroup` needs to close it.
pub struct DebugGroup {
    push_message: Message,
    outer_filter: MessageFilter,
}

impl DebugState {
    /// Returns the names of the open groups, outermost first.
    pub fn group_names(&self) -> impl Iterator<Item = &[u8]> {
        self.groups.iter().map(|group| &group.push_message.text[..])
    }
}

impl Context {
    pub fn push_debug_group(
        &mut self,
        source: MessageSource,
        id: u32,
        length: i32,
        text: Input<u8>,
    ) -> Result {
        let text = application_text(source, length, text)?;
        let debug = &mut self.debug;
        ensure!(
            debug.groups.len() + 1 < MAX_DEBUG_GROUP_DEPTH,
            StackOverflow,
            "debug groups nest at most {MAX_DEBUG_GROUP_DEPTH} deep"
        );
        let push_message = Message {
            source,
            kind: MessageType::PushGroup,
            id,
            severity: Severity::Notification,
            text,
        };
        debug.groups.push(DebugGroup {
            push_message: push_message.clone(),
            outer_filter: debug.filter.clone(),
        });
        debug.emit(push_message);
        Ok(())
    }

    pub fn pop_debug_group(&mut self) -> Result {
        let Some(group) = self.debug.groups.pop() else {
            bail!(StackUnderflow, "no debug group is open");
        };
        self.debug.filter = group.outer_filter;
        self.update_inspector();
        self.debug.emit(Message { kind: MessageType::PopGroup, ..group.push_message });
        Ok(())
    }

    /// Markers have no errors and no state. They show only in the `TEGULA_LOG` output.
    pub fn insert_event_marker(&mut self, length: i32, marker: Input<u8>) {
        if let Ok(text) = marker.text(if length == 0 { -1 } else { length }) {
            write_to_stderr(text);
        }
    }

    pub fn push_group_marker(&mut self, length: i32, marker: Input<u8>) {
        self.insert_event_marker(length, marker);
    }

    pub fn pop_group_marker(&mut self) {
        write_to_stderr(b"end of the marked group");
    }
}
