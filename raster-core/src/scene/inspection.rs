//! The records of inspection: what a pass did, attachment by attachment and draw by draw.

use super::framebuffer::{Attachment, Framebuffer};
use super::report::PassReport;
use crate::base::Rect;
use crate::resource::ImageId;
use smallvec::SmallVec;
use std::sync::Arc;
use std::time::Duration;

/// The record of one inspected render pass.
pub struct PassDetail {
    /// The size of the pass, the reason that it ended, and its counters.
    pub report: PassReport,
    /// The framebuffer that the pass rendered to.
    pub framebuffer: Arc<Framebuffer>,
    /// The wall-clock time that the pass took to run.
    pub time: Duration,
    /// The wall-clock time that making this record and its thumbnails took besides.
    pub overhead: Duration,
    /// The attachments, colour first. Packed depth and stencil are one entry.
    pub attachments: Vec<AttachmentDetail>,
    /// The draws, in order. A draw that is split for its size, or by tessellation, has several
    /// entries.
    pub draws: Vec<DrawDetail>,
    /// The heat maps, which only [`DetailLevel::Everything`] makes.
    pub heat: Option<HeatMaps>,
}

/// The record of what a pass did with one attachment.
pub struct AttachmentDetail {
    /// The attachment point.
    pub role: AttachmentRole,
    /// The image and its layer.
    pub attachment: Attachment,
    /// The treatment of the old contents at the start of the pass.
    pub load_op: LoadOp,
    /// The treatment of the contents at the end of the pass.
    pub store_op: StoreOp,
    /// Whether every pixel was replaced without a look at what it held.
    pub is_overdrawn: bool,
    /// The bytes that were read from the image into tile memory.
    pub bytes_loaded: u64,
    /// The bytes that were written from tile memory to the image.
    pub bytes_stored: u64,
    /// A small picture of the stored result, which only [`DetailLevel::Everything`] makes.
    pub thumbnail: Option<Picture<[u8; 3]>>,
}

/// The point at which an image is attached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AttachmentRole {
    /// The colour attachment with this index.
    Color(usize),
    /// The depth attachment alone.
    Depth,
    /// The stencil attachment alone.
    Stencil,
    /// Both the depth and the stencil attachment.
    DepthStencil,
    /// One word of pixel local storage.
    LocalStorage,
}

/// The load operation that a pass's commands imply for an attachment, in Vulkan's sense. Tiles may
/// still find that they need not load.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoadOp {
    /// No command uses the attachment.
    Unused,
    /// The first command to use the attachment clears all of it.
    Clear,
    /// The first command to use the attachment invalidates it.
    Invalidate,
    /// The first command to use the attachment keeps some of its old contents.
    Load {
        /// Whether that command keeps to a part of the framebuffer.
        is_partial: bool,
    },
}

/// The store operation that a pass's commands imply for an attachment, in Vulkan's sense.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StoreOp {
    /// No command changes the attachment.
    Unchanged,
    /// The result is written to the image.
    Store,
    /// The attachment is invalidated after its last change.
    Invalidate,
}

/// The record of one draw in an inspected pass.
#[derive(Clone, Debug, Default)]
pub struct DrawDetail {
    /// Whether the last stage before the rasterizer makes triangles.
    pub is_of_triangles: bool,
    /// Whether the draw is opaque, and writes depth under a test that keeps the nearest.
    pub is_solid: bool,
    /// Whether the draw has the program, the state and the textures of the draw before it.
    pub is_like_previous: bool,
    /// The number of primitives before any geometry shader.
    pub primitives: u64,
    /// The number of primitives that reached the tiles, after culling and clipping.
    pub primitives_binned: u64,
    /// The draw's share of its jobs' processor time, which only [`DetailLevel::Everything`]
    /// measures.
    pub geometry_time: Duration,
    /// The draw's work in the tiles.
    pub fragments: FragmentWork,
}

/// The work that the tiles did for one draw.
#[derive(Clone, Debug, Default)]
pub struct FragmentWork {
    /// The number of fragments that failed the early tests.
    pub failed: u64,
    /// The number of fragments that passed the early tests. Those that later opaque fragments hide
    /// are never shaded.
    pub passed: u64,
    /// The number of fragments that were shaded, not counting helper invocations.
    pub shaded: u64,
    /// The bytes of the texels that the shader's lookups name, whether cached or not.
    pub texel_bytes: u64,
    /// The processor time of shading and merging, which only [`DetailLevel::Everything`] measures.
    pub shading_time: Duration,
    /// The lookups in each colour texture that is filtered without mipmaps.
    pub lookups: SmallVec<[Lookups; 1]>,
}

/// The counts of one draw's lookups in one texture.
#[derive(Clone, Copy, Debug)]
pub struct Lookups {
    /// The program's texture slot.
    pub slot: usize,
    /// The number of lookups.
    pub count: u64,
    /// The number of lookups whose neighbours lie so far off that bilinear filtering skips texels.
    pub minified: u64,
}

impl FragmentWork {
    pub(crate) fn add(&mut self, other: &Self) {
        self.failed += other.failed;
        self.passed += other.passed;
        self.shaded += other.shaded;
        self.texel_bytes += other.texel_bytes;
        self.shading_time += other.shading_time;
        other.lookups.iter().for_each(|&lookups| self.add_lookups(lookups));
    }

    pub(crate) fn add_lookups(&mut self, new: Lookups) {
        match self.lookups.iter_mut().find(|sum| sum.slot == new.slot) {
            Some(sum) => {
                (sum.count, sum.minified) = (sum.count + new.count, sum.minified + new.minified)
            }
            None => self.lookups.push(new),
        }
    }
}

/// Pictures of where a pass did its work. They show the first layer.
pub struct HeatMaps {
    /// The fragments that passed the early tests, at evenly spaced pixels.
    pub overdraw: Picture<u16>,
    /// The most fragments that passed the early tests in any pixel, whether the picture has it or
    /// not.
    pub max_overdraw: u16,
    /// The side of a tile, in pixels.
    pub tile_size: u32,
    /// The processor time of each tile.
    pub tile_times: Picture<Duration>,
}

/// The amount that an inspected renderer measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DetailLevel {
    /// The renderer measures what each draw and attachment adds to the counters.
    Counts,
    /// The renderer also measures times, and makes heat maps and thumbnails.
    Everything,
}

/// Something that an inspected renderer did. Events come in the order in which they happened.
pub enum Event {
    /// A render pass ran.
    Pass(Box<PassDetail>),
    /// A compute shader ran.
    Dispatch {
        /// The number of invocations in all work groups.
        invocations: u64,
        /// The processor time of all threads, which only [`DetailLevel::Everything`] measures.
        cpu_time: Duration,
    },
    /// A shader or a transfer is about to reach the image, after any pass that renders to it.
    Access(ImageId),
}

/// A rectangle of values for a report to show.
#[derive(Clone, Debug, Default)]
pub struct Picture<T> {
    /// The number of columns.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
    /// The values, row by row. The top row comes first.
    pub pixels: Vec<T>,
}

impl<T: Clone + Default> Picture<T> {
    pub(crate) fn blank(width: u32, height: u32) -> Self {
        Self { width, height, pixels: vec![T::default(); width as usize * height as usize] }
    }

    /// `y` counts from the bottom, as in a window.
    pub(crate) fn set(&mut self, x: u32, y: u32, value: T) {
        self.pixels[(self.height - 1 - y) as usize * self.width as usize + x as usize] = value;
    }

    /// The size of a picture of `area`. It keeps the proportions, within the longest side that a
    /// report has use for.
    pub(crate) fn size_for(area: Rect) -> [u32; 2] {
        const LONGEST_SIDE: u32 = 400;
        let longest = area.width().max(area.height()).max(LONGEST_SIDE);
        [area.width(), area.height()].map(|side| (side * LONGEST_SIDE).div_ceil(longest))
    }
}
