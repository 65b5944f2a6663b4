//! What a context lets its shaders use.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stage {
    Vertex,
    Fragment,
}

/// A version of GLSL ES.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    Es100,
    Es300,
}

/// An extension that a shader can name in `#extension`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extension {
    DrawBuffers,
    FragDepth,
    ShaderTextureLod,
    ShadowSamplers,
    StandardDerivatives,
    Texture3d,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The newest `#version` to accept.
    pub max_version: Version,
}
