//! The output merger: blends a batch's colours and packs them into tile memory.

use super::batch::Batch;
use super::blend::{Color, Operands};
use super::clear::channel_bits;
use super::memory::{Plane, Site, Texel};
use super::stage::FragmentStage;
use super::surfaces::{PlaneRange, Surfaces};
use crate::format::{Encoding, Format, FormatInfo};
use crate::scene::{AdvancedBlend, Blend, DrawState};
use crate::shading::{Machine, Slot, Vectors};
use crate::simd::{I32, Mask, Simd, enter, unroll};

pub(super) struct TargetPlan {
    pub surface: usize,
    planes: PlaneRange,
    outputs: [Slot; 4],
    second_outputs: [Slot; 4],
    write_bits: Texel,
    blend: Option<Blend>,
    blend_color: [f32; 4],
    advanced_blend: Option<AdvancedBlend>,
}

impl TargetPlan {
    /// `None` if the draw leaves the target as it is.
    pub fn new(
        target: usize,
        stage: &FragmentStage,
        state: &DrawState,
        surfaces: &Surfaces,
    ) -> Option<Self> {
        let (surface, outputs) = surfaces.colors[target].zip(stage.colors[target])?;
        let (planes, settings) = (surfaces.list[surface].planes, state.targets[target]);
        let info = planes.format.info();
        let chosen = channel_bits(info, settings.write_mask);
        // Padding goes with the channels, so that a whole texel owes nothing to what was there.
        let write_bits = if chosen == channel_bits(info, [true; 4]) { [!0; 4] } else { chosen };
        let advanced_blend = state.advanced_blend;
        let matters = |blend: &Blend| advanced_blend.is_some() || !blend.replaces();
        let blend = settings.blend.filter(|blend| !planes.format.is_integer() && matters(blend));
        let blend_color = match lowest_blend_operand(info) {
            Some(lowest) => state.blend_color.map(|value| value.clamp(lowest, 1.0)),
            None => state.blend_color,
        };
        (write_bits != Texel::default()).then_some(Self {
            surface,
            planes,
            outputs,
            second_outputs: stage.second_color,
            write_bits,
            blend,
            blend_color,
            advanced_blend,
        })
    }

    /// `None` for a word that the shader does not write.
    pub fn for_local_storage(
        word: usize,
        stage: &FragmentStage,
        surfaces: &Surfaces,
    ) -> Option<Self> {
        let surface = *surfaces.local_storage.get(word)?;
        Some(Self {
            surface,
            planes: surfaces.list[surface].planes,
            outputs: [stage.local_storage[word]?; 4],
            second_outputs: stage.second_color,
            write_bits: [!0; 4],
            blend: None,
            blend_color: [0.0; 4],
            advanced_blend: None,
        })
    }

    pub fn replaces(&self) -> bool {
        !self.blends() && self.write_bits == [!0; 4]
    }

    pub fn blends(&self) -> bool {
        self.blend.is_some()
    }

    /// The commonest formats get a copy of the kernel in which their description is a constant.
    #[inline(always)]
    pub fn merge<S: Simd>(&self, batch: &Batch, machine: &Machine, planes: &mut [Plane]) {
        macro_rules! with_format {
            ($format:expr) => {
                enter!(
                    S,
                    #[inline(always)]
                    || self.merge_as::<S>($format, batch, machine, planes),
                )
            };
        }
        match self.planes.format {
            Format::Rgba8Unorm => with_format!(Format::Rgba8Unorm),
            Format::Rgbx8Unorm => with_format!(Format::Rgbx8Unorm),
            Format::Rgba16Float => with_format!(Format::Rgba16Float),
            Format::Rg11B10Float => with_format!(Format::Rg11B10Float),
            _ if self.planes.is_one_raw_word() => with_format!(Format::R32Uint),
            format => with_format!(format),
        }
    }

    #[inline(always)]
    fn merge_as<S: Simd>(
        &self,
        format: Format,
        batch: &Batch,
        machine: &Machine,
        planes: &mut [Plane],
    ) {
        let outputs = unroll!(c in [0, 1, 2, 3] => machine.vectors(self.outputs[c]));
        let samples = batch.samples();
        let planes = &mut planes[self.planes.plane(0, 0)..self.planes.plane(samples, 0)];
        let (info, words, write_bits) = (format.info(), format.words(), self.write_bits);
        match self.blend.filter(|_| !format.is_integer()) {
            None if samples == 1 => {
                for vector in 0..batch.vectors() {
                    let (site, color) = (batch.site(vector), color_of::<S>(&outputs, vector));
                    write(
                        &mut planes[..words],
                        site,
                        &info.pack(&color),
                        &write_bits,
                        batch.covered[0].0[vector],
                    );
                }
            }
            None => {
                for vector in 0..batch.vectors() {
                    let (site, color) = (batch.site(vector), color_of::<S>(&outputs, vector));
                    let packed = info.pack(&color);
                    for (planes, covered) in planes.chunks_exact_mut(words).zip(&batch.covered) {
                        write(planes, site, &packed, &write_bits, covered.0[vector]);
                    }
                }
            }
            Some(blend) => {
                for vector in 0..batch.vectors() {
                    let (site, color) = (batch.site(vector), color_of::<S>(&outputs, vector));
                    let source = blend_operand(info, color);
                    for (sample, lanes) in batch.coverage(vector) {
                        let planes = &mut planes[sample * words..][..words];
                        let stored = unroll!(word in [0, 1, 2, 3] => if word < words { planes[word].read::<S>(site) } else { I32::splat(0) });
                        let stored = info.unpack(&stored);
                        let destination = unroll!(c in [0, 1, 2, 3] => stored[c].as_float());
                        let result = match self.advanced_blend {
                            Some(advanced) => advanced.apply(&{ source }, &{ destination }),
                            None => blend.apply(
                                &Operands { source, destination, constant: self.blend_color },
                                #[inline(always)]
                                || self.second_color(info, machine, vector),
                            ),
                        };
                        write(
                            planes,
                            site,
                            &info.pack(&unroll!(c in [0, 1, 2, 3] => result[c].bits())),
                            &write_bits,
                            lanes,
                        );
                    }
                }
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
        let color =
            unroll!(c in [0, 1, 2, 3] => I32(machine.get::<S>(self.second_outputs[c], vector)));
        blend_operand(info, color)
    }
}

#[inline(always)]
fn color_of<S: Simd>(outputs: &[Vectors; 4], vector: usize) -> [I32<S>; 4] {
    unroll!(c in [0, 1, 2, 3] => I32(outputs[c].get(vector)))
}

#[inline(always)]
fn write<S: Simd>(planes: &mut [Plane], site: Site, words: &[I32<S>; 4], bits: &Texel, lanes: u16) {
    unroll!(word in [0, 1, 2, 3] => if let Some(plane) = planes.get_mut(word) {
        plane.write(site, words[word], I32::from_bits(bits[word]).when(Mask::from_bits(lanes), 0));
    });
}

#[inline(always)]
fn blend_operand<S: Simd>(info: &FormatInfo, color: [I32<S>; 4]) -> Color<S> {
    let lowest = lowest_blend_operand(info);
    unroll!(c in [0, 1, 2, 3] => match lowest {
        Some(lowest) => color[c].as_float().clamp(lowest, 1.0),
        None => color[c].as_float(),
    })
}

/// Normalised targets clamp what they blend; float targets do not.
#[inline(always)]
fn lowest_blend_operand(info: &FormatInfo) -> Option<f32> {
    match info.encoding {
        Encoding::Unorm | Encoding::Srgb => Some(0.0),
        Encoding::Snorm => Some(-1.0),
        _ => None,
    }
}
