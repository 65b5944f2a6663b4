//! The `TEGULA_` variables of the developers' tools. They are read once, and all start off.

use std::sync::LazyLock;

pub struct Settings {
    /// Errors and debug messages are copied to standard error.
    pub log: bool,
    /// `eglChooseConfig` takes a list that names no API to ask for OpenGL ES 2, and not 1.
    pub default_es2: bool,
}

#[inline]
pub fn settings() -> &'static Settings {
    static SETTINGS: LazyLock<Settings> = LazyLock::new(|| Settings {
        log: switch("TEGULA_LOG"),
        default_es2: switch("TEGULA_DEFAULT_ES2"),
    });
    &SETTINGS
}

/// An empty variable counts as unset.
fn variable(name: &str) -> Option<std::ffi::OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

fn switch(name: &str) -> bool {
    variable(name).is_some_and(|value| value != "0")
}
