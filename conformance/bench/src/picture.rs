//! A frame from one driver, and its comparison with the other's.

use anyhow::{Context, Result, ensure};
use std::array;
use std::fs::{self, File};
use std::io::BufWriter;
use std::path::Path;

/// Filtering and rounding may differ between drivers by this much, of 255, unnoticed.
const NOTICEABLE: u8 = 16;
const DIFFERENCE_GAIN: u8 = 8;

/// RGB, from the bottom row up.
pub struct Picture {
    width: usize,
    pixels: Vec<[u8; 3]>,
}

impl Picture {
    /// Reads and removes a file of RGBA bytes, as `glReadPixels` gives them.
    pub fn take_file(path: &Path, width: usize, height: usize) -> Result<Self> {
        let bytes = fs::read(path).context("the scene saved no frame")?;
        fs::remove_file(path)?;
        ensure!(bytes.len() == 4 * width * height, "the frame is not {width}x{height}");
        let pixels = bytes.as_chunks().0.iter().map(|&[r, g, b, _]| [r, g, b]).collect();
        Ok(Self { width, pixels })
    }

    /// The pixels that differ noticeably, as a share of those that either picture draws on. A
    /// small object on a large background must match as well as a full frame. Two blank
    /// pictures show nothing.
    pub fn mismatch(&self, other: &Self) -> Option<f64> {
        let background = other.pixels[0];
        let pairs = || self.pixels.iter().zip(&other.pixels);
        let drawn = pairs().filter(|&(&a, &b)| a != background || b != background).count();
        let differ = pairs().filter(|&(&a, &b)| difference(a, b).iter().any(|&d| d > NOTICEABLE));
        (drawn > 0).then(|| differ.count() as f64 / drawn as f64)
    }

    /// Writes a PNG of this picture, the other, and their amplified difference, side by side.
    pub fn save_beside(&self, other: &Self, path: &Path) -> Result<()> {
        let amplify = |(&a, &b)| difference(a, b).map(|d| d.saturating_mul(DIFFERENCE_GAIN));
        let mut pixels = Vec::new();
        for (left, right) in
            self.pixels.chunks(self.width).zip(other.pixels.chunks(self.width)).rev()
        {
            pixels.extend(left.iter().chain(right));
            pixels.extend(left.iter().zip(right).map(amplify));
        }
        let file = BufWriter::new(File::create(path).with_context(|| path.display().to_string())?);
        let (width, height) = (3 * self.width, self.pixels.len() / self.width);
        let mut encoder = png::Encoder::new(file, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(pixels.as_flattened())?;
        Ok(writer.finish()?)
    }
}

fn difference(a: [u8; 3], b: [u8; 3]) -> [u8; 3] {
    array::from_fn(|channel| a[channel].abs_diff(b[channel]))
}

#[cfg(test)]
mod tests {
    use super::Picture;

    #[test]
    fn mismatch_leaves_out_the_background_and_small_differences() {
        let row = |greens: [u8; 6]| Picture { width: 6, pixels: greens.map(|g| [0, g, 0]).into() };
        let reference = row([0, 0, 100, 100, 100, 100]);
        assert_eq!(row([0, 0, 100, 110, 90, 200]).mismatch(&reference), Some(0.25));
        assert_eq!(row([0; 6]).mismatch(&reference), Some(1.0));
        assert_eq!(row([9; 6]).mismatch(&row([9; 6])), None);
    }
}
