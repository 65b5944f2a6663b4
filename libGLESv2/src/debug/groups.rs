//! Debug groups, and the older markers of `EXT_debug_marker`.

use super::{
    DebugState, Filter, Kind, Message, Severity, Source, application_text, write_to_stderr,
};
use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::limits::MAX_DEBUG_GROUP_DEPTH;

pub struct Group {
    opening: Message,
    outer_filter: Filter,
}

impl DebugState {
    /// Outermost first.
    pub fn group_names(&self) -> impl Iterator<Item = &[u8]> {
        self.groups.iter().map(|group| &group.opening.text[..])
    }
}

impl Context {
    pub fn push_debug_group(
        &mut self,
        source: Source,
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
        let opening =
            Message { source, kind: Kind::PushGroup, id, severity: Severity::Notification, text };
        debug.groups.push(Group { opening: opening.clone(), outer_filter: debug.filter.clone() });
        debug.emit(opening);
        Ok(())
    }

    pub fn pop_debug_group(&mut self) -> Result {
        let Some(group) = self.debug.groups.pop() else {
            bail!(StackUnderflow, "no debug group is open");
        };
        self.debug.filter = group.outer_filter;
        self.choose_inspector();
        self.debug.emit(Message { kind: Kind::PopGroup, ..group.opening });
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
