//! ASTC, in the full profile. Sections and tables are those of OES_texture_compression_astc.
//!
//! [`block`] parses a block with scalar code, using [`mode`], [`sequence`], [`endpoints`] and
//! [`hdr`]. [`texels`] then computes its texels sixteen at a time, using [`partition`].

mod block;
mod endpoints;
mod hdr;
mod mode;
mod partition;
mod sequence;
mod texels;

use super::BlockTexels;
use crate::format::Format;
use crate::simd::{LANES, Vector, dispatch};

/// What the endpoints of a block may hold, and how they widen to 16 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Profile {
    Srgb,
    Ldr,
    Hdr,
}

pub(super) struct Decoder {
    /// The extent of a block.
    footprint: [u32; 3],
    /// The x, y and z of each texel of a block.
    positions: Vec<[Vector; 3]>,
    /// The distance between two texels, where the block is 1024 across (C.2.18).
    pitch: [i32; 3],
    format: Format,
    profile: Profile,
}

impl Decoder {
    /// `format` is that of the decoded texels, and selects the decode mode.
    pub fn new(footprint: [u32; 3], format: Format) -> Self {
        let [width, height, depth] = footprint;
        let position =
            |texel: u32| [texel % width, texel / width % height, texel / width / height % depth];
        let vector = |first: u32| {
            [0, 1, 2].map(|axis| Vector(Vector::IOTA.0.map(|lane| position(first + lane)[axis])))
        };
        Self {
            footprint,
            positions: (0..width * height * depth).step_by(LANES).map(vector).collect(),
            pitch: footprint
                .map(|size| (1024 + size / 2).checked_div(size - 1).unwrap_or(0) as i32),
            format,
            profile: match format {
                Format::Rgba8Srgb => Profile::Srgb,
                Format::Rgba8Unorm => Profile::Ldr,
                _ => Profile::Hdr,
            },
        }
    }

    pub fn decode(&self, bits: u128, output: &mut BlockTexels) {
        let mut weights = [0; mode::MAX_WEIGHTS];
        let block = block::parse(bits, self.footprint, self.profile, &mut weights);
        dispatch(texels::TexelKernel { decoder: self, block: &block, output });
    }
}
