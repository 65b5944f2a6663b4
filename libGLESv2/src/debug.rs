//! Debug output.

use crate::error::Error;
use crate::gl;

pub struct DebugState {
    pub is_enabled: bool,
}

impl DebugState {
    pub fn new(is_enabled: bool) -> Self {
        Self { is_enabled }
    }

    pub fn report_error(&mut self, command: &str, error: &Error) {
        if std::env::var_os("TEGULA_LOG").is_some() {
            eprintln!("tegula: {command}: {}: {}", gl::Name(error.code() as u32), error.message());
        }
    }
}
