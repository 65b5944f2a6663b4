//! Texture sampling, a batch at a time (OpenGL ES 3.2, sections 8.13 to 8.21).
//!
//! Every lookup is a weighted sum of *filter steps*. A step applies one filter in one mip level, to
//! one 2D plane for each lane that needs it. So its loop knows a single size, address and filter.
//!
//! ```text
//! cube faces, layers -> level of detail -> anisotropic probes -> mip levels -> 3D slices -> step
//! ```
//!
//! A lane's steps, their order and their arithmetic depend only on its own quad.
//!
//! | Files | Their part |
//! | --- | --- |
//! | `bound`, `decoding` | What is decided once for a texture and its sampler |
//! | `cube`, `lod`, `decompose` | From a lookup to its steps |
//! | `filter_step`, `addressing` | From a step's coordinates to texel positions |
//! | `specialised`, `families`, `window` | The fast loops of a step, for the common formats |
//! | `general` | The loop that serves every format, border and cube edge |
//! | `direct` | A shortcut for nearest lookups at about 1:1 |
//! | `fetch`, `gather`, `buffer` | `texelFetch`, `textureGather` and buffer textures |
//! | `batch` | The lanes and the results that all of these hand on |
//! | `minification` | Counts for the advice on mipmaps |

mod addressing;
mod batch;
mod bound;
mod buffer;
mod cube;
mod decoding;
mod decompose;
mod direct;
mod families;
mod fetch;
mod filter_step;
mod gather;
mod general;
mod lod;
mod minification;
mod specialised;
#[cfg(test)]
mod tests;
mod window;

pub use bound::BoundTexture;
pub(crate) use minification::{MinifiedCounts, count_minified};

use crate::resource::{Dimension, Filter};
use crate::simd::{F32, Simd, Vector, enter, set_bits, unroll};
use addressing::Footprint;
use batch::{ActiveLanes, BatchWords, ChannelOutput, Combine, ZEROS};
use bound::{Contents, SampledImage};
use decoding::ComponentSource;
use filter_step::{FilterStep, Probe};
use tegula_shader::ir::{Lod, Lookup};

/// Looks up the vectors whose bit is set in `live`. `active` has the lanes that matter: the others
/// may hold and receive any bits, but all four lanes of a quad feed its derivatives.
#[inline(always)]
pub fn sample<S: Simd>(
    texture: &BoundTexture,
    lookup: &Lookup<&[Vector]>,
    live: u32,
    active: &[u16; 16],
    mut results: [Option<&mut [Vector]>; 4],
) {
    let lanes = ActiveLanes { live: live & 0xffff, active: *active };
    let is_plain = texture.is_plain && !matches!(lookup.lod, Lod::Gather { .. });
    let (Contents::Images(sampled), true) = (&texture.contents, is_plain) else {
        return sample_any::<S>(texture, lookup, lanes, results);
    };
    let mut output = ChannelOutput::default();
    unroll!(component in [0, 1, 2, 3] => match (results[component].take(), texture.sources[component]) {
        (Some(result), ComponentSource::Constant(bits)) => batch::fill::<S>(result, lanes.live, bits),
        (Some(result), ComponentSource::Channel(channel)) => output.channels[channel % 4] = result,
        (None, _) => {}
    });
    let [s, t, r] = lookup.coordinates;
    let (footprint, third) = match (lookup.lod, sampled.sampler.minify) {
        (Lod::Fetch(levels), _) => (Footprint::Texel, levels),
        (_, Filter::Nearest) => (Footprint::Nearest, r),
        (_, Filter::Linear) => (Footprint::Linear, r),
    };
    let comparison = sampled.sampler.compare.zip(lookup.reference);
    let probe = &Probe { sampled, coordinates: [s, t, third], offset: lookup.offset, comparison };
    let step = FilterStep {
        probe,
        level: &sampled.levels[0],
        footprint,
        lanes: &lanes,
        combine: Combine::Replace,
    };
    match footprint {
        Footprint::Texel | Footprint::Nearest if direct::try_run::<S>(&step, &mut output) => {}
        Footprint::Texel => fetch::fetch::<S>(sampled, lookup, third, &lanes, &mut output),
        Footprint::Nearest | Footprint::Linear => step.run::<S>(&mut output),
    }
}

/// Serves any lookup that is not a single step in a plain texture.
#[inline(never)]
fn sample_any<S: Simd>(
    texture: &BoundTexture,
    lookup: &Lookup<&[Vector]>,
    lanes: ActiveLanes,
    mut results: [Option<&mut [Vector]>; 4],
) {
    let live = lanes.live;
    if let Lod::Gather { component, offset } = lookup.lod {
        return gather::<S>(texture, lookup, (component, offset), &lanes, results);
    }
    // Each stored channel is computed once, into the first result that shows it.
    let mut owners = [None; 4];
    let mut output = ChannelOutput::default();
    for (component, result) in results.iter_mut().enumerate() {
        match (result, texture.sources[component]) {
            (Some(result), ComponentSource::Constant(bits)) => batch::fill::<S>(result, live, bits),
            (Some(result), ComponentSource::Channel(channel)) if owners[channel].is_none() => {
                owners[channel] = Some(component);
                output.channels[channel] = result;
            }
            _ => {}
        }
    }
    match (&texture.contents, lookup.lod) {
        _ if owners == [None; 4] => return,
        (Contents::Incomplete, _) => {}
        (Contents::Buffer(view, decoding), _) => {
            buffer::fetch::<S>(view, decoding, lookup.coordinates[0], &lanes, &mut output);
        }
        (Contents::Images(sampled), Lod::Fetch(operand)) => {
            fetch::fetch::<S>(sampled, lookup, operand, &lanes, &mut output);
        }
        (Contents::Images(sampled), _) => with_probe::<S>(sampled, lookup, live, |probe| {
            decompose::filter::<S>(probe, lookup, &lanes, &mut output);
        }),
    }
    for (component, source) in texture.sources.into_iter().enumerate() {
        if let ComponentSource::Channel(channel) = source
            && let Some(owner) = owners[channel]
            && let Ok([Some(from), Some(to)]) = results.get_disjoint_mut([owner, component])
        {
            set_bits(live).for_each(|index| to[index] = from[index]);
        }
    }
}

fn gather<S: Simd>(
    texture: &BoundTexture,
    lookup: &Lookup<&[Vector]>,
    (component, offset): (u8, Option<[&[Vector]; 2]>),
    lanes: &ActiveLanes,
    results: [Option<&mut [Vector]>; 4],
) {
    let mut output = ChannelOutput { channels: results.map(Option::unwrap_or_default) };
    match (&texture.contents, texture.sources[usize::from(component % 4)]) {
        (_, ComponentSource::Constant(bits)) => output.fill::<S>(lanes.live, bits),
        (Contents::Images(sampled), ComponentSource::Channel(channel)) => {
            with_probe::<S>(sampled, lookup, lanes.live, |probe| {
                gather::gather::<S>(probe, channel, offset, lanes, &mut output);
            });
        }
        _ => output.fill::<S>(lanes.live, 0),
    }
}

/// Chooses each lane's layer or face, and gives the resulting coordinates to `work`.
#[inline(always)]
fn with_probe<S: Simd>(
    sampled: &SampledImage,
    lookup: &Lookup<&[Vector]>,
    live: u32,
    work: impl FnOnce(&Probe),
) {
    let (faces, layers);
    let ([s, t, r], layer_count) = (lookup.coordinates, sampled.levels[0].size[2]);
    let coordinates = match sampled.dimension {
        Dimension::D2 | Dimension::D3 => lookup.coordinates,
        Dimension::Cube | Dimension::CubeArray => {
            let cubes = match lookup.layer {
                Some(layer) => {
                    layers = nearest_layers::<S>(layer, layer_count.div_ceil(6), live);
                    Some(&layers)
                }
                None => None,
            };
            faces = cube::project::<S>(lookup.coordinates, cubes, live);
            [&faces[0][..], &faces[1], &faces[2]]
        }
        _ => {
            layers = nearest_layers::<S>(r, layer_count, live);
            [s, t, &layers]
        }
    };
    let comparison = sampled.sampler.compare.zip(lookup.reference);
    work(&Probe { sampled, coordinates, offset: lookup.offset, comparison });
}

fn nearest_layers<S: Simd>(coordinates: &[Vector], count: u32, live: u32) -> BatchWords {
    let mut layers = ZEROS;
    enter!(
        S,
        #[inline(always)]
        || {
            for index in set_bits(live) {
                let layer = F32::<S>::load(&coordinates[index]).clamp(0.0, (count - 1) as f32);
                layers[index] = layer.round_to_int().to_vector();
            }
        },
    );
    layers
}
