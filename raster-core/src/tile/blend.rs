//! Blending (ES 3.2 section 15.1.4), in floats.

use crate::scene::{Blend, BlendEquation, BlendFactor, BlendFunction};
use crate::simd::{F32, Simd};

pub(super) type Color<S> = [F32<S>; 4];

pub(super) struct Operands<S> {
    pub source: Color<S>,
    pub destination: Color<S>,
    pub constant: [f32; 4],
}

impl Blend {
    /// Blends the operands. `second` loads the second source colour, which few factors want.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(
        &self,
        operands: &Operands<S>,
        second: impl Fn() -> Color<S>,
    ) -> Color<S> {
        let mut result = self.color.apply(operands, &second);
        if self.alpha != self.color {
            result[3] = self.alpha.apply(operands, &second)[3];
        }
        result
    }
}

/// A colour from an expression in the index of its channel.
macro_rules! each_channel {
    ($channel:ident => $value:expr) => {{
        let mut color = [F32::splat(0.0); 4];
        for $channel in 0..4 {
            color[$channel] = $value;
        }
        color
    }};
}

impl BlendFunction {
    #[inline(always)]
    fn apply<S: Simd>(&self, operands: &Operands<S>, second: &impl Fn() -> Color<S>) -> Color<S> {
        let Operands { source, destination, .. } = operands;
        let (kept, added) =
            (self.destination.of(operands, second), self.source.of(operands, second));
        let kept = each_channel!(c => destination[c] * kept[c]);
        match self.equation {
            BlendEquation::Add => each_channel!(c => source[c].mul_add(added[c], kept[c])),
            BlendEquation::Subtract => each_channel!(c => source[c].mul_add(added[c], -kept[c])),
            BlendEquation::ReverseSubtract => {
                each_channel!(c => (-source[c]).mul_add(added[c], kept[c]))
            }
            BlendEquation::Min => each_channel!(c => source[c].min(destination[c])),
            BlendEquation::Max => each_channel!(c => source[c].max(destination[c])),
        }
    }
}

impl BlendFactor {
    #[inline(always)]
    fn of<S: Simd>(self, operands: &Operands<S>, second: &impl Fn() -> Color<S>) -> Color<S> {
        let Operands { source, destination, constant } = *operands;
        let one = F32::splat(1.0);
        match self {
            Self::Zero => [F32::splat(0.0); 4],
            Self::One => [one; 4],
            Self::SourceColor => source,
            Self::OneMinusSourceColor => each_channel!(c => one - source[c]),
            Self::DestinationColor => destination,
            Self::OneMinusDestinationColor => each_channel!(c => one - destination[c]),
            Self::SourceAlpha => [source[3]; 4],
            Self::OneMinusSourceAlpha => [one - source[3]; 4],
            Self::DestinationAlpha => [destination[3]; 4],
            Self::OneMinusDestinationAlpha => [one - destination[3]; 4],
            Self::ConstantColor => each_channel!(c => F32::splat(constant[c])),
            Self::OneMinusConstantColor => each_channel!(c => one - constant[c]),
            Self::ConstantAlpha => [F32::splat(constant[3]); 4],
            Self::OneMinusConstantAlpha => [one - constant[3]; 4],
            Self::SourceAlphaSaturate => {
                let factor = source[3].min(one - destination[3]);
                [factor, factor, factor, one]
            }
            Self::SecondColor
            | Self::OneMinusSecondColor
            | Self::SecondAlpha
            | Self::OneMinusSecondAlpha => {
                let color = second();
                match self {
                    Self::SecondColor => color,
                    Self::OneMinusSecondColor => each_channel!(c => one - color[c]),
                    Self::SecondAlpha => [color[3]; 4],
                    _ => [one - color[3]; 4],
                }
            }
        }
    }
}
