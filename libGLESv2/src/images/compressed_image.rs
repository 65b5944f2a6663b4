//! Keeps the texels of compressed images equal to what their blocks decode to.

use crate::error::Result;
use std::sync::{Arc, Weak};
use tegula_raster::compressed::{CompressedFormat, decode};
use tegula_raster::sync::Mutex;
use tegula_raster::transfer::{Pixels, convert};
use tegula_raster::{Format, Image, ImageLayout, Rect, Swizzle};

/// The blocks of a compressed image, and one way of decoding them. Texture views and ASTC's decode
/// modes add other ways, each of which has its own texels for as long as something uses it.
#[derive(Clone, Debug)]
pub struct CompressedImage(Arc<Decoding>);

#[derive(Debug)]
struct Decoding {
    shared: Arc<SharedBlocks>,
    /// Without sRGB, where that only changes how the same texels are sampled.
    compression: CompressedFormat,
    texels: Image,
}

#[derive(Debug)]
struct SharedBlocks {
    /// One texel a block.
    blocks: Image,
    decodings: Mutex<Vec<Weak<Decoding>>>,
}

/// The blocks that cover a number of texels along each axis.
pub fn count_blocks(compression: CompressedFormat, texels: [u32; 3]) -> [u32; 3] {
    let block = compression.block_extent();
    std::array::from_fn(|axis| texels[axis].div_ceil(block[axis]))
}

fn extent_of(layout: &ImageLayout) -> [u32; 3] {
    [layout.width, layout.height, layout.layers]
}

impl CompressedImage {
    /// For a new image, whose blocks are as undefined as its texels.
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

    /// One texel a block.
    pub fn image(&self) -> &Image {
        &self.0.shared.blocks
    }

    pub fn texels(&self) -> &Image {
        &self.0.texels
    }

    /// The same blocks, taken as another format of their class and decoded to `format`.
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

    /// Stores the blocks that cover `extent` from the texel `origin` on, and decodes them in every
    /// way. No pass renders to these images, so there is nothing to settle.
    pub fn write(&self, origin: [u32; 3], extent: [u32; 3], data: &[u8]) -> Result {
        if extent.contains(&0) {
            return Ok(());
        }
        let listed = self.0.shared.decodings.lock();
        let decodings: Vec<_> = listed.iter().filter_map(Weak::upgrade).collect();
        // Whatever can fail comes before the first change.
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
