//! Keeps the texels of compressed images equal to what their blocks decode to.

use crate::error::Result;
use std::sync::{Arc, Weak};
use tegula_raster::compressed::{CompressedFormat, decode};
use tegula_raster::sync::Mutex;
use tegula_raster::transfer::{Pixels, convert};
use tegula_raster::{Format, Image, ImageLayout, Rect, Swizzle};

/// The blocks of a compressed image, together with one decoded copy of them.
///
/// Texture views and ASTC's decode modes decode the same blocks in other ways. Each way has its own
/// texels for as long as something uses it.
#[derive(Clone, Debug)]
pub struct CompressedImage(Arc<Decoding>);

/// The texels that one format decodes the blocks to.
#[derive(Debug)]
struct Decoding {
    shared: Arc<SharedBlocks>,
    /// The block format. sRGB is dropped where it only changes how the same texels are sampled.
    compression: CompressedFormat,
    texels: Image,
}

/// The blocks that all decodings of an image share.
#[derive(Debug)]
struct SharedBlocks {
    /// The raw blocks, stored as an integer image with one texel for each block.
    blocks: Image,
    decodings: Mutex<Vec<Weak<Decoding>>>,
}

/// Returns the number of blocks that cover `texels` along each axis.
pub fn count_blocks(compression: CompressedFormat, texels: [u32; 3]) -> [u32; 3] {
    let block = compression.block_extent();
    std::array::from_fn(|axis| texels[axis].div_ceil(block[axis]))
}

fn extent_of(layout: &ImageLayout) -> [u32; 3] {
    [layout.width, layout.height, layout.layers]
}

impl CompressedImage {
    /// Allocates the blocks for a new image. They are as undefined as its texels.
    pub fn new(compression: CompressedFormat, texels: Image) -> Result<Self> {
        let [width, height, layers] = count_blocks(compression, extent_of(texels.layout()));
        let format =
            if compression.block_bytes() == 8 { Format::Rg32Uint } else { Format::Rgba32Uint };
        let blocks =
            Image::new(ImageLayout { layers, ..ImageLayout::flat(format, width, height) })?;
        let shared = Arc::new(SharedBlocks { blocks, decodings: Mutex::default() });
        let compression = compression.without_srgb();
        let decoding = Arc::new(Decoding { shared, compression, texels });
        decoding.shared.decodings.lock().push(Arc::downgrade(&decoding));
        Ok(Self(decoding))
    }

    /// Returns the raw blocks, as an image with one texel for each block.
    pub fn image(&self) -> &Image {
        &self.0.shared.blocks
    }

    pub fn texels(&self) -> &Image {
        &self.0.texels
    }

    /// Returns the same blocks, read as another format of their view class and decoded to `format`.
    pub fn decoded_as(&self, compression: CompressedFormat, format: Format) -> Result<Self> {
        let (shared, compression) = (Arc::clone(&self.0.shared), compression.without_srgb());
        let mut decodings = self.0.shared.decodings.lock();
        let existing = decodings.iter().filter_map(Weak::upgrade).find(|other| {
            other.compression == compression
                && other.texels.layout().format.without_srgb() == format.without_srgb()
        });
        if let Some(decoding) = existing {
            return Ok(Self(decoding));
        }
        let layout = ImageLayout { format, ..*self.texels().layout() };
        let texels = Image::new(layout)?;
        let (blocks, extent) = (shared.blocks.read(), extent_of(&layout));
        decode(compression, blocks.bytes(), [0; 3], extent, &mut texels.write()?);
        let decoding = Arc::new(Decoding { shared, compression, texels });
        decodings.retain(|other| other.strong_count() > 0);
        decodings.push(Arc::downgrade(&decoding));
        Ok(Self(decoding))
    }

    /// Stores the blocks that cover `extent` from the texel `origin` on, and updates every
    /// decoding. No render pass draws to these images, so none has to be flushed first.
    pub fn write(&self, origin: [u32; 3], extent: [u32; 3], data: &[u8]) -> Result {
        if extent.contains(&0) {
            return Ok(());
        }
        let listed = self.0.shared.decodings.lock();
        let decodings: Vec<_> = listed.iter().filter_map(Weak::upgrade).collect();
        // Every step that can fail comes before the first change.
        let writers = decodings.iter().map(|decoding| Ok(decoding.texels.write()?));
        let (writers, mut blocks) = (writers.collect::<Result<Vec<_>>>()?, self.image().write()?);

        let [x, y, z] = count_blocks(self.0.compression, origin);
        let [width, height, depth] = count_blocks(self.0.compression, extent);
        let (format, rect) = (blocks.layout.format, Rect::sized(x as i32, y as i32, width, height));
        for (bytes, layer) in data.chunks(data.len() / depth as usize).zip(z..) {
            let source = Pixels::packed(bytes, format, width, height);
            convert(source, blocks.plane(layer, 0).crop(rect), Swizzle::IDENTITY);
        }
        for (decoding, mut writer) in decodings.iter().zip(writers) {
            decode(decoding.compression, data, origin, extent, &mut writer);
        }
        Ok(())
    }
}

impl PartialEq for CompressedImage {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for CompressedImage {}
