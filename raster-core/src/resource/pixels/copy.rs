//! The kernel that makes each target texel from one source texel.

use super::row::{self, Columns};
use crate::format::{Channel, Encoding, Format, FormatInfo};
use crate::resource::Swizzle;
use crate::simd::{I32, Kernel, LANES, Simd, Vector, dispatch, kernel_entry, unroll};
use bytemuck::cast;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Route {
    /// The formats are the same.
    Identical,
    /// Every channel keeps its bits and its place, except that bytes 0 and 2 may trade places.
    Bits { swap_red_blue: bool, keep: [u32; 4], fill: [u32; 4] },
    /// Each texel is unpacked to RGBA as a shader would see it, and packed again.
    Rgba { swizzle: [Swizzle; 4], saturate_red: bool },
}

/// How texels of one format become texels of another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TexelConversion {
    source: Format,
    target: Format,
    route: Route,
    /// A part of each target texel that stays as it is.
    preserved: Option<Channel>,
}

impl TexelConversion {
    pub fn new(source: Format, target: Format, swizzle: [Swizzle; 4]) -> Self {
        let general = Self::through_rgba(source, target, swizzle);
        let route = match swizzle {
            Swizzle::IDENTITY if source == target => Route::Identical,
            Swizzle::IDENTITY => bit_route(source.info(), target.info()).unwrap_or(general.route),
            _ => general.route,
        };
        Self { route, ..general }
    }

    /// Returns a conversion that takes no short cut, and clamps depth.
    pub fn through_rgba(source: Format, target: Format, swizzle: [Swizzle; 4]) -> Self {
        let route = Route::Rgba { swizzle, saturate_red: target.info().is_depth };
        Self { source, target, route, preserved: None }
    }

    pub fn preserving(self, channel: Channel) -> Self {
        Self { preserved: (channel.bits != 0).then_some(channel), ..self }
    }

    /// Fills the row `target` from the row that `source` starts with.
    pub fn copy_row(&self, source: &[u8], columns: &Columns, target: &mut [u8]) {
        match (self.route, self.preserved, columns) {
            (Route::Identical, None, &Columns::Consecutive(start)) => {
                target.copy_from_slice(&source[start..][..target.len()]);
            }
            _ => dispatch(CopyRow { conversion: *self, source, columns, target }),
        }
    }

    /// Converts the whole vectors of a row of 32-bit texels, which every frame that is shown or
    /// read has. Returns the number of those vectors.
    #[inline(always)]
    fn copy_words<S: Simd>(&self, source: &[u8], target: &mut [u8]) -> usize {
        let (source, target) = (source.as_chunks().0, target.as_chunks_mut().0);
        for (from, to) in source.iter().zip(&mut *target) {
            let texels = I32::<S>::load(&cast::<[u8; size_of::<Vector>()], _>(*from));
            *to = cast::<_, [u8; size_of::<Vector>()]>(self.apply([texels; 4])[0].to_vector());
        }
        source.len().min(target.len())
    }

    #[inline(always)]
    fn apply<S: Simd>(&self, mut words: [I32<S>; 4]) -> [I32<S>; 4] {
        match self.route {
            Route::Identical => words,
            Route::Bits { swap_red_blue, keep, fill } => {
                if swap_red_blue {
                    let difference = (words[0] ^ words[0].shift_right(16)) & 0xff;
                    words[0] ^= difference | difference.shift_left(16);
                }
                for index in 0..4 {
                    words[index] =
                        words[index] & I32::from_bits(keep[index]) | I32::from_bits(fill[index]);
                }
                words
            }
            Route::Rgba { swizzle, saturate_red } => {
                let (source, target) = (self.source.info(), self.target.info());
                let [red, green, blue, alpha] = source.unpack(&words);
                let red = if saturate_red { red.as_float().saturate().bits() } else { red };
                let choices =
                    [red, green, blue, alpha, I32::splat(0), I32::from_bits(source.one())];
                let color = unroll!(index in [0, 1, 2, 3] => choices[swizzle[index] as usize]);
                let mut packed = target.pack(&color);
                if target.stencil.bits != 0 {
                    target.stencil.insert(source.stencil.extract(&words), &mut packed);
                }
                packed
            }
        }
    }
}

/// Returns a route of masks and swaps, if the formats are alike enough for one.
fn bit_route(source: &FormatInfo, target: &FormatInfo) -> Option<Route> {
    let is_color = |info: &FormatInfo| !info.is_depth && info.stencil.bits == 0;
    if source.encoding != target.encoding || !is_color(source) || !is_color(target) {
        return None;
    }
    let mut from = source.channels;
    let swap_red_blue = from[0].bits == 8 && from[2].bits == 8 && from[0] != target.channels[0];
    if swap_red_blue {
        from.swap(0, 2);
    }
    let (mut keep, mut fill) = ([0; 4], [0; 4]);
    for (index, (from, to)) in from.into_iter().zip(target.channels).enumerate() {
        match (from.bits, to.bits) {
            _ if from == to => keep[to.word()] |= to.mask(),
            (_, 0) => {}
            (0, _) if index < 3 => {}
            (0, _) if target.encoding == Encoding::Unorm => fill[to.word()] |= to.mask(),
            _ => return None,
        }
    }
    Some(Route::Bits { swap_red_blue, keep, fill })
}

struct CopyRow<'a> {
    conversion: TexelConversion,
    source: &'a [u8],
    columns: &'a Columns,
    target: &'a mut [u8],
}

impl Kernel for CopyRow<'_> {
    type Output = ();

    kernel_entry!();

    #[inline(always)]
    fn run<S: Simd>(self) {
        let Self { conversion, source, columns, target } = self;
        let done = match (conversion.route, conversion.preserved, columns) {
            (Route::Bits { .. }, None, &Columns::Consecutive(start))
                if [conversion.source, conversion.target].map(Format::texel_bytes) == [4; 2] =>
            {
                conversion.copy_words::<S>(&source[start..], target)
            }
            _ => 0,
        };
        for (vector, bytes) in
            target.chunks_mut(LANES * conversion.target.texel_bytes()).enumerate().skip(done)
        {
            let mut words = conversion.apply::<S>(columns.fetch(conversion.source, source, vector));
            if let Some(channel) = conversion.preserved {
                let mut merged = words;
                channel.insert(channel.extract(&row::load(conversion.target, bytes)), &mut merged);
                words = merged;
            }
            row::store(conversion.target, &words, bytes);
        }
    }
}
