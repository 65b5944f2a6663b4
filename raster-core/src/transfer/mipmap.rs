//! Computes a mipmap level from the one above it.

use super::axis::Axis;
use super::filter::Resampler;
use crate::{Image, OutOfMemory};

/// Fills `target` with `source`, sampled linearly at each texel's centre: a box filter where an
/// extent is even. Layers are filtered as 3D slices when `target` has fewer.
pub fn downsample(source: &Image, target: &Image) -> Result<(), OutOfMemory> {
    let (reader, mut writer) = (source.read(), target.write()?);
    let (from, to) = (reader.layout, writer.layout);
    let (columns, rows) =
        (Axis::linear(from.width, to.width), Axis::linear(from.height, to.height));
    if columns.taps.is_empty() || rows.taps.is_empty() {
        return Ok(());
    }
    let resampler = Resampler::new(&reader, [from.format, to.format], &columns, &rows);
    for (layer, tap) in (0..).zip(Axis::linear(from.layers, to.layers).taps) {
        let planes: Vec<_> =
            tap.weighted().map(|(slice, weight)| (from.plane_offset(slice, 0), weight)).collect();
        resampler.fill(&planes, writer.plane(layer, 0));
    }
    Ok(())
}
