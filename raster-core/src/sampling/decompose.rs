//! Splits a filtered lookup into filter steps: over anisotropic probes, mip levels and 3D slices.

use super::addressing::{Footprint, Span};
use super::batch::{ActiveLanes, ChannelOutput, Combine, ZEROS};
use super::filter_step::{FilterStep, Probe};
use super::lod::{self, LOD_SCALE, LevelOfDetail, ProbeLines};
use crate::resource::{Dimension, Filter};
use crate::simd::{F32, I32, Simd, Vector, enter};
use tegula_shader::ir::{Lod, Lookup};

pub fn filter<S: Simd>(
    probe: &Probe,
    lookup: &Lookup<&[Vector]>,
    lanes: &ActiveLanes,
    output: &mut ChannelOutput,
) {
    let (sampled, sampler) = (probe.sampled, &probe.sampled.sampler);
    let is_anisotropic = sampler.max_anisotropy > 1.0 && !matches!(lookup.lod, Lod::Explicit(_));
    let blends_slices = sampled.dimension == Dimension::D3
        && [sampler.magnify, sampler.minify].contains(&Filter::Linear);
    // Whether steps are summed depends on the sampler alone, never on what other lanes need.
    let sums = is_anisotropic || blends_slices || sampler.mipmap == Some(Filter::Linear);
    if sums {
        output.fill::<S>(lanes.live, 0);
    }
    let combine = if sums { Combine::Add(&ONES) } else { Combine::Replace };
    if !is_anisotropic && sampler.mipmap.is_none() && sampler.magnify == sampler.minify {
        filter_level::<S>(probe, 0, lanes, combine, output);
    } else if is_anisotropic {
        filter_anisotropic::<S>(probe, lookup, lanes, output);
    } else {
        filter_isotropic::<S>(probe, lookup, lanes, combine, output);
    }
}

static ONES: super::BatchWords = [Vector([1.0_f32.to_bits(); _]); _];

/// Filters at one point for each lane. Like [`filter_anisotropic`], this function is not inlined,
/// so that simpler lookups keep a small stack frame.
#[inline(never)]
fn filter_isotropic<S: Simd>(
    probe: &Probe,
    lookup: &Lookup<&[Vector]>,
    lanes: &ActiveLanes,
    combine: Combine,
    output: &mut ChannelOutput,
) {
    let mut detail = LevelOfDetail::EMPTY;
    lod::measure::<S>(probe.sampled, lookup, lanes, &mut detail, None);
    filter_levels::<S>(probe, &detail, lanes, combine, output);
}

#[inline(never)]
fn filter_anisotropic<S: Simd>(
    probe: &Probe,
    lookup: &Lookup<&[Vector]>,
    lanes: &ActiveLanes,
    output: &mut ChannelOutput,
) {
    let (mut detail, mut lines) = (LevelOfDetail::EMPTY, ProbeLines::EMPTY);
    lod::measure::<S>(probe.sampled, lookup, lanes, &mut detail, Some(&mut lines));
    let axes = if probe.sampled.dimension == Dimension::D3 { 3 } else { 2 };
    let (mut points, mut weights, mut remaining) = ([ZEROS; 3], ZEROS, *lanes);
    for number in 0.. {
        enter!(
            S,
            #[inline(always)]
            || {
                for (index, active) in std::mem::take(&mut remaining).iter() {
                    let count = F32::<S>::load(&lines.counts[index]);
                    remaining.insert(index, active & count.gt(number as f32).bits());
                    weights[index] = (F32::splat(1.0) / count).to_vector();
                    let distance = count.mul_add(-0.5, number as f32 + 0.5);
                    for (axis, points) in points.iter_mut().enumerate().take(axes) {
                        let centre = F32::load(&probe.coordinates[axis][index]);
                        let step = F32::load(&lines.steps[axis][index]);
                        points[index] = step.mul_add(distance, centre).to_vector();
                    }
                }
            },
        );
        if remaining.live == 0 {
            break;
        }
        let third = if axes == 3 { &points[2] } else { probe.coordinates[2] };
        let moved = Probe { coordinates: [&points[0], &points[1], third], ..*probe };
        filter_levels::<S>(&moved, &detail, &remaining, Combine::Add(&weights), output);
    }
}

/// Visits each level that a lane reads, finest first.
fn filter_levels<S: Simd>(
    probe: &Probe,
    detail: &LevelOfDetail,
    lanes: &ActiveLanes,
    combine: Combine,
    output: &mut ChannelOutput,
) {
    let [finest, coarsest] = detail.levels;
    if finest == coarsest {
        return filter_level::<S>(probe, finest, lanes, combine, output);
    }
    let mut weights = ZEROS;
    for level in finest..=coarsest {
        let mut readers = ActiveLanes::default();
        enter!(
            S,
            #[inline(always)]
            || {
                for (index, active) in lanes.iter() {
                    let distance =
                        (I32::<S>::load(&detail.lods[index]) - level * LOD_SCALE).to_float().abs();
                    let share = distance.mul_add(-1.0 / LOD_SCALE as f32, 1.0);
                    readers.insert(index, active & share.gt(0.0).bits());
                    weights[index] = (share * combine.weight(index)).to_vector();
                }
            },
        );
        let combine = match combine {
            Combine::Add(_) => Combine::Add(&weights),
            Combine::Replace | Combine::Masked => Combine::Masked,
        };
        filter_level::<S>(probe, level, &readers, combine, output);
    }
}

/// Filters in one mip level. Level -1 is the base level under the magnification filter.
fn filter_level<S: Simd>(
    probe: &Probe,
    level: i32,
    lanes: &ActiveLanes,
    combine: Combine,
    output: &mut ChannelOutput,
) {
    let sampled = probe.sampled;
    let footprint = match if level < 0 { sampled.sampler.magnify } else { sampled.sampler.minify } {
        Filter::Nearest => Footprint::Nearest,
        Filter::Linear => Footprint::Linear,
    };
    let level = &sampled.levels[level.max(0) as usize];
    let step = FilterStep { probe, level, footprint, lanes, combine };
    if sampled.dimension == Dimension::D3 {
        filter_slices::<S>(&step, output);
    } else {
        step.run::<S>(output);
    }
}

#[inline(never)]
fn filter_slices<S: Simd>(step: &FilterStep, output: &mut ChannelOutput) {
    let ([s, t, r], axis) = (step.probe.coordinates, step.axis(2));
    let is_linear = step.footprint == Footprint::Linear;
    let (mut positions, mut slices, mut weights) = (ZEROS, ZEROS, ZEROS);
    enter!(
        S as locate,
        #[inline(always)]
        || axis.locate::<S>(step.footprint, r, step.lanes.live, &mut positions),
    );
    for side in 0..=usize::from(is_linear) {
        let mut readers = ActiveLanes::default();
        enter!(
            S,
            #[inline(always)]
            || {
                for (index, active) in step.lanes.iter() {
                    let (slice, share) = if is_linear {
                        let span = Span::<S>::at(&positions[index]);
                        (axis.indices(span)[side], span.weights()[side])
                    } else {
                        (I32::load(&positions[index]), F32::splat(1.0))
                    };
                    readers.insert(index, active & share.gt(0.0).bits());
                    slices[index] = slice.to_vector();
                    weights[index] = (share * step.combine.weight(index)).to_vector();
                }
            },
        );
        let probe = &Probe { coordinates: [s, t, &slices], ..*step.probe };
        let combine = if is_linear { Combine::Add(&weights) } else { step.combine };
        FilterStep { probe, lanes: &readers, combine, ..*step }.run::<S>(output);
    }
}
