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
mod cube;
mod fetch;
mod general;
mod kernels;
mod lod;
mod mipmap;
mod pass;
#[cfg(test)]
mod tests;
mod texels;
mod window;

pub use bound::BoundTexture;

use crate::Dimension;
use crate::simd::{F32, Simd, Vector, set_bits};
use batch::{Batch, Output, Selection, ZEROS};
use bound::{Source, Storage};
use pass::Probe;
use tegula_shader::ir::{Lod, Lookup};

/// Looks up the vectors whose bit is set in `live`. `active` has the lanes that matter: the others
/// may hold and receive any bits, but all four lanes of a quad feed its derivatives.
pub fn sample<S: Simd>(
    texture: &BoundTexture,
    lookup: &Lookup<&[Vector]>,
    live: u32,
    active: &[u16; 16],
    mut results: [Option<&mut [Vector]>; 4],
) {
    let live = live & 0xffff;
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
    let Some(storage) = texture.storage.as_ref().filter(|_| owners != [None; 4]) else { return };
    let lanes = Selection { live, active: *active };
    match lookup.lod {
        Lod::Fetch(levels) => fetch::fetch::<S>(storage, lookup, levels, &lanes, &mut output),
        _ => filter::<S>(storage, lookup, &lanes, &mut output),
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

fn filter<S: Simd>(
    storage: &Storage,
    lookup: &Lookup<&[Vector]>,
    lanes: &Selection,
    output: &mut Output,
) {
    let (faces, layers);
    let [s, t, r] = lookup.coordinates;
    let coordinates = match storage.dimension {
        Dimension::D2 | Dimension::D3 => lookup.coordinates,
        Dimension::D2Array => {
            layers = nearest_layers::<S>(r, storage.levels[0].size[2], lanes.live);
            [s, t, &layers]
        }
        Dimension::Cube => {
            faces = cube::project::<S>(lookup.coordinates, lanes.live);
            [&faces[0][..], &faces[1], &faces[2]]
        }
    };
    let comparison = storage.sampler.compare.zip(lookup.reference);
    let probe = Probe { storage, coordinates, offset: lookup.offset, comparison };
    mipmap::filter::<S>(&probe, lookup, lanes, output);
}

fn nearest_layers<S: Simd>(coordinates: &[Vector], count: u32, live: u32) -> Batch {
    let mut layers = ZEROS;
    S::enter(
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
