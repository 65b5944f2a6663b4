//! What a context lets its shaders use.

use crate::limits::MAX_LOCAL_STORAGE_BYTES;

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
    /// The source has linked before, perhaps in a release that did not enforce every rule yet.
    pub is_from_binary: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            max_version: Version::Es320,
            extensions: None,
            local_storage_bytes: MAX_LOCAL_STORAGE_BYTES,
            half_precision: false,
            is_from_binary: false,
        }
    }
}
