//! Turns an attachment of any format into an RGB picture, for the frame report.

use crate::base::Rect;
use crate::format::{Encoding, Format};
use crate::resource::{Filter, Image, ImageLayout};
use crate::scene::{Attachment, Picture};
use crate::transfer::{Aspect, Blit, PixelsMut, blit, convert_flipped};
use tegula_host::OutOfMemory;

/// The colours of `area`, resolved and otherwise as `glReadPixels` gives them.
pub fn picture(source: &Attachment, area: Rect) -> Result<Picture<[u8; 3]>, OutOfMemory> {
    let (width, height) = (area.width(), area.height());
    let pixels = colors(source, area, [width, height])?;
    Ok(Picture { width, height, pixels: pixels.iter().map(|&[r, g, b, _]| [r, g, b]).collect() })
}

impl Picture<[u8; 3]> {
    pub(crate) fn thumbnail(source: &Attachment, area: Rect) -> Result<Self, OutOfMemory> {
        let [width, height] = Self::size_for(area);
        let size = [2 * width, 2 * height];
        let format = source.image.layout().format;
        let fine = match format.info().encoding {
            _ if format.depth_bits() > 0 => {
                shades(&read(source, area, size, Format::R32Float)?, |depth| {
                    depth > 0.0 && depth < 1.0
                })
            }
            Encoding::Float if format.info().channels[1].bits == 0 => {
                shades(&read(source, area, size, Format::R32Float)?, |value| value.is_finite())
            }
            // A float colour image holds linear light, so the square root stands in for a gamma
            // curve.
            Encoding::Float => (read::<[f32; 4]>(source, area, size, Format::Rgba32Float)?.iter())
                .map(|pixel| pixel.map(|channel| (channel.sqrt() * 255.0) as u8))
                .collect(),
            _ => colors(source, area, size)?,
        };
        let row = 2 * width as usize;
        let average = |index: usize| {
            let corner = index / width as usize * 2 * row + index % width as usize * 2;
            let four = [0, 1, row, row + 1].map(|offset| fine[corner + offset]);
            std::array::from_fn(|at| {
                (four.iter().map(|it| u16::from(it[at])).sum::<u16>() / 4) as u8
            })
        };
        Ok(Self { width, height, pixels: (0..(width * height) as usize).map(average).collect() })
    }
}

/// Reads `area` as RGBA bytes. An integer format shows the lowest byte of each channel.
fn colors(source: &Attachment, area: Rect, size: [u32; 2]) -> Result<Vec<[u8; 4]>, OutOfMemory> {
    let wide = match source.image.layout().format.info().encoding {
        Encoding::Uint => Format::Rgba32Uint,
        Encoding::Sint => Format::Rgba32Sint,
        _ => return read(source, area, size, Format::Rgba8Unorm),
    };
    let pixels = read::<[u32; 4]>(source, area, size, wide)?;
    Ok(pixels.iter().map(|pixel| pixel.map(|channel| channel as u8)).collect())
}

/// Maps depths to greys, with near as light. Depths and distances have any range, so the shades
/// span just those that were drawn.
fn shades(depths: &[f32], is_drawn: fn(f32) -> bool) -> Vec<[u8; 4]> {
    let drawn = || depths.iter().copied().filter(|&depth| is_drawn(depth));
    let (near, far) = (drawn().fold(f32::MAX, f32::min), drawn().fold(f32::MIN, f32::max));
    let shade = |depth: f32| 255.0 - 200.0 * (depth - near) / (far - near).max(f32::EPSILON);
    depths.iter().map(|&depth| [if is_drawn(depth) { shade(depth) as u8 } else { 0 }; 4]).collect()
}

/// Resolves `area`, scales it to `size`, and converts it to `format`, whose texel is a `T`.
fn read<T: bytemuck::Pod>(
    source: &Attachment,
    area: Rect,
    [width, height]: [u32; 2],
    format: Format,
) -> Result<Vec<T>, OutOfMemory> {
    let layout = ImageLayout::flat(source.image.layout().format, width, height);
    let (scaled, clip) = (Attachment { image: Image::new(layout)?, layer: 0 }, layout.bounds());
    let scale = Blit {
        source: [area.left, area.bottom, area.right, area.top],
        target: [0, 0, clip.right, clip.top],
        clip,
        filter: Filter::Nearest,
        aspect: if layout.format.depth_bits() > 0 { Aspect::Depth } else { Aspect::Color },
        convert_srgb: true,
    };
    blit(source, &scaled, &scale)?;
    let mut pixels = vec![T::zeroed(); width as usize * height as usize];
    let target = PixelsMut::packed(bytemuck::cast_slice_mut(&mut pixels), format, width, height);
    convert_flipped(scaled.image.read().plane(0, 0), target);
    Ok(pixels)
}
