//! Debug output (`KHR_debug`), and its copy on standard error under `TEGULA_LOG`.
//!
//! Every message goes through `DebugState::emit`, which applies `filter.rs` and then calls the
//! application or appends to the log that `log.rs` reads. `groups.rs` has the debug groups,
//! `labels.rs` the object labels, and `advice.rs` the performance messages.

mod advice;
mod filter;
mod groups;
mod labels;
mod log;

use crate::boundary::{DebugCallback, Input, Output};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::gl;
use crate::limits::{MAX_DEBUG_LOGGED_MESSAGES, MAX_DEBUG_MESSAGE_LENGTH};
use crate::typed_enum::GlEnum;
use crate::value::Value;
use filter::MessageFilter;
use groups::DebugGroup;
use std::collections::VecDeque;
use tegula_host::warn;

gl_enum! {
    pub enum MessageSource {
        Api = DEBUG_SOURCE_API,
        WindowSystem = DEBUG_SOURCE_WINDOW_SYSTEM,
        ShaderCompiler = DEBUG_SOURCE_SHADER_COMPILER,
        ThirdParty = DEBUG_SOURCE_THIRD_PARTY,
        Application = DEBUG_SOURCE_APPLICATION,
        Other = DEBUG_SOURCE_OTHER,
    }
}

gl_enum! {
    pub enum MessageType {
        Error = DEBUG_TYPE_ERROR,
        Deprecated = DEBUG_TYPE_DEPRECATED_BEHAVIOR,
        Undefined = DEBUG_TYPE_UNDEFINED_BEHAVIOR,
        Portability = DEBUG_TYPE_PORTABILITY,
        Performance = DEBUG_TYPE_PERFORMANCE,
        Other = DEBUG_TYPE_OTHER,
        Marker = DEBUG_TYPE_MARKER,
        PushGroup = DEBUG_TYPE_PUSH_GROUP,
        PopGroup = DEBUG_TYPE_POP_GROUP,
    }
}

gl_enum! {
    pub enum Severity {
        High = DEBUG_SEVERITY_HIGH,
        Medium = DEBUG_SEVERITY_MEDIUM,
        Low = DEBUG_SEVERITY_LOW,
        Notification = DEBUG_SEVERITY_NOTIFICATION,
    }
}

/// One debug message. Its text has no terminator.
#[derive(Clone)]
pub struct Message {
    pub source: MessageSource,
    pub kind: MessageType,
    pub id: u32,
    pub severity: Severity,
    pub text: Vec<u8>,
}

/// A context's debug output state.
pub struct DebugState {
    pub is_enabled: bool,
    callback: DebugCallback,
    user_data: usize,
    filter: MessageFilter,
    /// The open debug groups, without the default group.
    groups: Vec<DebugGroup>,
    log: VecDeque<Message>,
    /// Each kind of advice given so far, with the name of the object that it concerned.
    advised: Vec<(tegula_recording::AdviceKind, u32)>,
}

impl DebugState {
    pub fn new(is_enabled: bool) -> Self {
        Self {
            is_enabled,
            callback: DebugCallback::default(),
            user_data: 0,
            filter: MessageFilter::default(),
            groups: Vec::new(),
            log: VecDeque::new(),
            advised: Vec::new(),
        }
    }

    /// Emits the message for a GL error. The message's id is the error's code.
    pub fn report_error(&mut self, command: &str, error: &Error) {
        let id = error.code() as u32;
        let text = format!("{} in {command}: {}", gl::Name(id), error.message());
        self.report_failure(MessageSource::Api, id, text);
    }

    /// Emits the info log of a shader or a program that failed. The message's id is the object's
    /// name.
    pub fn report_log(&mut self, what: &str, name: u32, log: &str) {
        let text = format!("{what} {name}: {}", log.trim_end());
        self.report_failure(MessageSource::ShaderCompiler, name, text);
    }

    fn report_failure(&mut self, source: MessageSource, id: u32, text: String) {
        let text = text.into_bytes();
        self.emit(Message { source, kind: MessageType::Error, id, severity: Severity::High, text });
    }

    /// Delivers a message to the callback or else to the log, if the application wants it.
    pub fn emit(&mut self, mut message: Message) {
        write_to_stderr(&message.text);
        if !self.is_enabled || !self.filter.allows(&message) {
            return;
        }
        message.text.truncate(MAX_DEBUG_MESSAGE_LENGTH - 1);
        if !self.callback.call(&message, self.user_data)
            && self.log.len() < MAX_DEBUG_LOGGED_MESSAGES
        {
            self.log.push_back(message);
        }
    }

    #[cfg(test)]
    pub fn logged_texts(&self) -> Vec<String> {
        self.log.iter().map(|message| String::from_utf8_lossy(&message.text).into()).collect()
    }

    pub fn parameter(&self, name: u32) -> Option<Value> {
        Some(match name {
            gl::DEBUG_GROUP_STACK_DEPTH => (self.groups.len() + 1).into(),
            gl::DEBUG_LOGGED_MESSAGES => self.log.len().into(),
            gl::DEBUG_NEXT_LOGGED_MESSAGE_LENGTH => {
                self.log.front().map_or(0, |message| message.text.len() + 1).into()
            }
            _ => return None,
        })
    }
}

fn write_to_stderr(text: &[u8]) {
    if crate::settings().log {
        warn(text);
    }
}

/// Validates and copies the text of a message that the application inserts.
fn application_text(source: MessageSource, length: i32, text: Input<u8>) -> Result<Vec<u8>> {
    ensure!(
        matches!(source, MessageSource::Application | MessageSource::ThirdParty),
        InvalidEnum,
        "an application cannot speak as {}",
        gl::Name(source.to_gl())
    );
    bounded_text(length, text, MAX_DEBUG_MESSAGE_LENGTH)
}

/// Copies a string that must be shorter than `limit`, which counts the terminator.
fn bounded_text(length: i32, text: Input<u8>, limit: usize) -> Result<Vec<u8>> {
    let size = usize::try_from(length).or_else(|_| text.text(length).map(<[u8]>::len))?;
    ensure!(
        size < limit,
        InvalidValue,
        "the text has {size} bytes, and must have fewer than {limit}"
    );
    Ok(text.bytes(size)?.read(<[u8]>::to_vec))
}

impl Context {
    pub fn debug_message_callback(&mut self, callback: DebugCallback, user_data: Input<u8>) {
        (self.debug.callback, self.debug.user_data) = (callback, user_data.offset());
    }

    pub fn debug_message_insert(
        &mut self,
        source: MessageSource,
        kind: MessageType,
        id: u32,
        severity: Severity,
        length: i32,
        text: Input<u8>,
    ) -> Result {
        let text = application_text(source, length, text)?;
        self.debug.emit(Message { source, kind, id, severity, text });
        Ok(())
    }

    pub fn get_pointerv(&mut self, name: u32, pointer: Output<*mut u8>) -> Result {
        pointer.write(match name {
            gl::DEBUG_CALLBACK_FUNCTION => self.debug.callback.address(),
            gl::DEBUG_CALLBACK_USER_PARAM => {
                std::ptr::with_exposed_provenance_mut(self.debug.user_data)
            }
            _ => bail!(InvalidEnum, "{} names no pointer", gl::Name(name)),
        });
        Ok(())
    }
}
