//! Computes a mipmap level from the one above it.

use super::mapping::AxisMapping;
use super::resample::{Formats, Resampler, WeightedPlane};
use crate::resource::Image;
use std::ops::Range;
use tegula_host::OutOfMemory;

/// Fills `layers` of `target` with `source`, sampled linearly at each texel's centre: a box filter
/// where an extent is even. Layers are filtered as 3D slices when `target` has fewer.
pub fn downsample(source: &Image, target: &Image, layers: Range<u32>) -> Result<(), OutOfMemory> {
    let (reader, mut writer) = (source.read(), target.write()?);
    let (from, to) = (reader.layout, writer.layout);
    let (columns, rows) =
        (AxisMapping::linear(from.width, to.width), AxisMapping::linear(from.height, to.height));
    if columns.pairs.is_empty() || rows.pairs.is_empty() {
        return Ok(());
    }
    let formats = Formats { source: from.format, target: to.format };
    let resampler = Resampler::new(&reader, formats, &columns, &rows);
    let slices = AxisMapping::linear(from.layers, to.layers).pairs;
    for (pair, layer) in slices.into_iter().skip(layers.start as usize).zip(layers) {
        let planes: Vec<_> = pair
            .weighted()
            .map(|(slice, weight)| WeightedPlane { offset: from.plane_offset(slice, 0), weight })
            .collect();
        resampler.fill(&planes, writer.plane(layer, 0));
    }
    Ok(())
}
