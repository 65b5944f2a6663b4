//! Splits a filtered lookup into passes: over anisotropic probes, levels and 3D slices.

use super::axis::{Footprint, Span};
use super::batch::{Combine, Output, Selection, ZEROS};
use super::lod::{self, Detail, Lines, STEPS};
use super::pass::{Pass, Probe};
use crate::resource::Dimension;
use crate::resource::Filter;
use crate::simd::{F32, I32, Simd, Vector, enter};
use tegula_shader::ir::{Lod, Lookup};

pub fn filter<S: Simd>(
    probe: &Probe,
    lookup: &Lookup<&[Vector]>,
    lanes: &Selection,
    output: &mut Output,
) {
    let (storage, sampler) = (probe.storage, &probe.storage.sampler);
    let is_anisotropic = sampler.max_anisotropy > 1.0 && !matches!(lookup.lod, Lod::Explicit(_));
    let blends_slices = storage.dimension == Dimension::D3
        && [sampler.magnify, sampler.minify].contains(&Filter::Linear);
    // Whether passes are summed depends on the sampler alone, never on what other lanes need.
    let sums = is_anisotropic || blends_slices || sampler.mipmap == Some(Filter::Linear);
    if sums {
        output.fill::<S>(lanes.live, 0);
    }
    let combine = if sums { Combine::Add(&ONES) } else { Combine::Replace };
    if !is_anisotropic && sampler.mipmap.is_none() && sampler.magnify == sampler.minify {
        filter_level::<S>(probe, 0, lanes, combine, output);
    } else if is_anisotropic {
        filter_lines::<S>(probe, lookup, lanes, output);
    } else {
        filter_points::<S>(probe, lookup, lanes, combine, output);
    }
}

static ONES: super::Batch = [Vector([1.0_f32.to_bits(); _]); _];

/// Apart from its caller, like the next function, so that simpler lookups keep a small stack frame.
#[inline(never)]
fn filter_points<S: Simd>(
    probe: &Probe,
    lookup: &Lookup<&[Vector]>,
    lanes: &Selection,
    combine: Combine,
    output: &mut Output,
) {
    let mut detail = Detail::EMPTY;
    lod::measure::<S>(probe.storage, lookup, lanes, &mut detail, None);
    filter_levels::<S>(probe, &detail, lanes, combine, output);
}

#[inline(never)]
fn filter_lines<S: Simd>(
    probe: &Probe,
    lookup: &Lookup<&[Vector]>,
    lanes: &Selection,
    output: &mut Output,
) {
    let (mut detail, mut lines) = (Detail::EMPTY, Lines::EMPTY);
    lod::measure::<S>(probe.storage, lookup, lanes, &mut detail, Some(&mut lines));
    let axes = if probe.storage.dimension == Dimension::D3 { 3 } else { 2 };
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
    detail: &Detail,
    lanes: &Selection,
    combine: Combine,
    output: &mut Output,
) {
    let [finest, coarsest] = detail.levels;
    if finest == coarsest {
        return filter_level::<S>(probe, finest, lanes, combine, output);
    }
    let mut weights = ZEROS;
    for level in finest..=coarsest {
        let mut readers = Selection::default();
        enter!(
            S,
            #[inline(always)]
            || {
                for (index, active) in lanes.iter() {
                    let distance =
                        (I32::<S>::load(&detail.places[index]) - level * STEPS).to_float().abs();
                    let share = distance.mul_add(-1.0 / STEPS as f32, 1.0);
                    readers.insert(index, active & share.gt(0.0).bits());
                    weights[index] = (share * combine.weight(index)).to_vector();
                }
            },
        );
        let combine = match combine {
            Combine::Add(_) => Combine::Add(&weights),
            Combine::Replace | Combine::Merge => Combine::Merge,
        };
        filter_level::<S>(probe, level, &readers, combine, output);
    }
}

/// Level -1 is the base level under the magnification filter.
fn filter_level<S: Simd>(
    probe: &Probe,
    level: i32,
    lanes: &Selection,
    combine: Combine,
    output: &mut Output,
) {
    let storage = probe.storage;
    let footprint = match if level < 0 { storage.sampler.magnify } else { storage.sampler.minify } {
        Filter::Nearest => Footprint::Nearest,
        Filter::Linear => Footprint::Linear,
    };
    let level = &storage.levels[level.max(0) as usize];
    let pass = Pass { probe, level, footprint, lanes, combine };
    if storage.dimension == Dimension::D3 {
        filter_slices::<S>(&pass, output);
    } else {
        pass.run::<S>(output);
    }
}

#[inline(never)]
fn filter_slices<S: Simd>(pass: &Pass, output: &mut Output) {
    let ([s, t, r], axis) = (pass.probe.coordinates, pass.axis(2));
    let is_linear = pass.footprint == Footprint::Linear;
    let (mut places, mut slices, mut weights) = (ZEROS, ZEROS, ZEROS);
    enter!(
        S as locate,
        #[inline(always)]
        || axis.locate::<S>(pass.footprint, r, pass.lanes.live, &mut places),
    );
    for side in 0..=usize::from(is_linear) {
        let mut readers = Selection::default();
        enter!(
            S,
            #[inline(always)]
            || {
                for (index, active) in pass.lanes.iter() {
                    let (slice, share) = if is_linear {
                        let span = Span::<S>::at(&places[index]);
                        (axis.indices(span)[side], span.weights()[side])
                    } else {
                        (I32::load(&places[index]), F32::splat(1.0))
                    };
                    readers.insert(index, active & share.gt(0.0).bits());
                    slices[index] = slice.to_vector();
                    weights[index] = (share * pass.combine.weight(index)).to_vector();
                }
            },
        );
        let probe = &Probe { coordinates: [s, t, &slices], ..*pass.probe };
        let combine = if is_linear { Combine::Add(&weights) } else { pass.combine };
        Pass { probe, lanes: &readers, combine, ..*pass }.run::<S>(output);
    }
}
