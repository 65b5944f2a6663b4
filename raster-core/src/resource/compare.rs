//! The comparison functions, which samplers share with the depth and stencil tests.

/// A comparison of an incoming value with a stored one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compare {
    /// No value passes.
    Never,
    /// `incoming < stored` passes.
    Less,
    /// `incoming == stored` passes.
    Equal,
    /// `incoming <= stored` passes.
    LessEqual,
    /// `incoming > stored` passes.
    Greater,
    /// `incoming != stored` passes.
    NotEqual,
    /// `incoming >= stored` passes.
    GreaterEqual,
    /// Every value passes.
    Always,
}
