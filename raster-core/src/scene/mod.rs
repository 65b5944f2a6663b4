//! What was recorded, as plain data.

pub(crate) mod draw;
pub(crate) mod framebuffer;
pub(crate) mod local_storage;
pub(crate) mod program;
pub(crate) mod report;
pub(crate) mod state;

pub use draw::{
    Attribute, AttributeArray, AttributeFormat, CaptureTarget, ComponentType, Conversion, Draw,
    IndexType, Indices, Topology, Vertices,
};
pub use framebuffer::{
    Attachment, AttachmentSet, Clear, ColorClear, Framebuffer, Layers, StencilClear,
};
pub use local_storage::LOCAL_STORAGE_WORDS;
pub use program::Program;
pub use report::{Counters, PassEnd, PassReport};
pub use state::{
    AdvancedBlend, Blend, BlendEquation, BlendFactor, BlendFunction, ClipDepth, ClipOrigin,
    CoverageState, DepthState, DrawState, PolygonOffset, RasterState, SampleCoverage, StencilOp,
    StencilState, TargetState, Viewport,
};
