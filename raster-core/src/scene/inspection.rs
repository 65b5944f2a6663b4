//! What an inspected pass did, attachment by attachment and draw by draw.

use super::framebuffer::{Attachment, Framebuffer};
use super::report::PassReport;
use crate::base::Rect;
use crate::resource::ImageId;
use smallvec::SmallVec;
use std::sync::Arc;
use std::time::Duration;

pub struct PassDetail {
    pub report: PassReport,
    pub framebuffer: Arc<Framebuffer>,
    /// By the clock on the wall.
    pub time: Duration,
    /// What the thumbnails took besides.
    pub overhead: Duration,
    /// Colour first. Packed depth and stencil are one.
    pub attachments: Vec<AttachmentDetail>,
    /// A draw that is split for its size, or by tessellation, is several.
    pub draws: Vec<DrawDetail>,
    pub heat: Option<HeatMaps>,
}

pub struct AttachmentDetail {
    pub role: AttachmentRole,
    pub attachment: Attachment,
    pub load_op: LoadOp,
    pub store_op: StoreOp,
    /// Whether every pixel was replaced without a look at what it held.
    pub is_overdrawn: bool,
    pub bytes_loaded: u64,
    pub bytes_stored: u64,
    pub thumbnail: Option<Picture<[u8; 3]>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AttachmentRole {
    Color(usize),
    Depth,
    Stencil,
    DepthStencil,
    /// One word of it.
    LocalStorage,
}

/// What the commands ask a tiled GPU to do first. Tiles may find that they need not load.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoadOp {
    Unused,
    Clear,
    Invalidate,
    /// `is_partial` if the first command to use it keeps to a part of the framebuffer.
    Load {
        is_partial: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StoreOp {
    Unchanged,
    Store,
    Invalidate,
}

#[derive(Clone, Debug, Default)]
pub struct DrawDetail {
    pub is_of_triangles: bool,
    /// Whether it is opaque, and writes depth under a test that keeps the nearest.
    pub is_solid: bool,
    /// Whether it has the program, the state and the textures of the draw before it.
    pub is_like_previous: bool,
    /// Before any geometry shader.
    pub primitives: u64,
    pub primitives_binned: u64,
    pub geometry_time: Duration,
    pub fragments: FragmentWork,
}

#[derive(Clone, Debug, Default)]
pub struct FragmentWork {
    /// Failed the early tests.
    pub failed: u64,
    /// Passed them. Those that later opaque fragments hide are never shaded.
    pub passed: u64,
    pub shaded: u64,
    pub texel_bytes: u64,
    pub shading_time: Duration,
    /// For the colour textures that are filtered without mipmaps.
    pub lookups: SmallVec<[Lookups; 1]>,
}

#[derive(Clone, Copy, Debug)]
pub struct Lookups {
    /// The program's texture slot.
    pub slot: usize,
    pub count: u64,
    /// Those whose neighbours lie so far off that bilinear filtering skips texels.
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

/// The pictures show the first layer.
pub struct HeatMaps {
    /// The fragments that passed the early tests, at evenly spaced pixels.
    pub overdraw: Picture<u16>,
    pub max_overdraw: u16,
    pub tile_size: u32,
    /// Processor time.
    pub tile_times: Picture<Duration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DetailLevel {
    /// What each draw and attachment adds to the counters.
    Counts,
    /// Also times, heat maps and thumbnails.
    Everything,
}

/// They come in the order in which they happened.
pub enum Event {
    Pass(Box<PassDetail>),
    Dispatch {
        invocations: u64,
        cpu_time: Duration,
    },
    /// A shader or a transfer is about to reach the image, after any pass that renders to it.
    Access(ImageId),
}

/// The top row comes first.
#[derive(Clone, Debug, Default)]
pub struct Picture<T> {
    pub width: u32,
    pub height: u32,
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

    /// Keeps the proportions of the area, within the longest side that a report has use for.
    pub(crate) fn size_for(area: Rect) -> [u32; 2] {
        const LONGEST_SIDE: u32 = 400;
        let longest = area.width().max(area.height()).max(LONGEST_SIDE);
        [area.width(), area.height()].map(|side| (side * LONGEST_SIDE).div_ceil(longest))
    }
}
