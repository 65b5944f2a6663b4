//! Memory that shaders may write: storage buffers, atomic counters and images.

use super::bytes::Bytes;
use super::image::{Image, ImageRegion};
use crate::format::Format;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use tegula_host::OutOfMemory;

/// The words of this many texels can be counted in a signed lane.
const MAX_BUFFER_TEXELS: usize = 1 << 28;

/// The bytes that the storage views of one draw or dispatch share. A buffer holds a weak reference
/// to this, by which it tells those views from the snapshots of earlier draws.
#[derive(Debug)]
pub(crate) struct StorageBacking(pub Arc<Bytes>);

/// A range of a buffer that shaders may write, from [`crate::Buffer::storage`].
#[derive(Clone, Debug)]
pub struct StorageView {
    backing: Arc<StorageBacking>,
    words: Range<usize>,
}

impl StorageView {
    /// The whole words of `range` that are in bounds.
    pub(crate) fn new(backing: Arc<StorageBacking>, range: Range<usize>) -> Self {
        let end = range.end.min(backing.0.len()) / size_of::<u32>();
        Self { words: (range.start / size_of::<u32>()).min(end)..end, backing }
    }

    #[inline]
    pub(crate) fn words(&self) -> &[AtomicU32] {
        &self.backing.0.words()[self.words.clone()]
    }

    fn bytes(&self) -> Range<usize> {
        self.words.start * size_of::<u32>()..self.words.end * size_of::<u32>()
    }
}

/// The contents of an image unit.
#[derive(Clone, Debug)]
pub enum ImageBinding {
    /// Some layers of an image.
    Image {
        /// The texture level that is bound.
        image: Image,
        /// The bound layers. The shader's third coordinate counts from the first of them.
        layers: Range<u32>,
        /// The format that texels are taken as. It has whole words, and the size of the image's
        /// own.
        format: Format,
    },
    /// A buffer texture.
    Buffer {
        /// The bound range of the buffer.
        view: StorageView,
        /// The format that texels are taken as. It has whole words.
        format: Format,
    },
}

/// An image unit with at least one texel.
pub(crate) struct BoundImage {
    pub view: StorageView,
    pub format: Format,
    pub extent: [u32; 3],
}

/// The storage slots and image units of one draw or dispatch.
pub(crate) struct BoundMemory {
    storage: Box<[Option<StorageView>]>,
    images: Box<[Option<BoundImage>]>,
}

impl BoundMemory {
    /// Binds the memory. If the program `writes`, each image is first detached from its readers.
    pub fn new(
        storage: &[Option<StorageView>],
        images: &[Option<ImageBinding>],
        writes: bool,
    ) -> Result<Self, OutOfMemory> {
        for binding in images.iter().flatten().filter(|_| writes) {
            if let ImageBinding::Image { image, layers, .. } = binding {
                image.write_within(ImageRegion::new(image.layout().bounds(), layers.clone()))?;
            }
        }
        let images = images.iter().map(|binding| binding.as_ref()?.bind()).collect();
        Ok(Self { storage: storage.into(), images })
    }

    #[inline]
    pub fn storage(&self, slot: u32) -> &[AtomicU32] {
        self.storage.get(slot as usize).and_then(Option::as_ref).map_or(&[], StorageView::words)
    }

    #[inline]
    pub fn image(&self, slot: u32) -> Option<&BoundImage> {
        self.images.get(slot as usize)?.as_ref()
    }

    pub fn image_size(&self, slot: u32, component: u8) -> u32 {
        self.image(slot).map_or(0, |image| image.extent[usize::from(component)])
    }

    pub fn allocations(&self) -> impl Iterator<Item = &Arc<Bytes>> {
        let images = self.images.iter().flatten().map(|image| &image.view);
        self.storage.iter().flatten().chain(images).map(|view| &view.backing.0)
    }
}

/// An image that a draw both stores to and renders to. Tiles go to a new copy of it, so what the
/// shaders changed in the old one is carried over afterwards.
pub(crate) struct RenderedImage {
    image: Image,
    view: StorageView,
    before: Bytes,
}

impl RenderedImage {
    pub fn new(image: &Image, bound: &BoundImage) -> Result<Self, OutOfMemory> {
        let view = bound.view.clone();
        Ok(Self {
            image: image.clone(),
            before: Bytes::copy_of(&view.backing.0[view.bytes()])?,
            view,
        })
    }

    pub fn merge_stores(self) -> Result<(), OutOfMemory> {
        let mut writer = self.image.write()?;
        let rendered = writer.bytes_mut()[self.view.bytes()].as_chunks_mut().0;
        for ((word, stored), before) in
            rendered.iter_mut().zip(self.view.words()).zip(self.before.as_chunks().0)
        {
            let stored = stored.load(Ordering::Relaxed).to_ne_bytes();
            if stored != *before {
                *word = stored;
            }
        }
        Ok(())
    }
}

impl ImageBinding {
    pub(crate) fn image(&self) -> Option<&Image> {
        match self {
            Self::Image { image, .. } => Some(image),
            Self::Buffer { .. } => None,
        }
    }

    fn bind(&self) -> Option<BoundImage> {
        let (view, format, extent) = match *self {
            Self::Image { ref image, ref layers, format } => {
                let (layout, backing) =
                    (image.layout(), StorageBacking(Arc::clone(image.read().allocation())));
                let bytes =
                    layout.plane_offset(layers.start, 0)..layout.plane_offset(layers.end, 0);
                let extent = [layout.width, layout.height, layers.len() as u32];
                (StorageView::new(Arc::new(backing), bytes), format, extent)
            }
            Self::Buffer { ref view, format } => (
                view.clone(),
                format,
                [(view.words.len() / format.words()).min(MAX_BUFFER_TEXELS) as u32, 1, 1],
            ),
        };
        (!extent.contains(&0)).then_some(BoundImage { view, format, extent })
    }
}
