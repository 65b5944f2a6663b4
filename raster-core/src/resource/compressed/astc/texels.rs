//! The kernel that turns a parsed block into texels (C.2.18, C.2.19, and the decode modes of
//! EXT_texture_compression_astc_decode_mode).

use super::block::{Block, Weighted};
use super::{BlockTexels, Decoder};
use crate::format::{Format, Rounding, encode_shared};
use crate::simd::{F32, I32, Kernel, LANES, Simd, kernel_entry};

pub(super) struct TexelKernel<'a> {
    pub decoder: &'a Decoder,
    pub block: &'a Block<'a>,
    pub output: &'a mut BlockTexels,
}

/// Sixteen bits a channel: a half float where its bit of `halves` is set, otherwise a unorm.
struct Colors<S> {
    channels: [I32<S>; 4],
    halves: I32<S>,
}

impl Kernel for TexelKernel<'_> {
    type Output = ();

    kernel_entry!();

    #[inline(always)]
    fn run<S: Simd>(self) {
        let format = self.decoder.format;
        for (vector, [x, y, z]) in self.decoder.positions.iter().enumerate() {
            let colors = match *self.block {
                Block::Constant { color: [r, g, b, a], is_half } => Colors::<S> {
                    channels: [
                        I32::splat(r.into()),
                        I32::splat(g.into()),
                        I32::splat(b.into()),
                        I32::splat(a.into()),
                    ],
                    halves: I32::splat(-i32::from(is_half)),
                },
                Block::Weighted(ref block) => {
                    interpolate(block, self.decoder, [I32::load(x), I32::load(y), I32::load(z)])
                }
            };
            let output = &mut self.output[vector * LANES * format.texel_bytes()..];
            format.store_texels(&colors.pack(format), output);
        }
    }
}

#[inline(always)]
fn interpolate<S: Simd>(block: &Weighted, decoder: &Decoder, position: [I32<S>; 3]) -> Colors<S> {
    let weights = infill(block, decoder, position);
    let (partition, count) = match &block.pattern {
        Some(pattern) => (pattern.partition(position), pattern.count),
        None => (I32::splat(0), 1),
    };
    // Both ends of each channel are kept in the halves of a lane.
    let (mut channels, mut halves) = ([I32::splat(0); 4], I32::splat(0));
    let mut any_logarithmic = false;
    for (index, endpoints) in block.endpoints[..count].iter().enumerate() {
        let ([low, high], chosen) = (endpoints.colors, partition.eq(index as i32));
        for (channel, ends) in channels.iter_mut().enumerate() {
            *ends = I32::splat(i32::from(high[channel]) << 16 | i32::from(low[channel]))
                .when(chosen, *ends);
        }
        halves = I32::splat(endpoints.logarithmic.into()).when(chosen, halves);
        any_logarithmic |= endpoints.logarithmic != 0;
    }
    for (channel, value) in channels.iter_mut().enumerate() {
        let weight =
            if block.second_plane == Some(channel) { weights.shift_right(16) } else { weights }
                & 0xff;
        let (low, high) = (*value & 0xffff, value.shift_right(16));
        *value = low + ((high - low) * weight + 32).shift_right_signed(6);
        if any_logarithmic {
            *value = value.when((halves & (1 << channel)).eq(0), logarithm_to_half(*value));
        }
    }
    Colors { channels, halves }
}

/// Returns the weights of both planes, in the low byte of each half of a lane.
#[inline(always)]
fn infill<S: Simd>(block: &Weighted, decoder: &Decoder, position: [I32<S>; 3]) -> I32<S> {
    let strides = [1, block.grid[0], block.grid[0] * block.grid[1]];
    // The point of the grid before each texel, and the sixteenths from there to the texel.
    let (mut point, mut fractions) = (I32::splat(0), position);
    for axis in 0..3 {
        let scaled =
            (position[axis] * (decoder.pitch[axis] * (block.grid[axis] - 1)) + 32).shift_right(6);
        point += scaled.shift_right(4) * strides[axis];
        fractions[axis] = scaled & 0xf;
    }
    let corners = if decoder.footprint[2] == 1 {
        bilinear(fractions, strides)
    } else {
        simplex(fractions, strides)
    };
    let mut sum = I32::splat(0x0008_0008);
    for &(step, share) in &corners {
        // A corner outside the grid has no share.
        sum += I32(S::gather(bytemuck::cast_slice(block.weights), (point + step).shift_left(2).0))
            * share;
    }
    sum.shift_right(4)
}

/// Points of the grid: the step to each, and its share in sixteenths.
type Corners<S> = [(I32<S>, I32<S>); 4];

#[inline(always)]
fn bilinear<S: Simd>([x, y, _]: [I32<S>; 3], [_, row, _]: [i32; 3]) -> Corners<S> {
    let both = (x * y + 8).shift_right(4);
    [
        (I32::splat(0), both + 16 - x - y),
        (I32::splat(1), x - both),
        (I32::splat(row), y - both),
        (I32::splat(row + 1), both),
    ]
}

/// Walks to the far corner of the cell, first along the axis on which the texel is furthest.
#[inline(always)]
fn simplex<S: Simd>([x, y, z]: [I32<S>; 3], strides: [i32; 3]) -> Corners<S> {
    // Each fraction takes its stride along while they are sorted.
    let [x, y, z] =
        [x.shift_left(8) | strides[0], y.shift_left(8) | strides[1], z.shift_left(8) | strides[2]];
    let (first, last) = (x.max(y).max(z), x.min(y).min(z));
    let middle = x ^ y ^ z ^ first ^ last;
    let (most, some, least) = (first.shift_right(8), middle.shift_right(8), last.shift_right(8));
    [
        (I32::splat(0), I32::splat(16) - most),
        (first & 0xff, most - some),
        ((first + middle) & 0xff, some - least),
        (I32::splat(strides[0] + strides[1] + strides[2]), least),
    ]
}

/// The mantissa follows three lines whose slopes rise, so the highest of them is the right one.
#[inline(always)]
fn logarithm_to_half<S: Simd>(value: I32<S>) -> I32<S> {
    const LARGEST_HALF: i32 = 0x7bff;
    let mantissa = value & 0x7ff;
    let curved = (mantissa * 3).max(mantissa * 4 - 512).max(mantissa * 5 - 2048);
    (value.shift_right(11).shift_left(10) + curved.shift_right(3)).min(LARGEST_HALF)
}

/// Rounds towards zero, except that the largest value is one.
#[inline(always)]
fn unorm_to_half<S: Simd>(value: I32<S>) -> I32<S> {
    const BEYOND_HALF_PRECISION: i32 = (1 << 13) - 1;
    let truncated = (value.to_float().bits() & !BEYOND_HALF_PRECISION).as_float();
    F32::splat(1.0).when(value.eq(0xffff), truncated * (1.0 / 65536.0)).to_half()
}

impl<S: Simd> Colors<S> {
    #[inline(always)]
    fn pack(mut self, format: Format) -> [I32<S>; 4] {
        let mut words = [I32::splat(0); 4];
        if matches!(format, Format::Rgba8Unorm | Format::Rgba8Srgb) {
            for value in self.channels.iter().rev() {
                words[0] = words[0].shift_left(8) | value.shift_right(8);
            }
            return words;
        }
        for (channel, value) in self.channels.iter_mut().enumerate() {
            *value = unorm_to_half(*value).when((self.halves & (1 << channel)).eq(0), *value);
        }
        let [red, green, blue, alpha] = self.channels;
        if format == Format::Rgb9E5Float {
            words[0] = encode_shared(
                [red.half_to_float(), green.half_to_float(), blue.half_to_float()],
                Rounding::TowardsZero,
            );
        } else {
            (words[0], words[1]) = (green.shift_left(16) | red, alpha.shift_left(16) | blue);
        }
        words
    }
}
