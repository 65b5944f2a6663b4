//! Texture sampling, a batch at a time (OpenGL ES 3.2, sections 8.13 to 8.21).
//!
//! Every lookup is a weighted sum of [`Pass`]es. A pass filters one plane a lane in one level, for
//! the lanes that need it, so its loop knows a single size, address and filter:
//!
//! ```text
//! cube faces, layers -> level of detail -> anisotropic probes -> levels -> 3D slices -> pass
//! ```
//!
//! A lane's passes, their order and their arithmetic depend only on its own quad.

mod axis;
mod batch;
mod bound;
mod buffer;
mod cube;
mod decoding;
mod direct;
mod fetch;
mod gather;
mod general;
mod kernels;
mod lod;
mod minification;
mod mipmap;
mod pass;
#[cfg(test)]
mod tests;
mod texels;
mod window;

pub use bound::BoundTexture;
pub(crate) use minification::count_minified;

use crate::resource::Dimension;
use crate::resource::Filter;
use crate::simd::{F32, Simd, Vector, enter, set_bits, unroll};
use axis::Footprint;
use batch::{Batch, Combine, Output, Selection, ZEROS};
use bound::{Contents, Storage};
use decoding::Source;
use pass::{Pass, Probe};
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
    let lanes = Selection { live: live & 0xffff, active: *active };
    let is_plain = texture.is_plain && !matches!(lookup.lod, Lod::Gather { .. });
    let (Contents::Images(storage), true) = (&texture.contents, is_plain) else {
        return sample_any::<S>(texture, lookup, lanes, results);
    };
    let mut output = Output::default();
    unroll!(component in [0, 1, 2, 3] => match (results[component].take(), texture.sources[component]) {
        (Some(result), Source::Constant(bits)) => batch::fill::<S>(result, lanes.live, bits),
        (Some(result), Source::Channel(channel)) => output.channels[channel % 4] = result,
        (None, _) => {}
    });
    let [s, t, r] = lookup.coordinates;
    let (footprint, third) = match (lookup.lod, storage.sampler.minify) {
        (Lod::Fetch(levels), _) => (Footprint::Texel, levels),
        (_, Filter::Nearest) => (Footprint::Nearest, r),
        (_, Filter::Linear) => (Footprint::Linear, r),
    };
    let comparison = storage.sampler.compare.zip(lookup.reference);
    let probe = &Probe { storage, coordinates: [s, t, third], offset: lookup.offset, comparison };
    let pass = Pass {
        probe,
        level: &storage.levels[0],
        footprint,
        lanes: &lanes,
        combine: Combine::Replace,
    };
    match footprint {
        Footprint::Texel | Footprint::Nearest if direct::run::<S>(&pass, &mut output) => {}
        Footprint::Texel => fetch::fetch::<S>(storage, lookup, third, &lanes, &mut output),
        Footprint::Nearest | Footprint::Linear => pass.run::<S>(&mut output),
    }
}

#[inline(never)]
fn sample_any<S: Simd>(
    texture: &BoundTexture,
    lookup: &Lookup<&[Vector]>,
    lanes: Selection,
    mut results: [Option<&mut [Vector]>; 4],
) {
    let live = lanes.live;
    if let Lod::Gather { component, offset } = lookup.lod {
        return gather::<S>(texture, lookup, (component, offset), &lanes, results);
    }
    // Each stored channel is computed once, into the first result that shows it.
    let mut owners = [None; 4];
    let mut output = Output::default();
    for (component, result) in results.iter_mut().enumerate() {
        match (result, texture.sources[component]) {
            (Some(result), Source::Constant(bits)) => batch::fill::<S>(result, live, bits),
            (Some(result), Source::Channel(channel)) if owners[channel].is_none() => {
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
        (Contents::Images(storage), Lod::Fetch(operand)) => {
            fetch::fetch::<S>(storage, lookup, operand, &lanes, &mut output);
        }
        (Contents::Images(storage), _) => with_probe::<S>(storage, lookup, live, |probe| {
            mipmap::filter::<S>(probe, lookup, &lanes, &mut output);
        }),
    }
    for (component, source) in texture.sources.into_iter().enumerate() {
        if let Source::Channel(channel) = source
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
    lanes: &Selection,
    results: [Option<&mut [Vector]>; 4],
) {
    let mut output = Output { channels: results.map(Option::unwrap_or_default) };
    match (&texture.contents, texture.sources[usize::from(component % 4)]) {
        (_, Source::Constant(bits)) => output.fill::<S>(lanes.live, bits),
        (Contents::Images(storage), Source::Channel(channel)) => {
            with_probe::<S>(storage, lookup, lanes.live, |probe| {
                gather::gather::<S>(probe, channel, offset, lanes, &mut output);
            });
        }
        _ => output.fill::<S>(lanes.live, 0),
    }
}

/// Chooses each lane's layer or face.
#[inline(always)]
fn with_probe<S: Simd>(
    storage: &Storage,
    lookup: &Lookup<&[Vector]>,
    live: u32,
    work: impl FnOnce(&Probe),
) {
    let (faces, layers);
    let ([s, t, r], layer_count) = (lookup.coordinates, storage.levels[0].size[2]);
    let coordinates = match storage.dimension {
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
    let comparison = storage.sampler.compare.zip(lookup.reference);
    work(&Probe { storage, coordinates, offset: lookup.offset, comparison });
}

fn nearest_layers<S: Simd>(coordinates: &[Vector], count: u32, live: u32) -> Batch {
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
