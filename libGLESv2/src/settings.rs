//! The `TEGULA_` variables of the developers' tools. They are read once, and all start off.

use crate::profile::{PROFILES, Profile};
use tegula_host::environment::{switch, variable};
use tegula_host::{Lazy, warn};
use tegula_shader::{Options, Version};

pub struct Settings {
    /// Errors and debug messages are copied to standard error.
    pub log: bool,
    pub profile: Option<&'static Profile>,
    /// `mediump` and `lowp` floats have 16 bits.
    pub half_precision: bool,
    /// What is undefined gets a loud pattern.
    pub poison: bool,
    /// Where `tegula run` wants its report or screenshot recorded.
    pub recording: Option<std::path::PathBuf>,
}

impl Settings {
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
