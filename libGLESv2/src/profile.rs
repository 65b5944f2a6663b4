//! Device profiles: the driver keeps to a phone's version and extensions, and says when a program
//! does not.

use crate::current::{Command, dispatch};
use crate::error::Error;
use crate::{advertised, gl, limits, settings};
use std::collections::BTreeSet;
use tegula_host::warn;
use tegula_raster::sync::{Mutex, PerProcess};

pub struct Profile {
    pub name: &'static str,
    /// The newest version of OpenGL ES.
    pub version: (u8, u8),
    /// In ascending order.
    pub extensions: &'static [&'static str],
    pub local_storage_bytes: u32,
    /// What the driver has beyond the version and the extensions, in ascending order.
    missing_commands: &'static [&'static str],
    missing_enums: &'static [u32],
}

pub static PROFILES: &[Profile] = include!(concat!(env!("OUT_DIR"), "/profiles.rs"));

static UNRESTRICTED: Profile = Profile {
    name: "",
    version: advertised::VERSION,
    extensions: advertised::EXTENSIONS,
    local_storage_bytes: limits::MAX_LOCAL_STORAGE_BYTES,
    missing_commands: &[],
    missing_enums: &[],
};

/// What contexts offer: all that the driver has, unless a device was chosen.
pub fn active_profile() -> &'static Profile {
    settings().profile.unwrap_or(&UNRESTRICTED)
}

impl Profile {
    pub(crate) fn has_extension(&self, name: &str) -> bool {
        self.extensions.binary_search(&name).is_ok()
    }

    pub fn lacks_enum(&self, value: u32) -> bool {
        self.missing_enums.binary_search(&value).is_ok()
    }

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

/// Whether a call keeps to the profile. If not, that is its error. Many programs never ask for
/// errors, so each new one goes to standard error too.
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
