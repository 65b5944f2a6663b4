//! Advice on what costs a tiled GPU time or bandwidth.

use serde::{Deserialize, Serialize};
use std::fmt;

/// A rule that the driver gives advice on. The discriminants are the ids of the debug messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AdviceKind {
    /// A framebuffer is left and bound again in one frame, which makes two render passes of one.
    BoundTwice = 1,
    /// A render pass loads an attachment that it could clear or invalidate.
    NeedlessLoad = 2,
    /// A render pass stores depth, stencil or samples that nothing reads.
    NeedlessStore = 3,
    /// A read-back or a query ends a render pass that then continues.
    SplitPass = 4,
    /// An update copies a buffer or a texture, because a pending draw still reads it.
    CopiedInUse = 5,
    /// A texture is minified without mipmaps.
    NoMipmaps = 6,
    /// Triangles cover too few pixels to pay for their vertices.
    TinyTriangles = 7,
    /// Opaque draws come in an order that defeats the early depth test.
    BackToFront = 8,
    /// Many small draws share their state, and could be one.
    ManyDraws = 9,
}

impl AdviceKind {
    /// The range of the debug message ids that advice uses.
    pub const IDS: std::ops::RangeInclusive<u32> = Self::BoundTwice as u32..=Self::ManyDraws as u32;

    /// Returns the heading under which the frame report lists this kind of advice.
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

/// One piece of advice. It displays as the text of its debug message.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Advice {
    /// The rule that applies.
    pub kind: AdviceKind,
    /// The GL command at fault.
    pub call: String,
    /// What happened, as a sentence without its full stop.
    pub problem: String,
    /// What the application should do instead, as a sentence without its full stop.
    pub cure: String,
}

impl fmt::Display for Advice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}. {}.", self.call, self.problem, self.cure)
    }
}
