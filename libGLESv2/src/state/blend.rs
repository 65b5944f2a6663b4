//! Blending and colour masks, kept for each draw buffer.

use crate::context::Context;
use tegula_raster::{Blend, BlendEquation, BlendFactor, BlendFunction, TargetState};

gl_enum!(impl BlendEquation {
    Add = FUNC_ADD,
    Subtract = FUNC_SUBTRACT,
    ReverseSubtract = FUNC_REVERSE_SUBTRACT,
    Min = MIN,
    Max = MAX,
});

gl_enum!(impl BlendFactor {
    Zero = ZERO,
    One = ONE,
    SourceColor = SRC_COLOR,
    OneMinusSourceColor = ONE_MINUS_SRC_COLOR,
    DestinationColor = DST_COLOR,
    OneMinusDestinationColor = ONE_MINUS_DST_COLOR,
    SourceAlpha = SRC_ALPHA,
    OneMinusSourceAlpha = ONE_MINUS_SRC_ALPHA,
    DestinationAlpha = DST_ALPHA,
    OneMinusDestinationAlpha = ONE_MINUS_DST_ALPHA,
    ConstantColor = CONSTANT_COLOR,
    OneMinusConstantColor = ONE_MINUS_CONSTANT_COLOR,
    ConstantAlpha = CONSTANT_ALPHA,
    OneMinusConstantAlpha = ONE_MINUS_CONSTANT_ALPHA,
    SourceAlphaSaturate = SRC_ALPHA_SATURATE,
});

#[derive(Clone, Copy)]
pub struct Target {
    pub blends: bool,
    pub blend: Blend,
    pub write_mask: [bool; 4],
}

impl Default for Target {
    fn default() -> Self {
        let replace = BlendFunction {
            equation: BlendEquation::Add,
            source: BlendFactor::One,
            destination: BlendFactor::Zero,
        };
        let blend = Blend { color: replace, alpha: replace };
        Self { blends: false, blend, write_mask: [true; 4] }
    }
}

impl Target {
    pub fn state(self) -> TargetState {
        TargetState { blend: self.blends.then_some(self.blend), write_mask: self.write_mask }
    }
}

impl Context {
    pub(super) fn edit_targets(&mut self, edit: impl FnMut(&mut Target)) {
        self.state.edit().targets.iter_mut().for_each(edit);
    }

    pub fn blend_color(&mut self, red: f32, green: f32, blue: f32, alpha: f32) {
        self.state.edit().blend_color = [red, green, blue, alpha];
    }

    pub fn blend_equation(&mut self, equation: BlendEquation) {
        self.blend_equation_separate(equation, equation);
    }

    pub fn blend_equation_separate(&mut self, color: BlendEquation, alpha: BlendEquation) {
        self.edit_targets(|Target { blend, .. }| {
            (blend.color.equation, blend.alpha.equation) = (color, alpha);
        });
    }

    pub fn blend_func(&mut self, source: BlendFactor, destination: BlendFactor) {
        self.blend_func_separate(source, destination, source, destination);
    }

    pub fn blend_func_separate(
        &mut self,
        source_color: BlendFactor,
        destination_color: BlendFactor,
        source_alpha: BlendFactor,
        destination_alpha: BlendFactor,
    ) {
        self.edit_targets(|Target { blend, .. }| {
            (blend.color.source, blend.color.destination) = (source_color, destination_color);
            (blend.alpha.source, blend.alpha.destination) = (source_alpha, destination_alpha);
        });
    }

    pub fn color_mask(&mut self, red: bool, green: bool, blue: bool, alpha: bool) {
        self.edit_targets(|target| target.write_mask = [red, green, blue, alpha]);
    }
}
