//! The advanced blend equations (ES 3.2 section 15.1.5).

use super::blend::Color;
use crate::scene::AdvancedBlend;
use crate::simd::{F32, Simd, enter, unroll};

type Rgb<S> = [F32<S>; 3];

impl AdvancedBlend {
    /// Blends two premultiplied colours into a premultiplied result.
    #[inline(never)]
    pub(super) fn apply<S: Simd>(self, source: &Color<S>, destination: &Color<S>) -> Color<S> {
        enter!(
            S,
            #[inline(always)]
            || {
                let (s, d) = (unmultiplied(source), unmultiplied(destination));
                let both = source[3] * destination[3];
                let (only_source, only_destination) = (source[3] - both, destination[3] - both);
                let mixed = self.mix(&s, &d);
                let [r, g, b] = unroll!(c in [0, 1, 2] => {
                    mixed[c].mul_add(both, s[c].mul_add(only_source, d[c] * only_destination))
                });
                [r, g, b, both + only_source + only_destination]
            },
        )
    }

    #[inline(always)]
    fn mix<S: Simd>(self, s: &Rgb<S>, d: &Rgb<S>) -> Rgb<S> {
        let (base, luminous) = match self {
            Self::HslHue => (with_saturation_of(s, d), d),
            Self::HslSaturation => (with_saturation_of(d, s), d),
            Self::HslColor => (*s, d),
            Self::HslLuminosity => (*d, s),
            _ => {
                let mut mixed = *s;
                for (channel, &d) in mixed.iter_mut().zip(d) {
                    *channel = self.mix_channel(*channel, d);
                }
                return mixed;
            }
        };
        with_luminosity_of(&base, luminous)
    }

    #[inline(always)]
    fn mix_channel<S: Simd>(self, s: F32<S>, d: F32<S>) -> F32<S> {
        let (zero, one) = (F32::splat(0.0), F32::splat(1.0));
        match self {
            Self::Screen => s + d - s * d,
            Self::Overlay => hard_light(d, s),
            Self::HardLight => hard_light(s, d),
            Self::Darken => s.min(d),
            Self::Lighten => s.max(d),
            Self::ColorDodge => zero.when(d.le(0.0), (d / (one - s)).min(1.0).when(s.lt(1.0), 1.0)),
            Self::ColorBurn => {
                one.when(d.ge(1.0), (one - ((one - d) / s).min(1.0)).when(s.gt(0.0), 0.0))
            }
            Self::SoftLight => {
                let brighter = (d * ((d * 16.0 - 12.0) * d + 3.0)).when(d.le(0.25), d.sqrt() - d);
                d + (s * 2.0 - 1.0) * (d * (one - d)).when(s.le(0.5), brighter)
            }
            Self::Difference => (d - s).abs(),
            Self::Exclusion => s + d - s * d * 2.0,
            _ => s * d,
        }
    }
}

#[inline(always)]
fn unmultiplied<S: Simd>(color: &Color<S>) -> Rgb<S> {
    unroll!(c in [0, 1, 2] => F32::splat(0.0).when(color[3].eq(0.0), color[c] / color[3]))
}

#[inline(always)]
fn hard_light<S: Simd>(light: F32<S>, lit: F32<S>) -> F32<S> {
    let one = F32::splat(1.0);
    (light * lit * 2.0).when(light.le(0.5), one - (one - light) * (one - lit) * 2.0)
}

#[inline(always)]
fn extremes<S: Simd>(&[r, g, b]: &Rgb<S>) -> (F32<S>, F32<S>) {
    (r.min(g).min(b), r.max(g).max(b))
}

#[inline(always)]
fn luminosity<S: Simd>(&[r, g, b]: &Rgb<S>) -> F32<S> {
    r.mul_add(0.30, g.mul_add(0.59, b * 0.11))
}

#[inline(always)]
fn with_saturation_of<S: Simd>(base: &Rgb<S>, other: &Rgb<S>) -> Rgb<S> {
    let ((low, high), (other_low, other_high)) = (extremes(base), extremes(other));
    let scale = ((other_high - other_low) / (high - low)).when(high.gt(low), 0.0);
    unroll!(c in [0, 1, 2] => (base[c] - low) * scale)
}

/// Shifts the colour, then draws it towards its grey until it is in range.
#[inline(always)]
fn with_luminosity_of<S: Simd>(base: &Rgb<S>, other: &Rgb<S>) -> Rgb<S> {
    let grey = luminosity(other);
    let shift = grey - luminosity(base);
    let shifted = unroll!(c in [0, 1, 2] => base[c] + shift);
    let (low, high) = extremes(&shifted);
    let above = ((F32::splat(1.0) - grey) / (high - grey)).when(high.gt(1.0) & high.gt(grey), 1.0);
    let scale = (grey / (grey - low)).when(low.lt(0.0) & low.lt(grey), above);
    unroll!(c in [0, 1, 2] => (shifted[c] - grey).mul_add(scale, grey))
}
