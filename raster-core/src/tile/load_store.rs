//! Moves texels between an image's rows and a tile's blocks, four blocks at a time.

use super::locked_images::TileRows;
use super::tile_buffer::Plane;
use crate::base::BLOCKS_ACROSS;
use crate::format::Format;
use crate::scene::Texel;
use crate::simd::{I32, LANES, Simd, Vector, enter, unroll};

/// Room for sixteen of the largest texels, where a row ends with fewer.
type Staging = [u8; LANES * size_of::<Texel>()];

/// Runs `$kernel` with `$format` replaced by a constant of the same size.
macro_rules! with_constant_size {
    ($format:ident, $kernel:expr) => {
        with_constant_size!(
            $format, $kernel; 1 R8Uint, 2 R16Uint, 4 R32Uint, 8 Rg32Uint, _ Rgba32Uint
        )
    };
    ($format:ident, $kernel:expr; $($bytes:tt $constant:ident),*) => {
        match $format.texel_bytes() {
            $($bytes => enter!(
                S as $constant,
                #[inline(always)]
                || {
                    let $format = Format::$constant;
                    $kernel
                },
            ),)*
        }
    };
}

pub(super) fn load<S: Simd>(planes: &mut [Plane], format: Format, rows: &TileRows) {
    with_constant_size!(format, load_as::<S>(planes, format, rows));
}

pub(super) fn store<S: Simd>(planes: &[Plane], format: Format, rows: &mut TileRows) {
    with_constant_size!(format, store_as::<S>(planes, format, rows));
}

pub(super) fn fill_rows<S: Simd>(rows: &mut TileRows, format: Format, texel: Texel) {
    let repeated = match format.texel_bytes() {
        1 => [(texel[0] & 0xff) * 0x0101_0101; 4],
        2 => [(texel[0] & 0xffff) * 0x0001_0001; 4],
        _ => std::array::from_fn(|word| texel[word % format.words()]),
    };
    enter!(
        S,
        #[inline(always)]
        || {
            let pattern: [u8; size_of::<Vector>()] =
                bytemuck::cast(S::splat_quad(repeated).to_vector());
            for y in (0..rows.count()).step_by(4) {
                for row in &mut rows.four_mut(y) {
                    let (vectors, rest) = row.as_chunks_mut();
                    vectors.iter_mut().for_each(|vector| *vector = pattern);
                    if !rest.is_empty() {
                        rest.copy_from_slice(&pattern[..rest.len()]);
                    }
                }
            }
        },
    );
}

#[inline(always)]
fn load_as<S: Simd>(planes: &mut [Plane], format: Format, rows: &TileRows) {
    let (run_bytes, planes) = (LANES * format.texel_bytes(), &mut planes[..format.words()]);
    let mut staging: Staging = [0; _];
    for row in 0..rows.count().div_ceil(4).min(BLOCKS_ACROSS) {
        let lines = unroll!(line in [0, 1, 2, 3] => rows.get(row * 4 + line));
        for run in 0..lines[0].len().div_ceil(run_bytes).min(BLOCKS_ACROSS / 4) {
            let words = unroll!(line in [0, 1, 2, 3] => {
                let mut bytes = lines[line].get(run * run_bytes..).unwrap_or_default();
                if bytes.len() < run_bytes {
                    staging[..bytes.len()].copy_from_slice(bytes);
                    bytes = &staging;
                }
                format.load_texels::<S>(bytes)
            });
            unroll!(word in [0, 1, 2, 3] => if let Some(plane) = planes.get_mut(word) {
                let [a, b] = words[0][word].0.interleave_pairs(words[1][word].0);
                let [c, d] = words[2][word].0.interleave_pairs(words[3][word].0);
                let blocks = S::transpose_quads([a, b, c, d]);
                unroll!(at in [0, 1, 2, 3] => {
                    plane.0[row * BLOCKS_ACROSS + run * 4 + at] = blocks[at].to_vector()
                });
            });
        }
    }
}

#[inline(always)]
fn store_as<S: Simd>(planes: &[Plane], format: Format, rows: &mut TileRows) {
    let (run_bytes, planes) = (LANES * format.texel_bytes(), &planes[..format.words()]);
    let mut staging: Staging = [0; _];
    for row in 0..rows.count().div_ceil(4).min(BLOCKS_ACROSS) {
        let lines = rows.four_mut(row * 4);
        for run in 0..lines[0].len().div_ceil(run_bytes).min(BLOCKS_ACROSS / 4) {
            let words = unroll!(word in [0, 1, 2, 3] => match planes.get(word) {
                Some(plane) => {
                    let blocks = unroll!(at in [0, 1, 2, 3] => {
                        S::load(&plane.0[row * BLOCKS_ACROSS + run * 4 + at])
                    });
                    let [a, b, c, d] = S::transpose_quads(blocks);
                    let [first, second] = a.interleave_pairs(b);
                    let [third, fourth] = c.interleave_pairs(d);
                    [first, second, third, fourth]
                }
                None => [S::splat(0); 4],
            });
            unroll!(line in [0, 1, 2, 3] => {
                let texels = unroll!(word in [0, 1, 2, 3] => I32(words[word][line]));
                let bytes = lines[line].get_mut(run * run_bytes..).unwrap_or_default();
                if bytes.len() >= run_bytes {
                    format.store_texels(&texels, bytes);
                } else {
                    format.store_texels(&texels, &mut staging);
                    bytes.copy_from_slice(&staging[..bytes.len()]);
                }
            });
        }
    }
}
