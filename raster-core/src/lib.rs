//! Tegula's tiled SIMD pipeline. It knows no GL enum.
//!
//! A [`Renderer`] records clears and draws into a render pass. When the result is needed, the pass
//! shades and bins its geometry on all threads, then renders each tile in memory that stays in
//! cache. This example clears the bottom row of an image to red:
//!
//! ```
//! use std::sync::Arc;
//! use tegula_raster::{
//!     Attachment, Clear, ColorClear, Format, Framebuffer, Image, ImageLayout, Rect, Renderer,
//! };
//!
//! let image = Image::new(ImageLayout::flat(Format::Rgba8Unorm, 1, 2))?;
//! let mut framebuffer = Framebuffer { width: 1, height: 2, samples: 1, ..Default::default() };
//! framebuffer.colors[0] = Some(Attachment { image: image.clone(), layer: 0 });
//!
//! let red = [1.0, 0.0, 0.0, 1.0].map(f32::to_bits);
//! let mut clear = Clear { scissor: Some(Rect::sized(0, 0, 1, 1)), ..Default::default() };
//! clear.colors[0] = Some(ColorClear { value: red, write_mask: [true; 4] });
//!
//! let mut renderer = Renderer::default();
//! renderer.clear(&Arc::new(framebuffer), &clear)?;
//! assert_eq!(image.read().bytes()[..], [0; 8], "the pass is still pending");
//!
//! renderer.flush_image(&image)?;
//! assert_eq!(image.read().bytes()[..], [255, 0, 0, 255, 0, 0, 0, 0]);
//! # Ok::<(), tegula_raster::OutOfMemory>(())
//! ```
//!
//! Window coordinates are GL's: row 0 of an image is the bottom one.
//!
//! # Layers
//!
//! Each folder is a layer, and uses only those in the rows below it. `tests/layers.rs` checks that.
//!
//! | Layer | Job |
//! | --- | --- |
//! | `renderer` | The interface that libGLESv2 calls |
//! | `schedule` | Builds render passes, finds hazards between commands, and runs the passes |
//! | `geometry`, `tile`, `compute`, [`transfer`] | The kernels, none of which uses another |
//! | `scene` | What was recorded, and what geometry hands to the tiles, as plain data |
//! | `shading` | Runs shaders, in the interpreter or as native code |
//! | [`sampling`] | Texture lookups |
//! | `resource` | Buffers, images, textures and compressed formats |
//! | [`mod@format`] | Texel formats, and their packing |
//! | [`simd`] | Vectors of sixteen lanes, for each instruction set |
//! | `base` | Limits, rectangles, faults, working memory and threads |

#![warn(missing_docs)]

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
