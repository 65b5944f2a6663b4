//! The tiled SIMD pipeline. It knows no GL enum.
//!
//! A [`Renderer`] records draws into a render pass. When the result is needed, the pass shades and
//! bins its geometry on all threads, then renders each tile in memory that stays in cache.
//!
//! Window coordinates are GL's: row 0 of an image is the bottom one.

mod base;
mod compute;
pub mod format;
mod geometry;
mod renderer;
mod resource;
pub mod sampling;
mod scene;
mod schedule;
mod shading;
pub mod simd;
mod tile;
pub mod transfer;

pub use base::{
    Completion, EntryMode, Fault, FloatMode, MAX_ANISOTROPY, MAX_COLOR_TARGETS, MAX_EXTENT,
    MAX_LINE_WIDTH, MAX_POINT_SIZE, Rect, SAMPLE_COUNTS, SUBPIXEL_BITS, wait_before_fork, workers,
};
pub use compute::{ComputeProgram, Dispatch};
pub use format::Format;
pub use renderer::Renderer;
pub use resource::{
    Buffer, BufferView, Bytes, Compare, Dimension, Filter, Image, ImageBinding, ImageId,
    ImageLayout, ImageReader, ImageRegion, ImageWriter, Sampler, StorageView, Swizzle, Texture,
    TextureBinding, Wrap, compressed,
};
pub use scene::{
    AdvancedBlend, Attachment, AttachmentSet, Attribute, AttributeArray, AttributeFormat, Blend,
    BlendEquation, BlendFactor, BlendFunction, CaptureTarget, Clear, ClipDepth, ClipOrigin,
    ColorClear, ComponentType, Conversion, Counters, CoverageState, DepthState, Draw, DrawState,
    Framebuffer, IndexType, Indices, LOCAL_STORAGE_WORDS, Layers, PassEnd, PassReport,
    PolygonOffset, Program, RasterState, SampleCoverage, StencilClear, StencilOp, StencilState,
    TargetState, Topology, Vertices, Viewport, sample_position,
};

pub use shading::{Costs, Tier};
pub use tegula_host::{OutOfMemory, headroom, sync};
pub use tile::{DepthTiming, Visibility};
pub use transfer::poison;

pub mod inspection {
    //! A closer look at what a renderer does, for the frame report and the advice.
    //!
    //! [`Renderer::inspect`](crate::Renderer::inspect) turns inspection on. No pass then runs in
    //! the background, and each pass leaves an [`Event`]. While inspection is off, it costs one
    //! untaken branch for each draw, run of fragments and batch of lookups.

    pub use crate::renderer::picture;
    pub use crate::resource::CopyOnWrite;
    pub use crate::scene::{
        AttachmentDetail, AttachmentRole, DetailLevel, DrawDetail, Event, FragmentWork, HeatMaps,
        LoadOp, Lookups, PassDetail, Picture, StoreOp,
    };
}
