//! The output merger: blends a batch's colours and packs them into tile memory.

use super::batch::Batch;
use super::blend::{Color, Operands};
use super::clear::channel_bits;
use super::memory::{Plane, Site, Texel};
use super::stage::FragmentStage;
use super::surfaces::{PlaneRange, Surfaces};
use crate::format::{Encoding, FormatInfo};
use crate::shading::{Machine, Slot};
use crate::simd::{F32, I32, Mask, Simd};
use crate::{AdvancedBlend, Blend, DrawState, Format};

pub(super) struct TargetPlan {
    pub surface: usize,
    planes: PlaneRange,
    outputs: [Slot; 4],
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
        let write_bits = channel_bits(info, settings.write_mask);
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
            write_bits: [!0, 0, 0, 0],
            blend: None,
            blend_color: [0.0; 4],
            advanced_blend: None,
        })
    }

    pub fn blends(&self) -> bool {
        self.blend.is_some()
    }

    /// The commonest formats get a copy of the kernel in which their description is a constant.
    #[inline(always)]
    pub fn merge<S: Simd>(&self, batch: &Batch, machine: &Machine, planes: &mut [Plane]) {
        macro_rules! with_format {
            ($format:expr) => {
                S::enter(
                    #[inline(always)]
                    || self.merge_as::<S>($format, batch, machine, planes),
                )
            };
        }
        match self.planes.format {
            Format::Rgba8Unorm => with_format!(Format::Rgba8Unorm),
            Format::Rgbx8Unorm => with_format!(Format::Rgbx8Unorm),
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
        let info = format.info();
        for vector in 0..batch.vectors() {
            let site = batch.site(vector);
            let [r, g, b, a] = machine.get_four::<S>(self.outputs, vector);
            let Some(blend) = self.blend.as_ref().filter(|_| !format.is_integer()) else {
                let words = info.pack(&[I32(r), I32(g), I32(b), I32(a)]);
                for (sample, lanes) in batch.coverage(vector) {
                    self.write(format, planes, site, sample, &words, lanes);
                }
                continue;
            };
            let mut source: Color<S> = [F32(r), F32(g), F32(b), F32(a)];
            if let Some(lowest) = lowest_blend_operand(info) {
                for channel in &mut source {
                    *channel = channel.clamp(lowest, 1.0);
                }
            }
            for (sample, lanes) in batch.coverage(vector) {
                let [r, g, b, a] =
                    info.unpack(&self.planes.read::<S>(format, planes, site, sample));
                let destination = [r.as_float(), g.as_float(), b.as_float(), a.as_float()];
                let [r, g, b, a] = match self.advanced_blend {
                    Some(advanced) => advanced.apply(&{ source }, &{ destination }),
                    None => {
                        blend.apply(&Operands { source, destination, constant: self.blend_color })
                    }
                };
                self.write(
                    format,
                    planes,
                    site,
                    sample,
                    &info.pack(&[r.bits(), g.bits(), b.bits(), a.bits()]),
                    lanes,
                );
            }
        }
    }

    #[inline(always)]
    fn write<S: Simd>(
        &self,
        format: Format,
        planes: &mut [Plane],
        site: Site,
        sample: usize,
        words: &[I32<S>; 4],
        lanes: u16,
    ) {
        for (word, (&value, &bits)) in words.iter().zip(&self.write_bits).enumerate() {
            if word < format.words() {
                let mask = I32::from_bits(bits).when(Mask::from_bits(lanes), 0);
                planes[self.planes.plane(sample, word)].write(site, value, mask);
            }
        }
    }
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
