//! Image storage: one mipmap level of a texture, a renderbuffer, or a surface's buffer.

use super::bytes::Bytes;
use super::copy_on_write::{CopyOnWrite, ResourceType};
use super::image_tiles::ImageTiles;
use crate::base::{Rect, background};
use crate::format::Format;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock, Weak};
use tegula_host::OutOfMemory;
use tegula_host::sync::{Mutex, MutexGuard};

/// The format and the extents of an image. Texels lie without padding: rows make a plane, a plane
/// for each sample makes a layer, and the layers follow each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ImageLayout {
    /// The format in which the texels are stored.
    pub format: Format,
    /// The width in texels.
    pub width: u32,
    /// The height in texels.
    pub height: u32,
    /// The number of array layers, cube faces (+X, -X, +Y, -Y, +Z, -Z) or 3D slices.
    pub layers: u32,
    /// The number of samples in a texel: one, or one of [`crate::SAMPLE_COUNTS`].
    pub samples: u32,
}

impl ImageLayout {
    /// The layout of an image with one layer and one sample.
    pub fn flat(format: Format, width: u32, height: u32) -> Self {
        Self { format, width, height, layers: 1, samples: 1 }
    }

    /// The rectangle of all of a layer's texels.
    pub fn bounds(&self) -> Rect {
        Rect::sized(0, 0, self.width, self.height)
    }

    /// The size of one row, which is also the distance to the next.
    #[inline]
    pub fn row_bytes(&self) -> usize {
        self.width as usize * self.format.texel_bytes()
    }

    /// The size of one sample of one layer.
    #[inline]
    pub fn plane_bytes(&self) -> usize {
        self.row_bytes() * self.height as usize
    }

    /// The offset in bytes of one sample of one layer.
    #[inline]
    pub fn plane_offset(&self, layer: u32, sample: u32) -> usize {
        (layer as usize * self.samples as usize + sample as usize) * self.plane_bytes()
    }

    /// The image's size, or `None` if kernels could not reach all of it with signed 32-bit offsets.
    fn total_bytes(&self) -> Option<usize> {
        [self.width, self.height, self.layers, self.samples]
            .into_iter()
            .try_fold(self.format.texel_bytes(), |size, extent| size.checked_mul(extent as usize))
            .filter(|&size| size <= i32::MAX as usize - Bytes::PADDING)
    }
}

/// The part of each texel that an operation reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aspect {
    /// Every bit of the texel.
    Color,
    /// The depth, but not a stencil value that is packed with it.
    Depth,
    /// The stencil value, but not a depth that is packed with it.
    Stencil,
    /// Both the depth and the stencil value.
    DepthStencil,
}

/// The texels that a write reaches.
#[derive(Clone, Debug)]
pub struct ImageRegion {
    /// The texels within each layer.
    pub rect: Rect,
    /// The layers, of which those past the image's last are ignored.
    pub layers: Range<u32>,
    /// The part of each texel.
    pub aspect: Aspect,
}

impl ImageRegion {
    /// Makes a region of every bit of the texels, depth and stencil included.
    pub fn new(rect: Rect, layers: Range<u32>) -> Self {
        Self { rect, layers, aspect: Aspect::Color }
    }
}

/// A handle to texels; clones name the same ones. Writing while an [`ImageReader`] exists gives the
/// image a new copy, so pending draws keep what they were recorded with.
///
/// A running pass holds the lock of each image that it writes. An image knows nothing of a pass
/// that is still pending: call [`crate::Renderer::flush_image`] first.
#[derive(Clone, Debug)]
pub struct Image {
    layout: ImageLayout,
    shared: Arc<ImageStorage>,
}

#[derive(Debug)]
struct ImageStorage {
    bytes: Mutex<Arc<Bytes>>,
    /// The state of each tile, which is made when the image is first rendered to.
    tiles: OnceLock<ImageTiles>,
    may_hold_stencil: AtomicBool,
}

/// What a pass does with an image that it locks.
#[derive(Clone, Copy)]
pub(crate) enum Access {
    /// The texels may still have readers, and must not be changed.
    Read,
    /// The texels are first copied if they have readers.
    Write,
}

/// Counts the copies made on write, in all images.
static REPLACEMENTS: AtomicU64 = AtomicU64::new(0);

impl Image {
    /// Allocates an image in which every byte is zero. Extents may be zero.
    pub fn new(layout: ImageLayout) -> Result<Self, OutOfMemory> {
        let bytes = Bytes::zeroed(layout.total_bytes().ok_or(OutOfMemory)?)?;
        let shared = Arc::new(ImageStorage {
            bytes: Mutex::new(Arc::new(bytes)),
            tiles: OnceLock::new(),
            may_hold_stencil: AtomicBool::new(false),
        });
        Ok(Self { layout, shared })
    }

    /// A handle that reads the same texels as another format of their size. The handles are equal.
    pub fn reinterpreted(&self, format: Format) -> Self {
        assert_eq!(format.texel_bytes(), self.layout.format.texel_bytes());
        Self { layout: ImageLayout { format, ..self.layout }, shared: Arc::clone(&self.shared) }
    }

    /// The extents, and the format as this handle reads it.
    #[inline]
    pub fn layout(&self) -> &ImageLayout {
        &self.layout
    }

    /// Takes a snapshot of the texels. This waits for a writer, but the reader holds no lock.
    pub fn read(&self) -> ImageReader {
        let mut held = self.hold();
        self.write_invalid_tiles(&mut held);
        ImageReader { layout: self.layout, bytes: Arc::clone(&held.bytes) }
    }

    /// Locks the image for writing. Take any reader of the same image first.
    pub fn write(&self) -> Result<ImageWriter<'_>, OutOfMemory> {
        self.write_within(self.whole())
    }

    /// As [`Image::write`], for a caller that writes nothing outside `region`. The other pixels
    /// keep the samples of multisampled rendering.
    pub fn write_within(&self, region: ImageRegion) -> Result<ImageWriter<'_>, OutOfMemory> {
        let shared_len = Some(self.shared.bytes.lock())
            .filter(|bytes| Arc::strong_count(bytes) > 1)
            .map(|bytes| bytes.len());
        background::wait_to_avoid_copy(shared_len.unwrap_or(0));
        let mut writer = self.lock(Bytes::copy_of)?;
        self.write_invalid_tiles(&mut writer);
        self.forget_contents(region);
        Ok(writer)
    }

    /// As [`Image::write`], for a caller that has no use for the old texels.
    pub fn overwrite(&self) -> Result<ImageWriter<'_>, OutOfMemory> {
        self.lock(|old| Bytes::zeroed(old.len())).inspect(|_| self.forget_contents(self.whole()))
    }

    /// Locks the image for a pass, which must keep the state of its tiles up to date.
    pub(crate) fn lock_tiles(
        &self,
        access: Access,
    ) -> Result<(ImageWriter<'_>, &ImageTiles), OutOfMemory> {
        let tiles = match self.shared.tiles.get() {
            Some(tiles) => tiles,
            None => {
                ImageTiles::new(&self.layout).map(|new| self.shared.tiles.get_or_init(|| new))?
            }
        };
        let writer = match access {
            Access::Write => self.lock(Bytes::copy_of)?,
            Access::Read => self.hold(),
        };
        Ok((writer, tiles))
    }

    /// Frees the kept samples, so that from now on every sample of a pixel is its texel.
    pub(crate) fn discard_samples(&self) {
        if let Some(tiles) = self.shared.tiles.get().filter(|tiles| tiles.may_keep_samples()) {
            let _held = self.hold();
            tiles.discard_samples();
        }
    }

    /// Whether any stencil value may have been written. Most programs never use the stencil that
    /// comes with their depth buffer, and clearing only depth need not load it then.
    pub(crate) fn may_hold_stencil(&self) -> bool {
        self.shared.may_hold_stencil.load(Ordering::Relaxed)
    }

    pub(crate) fn note_stencil_write(&self) {
        self.shared.may_hold_stencil.store(true, Ordering::Relaxed);
    }

    fn whole(&self) -> ImageRegion {
        ImageRegion::new(self.layout.bounds(), 0..self.layout.layers)
    }

    /// Writes the zeros of invalidated tiles. This needs no copy on write: a pass that invalidates
    /// tiles detaches the image from its readers, and no reader is made until the zeros are
    /// written.
    fn write_invalid_tiles(&self, writer: &mut ImageWriter) {
        if let Some(tiles) = self.shared.tiles.get() {
            tiles.write_invalid(writer);
        }
    }

    fn forget_contents(&self, region: ImageRegion) {
        self.note_stencil_write();
        if let Some(tiles) = self.shared.tiles.get() {
            let layers = region.layers.start..region.layers.end.min(self.layout.layers);
            tiles.forget(&ImageRegion { layers, ..region });
        }
    }

    fn hold(&self) -> ImageWriter<'_> {
        ImageWriter { layout: self.layout, bytes: self.shared.bytes.lock() }
    }

    fn lock(
        &self,
        replace: fn(&[u8]) -> Result<Bytes, OutOfMemory>,
    ) -> Result<ImageWriter<'_>, OutOfMemory> {
        let mut writer = self.hold();
        if Arc::get_mut(&mut writer.bytes).is_none() {
            let copy = replace(&writer.bytes)?;
            CopyOnWrite::replace(&mut writer.bytes, copy, ResourceType::Image);
            REPLACEMENTS.fetch_add(1, Ordering::Release);
        }
        Ok(writer)
    }

    /// The number of copies on write of any image. While it stays the same, every reader still
    /// shows its image's present texels.
    pub(crate) fn replacements() -> u64 {
        REPLACEMENTS.load(Ordering::Acquire)
    }

    /// An identity that all handles to these texels share.
    pub fn id(&self) -> ImageId {
        ImageId(Arc::downgrade(&self.shared))
    }

    /// Identifies the image, and gives an order in which to lock several.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.shared).addr()
    }
}

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }
}

impl Eq for Image {}

/// Tells an image from all others, later ones too, without keeping its texels.
#[derive(Clone, Debug)]
pub struct ImageId(Weak<ImageStorage>);

impl PartialEq for ImageId {
    fn eq(&self, other: &Self) -> bool {
        self.0.ptr_eq(&other.0)
    }
}

impl Eq for ImageId {}

impl std::hash::Hash for ImageId {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.as_ptr().hash(state);
    }
}

/// A snapshot of an image's texels, from [`Image::read`]. Later writes do not change it.
#[derive(Clone, Debug)]
pub struct ImageReader {
    /// The layout of the handle that was read.
    pub layout: ImageLayout,
    bytes: Arc<Bytes>,
}

impl ImageReader {
    /// All the texels, arranged as [`ImageLayout`] describes.
    #[inline]
    pub fn bytes(&self) -> &Bytes {
        &self.bytes
    }

    pub(crate) fn allocation(&self) -> &Arc<Bytes> {
        &self.bytes
    }
}

/// Exclusive access to an image's texels. The image is locked until this is dropped.
#[derive(Debug)]
pub struct ImageWriter<'a> {
    /// The layout of the handle that was locked.
    pub layout: ImageLayout,
    bytes: MutexGuard<'a, Arc<Bytes>>,
}

impl ImageWriter<'_> {
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// All the texels, arranged as [`ImageLayout`] describes.
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        Arc::get_mut(&mut self.bytes).expect("readers are only made under the lock")
    }
}
