//! The `TEGULA_` variables of the developers' tools. They are read once, and all default to off.

use crate::profile::{PROFILES, Profile};
use tegula_host::environment::{switch, variable};
use tegula_host::{Lazy, warn};
use tegula_shader::{Options, Version};

/// The values of the environment variables that this crate reads.
pub struct Settings {
    /// Whether errors and debug messages are copied to standard error (`TEGULA_LOG`).
    pub log: bool,
    /// The device profile that the driver is restricted to (`TEGULA_PROFILE`).
    pub profile: Option<&'static Profile>,
    /// Whether `mediump` and `lowp` floats have 16 bits (`TEGULA_MEDIUMP`).
    pub half_precision: bool,
    /// Whether undefined contents are filled with a conspicuous pattern (`TEGULA_POISON`).
    pub poison: bool,
    /// The directory in which `tegula run` wants its report or screenshot recorded.
    pub recording: Option<std::path::PathBuf>,
}

impl Settings {
    /// Returns the shader compiler's options for this precision and device profile.
    pub fn compiler_options(&self) -> Options {
        let options = Options { half_precision: self.half_precision, ..Options::default() };
        let Some(profile) = self.profile else { return options };
        Options {
            max_version: match profile.version {
                (..3, _) => Version::Es100,
                (3, 0) => Version::Es300,
                (3, 1) => Version::Es310,
                _ => Version::Es320,
            },
            extensions: Some(profile.extensions),
            local_storage_bytes: profile.local_storage_bytes,
            ..options
        }
    }
}

/// Returns the process's settings, which the first call reads from the environment.
#[inline]
pub fn settings() -> &'static Settings {
    static SETTINGS: Lazy<Settings> = Lazy::new(|| Settings {
        log: switch("TEGULA_LOG"),
        profile: choice("TEGULA_PROFILE", PROFILES.iter().map(|profile| (profile.name, profile))),
        half_precision: choice("TEGULA_MEDIUMP", [("fp16", true), ("fp32", false)]) == Some(true),
        poison: switch("TEGULA_POISON"),
        recording: variable(tegula_recording::Directory::VARIABLE).map(Into::into),
    });
    &SETTINGS
}

/// Reads a variable that must be one of `choices`. Any other value is ignored with a warning.
fn choice<T>(name: &str, choices: impl IntoIterator<Item = (&'static str, T)>) -> Option<T> {
    let value = variable(name)?;
    let (spellings, meanings): (Vec<_>, Vec<_>) = choices.into_iter().unzip();
    let Some(index) = spellings.iter().position(|&spelling| value == spelling) else {
        let (value, expected) = (value.display(), spellings.join(" or "));
        warn(format!("ignoring {name}={value}: expected {expected}"));
        return None;
    };
    meanings.into_iter().nth(index)
}
