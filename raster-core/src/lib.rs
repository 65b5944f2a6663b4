//! The tiled SIMD pipeline. It knows no GL enum.
//!
//! A [`Renderer`] records draws into a render pass. When the result is needed, the pass shades and
//! bins its geometry on all threads, then renders each tile in memory that stays in cache.
//!
//! Window coordinates are GL's: row 0 of an image is the bottom one.

mod background;
mod buffer;
pub mod compressed;
mod compute;
mod draw;
mod exit;
mod fault;
mod float_mode;
pub mod format;
mod framebuffer;
mod geometry;
mod grow;
mod image;
mod image_tiles;
pub mod inspection;
mod kept_samples;
mod local_storage;
mod memory;
mod pass;
pub mod poison;
mod program;
mod rect;
mod renderer;
mod report;
pub mod sampling;
mod scratch;
mod shading;
pub mod simd;
mod state;
mod storage;

mod texture;
mod tile;
pub mod transfer;
pub mod workers;

pub use background::{Completion, wait_before_fork};
pub use buffer::{Buffer, BufferView};
pub use compute::{ComputeProgram, Dispatch};
pub use draw::*;
pub use fault::Fault;
pub use float_mode::{EntryMode, FloatMode};
pub use format::Format;
pub use framebuffer::{Attachment, AttachmentSet, Clear, Framebuffer, Layers};
pub use image::{Image, ImageId, ImageLayout, ImageReader, ImageRegion, ImageWriter};
pub use local_storage::LOCAL_STORAGE_WORDS;
pub use memory::Bytes;
pub use program::Program;
pub use rect::Rect;
pub use renderer::Renderer;
pub use report::{Counters, PassEnd, PassReport};
pub use shading::{Costs, Tier};
pub use state::*;
pub use storage::{ImageBinding, StorageView};
pub use tegula_host::{OutOfMemory, headroom, sync};
pub use texture::*;
pub use tile::{DepthTiming, Visibility, sample_position};

pub const MAX_COLOR_TARGETS: usize = tegula_shader::limits::MAX_DRAW_BUFFERS as usize;
/// The largest width or height of an image or a viewport.
pub const MAX_EXTENT: u32 = 16384;
pub const MAX_POINT_SIZE: f32 = 1024.0;
pub const MAX_LINE_WIDTH: f32 = 255.0;
pub const MAX_ANISOTROPY: f32 = 16.0;
/// Vertices snap to this many bits below a pixel.
pub const SUBPIXEL_BITS: u32 = 8;
/// The sample counts of multisampled images.
pub const SAMPLE_COUNTS: [u32; 3] = [4, 8, 16];
