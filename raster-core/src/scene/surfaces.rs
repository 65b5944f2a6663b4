//! The distinct image layers that a framebuffer attaches, and their place in tile memory.

use super::framebuffer::{Attachment, AttachmentSet, Framebuffer, Layers};
use super::inspection::AttachmentRole;
use super::local_storage::LOCAL_STORAGE_WORDS;
use crate::base::{MAX_COLOR_TARGETS, Rect, TILE_SIZE};
use crate::format::Format;
use crate::resource::Image;
use crate::simd::set_bits;
use smallvec::SmallVec;

pub(crate) const MAX_SURFACES: usize = MAX_COLOR_TARGETS + 2 + LOCAL_STORAGE_WORDS;

/// One attached image in a pass, however many attachment points name it.
pub(crate) struct Surface {
    pub attachment: Attachment,
    pub planes: PlaneRange,
    /// Whether a later pass may want the samples that a resolve leaves behind.
    pub keeps_samples: bool,
}

impl Surface {
    /// The number of samples in the image, which is one if the tile is resolved as it is stored.
    #[inline(always)]
    pub fn stored_samples(&self) -> usize {
        self.attachment.image.layout().samples as usize
    }
}

/// A surface's planes in tile memory. They hold texels in their stored format, with one plane for
/// each word of each sample.
#[derive(Clone, Copy)]
pub(crate) struct PlaneRange {
    pub format: Format,
    first: usize,
    pub words: usize,
}

impl PlaneRange {
    /// Whether a texel needs no packing, as one of pixel local storage does not.
    #[inline(always)]
    pub fn is_one_raw_word(&self) -> bool {
        self.format == Format::R32Uint
    }

    #[inline(always)]
    pub fn plane(&self, sample: usize, word: usize) -> usize {
        self.first + sample * self.words + word
    }
}

/// The surfaces of a pass, and the attachment points that name them.
pub(crate) struct Surfaces {
    pub bounds: Rect,
    pub samples: usize,
    pub layers: Layers,
    pub list: SmallVec<[Surface; 4]>,
    pub plane_count: usize,
    /// The index into `list` of each colour attachment. `depth` and `stencil` are such indices too,
    /// and are equal if they are packed in one image.
    pub colors: [Option<usize>; MAX_COLOR_TARGETS],
    pub depth: Option<usize>,
    pub stencil: Option<usize>,
    /// The index into `list` of each word of pixel local storage, while that is on.
    pub local_storage: Vec<usize>,
}

impl Surfaces {
    pub fn new(framebuffer: &Framebuffer) -> Self {
        let mut surfaces = Self {
            bounds: framebuffer.bounds(),
            samples: framebuffer.samples.max(1) as usize,
            layers: framebuffer.layers,
            list: SmallVec::new(),
            plane_count: 0,
            colors: Default::default(),
            depth: None,
            stencil: None,
            local_storage: Vec::new(),
        };
        let mut add = |attachment: &Option<Attachment>| {
            Some(surfaces.add(attachment.as_ref()?, framebuffer.skips_srgb))
        };
        let colors = framebuffer.colors.each_ref().map(&mut add);
        let (depth, stencil) = (add(&framebuffer.depth), add(&framebuffer.stencil));
        Self { colors, depth, stencil, ..surfaces }
    }

    pub fn attach_local_storage(&mut self, images: &[Image]) {
        let add = |image: &Image| self.add(&Attachment { image: image.clone(), layer: 0 }, false);
        self.local_storage = images.iter().map(add).collect();
    }

    fn add(&mut self, attachment: &Attachment, skips_srgb: bool) -> usize {
        self.list.iter().position(|surface| surface.attachment == *attachment).unwrap_or_else(
            || {
                let format = attachment.image.layout().format;
                let format = if skips_srgb { format.without_srgb() } else { format };
                let planes = PlaneRange { format, first: self.plane_count, words: format.words() };
                self.plane_count += planes.words * self.samples;
                self.list.push(Surface {
                    attachment: attachment.clone(),
                    planes,
                    keeps_samples: true,
                });
                self.list.len() - 1
            },
        )
    }

    pub fn tiles_across(&self) -> usize {
        self.bounds.width().div_ceil(TILE_SIZE as u32) as usize
    }

    pub fn tile_rows(&self) -> usize {
        self.bounds.height().div_ceil(TILE_SIZE as u32) as usize
    }

    /// The number of tiles in all layers.
    pub fn tile_count(&self) -> usize {
        self.tiles_across() * self.tile_rows() * self.layers.count() as usize
    }

    pub fn depth_format(&self) -> Option<Format> {
        self.depth.map(|surface| self.list[surface].planes.format)
    }

    pub fn stencil_image(&self) -> Option<&Image> {
        self.stencil.map(|surface| &self.list[surface].attachment.image)
    }

    pub fn roles(&self) -> impl Iterator<Item = (AttachmentRole, &Attachment)> {
        self.list.iter().enumerate().map(|(index, surface)| {
            let color = self.colors.iter().position(|&color| color == Some(index));
            let role = match (color, self.depth == Some(index), self.stencil == Some(index)) {
                (Some(target), ..) => AttachmentRole::Color(target),
                (_, true, true) => AttachmentRole::DepthStencil,
                (_, true, _) => AttachmentRole::Depth,
                (.., true) => AttachmentRole::Stencil,
                _ => AttachmentRole::LocalStorage,
            };
            (role, &surface.attachment)
        })
    }

    /// The surfaces that are layers of `image`.
    pub fn holding(&self, image: &Image) -> SurfaceSet {
        self.select(|surface| self.list[surface].attachment.image == *image)
    }

    pub fn discard_samples(&mut self, image: &Image) {
        self.holding(image).iter().for_each(|surface| self.list[surface].keeps_samples = false);
    }

    /// The surfaces of which `attachments` names every aspect. Where that saves keeping samples,
    /// stencil that was never written need not be named: invalidation leaves it zero, as it is.
    pub fn wholly_within(&self, attachments: AttachmentSet) -> SurfaceSet {
        self.select(|surface| {
            let format = self.list[surface].planes.format;
            let names =
                |is_named: bool, attached: Option<usize>| is_named && attached == Some(surface);
            if format.depth_bits() == 0 && format.stencil_bits() == 0 {
                return set_bits(attachments.colors.into())
                    .any(|target| names(true, self.colors[target]));
            }
            let names_stencil = names(attachments.stencil, self.stencil);
            if format.depth_bits() == 0 {
                return names_stencil;
            }
            let image = &self.list[surface].attachment.image;
            let keeps_samples = self.list[surface].stored_samples() < self.samples;
            let has_stencil =
                format.stencil_bits() != 0 && (image.may_hold_stencil() || !keeps_samples);
            names(attachments.depth, self.depth) && (names_stencil || !has_stencil)
        })
    }

    fn select(&self, is_member: impl Fn(usize) -> bool) -> SurfaceSet {
        (0..self.list.len()).filter(|&surface| is_member(surface)).collect()
    }
}

/// A set of indices into [`Surfaces::list`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct SurfaceSet(u32);

impl SurfaceSet {
    pub const EMPTY: Self = Self(0);

    pub fn contains(self, surface: usize) -> bool {
        self.0 >> surface & 1 != 0
    }

    #[inline(always)]
    pub fn insert(&mut self, surface: usize) {
        self.0 |= 1 << surface;
    }

    pub fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = usize> {
        set_bits(self.0)
    }
}

impl FromIterator<usize> for SurfaceSet {
    fn from_iter<I: IntoIterator<Item = usize>>(surfaces: I) -> Self {
        Self(surfaces.into_iter().fold(0, |bits, surface| bits | 1 << surface))
    }
}

impl std::ops::BitOr for SurfaceSet {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl std::ops::BitOrAssign for SurfaceSet {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

/// The words of one texel.
pub(crate) type Texel = [u32; 4];
