//! What a context lets its shaders use.

use crate::limits::{
    MAX_GLOBAL_FIELDS, MAX_LISTED_NAME_BYTES, MAX_LIVE_WORDS, MAX_LOCAL_STORAGE_BYTES,
    MAX_OVERLOADS,
};

/// In the order of the pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Stage {
    Vertex,
    TessControl,
    TessEvaluation,
    Geometry,
    Fragment,
    Compute,
}

impl Stage {
    /// As a message names it, before the word "shader".
    pub fn name(self) -> &'static str {
        match self {
            Stage::Vertex => "vertex",
            Stage::TessControl => "tessellation control",
            Stage::TessEvaluation => "tessellation evaluation",
            Stage::Geometry => "geometry",
            Stage::Fragment => "fragment",
            Stage::Compute => "compute",
        }
    }
}

/// A version of GLSL ES.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    Es100,
    Es300,
    Es310,
    Es320,
}

impl Version {
    /// As `#version` and `__VERSION__` give it.
    pub fn number(self) -> u32 {
        match self {
            Version::Es100 => 100,
            Version::Es300 => 300,
            Version::Es310 => 310,
            Version::Es320 => 320,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The newest `#version` to accept.
    pub max_version: Version,
    /// The only names that `#extension` takes, where it is not to take all.
    pub extensions: Option<&'static [&'static str]>,
    /// At most [`MAX_LOCAL_STORAGE_BYTES`].
    pub local_storage_bytes: u32,
    /// Whether `mediump` and `lowp` floats have 16 bits.
    pub half_precision: bool,
    /// The limits and rules that depend on where the source comes from.
    pub policy: Policy,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            max_version: Version::Es320,
            extensions: None,
            local_storage_bytes: MAX_LOCAL_STORAGE_BYTES,
            half_precision: false,
            policy: Policy::STRICT,
        }
    }
}

/// The limits and rules that the first release did not enforce.
///
/// A program binary holds source text that has linked before, and it must load in every later
/// release. So whatever the compiler learns to refuse gets a field here, which
/// [`Policy::PROGRAM_BINARY`] waives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Policy {
    /// The most functions that may share one name.
    pub max_overloads: usize,
    /// The most members that all global variables may have together.
    pub max_global_fields: u64,
    /// The most bytes in the names that the API lists for one stage.
    pub max_listed_name_bytes: usize,
    /// The most scalars that one invocation may need at once. The caller enforces this limit,
    /// because the count is known only after register allocation.
    pub max_live_words: usize,
    /// Whether a function's declarations must agree on the precision of its result.
    pub checks_result_precision: bool,
    /// Whether a precision qualifier must suit its type even where no variable is declared.
    pub checks_precision_without_variable: bool,
    /// Whether attributes that are never used are also forbidden to share a location.
    pub checks_inactive_attribute_aliases: bool,
}

impl Policy {
    /// The policy for source text that an application supplies.
    pub const STRICT: Self = Self {
        max_overloads: MAX_OVERLOADS,
        max_global_fields: MAX_GLOBAL_FIELDS,
        max_listed_name_bytes: MAX_LISTED_NAME_BYTES,
        max_live_words: MAX_LIVE_WORDS,
        checks_result_precision: true,
        checks_precision_without_variable: true,
        checks_inactive_attribute_aliases: true,
    };

    /// The policy for source text from a program binary, which any earlier release may have made.
    pub const PROGRAM_BINARY: Self = Self {
        max_overloads: usize::MAX,
        max_global_fields: u64::MAX,
        max_listed_name_bytes: usize::MAX,
        max_live_words: usize::MAX,
        checks_result_precision: false,
        checks_precision_without_variable: false,
        checks_inactive_attribute_aliases: false,
    };
}
