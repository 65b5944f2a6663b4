//! The output merger: blends a batch's colours and packs them into tile memory.

use super::batch::FragmentBatch;
use super::blend::{Color, Operands};
use super::tile_buffer::{Plane, TileAddress};
use crate::format::{Format, FormatInfo};
use crate::scene::{Blend, TargetConstants, Texel, lowest_blend_operand};
use crate::shading::{Machine, Vectors};
use crate::simd::{I32, Mask, Simd, enter, unroll};

/// An array of `$value` for each of a colour's channels or a texel's words. The loop is unrolled
/// so that the vectors stay in registers, and so that a constant format drops its unused words.
macro_rules! each_of_four {
    ($index:ident => $value:expr) => {
        unroll!($index in [0, 1, 2, 3] => $value)
    };
}

impl TargetConstants {
    /// Writes a batch's colours to the target. The commonest formats get a copy of the kernel in
    /// which their description is a constant.
    #[inline(always)]
    pub(super) fn merge<S: Simd>(
        &self,
        batch: &FragmentBatch,
        machine: &Machine,
        planes: &mut [Plane],
    ) {
        macro_rules! with_format {
            ($name:ident, $format:expr) => {
                enter!(
                    S as $name,
                    #[inline(always)]
                    || self.merge_as::<S>($format, batch, machine, planes),
                )
            };
        }
        match self.planes.format {
            Format::Rgba8Unorm => with_format!(rgba8, Format::Rgba8Unorm),
            Format::Rgbx8Unorm => with_format!(rgbx8, Format::Rgbx8Unorm),
            Format::Rgba16Float => with_format!(rgba16f, Format::Rgba16Float),
            Format::Rg11B10Float => with_format!(rg11b10f, Format::Rg11B10Float),
            _ if self.planes.is_one_raw_word() => with_format!(raw_word, Format::R32Uint),
            format => with_format!(any_format, format),
        }
    }

    #[inline(always)]
    fn merge_as<S: Simd>(
        &self,
        format: Format,
        batch: &FragmentBatch,
        machine: &Machine,
        planes: &mut [Plane],
    ) {
        let outputs = each_of_four!(channel => machine.vectors(self.outputs[channel]));
        let samples = batch.samples();
        let planes = &mut planes[self.planes.plane(0, 0)..self.planes.plane(samples, 0)];
        let texels =
            TexelWriter { info: format.info(), words: format.words(), bits: self.write_bits };
        match self.blend.filter(|_| !format.is_integer()) {
            None if samples == 1 => texels.store_single_sampled::<S>(batch, &outputs, planes),
            None => texels.store_multisampled::<S>(batch, &outputs, planes),
            Some(blend) => self.blend_batch::<S>(&blend, &texels, batch, &outputs, machine, planes),
        }
    }

    /// Blends each covered sample with what tile memory holds, and writes the result back.
    #[inline(always)]
    fn blend_batch<S: Simd>(
        &self,
        blend: &Blend,
        texels: &TexelWriter,
        batch: &FragmentBatch,
        outputs: &[Vectors; 4],
        machine: &Machine,
        planes: &mut [Plane],
    ) {
        let TexelWriter { info, words, .. } = *texels;
        for vector in 0..batch.vectors() {
            let address = batch.address(vector);
            let source = blend_operand(info, color_of::<S>(outputs, vector));
            for (sample, lanes) in batch.coverage(vector) {
                let planes = &mut planes[sample * words..][..words];
                let destination = texels.read_color::<S>(planes, address);
                let result = match self.advanced_blend {
                    // `apply` is not inlined, so it borrows copies and the colours stay in
                    // registers.
                    Some(advanced) => advanced.apply(&{ source }, &{ destination }),
                    None => blend.apply(
                        &Operands { source, destination, constant: self.blend_color },
                        #[inline(always)]
                        || self.second_color(info, machine, vector),
                    ),
                };
                let packed = info.pack(&each_of_four!(channel => result[channel].bits()));
                texels.write(planes, address, &packed, lanes);
            }
        }
    }

    #[inline(always)]
    fn second_color<S: Simd>(
        &self,
        info: &FormatInfo,
        machine: &Machine,
        vector: usize,
    ) -> Color<S> {
        let slots = &self.second_outputs;
        let color = each_of_four!(channel => I32(machine.get::<S>(slots[channel], vector)));
        blend_operand(info, color)
    }
}

/// A target's format and write mask. Its methods take the planes of that target alone.
struct TexelWriter {
    info: &'static FormatInfo,
    /// The number of words in a texel, and so of planes in a sample.
    words: usize,
    /// The bits of a texel that the write mask lets through.
    bits: Texel,
}

impl TexelWriter {
    #[inline(always)]
    fn store_single_sampled<S: Simd>(
        &self,
        batch: &FragmentBatch,
        outputs: &[Vectors; 4],
        planes: &mut [Plane],
    ) {
        for vector in 0..batch.vectors() {
            let address = batch.address(vector);
            let color = color_of::<S>(outputs, vector);
            let planes = &mut planes[..self.words];
            let packed = self.info.pack(&color);
            self.write(planes, address, &packed, batch.covered[0].0[vector]);
        }
    }

    /// Packs each colour once, and writes it to every sample that its fragment covers.
    #[inline(always)]
    fn store_multisampled<S: Simd>(
        &self,
        batch: &FragmentBatch,
        outputs: &[Vectors; 4],
        planes: &mut [Plane],
    ) {
        for vector in 0..batch.vectors() {
            let address = batch.address(vector);
            let packed = self.info.pack(&color_of::<S>(outputs, vector));
            for (planes, covered) in planes.chunks_exact_mut(self.words).zip(&batch.covered) {
                self.write(planes, address, &packed, covered.0[vector]);
            }
        }
    }

    /// Unpacks the colours in the planes of one sample.
    #[inline(always)]
    fn read_color<S: Simd>(&self, planes: &[Plane], address: TileAddress) -> Color<S> {
        let packed = each_of_four!(word => {
            if word < self.words { planes[word].read::<S>(address) } else { I32::splat(0) }
        });
        let channels = self.info.unpack(&packed);
        each_of_four!(channel => channels[channel].as_float())
    }

    /// Writes packed texels to `lanes` of the planes of one sample.
    #[inline(always)]
    fn write<S: Simd>(
        &self,
        planes: &mut [Plane],
        address: TileAddress,
        packed: &[I32<S>; 4],
        lanes: u16,
    ) {
        each_of_four!(word => if let Some(plane) = planes.get_mut(word) {
            let mask = I32::from_bits(self.bits[word]).when(Mask::from_bits(lanes), 0);
            plane.write(address, packed[word], mask);
        });
    }
}

#[inline(always)]
fn color_of<S: Simd>(outputs: &[Vectors; 4], vector: usize) -> [I32<S>; 4] {
    each_of_four!(channel => I32(outputs[channel].get(vector)))
}

/// Clamps a shader's colour to the range that the target blends in.
#[inline(always)]
fn blend_operand<S: Simd>(info: &FormatInfo, color: [I32<S>; 4]) -> Color<S> {
    let lowest = lowest_blend_operand(info);
    each_of_four!(channel => match lowest {
        Some(lowest) => color[channel].as_float().clamp(lowest, 1.0),
        None => color[channel].as_float(),
    })
}
