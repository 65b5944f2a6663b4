//! The constants with which the output merger writes one colour target.

use crate::format::{Encoding, FormatInfo};
use crate::scene::clear::channel_bits;
use crate::scene::fragment_stage::FragmentStage;
use crate::scene::state::{
    AdvancedBlend, Blend, BlendEquation, BlendFactor, BlendFunction, DrawState,
};
use crate::scene::surfaces::{PlaneRange, Surfaces, Texel};
use crate::shading::Slot;

pub(crate) struct TargetConstants {
    pub surface: usize,
    pub planes: PlaneRange,
    pub outputs: [Slot; 4],
    pub second_outputs: [Slot; 4],
    pub write_bits: Texel,
    pub blend: Option<Blend>,
    pub blend_color: [f32; 4],
    pub advanced_blend: Option<AdvancedBlend>,
}

impl TargetConstants {
    /// Returns `None` if the draw leaves the target as it is.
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

    /// Treats a word of pixel local storage as a target. Returns `None` if the shader never writes
    /// it.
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
}

impl Blend {
    /// Whether the result of blending is just the source.
    fn replaces(&self) -> bool {
        let replace = BlendFunction {
            equation: BlendEquation::Add,
            source: BlendFactor::One,
            destination: BlendFactor::Zero,
        };
        [self.color, self.alpha] == [replace; 2]
    }
}

/// The lower clamp of what a normalised target blends. A float target clamps nothing.
#[inline(always)]
pub(crate) fn lowest_blend_operand(info: &FormatInfo) -> Option<f32> {
    match info.encoding {
        Encoding::Unorm | Encoding::Srgb => Some(0.0),
        Encoding::Snorm => Some(-1.0),
        _ => None,
    }
}
