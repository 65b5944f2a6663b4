//! Advice on what costs a tiled GPU time or bandwidth.

use serde::{Deserialize, Serialize};
use std::fmt;

/// The numbers are the ids of the debug messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AdviceKind {
    BoundTwice = 1,
    NeedlessLoad = 2,
    NeedlessStore = 3,
    SplitPass = 4,
    CopiedInUse = 5,
    NoMipmaps = 6,
    TinyTriangles = 7,
    BackToFront = 8,
    ManyDraws = 9,
}

impl AdviceKind {
    pub const IDS: std::ops::RangeInclusive<u32> = Self::BoundTwice as u32..=Self::ManyDraws as u32;

    pub fn title(self) -> &'static str {
        match self {
            Self::BoundTwice => "A framebuffer is bound twice in a frame",
            Self::NeedlessLoad => "A pass loads what it could clear",
            Self::NeedlessStore => "Depth or samples are stored, and could be invalidated",
            Self::SplitPass => "A read-back or a query splits a pass",
            Self::CopiedInUse => "A texture or buffer is updated while in use",
            Self::NoMipmaps => "A texture is minified without mipmaps",
            Self::TinyTriangles => "Triangles cover only a few pixels",
            Self::BackToFront => "Opaque geometry is drawn back to front",
            Self::ManyDraws => "Hundreds of draws could be batched",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Advice {
    pub kind: AdviceKind,
    /// The GL command at fault.
    pub call: String,
    pub problem: String,
    pub cure: String,
}

impl fmt::Display for Advice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}. {}.", self.call, self.problem, self.cure)
    }
}
