//! The image of a texture level, a renderbuffer or a surface, together with its GL format.

use super::compressed_image::CompressedImage;
use super::format::InternalFormat;
use crate::error::Result;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use tegula_raster::transfer::convert;
use tegula_raster::{
    Attachment, Image, ImageLayout, ImageRegion, Rect, Renderer, SAMPLE_COUNTS, Swizzle, poison,
};

/// Some layers of a raster-core image, and their GL format. Clones share the memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Storage {
    pub format: InternalFormat,
    pub image: Image,
    /// The layers in use. They are all of the image's, except for a cube face, a texture view or
    /// the target of an EGL image.
    pub layers: Range<u32>,
    /// The blocks that `image` was decoded from, if the format is compressed.
    pub blocks: Option<CompressedImage>,
}

impl Storage {
    pub fn new(format: InternalFormat, extent: [u32; 3], samples: u32) -> Result<Self> {
        let [width, height, layers] = extent;
        let image =
            Image::new(ImageLayout { format: format.texels, width, height, layers, samples })?;
        let blocks = format
            .block_format()
            .map(|compression| CompressedImage::new(compression, image.clone()));
        let storage = Self { format, blocks: blocks.transpose()?, image, layers: 0..layers };
        storage.poison().map(|()| storage)
    }

    pub fn of_surface(image: Image) -> Option<Self> {
        let format = InternalFormat::of_surface(image.layout().format)?;
        Some(Self { format, image, layers: 0..1, blocks: None })
    }

    pub fn extent(&self) -> [u32; 3] {
        let layout = self.image.layout();
        [layout.width, layout.height, self.layers.len() as u32]
    }

    pub fn is_empty(&self) -> bool {
        self.extent().contains(&0)
    }

    /// Returns the number of samples as GL counts them, which is zero for a single-sampled image.
    pub fn samples(&self) -> u32 {
        match self.image.layout().samples {
            1 => 0,
            samples => samples,
        }
    }

    /// Returns `count` of the layers from `first` on, or `None` unless they all exist.
    pub fn slice(&self, first: u32, count: u32) -> Option<Self> {
        let start = self.layers.start.checked_add(first)?;
        let end = start.checked_add(count).filter(|&end| end <= self.layers.end)?;
        Some(Self { layers: start..end, ..self.clone() })
    }

    /// Converts a position in these layers to a position in the whole image.
    pub fn locate(&self, [x, y, z]: [u32; 3]) -> [u32; 3] {
        [x, y, z + self.layers.start]
    }

    /// Returns the first layer, as raster-core attaches it.
    pub fn attachment(&self) -> Attachment {
        Attachment { image: self.image.clone(), layer: self.layers.start }
    }

    /// Returns the same memory, read as another format of its view class.
    pub fn reinterpreted(&self, format: InternalFormat) -> Result<Self> {
        let blocks = self.blocks.as_ref().zip(format.block_format());
        let blocks =
            blocks.map(|(blocks, compression)| blocks.decoded_as(compression, format.texels));
        let blocks = blocks.transpose()?;
        let image = blocks
            .as_ref()
            .map_or(&self.image, CompressedImage::texels)
            .reinterpreted(format.texels);
        Ok(Self { format, image, layers: self.layers.clone(), blocks })
    }

    /// Returns the image of the texels, and then that of any compressed blocks.
    fn images(&self) -> impl Iterator<Item = &Image> {
        [&self.image].into_iter().chain(self.blocks.as_ref().map(CompressedImage::image))
    }

    /// Resets the contents to those of new storage: zeros, or the poison pattern.
    pub fn erase(&self, renderer: &mut Renderer) -> Result {
        renderer.flush_image(&self.image)?;
        let writers = self.images().map(|image| Ok(image.write()?)).collect::<Result<Vec<_>>>()?;
        for mut writer in writers {
            writer.fill(writer.layout.bounds(), self.layers.clone(), &[0; 16]);
        }
        self.poison()
    }

    fn poison(&self) -> Result {
        if crate::settings().poison {
            poison::layers(&self.image, self.layers.clone())?;
        }
        Ok(())
    }

    /// Sets all samples of an area, in every layer, to the texel that `texel` starts with.
    pub fn fill(&self, renderer: &mut Renderer, area: Rect, texel: &[u8]) -> Result {
        renderer.flush_image(&self.image)?;
        let layout = self.image.layout();
        let is_whole = area == layout.bounds() && self.layers == (0..layout.layers);
        let region = ImageRegion::new(area, self.layers.clone());
        let mut writer =
            if is_whole { self.image.overwrite() } else { self.image.write_within(region) }?;
        writer.fill(area, self.layers.clone(), texel);
        Ok(())
    }

    /// Gives a compressed image the blocks that cover `extent`, from `origin` on.
    pub fn write_blocks(&self, origin: [u32; 3], extent: [u32; 3], data: &[u8]) -> Result {
        self.blocks
            .as_ref()
            .map_or(Ok(()), |blocks| blocks.write(self.locate(origin), extent, data))
    }

    /// Copies the contents of another storage of the same extent.
    pub fn copy_from(&self, source: &Self) -> Result {
        for (from, to) in source.images().zip(self.images()) {
            let (reader, mut writer) = (from.read(), to.write()?);
            // Three-dimensional blocks have fewer layers than their texels.
            let layers = source.layers.clone().take_while(|&layer| layer < reader.layout.layers);
            for (from, to) in layers.zip(self.layers.clone()) {
                convert(reader.plane(from, 0), writer.plane(to, 0), Swizzle::IDENTITY);
            }
        }
        Ok(())
    }
}

pub const MAX_SAMPLES: u32 = SAMPLE_COUNTS[SAMPLE_COUNTS.len() - 1];

/// Returns the sample count that is allocated when the application asks for at least `requested`.
pub fn choose_samples(requested: u32) -> Result<u32> {
    let mut counts = SAMPLE_COUNTS.into_iter();
    let chosen = if requested == 0 { Some(1) } else { counts.find(|&count| count >= requested) };
    chosen
        .ok_or_else(|| error!(InvalidOperation, "{requested} samples are more than {MAX_SAMPLES}"))
}

/// Returns the number of implicit samples for a single-sampled image, or zero if none is requested.
pub fn choose_implicit_samples(requested: u32) -> Result<u32> {
    ensure!(requested <= MAX_SAMPLES, InvalidValue, "{requested} samples exceed {MAX_SAMPLES}");
    if requested == 0 { Ok(0) } else { choose_samples(requested) }
}

/// Counts the changes to textures and renderbuffers that may affect a framebuffer's completeness.
/// With this count, the objects need no list of their framebuffers, which may belong to other
/// threads.
static REVISION: AtomicU64 = AtomicU64::new(0);

pub fn revision() -> u64 {
    REVISION.load(Ordering::Acquire)
}

/// Expires every framebuffer's cached status. Call this with the changed object still locked.
pub fn mark_changed() {
    REVISION.fetch_add(1, Ordering::Release);
}
