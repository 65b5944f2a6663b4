//! How the driver reads its environment variables.

use std::ffi::OsString;

/// An empty variable counts as unset.
pub fn variable(name: &str) -> Option<OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

/// Any value but `0` turns a switch on.
pub fn switch(name: &str) -> bool {
    variable(name).is_some_and(|value| value != "0")
}
