//! Computes a mipmap level from the one above it.

use super::axis::Axis;
use super::filter::Resampler;
use crate::resource::Image;
use std::ops::Range;
use tegula_host::OutOfMemory;

/// Fills `layers` of `target` with `source`, sampled linearly at each texel's centre: a box filter
/// where an extent is even. Layers are filtered as 3D slices when `target` has fewer.
pub fn downsample(source: &Image, target: &Image, layers: Range<u32>) -> Result<(), OutOfMemory> {
    let (reader, mut writer) = (source.read(), target.write()?);
    let (from, to) = (reader.layout, writer.layout);
    let (columns, rows) =
        (Axis::linear(from.width, to.width), Axis::linear(from.height, to.height));
    if columns.taps.is_empty() || rows.taps.is_empty() {
        return Ok(());
    }
    let resampler = Resampler::new(&reader, [from.format, to.format], &columns, &rows);
    let slices = Axis::linear(from.layers, to.layers).taps;
    for (tap, layer) in slices.into_iter().skip(layers.start as usize).zip(layers) {
        let planes: Vec<_> =
            tap.weighted().map(|(slice, weight)| (from.plane_offset(slice, 0), weight)).collect();
        resampler.fill(&planes, writer.plane(layer, 0));
    }
    Ok(())
}
