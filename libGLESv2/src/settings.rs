//! The `TEGULA_` variables of the developers' tools. They are read once, and all start off.

use std::sync::LazyLock;

pub struct Settings {
    /// Errors and debug messages are copied to standard error.
    pub log: bool,
}

#[inline]
pub fn settings() -> &'static Settings {
    static SETTINGS: LazyLock<Settings> = LazyLock::new(|| Settings { log: switch("TEGULA_LOG") });
    &SETTINGS
}

/// An empty variable counts as unset.
fn variable(name: &str) -> Option<std::ffi::OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

fn switch(name: &str) -> bool {
    variable(name).is_some_and(|value| value != "0")
}
