//! Scaled, mirrored and resolving copies between images.

use super::mapping::AxisMapping;
use super::resample::{Formats, Resampler, WeightedPlane};
use crate::base::Rect;
use crate::format::Format;
use crate::resource::{
    Aspect, Filter, Image, ImageLayout, ImageReader, ImageRegion, Swizzle, TexelConversion,
};
use crate::scene::Attachment;
use tegula_host::OutOfMemory;

/// The parameters of a [`blit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Blit {
    /// Opposite corners of the source as `[x0, y0, x1, y1]`, in any order and of any size.
    pub source: [i32; 4],
    /// The corners in the target onto which those of `source` are mapped.
    pub target: [i32; 4],
    /// Only these target pixels are written: the framebuffer's bounds and the scissor.
    pub clip: Rect,
    /// The filter for colours. Integers, depth and stencil always take the nearest texel.
    pub filter: Filter,
    /// The part of each texel that is copied. The rest of a target's texel is kept.
    pub aspect: Aspect,
    /// Whether the sRGB curve is applied when an sRGB image is read or written.
    pub convert_srgb: bool,
}

/// Copies a rectangle from `source` to `target`, and scales or mirrors it as `blit` says.
///
/// Pixels whose centre maps outside the source are left alone. A multisampled source is resolved;
/// every sample of a multisampled target is written. Source and target may be one image.
pub fn blit(source: &Attachment, target: &Attachment, blit: &Blit) -> Result<(), OutOfMemory> {
    let (from, to) = (*source.image.layout(), *target.image.layout());
    let seen_as = |format: Format| if blit.convert_srgb { format } else { format.without_srgb() };
    let formats = Formats { source: seen_as(from.format), target: seen_as(to.format) };
    let can_mix = blit.aspect == Aspect::Color && !from.format.is_integer();
    let filter = if can_mix { blit.filter } else { Filter::Nearest };

    let (clip, [x0, y0, x1, y1]) = (blit.clip.intersection(&to.bounds()), blit.target);
    let [source_x0, source_y0, source_x1, source_y1] = blit.source;
    let columns = AxisMapping::new(
        [source_x0, source_x1],
        from.width,
        [x0, x1],
        clip.left..clip.right,
        filter,
    );
    let rows = AxisMapping::new(
        [source_y0, source_y1],
        from.height,
        [y0, y1],
        clip.bottom..clip.top,
        filter,
    );
    let area =
        Rect::sized(columns.start, rows.start, columns.pairs.len() as u32, rows.pairs.len() as u32);
    if area.is_empty() {
        return Ok(());
    }

    let (reader, layer) = read_unaliased(source, &target.image)?;
    let layers = target.layer..target.layer + 1;
    let mut writer =
        target.image.write_within(ImageRegion { rect: area, layers, aspect: blit.aspect })?;
    let sample_for_sample = from.samples == to.samples;
    let mixed_samples = if can_mix && !sample_for_sample { from.samples } else { 1 };
    for sample in 0..to.samples {
        let pixels = writer.plane(target.layer, sample).crop(area);
        let first_plane = from.plane_offset(layer, if sample_for_sample { sample } else { 0 });
        if mixed_samples > 1 || columns.is_filtered() || rows.is_filtered() {
            let planes: Vec<_> = (0..mixed_samples as usize)
                .map(|index| WeightedPlane {
                    offset: first_plane + index * from.plane_bytes(),
                    weight: 1.0 / mixed_samples as f32,
                })
                .collect();
            Resampler::new(&reader, formats, &columns, &rows).fill(&planes, pixels);
        } else {
            let conversion =
                TexelConversion::new(formats.source, formats.target, Swizzle::IDENTITY);
            let conversion = match blit.aspect {
                Aspect::Color | Aspect::DepthStencil => conversion,
                Aspect::Depth => conversion.preserving(to.format.info().stencil),
                Aspect::Stencil => conversion.preserving(to.format.info().channels[0]),
            };
            let plane = &reader.bytes().padded()[first_plane..];
            let columns = columns.columns(0, from.format.texel_bytes());
            pixels.for_each_row(&|y, row| {
                let start = rows.pairs[y].pixels[0] as usize * from.row_bytes();
                conversion.copy_row(&plane[start..], &columns, row);
            });
        }
    }
    Ok(())
}

/// Returns the texels of `source` and their layer. Writing an image that is being read would copy
/// all of its layers, so if `target` is the same image, only the one layer is copied here.
fn read_unaliased(source: &Attachment, target: &Image) -> Result<(ImageReader, u32), OutOfMemory> {
    let reader = source.image.read();
    if source.image != *target {
        return Ok((reader, source.layer));
    }
    let layer = reader.layout.plane_offset(source.layer, 0)
        ..reader.layout.plane_offset(source.layer + 1, 0);
    let copy = Image::new(ImageLayout { layers: 1, ..reader.layout })?;
    copy.write()?.bytes_mut().copy_from_slice(&reader.bytes()[layer]);
    Ok((copy.read(), 0))
}
