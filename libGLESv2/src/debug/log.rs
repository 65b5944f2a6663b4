//! The log that keeps messages while there is no callback.

use super::Message;
use crate::boundary::Output;
use crate::context::Context;
use crate::error::Result;
use crate::typed_enum::GlEnum;

impl Context {
    #[expect(clippy::too_many_arguments, reason = "the signature is GL's")]
    pub fn get_debug_message_log(
        &mut self,
        count: u32,
        capacity: i32,
        sources: Output<u32>,
        kinds: Output<u32>,
        ids: Output<u32>,
        severities: Output<u32>,
        lengths: Output<i32>,
        texts: Output<u8>,
    ) -> Result<u32> {
        let remaining = if texts.is_null() { Ok(usize::MAX) } else { usize::try_from(capacity) };
        let mut remaining =
            remaining.map_err(|_| error!(InvalidValue, "bufSize is negative ({capacity})"))?;
        let mut taken: Vec<Message> = Vec::new();
        while taken.len() < count as usize
            && let Some(message) =
                self.debug.log.pop_front_if(|message| message.text.len() < remaining)
        {
            remaining -= message.text.len() + 1;
            taken.push(message);
        }
        sources.write_all(taken.iter().map(|message| message.source.to_gl()));
        kinds.write_all(taken.iter().map(|message| message.kind.to_gl()));
        ids.write_all(taken.iter().map(|message| message.id));
        severities.write_all(taken.iter().map(|message| message.severity.to_gl()));
        lengths.write_all(taken.iter().map(|message| message.text.len() as i32 + 1));
        texts.write_all(taken.iter().flat_map(|message| message.text.iter().copied().chain([0])));
        Ok(taken.len() as u32)
    }
}
