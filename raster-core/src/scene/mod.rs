//! What was recorded, as plain data. The layers above read it, and meet only through it.
//!
//! - The caller describes its commands with `draw`, `state`, `framebuffer` and `program`.
//!   `fragment_stage` and `helper_invocations` prepare a program's fragment shader.
//! - A `render_pass` lists commands for some `surfaces`, which include any `local_storage`. A
//!   command is a packed `clear`, an invalidation, or draws.
//! - A `recorded_draw` is a snapshot of a draw's inputs, made with `input_assembly`, `topology` and
//!   `texture_cache`. It is drawn as one `sub_draw` or several, with the constants of a `pipeline`.
//! - Geometry hands the tiles a `job_output` of each job, which bins each `primitive`.
//! - `report` and `inspection` record what a pass did, and `sample_positions` has the patterns.
//!
//! The kernels that work on these types are in the layers above, some as private methods of them.

mod clear;
mod draw;
mod fragment_stage;
mod framebuffer;
mod helper_invocations;
mod input_assembly;
mod inspection;
mod job_output;
mod local_storage;
mod pipeline;
mod primitive;
mod program;
mod recorded_draw;
mod render_pass;
mod report;
mod sample_positions;
mod state;
mod sub_draw;
mod surfaces;
mod texture_cache;
mod topology;

pub(crate) use clear::{PackedClear, SurfaceClear, all_bits, merge_bits};
pub use draw::{
    Attribute, AttributeArray, AttributeFormat, CaptureTarget, ComponentType, Conversion, Draw,
    IndexType, Indices, Topology, Vertices,
};
pub(crate) use fragment_stage::FragmentStage;
pub use framebuffer::{
    Attachment, AttachmentSet, Clear, ColorClear, Framebuffer, Layers, StencilClear,
};
pub(crate) use input_assembly::InputAssembly;
pub use inspection::{
    AttachmentDetail, AttachmentRole, DetailLevel, DrawDetail, Event, FragmentWork, HeatMaps,
    LoadOp, Lookups, PassDetail, Picture, StoreOp,
};
pub(crate) use job_output::{Bins, JobOutput};
pub use local_storage::LOCAL_STORAGE_WORDS;
pub(crate) use local_storage::LocalStorage;
pub(crate) use pipeline::{
    BitField, DepthConstants, DepthStencilConstants, FetchConstants, FetchSource,
    FragmentConstants, GUARD_BAND, Pipeline, SetupConstants, TargetConstants, lowest_blend_operand,
};
pub(crate) use primitive::{
    CompactEdges, Edge, GROUP_STRIDE, PlaneEquations, Primitive, Shape, SubpixelPoint,
};
pub use program::Program;
pub(crate) use program::{PrimitiveStage, RasterOutputs, TessellationStages, Tessellator};
pub(crate) use recorded_draw::RecordedDraw;
pub(crate) use render_pass::{Command, PassDraw, RenderPass, Segment};
pub use report::{Counters, PassEnd, PassReport};
pub use sample_positions::sample_position;
pub(crate) use sample_positions::{MAX_SAMPLES, PIXEL_CENTER, SamplePosition};
pub use state::{
    AdvancedBlend, Blend, BlendEquation, BlendFactor, BlendFunction, ClipDepth, ClipOrigin,
    CoverageState, DepthState, DrawState, PolygonOffset, RasterState, SampleCoverage, StencilOp,
    StencilState, TargetState, Viewport,
};
pub(crate) use sub_draw::{CaptureQueue, CapturedSegment, Patches, SubDraw};
pub(crate) use surfaces::{MAX_SURFACES, PlaneRange, SurfaceSet, Surfaces, Texel};
pub(crate) use texture_cache::TextureCache;
pub(crate) use topology::PrimitiveType;
