//! Blending and colour masks, kept for each draw buffer.

use super::FixedFunctionState;
use crate::context::Context;
use crate::error::Result;
use crate::limits::{MAX_DRAW_BUFFERS, index_below};
use crate::typed_enum::GlEnum;
use tegula_raster::{AdvancedBlend, Blend, BlendEquation, BlendFactor, BlendFunction, TargetState};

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
    SecondColor = SRC1_COLOR_EXT,
    OneMinusSecondColor = ONE_MINUS_SRC1_COLOR_EXT,
    SecondAlpha = SRC1_ALPHA_EXT,
    OneMinusSecondAlpha = ONE_MINUS_SRC1_ALPHA_EXT,
});

gl_enum!(impl AdvancedBlend {
    Multiply = MULTIPLY,
    Screen = SCREEN,
    Overlay = OVERLAY,
    Darken = DARKEN,
    Lighten = LIGHTEN,
    ColorDodge = COLORDODGE,
    ColorBurn = COLORBURN,
    HardLight = HARDLIGHT,
    SoftLight = SOFTLIGHT,
    Difference = DIFFERENCE,
    Exclusion = EXCLUSION,
    HslHue = HSL_HUE,
    HslSaturation = HSL_SATURATION,
    HslColor = HSL_COLOR,
    HslLuminosity = HSL_LUMINOSITY,
});

/// A blend equation as `glBlendEquation` takes it, basic or advanced.
#[derive(Clone, Copy)]
pub enum Equation {
    Basic(BlendEquation),
    Advanced(AdvancedBlend),
}

impl GlEnum for Equation {
    fn from_gl(value: u32) -> Option<Self> {
        let basic = BlendEquation::from_gl(value).map(Self::Basic);
        basic.or_else(|| AdvancedBlend::from_gl(value).map(Self::Advanced))
    }

    fn to_gl(self) -> u32 {
        match self {
            Self::Basic(equation) => equation.to_gl(),
            Self::Advanced(equation) => equation.to_gl(),
        }
    }
}

/// The factors that `glBlendFunc*` sets for the colour or for alpha.
#[derive(Clone, Copy)]
struct Factors {
    source: BlendFactor,
    destination: BlendFactor,
}

/// The blend state and colour mask of one draw buffer.
#[derive(Clone, Copy)]
pub struct DrawBufferState {
    pub blends: bool,
    pub blend: Blend,
    /// The advanced equation, which replaces both basic equations if it is set.
    pub advanced: Option<AdvancedBlend>,
    pub write_mask: [bool; 4],
    is_dual_source: bool,
}

impl Default for DrawBufferState {
    fn default() -> Self {
        let replace = BlendFunction {
            equation: BlendEquation::Add,
            source: BlendFactor::One,
            destination: BlendFactor::Zero,
        };
        let blend = Blend { color: replace, alpha: replace };
        Self { blends: false, blend, advanced: None, write_mask: [true; 4], is_dual_source: false }
    }
}

impl DrawBufferState {
    fn set_equations(&mut self, color: BlendEquation, alpha: BlendEquation) {
        (self.blend.color.equation, self.blend.alpha.equation) = (color, alpha);
        self.advanced = None;
    }

    fn set_equation(&mut self, equation: Equation) {
        match equation {
            Equation::Basic(equation) => self.set_equations(equation, equation),
            Equation::Advanced(equation) => self.advanced = Some(equation),
        }
    }

    fn set_factors(&mut self, color: Factors, alpha: Factors) {
        let Blend { color: color_function, alpha: alpha_function } = &mut self.blend;
        (color_function.source, color_function.destination) = (color.source, color.destination);
        (alpha_function.source, alpha_function.destination) = (alpha.source, alpha.destination);
        let factors = [color.source, color.destination, alpha.source, alpha.destination];
        self.is_dual_source = factors.into_iter().any(BlendFactor::reads_second_color);
    }

    pub fn state(self) -> TargetState {
        TargetState { blend: self.blends.then_some(self.blend), write_mask: self.write_mask }
    }
}

/// The draw buffers that a command sets.
#[derive(Clone, Copy)]
pub enum DrawBufferSelection {
    All,
    One(u32),
}

pub fn draw_buffer_index(index: u32) -> Result<usize> {
    index_below(index, MAX_DRAW_BUFFERS, "draw buffer")
}

/// Declares a command that sets all draw buffers, and the indexed command that sets one.
macro_rules! commands {
    ($($all:ident, $one:ident($($argument:ident: $ty:ty),+) => |$target:ident| $edit:expr;)+) => {$(
        pub fn $all(&mut self, $($argument: $ty),+) -> Result {
            self.edit_targets(DrawBufferSelection::All, |$target| $edit)
        }

        pub fn $one(&mut self, index: u32, $($argument: $ty),+) -> Result {
            self.edit_targets(DrawBufferSelection::One(index), |$target| $edit)
        }
    )+};
}

impl Context {
    commands! {
        blend_equation, blend_equationi(equation: Equation)
            => |target| target.set_equation(equation);
        blend_equation_separate, blend_equation_separatei(color: BlendEquation, alpha: BlendEquation)
            => |target| target.set_equations(color, alpha);
        blend_func, blend_funci(source: BlendFactor, destination: BlendFactor)
            => |target| {
                let factors = Factors { source, destination };
                target.set_factors(factors, factors)
            };
        blend_func_separate, blend_func_separatei(
            source: BlendFactor,
            destination: BlendFactor,
            source_alpha: BlendFactor,
            destination_alpha: BlendFactor
        ) => |target| {
            let alpha = Factors { source: source_alpha, destination: destination_alpha };
            target.set_factors(Factors { source, destination }, alpha)
        };
        color_mask, color_maski(red: bool, green: bool, blue: bool, alpha: bool)
            => |target| target.write_mask = [red, green, blue, alpha];
    }

    pub fn blend_color(&mut self, red: f32, green: f32, blue: f32, alpha: f32) {
        self.state.edit().blend_color = [red, green, blue, alpha];
    }

    pub(super) fn edit_targets(
        &mut self,
        buffers: DrawBufferSelection,
        mut edit: impl FnMut(&mut DrawBufferState),
    ) -> Result {
        let FixedFunctionState { targets, is_dual_source, .. } = self.state.edit();
        match buffers {
            DrawBufferSelection::All => targets.iter_mut().for_each(edit),
            DrawBufferSelection::One(index) => edit(&mut targets[draw_buffer_index(index)?]),
        }
        *is_dual_source = targets.iter().any(|target| target.is_dual_source);
        Ok(())
    }
}
