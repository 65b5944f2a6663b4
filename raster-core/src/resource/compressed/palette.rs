//! OES_compressed_paletted_texture: a palette, then the indices of each level in turn.

use crate::format::Format;
use crate::resource::{Pixels, PixelsMut, convert};

/// A format whose texels are indices into a palette.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PaletteFormat {
    /// The width of an index: four or eight.
    pub index_bits: u8,
    /// The format of the palette's entries: `Rgb8Unorm`, `Rgba8Unorm`, `Rgb565Unorm`, `Rgba4Unorm`
    /// or `Rgb5A1Unorm`.
    pub entry: Format,
}

impl PaletteFormat {
    /// Returns the size of the palette, which comes before the first level.
    pub const fn palette_bytes(self) -> usize {
        self.entry.texel_bytes() << self.index_bits
    }

    /// The size of one level's indices. Rows are not padded.
    pub const fn level_bytes(self, width: u32, height: u32) -> usize {
        (width as usize * height as usize * self.index_bits as usize).div_ceil(8)
    }

    /// Returns the image format that holds the decoded texels.
    pub const fn decoded_format(self) -> Format {
        match self.entry {
            Format::Rgb8Unorm => Format::Rgbx8Unorm,
            entry => entry,
        }
    }

    /// Decodes one level. The target has at most four bytes a texel.
    pub fn decode(self, palette: &[u8], indices: &[u8], target: PixelsMut) {
        let (entries, size) = (1 << self.index_bits, target.format.texel_bytes());
        let mut colors = [0; 256 * 4];
        convert(
            Pixels::packed(palette, self.entry, entries, 1),
            PixelsMut::packed(&mut colors, target.format, entries, 1),
            crate::resource::Swizzle::IDENTITY,
        );
        let (width, row_bytes) = (target.width as usize, target.row_bytes());
        for y in 0..target.height as usize {
            let row = &mut target.bytes[y * target.row_stride..][..row_bytes];
            for (position, texel) in (y * width..).zip(row.chunks_exact_mut(size)) {
                let index = match self.index_bits {
                    // The first texel of a pair is in the high bits.
                    4 => indices[position / 2] >> (4 - position % 2 * 4) & 0xf,
                    _ => indices[position],
                };
                texel.copy_from_slice(&colors[usize::from(index) * size..][..size]);
            }
        }
    }
}
