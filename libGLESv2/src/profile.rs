//! Device profiles, which restrict the driver to a phone's version and extensions and report the
//! calls that go beyond them.

use crate::current::{Command, dispatch};
use crate::error::Error;
use crate::{advertised, gl, limits, settings};
use std::collections::BTreeSet;
use tegula_host::warn;
use tegula_raster::sync::{Mutex, PerProcess};

/// The version, extensions and limits that the driver advertises.
pub struct Profile {
    /// The value of `TEGULA_PROFILE` that selects this profile.
    pub name: &'static str,
    /// The newest version of OpenGL ES, as major and minor.
    pub version: (u8, u8),
    /// The advertised extensions, in ascending order.
    pub extensions: &'static [&'static str],
    /// The size of pixel local storage, in bytes for each pixel.
    pub local_storage_bytes: u32,
    /// The driver's commands that the profile lacks, in ascending order.
    missing_commands: &'static [&'static str],
    /// The driver's enums that the profile lacks, in ascending order.
    missing_enums: &'static [u32],
}

/// The device profiles that `TEGULA_PROFILE` can select.
pub static PROFILES: &[Profile] = include!(concat!(env!("OUT_DIR"), "/profiles.rs"));

static UNRESTRICTED: Profile = Profile {
    name: "",
    version: advertised::VERSION,
    extensions: advertised::EXTENSIONS,
    local_storage_bytes: limits::MAX_LOCAL_STORAGE_BYTES,
    missing_commands: &[],
    missing_enums: &[],
};

/// Returns the profile that `TEGULA_PROFILE` selects, or else one with all that the driver has.
pub fn active_profile() -> &'static Profile {
    settings().profile.unwrap_or(&UNRESTRICTED)
}

impl Profile {
    pub(crate) fn has_extension(&self, name: &str) -> bool {
        self.extensions.binary_search(&name).is_ok()
    }

    /// Returns whether the driver has the enum `value` only outside this profile.
    pub fn lacks_enum(&self, value: u32) -> bool {
        self.missing_enums.binary_search(&value).is_ok()
    }

    /// Returns the error of a call that uses a command or an enum that the profile lacks.
    fn violation(&self, command: &str, enums: &[i64]) -> Option<Error> {
        let name = self.name;
        if self.missing_commands.binary_search(&command).is_ok() {
            return Some(error!(InvalidOperation, "the profile {name} has no such command"));
        }
        let mut enums = enums.iter().filter_map(|&value| u32::try_from(value).ok());
        let missing = gl::Name(enums.find(|&value| self.lacks_enum(value))?);
        Some(error!(InvalidEnum, "the profile {name} has no {missing}"))
    }
}

/// Returns whether a call stays within the profile, and records a GL error if it does not. Many
/// programs never ask for errors, so each new one also goes to standard error.
#[inline(never)]
pub(crate) fn allows_call(name: &'static str, enums: &[i64]) -> bool {
    static WARNED: PerProcess<Mutex<BTreeSet<String>>> = PerProcess::new();
    let Some(error) = active_profile().violation(name, enums) else { return true };
    let line = format!("{name}: {}", error.message());
    if !settings().log && WARNED.get().lock().insert(line.clone()) {
        warn(line);
    }
    dispatch(&Command { name, runs_when_lost: false }, false, |_| Err(error))
}
