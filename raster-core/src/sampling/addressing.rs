//! Turns one texture coordinate into texel indices (section 8.14.2). Whatever bits the coordinate
//! has, the indices are in range, or just past it where there is a border.

use super::batch::{BatchWords, VECTORS};
use crate::resource::Wrap;
use crate::simd::{F32, I32, Simd, Vector, set_bits, unroll};

/// Linear filters place a lookup to this many bits below a texel, as GPUs do. So a lookup within
/// rounding error of a texel's centre is that texel exactly.
pub const FRACTION_BITS: u32 = 8;
/// The width of a texel in that fixed-point form.
pub const ONE_TEXEL: i32 = 1 << FRACTION_BITS;

/// Which texels a lookup reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Footprint {
    /// The texel that integer coordinates name.
    Texel,
    Nearest,
    Linear,
}

/// One axis of one mip level, with the lookup's wrap mode and offset.
#[derive(Clone, Copy)]
pub struct TextureAxis {
    /// The wrap mode is `None` if a linear lookup may reach one texel past each end, as on the face
    /// of a cube.
    wrap: Option<Wrap>,
    size: i32,
    offset: i32,
    /// The lookup's offset, as a normalised coordinate.
    shift: f32,
    /// The coordinates beyond which a linear lookup stops changing.
    limits: [f32; 2],
}

/// The two texels of a linear lookup.
#[derive(Clone, Copy)]
pub struct Span<S> {
    /// The index of the first texel, which is at least -1. The second texel is the next one.
    pub first: I32<S>,
    /// The weight of the second texel, out of [`ONE_TEXEL`].
    pub fraction: I32<S>,
}

impl TextureAxis {
    #[inline(always)]
    pub fn new(wrap: Option<Wrap>, size: u32, texel_size: f32, offset: i8) -> Self {
        let margin = match wrap {
            None => 0.0,
            Some(Wrap::ClampToBorder) => -0.5 * texel_size,
            Some(_) => 0.5 * texel_size,
        };
        let (shift, limits) = (f32::from(offset) * texel_size, [margin, 1.0 - margin]);
        Self { wrap, size: size as i32, offset: offset.into(), shift, limits }
    }

    /// Finds each lane's texel, or for a linear lookup the position that [`Span::at`] takes.
    ///
    /// This is a loop of its own because it starts a long chain of dependent instructions: in one
    /// loop with the loads and the filter, too few vectors overlap to keep the processor busy.
    #[inline(always)]
    pub fn locate<S: Simd>(
        &self,
        footprint: Footprint,
        coordinates: &[Vector],
        live: u32,
        positions: &mut BatchWords,
    ) {
        macro_rules! each {
            ($coordinate:ident => $place:expr) => {
                for index in set_bits(live) {
                    let $coordinate = F32::<S>::load(&coordinates[index]);
                    positions[index % VECTORS] = $place.to_vector();
                }
            };
        }
        let Self { shift, limits: [low, high], .. } = *self;
        let (last, size) = (self.size - 1, self.size as f32);
        match (footprint, self.wrap) {
            (Footprint::Texel, _) => each!(x => (x.bits() + self.offset).unsigned_min(last)),
            (Footprint::Nearest, Some(Wrap::Repeat)) => each!(s => self.nearest_repeated(s)),
            (Footprint::Nearest, Some(Wrap::MirroredRepeat)) => each!(s => {
                let index = (fract((s + shift) * 0.5) * (2.0 * size)).truncate_to_int();
                index.min(I32::splat(self.size + last) - index).max(0)
            }),
            (Footprint::Nearest, Some(Wrap::ClampToEdge) | None) => {
                each!(s => self.nearest_clamped(s))
            }
            (Footprint::Nearest, Some(Wrap::ClampToBorder)) => {
                each!(s => ((s + shift) * size).clamp(-1.0, size).floor().truncate_to_int());
            }
            (Footprint::Linear, Some(Wrap::Repeat)) => each!(s => self.position(fract(s + shift))),
            (Footprint::Linear, Some(Wrap::MirroredRepeat)) => each!(s => {
                let s = s + shift;
                self.position((s * 0.5).round().mul_add(-2.0, s).abs().clamp(low, high))
            }),
            (Footprint::Linear, Some(Wrap::ClampToEdge | Wrap::ClampToBorder) | None) => {
                each!(s => self.position((s + shift).clamp(low, high)));
            }
        }
    }

    #[inline(always)]
    pub fn nearest_repeated<S: Simd>(&self, s: F32<S>) -> I32<S> {
        (fract(s + self.shift) * self.size as f32).truncate_to_int().min(self.size - 1)
    }

    #[inline(always)]
    pub fn nearest_clamped<S: Simd>(&self, s: F32<S>) -> I32<S> {
        ((s + self.shift) * self.size as f32).clamp(0.0, (self.size - 1) as f32).truncate_to_int()
    }

    /// Returns the distance from the centre of the first texel, in fixed point.
    #[inline(always)]
    fn position<S: Simd>(&self, wrapped: F32<S>) -> I32<S> {
        wrapped.mul_add((self.size * ONE_TEXEL) as f32, -0.5 * ONE_TEXEL as f32).round_to_int()
    }

    /// Returns both texels of a span, repeated into range. That serves clamping and mirroring too,
    /// since they give no weight to a texel past the end.
    #[inline(always)]
    pub fn repeated<S: Simd>(&self, span: Span<S>) -> [I32<S>; 2] {
        let second = span.first + 1;
        [span.first.unsigned_min(self.size - 1), second.unsigned_min(second - self.size)]
    }

    /// Returns both texels of a span. A texel in the border gets an index that is out of range.
    #[inline(always)]
    pub fn indices<S: Simd>(&self, span: Span<S>) -> [I32<S>; 2] {
        if self.wrap == Some(Wrap::ClampToBorder) {
            [span.first, span.first + 1]
        } else {
            self.repeated(span)
        }
    }

    /// Returns the first texel of a gather. Unlike a span's, it is not clamped or mirrored, since
    /// the result shows both texels, and in their order.
    #[inline(always)]
    pub fn unwrapped_first<S: Simd>(&self, coordinate: F32<S>, offset: I32<S>) -> I32<S> {
        const REACH: i32 = 128;
        let near = match self.wrap {
            Some(Wrap::Repeat | Wrap::MirroredRepeat) => fract(coordinate * 0.5) * 2.0,
            Some(_) => {
                let margin = (2 * REACH) as f32 / self.size as f32;
                coordinate.clamp(-margin, 1.0 + margin)
            }
            None => coordinate.saturate(),
        };
        self.position(near).shift_right_signed(FRACTION_BITS)
            + (offset + self.offset).clamp(-REACH, REACH)
    }

    /// Returns the texels of a gather, wrapped as in table 8.21.
    #[inline(always)]
    pub fn wrap_pair<S: Simd>(&self, first: I32<S>) -> [I32<S>; 2] {
        unroll!(index in [first, first + 1] => match self.wrap {
            Some(Wrap::Repeat) => modulo(index, self.size),
            Some(Wrap::MirroredRepeat) => {
                let index = modulo(index, 2 * self.size);
                index.min(I32::splat(2 * self.size - 1) - index)
            }
            Some(Wrap::ClampToEdge) | None => index.clamp(0, self.size - 1),
            Some(Wrap::ClampToBorder) => index,
        })
    }
}

impl<S: Simd> Span<S> {
    #[inline(always)]
    pub fn at(position: &Vector) -> Self {
        let position = I32::load(position);
        Self {
            first: position.shift_right_signed(FRACTION_BITS),
            fraction: position & (ONE_TEXEL - 1),
        }
    }

    #[inline(always)]
    pub fn weights(self) -> [F32<S>; 2] {
        let second = self.fraction.to_float() * (1.0 / ONE_TEXEL as f32);
        [F32::splat(1.0) - second, second]
    }
}

/// Returns a fraction from zero to one inclusive, and zero for a NaN or an infinity.
#[inline(always)]
fn fract<S: Simd>(value: F32<S>) -> F32<S> {
    (value - value.floor()).max(0.0)
}

/// Returns the remainder that is not negative. The magnitude of `value` must be below 2^20.
#[inline(always)]
fn modulo<S: Simd>(value: I32<S>, period: i32) -> I32<S> {
    let turns = ((value.to_float() + 0.5) * (1.0 / period as f32)).floor();
    value - turns.truncate_to_int() * period
}
