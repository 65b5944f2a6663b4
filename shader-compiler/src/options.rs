//! The stages, the language versions, and the options with which a context compiles its shaders.

use crate::limits::{
    MAX_GLOBAL_FIELDS, MAX_LISTED_NAME_BYTES, MAX_LIVE_WORDS, MAX_LOCAL_STORAGE_BYTES,
    MAX_OVERLOADS,
};

/// A shader stage. The stages compare in the order of the pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Stage {
    /// `GL_VERTEX_SHADER`.
    Vertex,
    /// `GL_TESS_CONTROL_SHADER`.
    TessControl,
    /// `GL_TESS_EVALUATION_SHADER`.
    TessEvaluation,
    /// `GL_GEOMETRY_SHADER`.
    Geometry,
    /// `GL_FRAGMENT_SHADER`.
    Fragment,
    /// `GL_COMPUTE_SHADER`.
    Compute,
}

impl Stage {
    /// Returns the name that a message puts before the word "shader".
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
    /// `#version 100`, or no `#version` at all.
    Es100,
    /// `#version 300 es`.
    Es300,
    /// `#version 310 es`.
    Es310,
    /// `#version 320 es`.
    Es320,
}

impl Version {
    /// Returns the number that `#version` and `__VERSION__` use.
    pub fn number(self) -> u32 {
        match self {
            Version::Es100 => 100,
            Version::Es300 => 300,
            Version::Es310 => 310,
            Version::Es320 => 320,
        }
    }
}

/// What a context lets its shaders use. The default allows everything that the compiler implements.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The newest `#version` to accept.
    pub max_version: Version,
    /// The only names that `#extension` accepts, or `None` to accept every extension.
    pub extensions: Option<&'static [&'static str]>,
    /// The bytes of pixel local storage that a shader may declare, at most
    /// [`MAX_LOCAL_STORAGE_BYTES`].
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
