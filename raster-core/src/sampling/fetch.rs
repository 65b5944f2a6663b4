//! `texelFetch`. Every stored channel of a texel that does not exist reads as zero.

use super::addressing::Footprint;
use super::batch::{ActiveLanes, ChannelOutput, Combine, ZEROS};
use super::bound::SampledImage;
use super::filter_step::{FilterStep, Probe};
use crate::resource::Dimension;
use crate::simd::{I32, Simd, Vector, enter};
use tegula_shader::ir::Lookup;

/// Fetches a texel for each lane. `operand` has the levels, or the samples of a multisample
/// texture.
#[inline(never)]
pub fn fetch<S: Simd>(
    sampled: &SampledImage,
    lookup: &Lookup<&[Vector]>,
    operand: &[Vector],
    lanes: &ActiveLanes,
    output: &mut ChannelOutput,
) {
    output.fill::<S>(lanes.live, 0);
    let (axes, is_multisampled) = match sampled.dimension {
        Dimension::D2 => (2, false),
        Dimension::D2Multisample => (2, true),
        other => (3, other == Dimension::D2MultisampleArray),
    };
    let (levels, samples) =
        if is_multisampled { (&ZEROS[..], operand) } else { (operand, &ZEROS[..]) };
    let (mut layers, mut remaining) = (ZEROS, *lanes);
    // Each iteration serves the level of the first lane that is left.
    loop {
        let Some((index, active)) = remaining.iter().find(|&(_, active)| active != 0) else {
            break;
        };
        let number = levels[index].0[active.trailing_zeros() as usize];
        let level = sampled.levels.get(number as usize);
        let (size, sample_count) =
            level.map_or(([1; 3], 1), |level| (level.size, level.samples as i32));
        let mut readers = ActiveLanes::default();
        enter!(
            S,
            #[inline(always)]
            || {
                for (index, active) in std::mem::take(&mut remaining).iter() {
                    let mut inside = I32::<S>::load(&levels[index]).eq(I32::from_bits(number));
                    remaining.insert(index, active & !inside.bits());
                    let mut plane = I32::load(&samples[index]);
                    inside &= plane.unsigned_le(sample_count - 1);
                    for (axis, &size) in size.iter().enumerate().take(axes) {
                        let offset = i32::from(lookup.offset[axis]);
                        let texel = I32::load(&lookup.coordinates[axis][index]) + offset;
                        inside &= texel.unsigned_le(size as i32 - 1);
                        if axis == 2 {
                            plane += texel * sample_count;
                        }
                    }
                    layers[index] = plane.to_vector();
                    readers.insert(index, active & inside.bits());
                }
            },
        );
        if let Some(level) = level {
            let coordinates = [lookup.coordinates[0], lookup.coordinates[1], &layers];
            let probe = &Probe { sampled, coordinates, offset: lookup.offset, comparison: None };
            let (footprint, combine) = (Footprint::Texel, Combine::Masked);
            FilterStep { probe, level, footprint, lanes: &readers, combine }.run::<S>(output);
        }
    }
}
