//! A clear, with its values packed in the formats of the surfaces.

use super::framebuffer::{Clear, ColorClear, StencilClear};
use super::local_storage::LOCAL_STORAGE_WORDS;
use super::surfaces::{SurfaceSet, Surfaces, Texel};
use crate::base::Rect;
use crate::format::{Channel, FormatInfo};
use crate::simd::{I32, Kernel, Simd, dispatch, kernel_entry};
use smallvec::SmallVec;
use std::array::from_fn;

pub(crate) struct PackedClear {
    pub bounds: Rect,
    pub writes: SmallVec<[SurfaceClear; 2]>,
}

pub(crate) struct SurfaceClear {
    pub surface: usize,
    pub value: Texel,
    /// The bits to replace.
    pub mask: Texel,
}

impl PackedClear {
    pub fn new(clear: &Clear, surfaces: &Surfaces) -> Self {
        let bounds =
            clear.scissor.map_or(surfaces.bounds, |scissor| scissor.intersection(&surfaces.bounds));
        let mut packed = Self { bounds, writes: SmallVec::new() };
        let info = |surface: usize| surfaces.list[surface].planes.format.info();
        let depth = clear
            .depth
            .map(|depth| ColorClear { value: [depth.to_bits(); 4], write_mask: [true; 4] });
        let channels = surfaces.colors.iter().zip(clear.colors).chain([(&surfaces.depth, depth)]);
        for (surface, ColorClear { value, write_mask }) in
            channels.filter_map(|(surface, value)| surface.zip(value))
        {
            packed.add(
                surface,
                dispatch(PackKernel(info(surface), value)),
                channel_bits(info(surface), write_mask),
            );
        }
        if let Some(surface) = surfaces.depth.filter(|_| clear.depth.is_some())
            && !surfaces.list[surface].attachment.image.may_hold_stencil()
        {
            packed.add(surface, Texel::default(), place_in_channel(info(surface).stencil, !0));
        }
        if let Some((surface, StencilClear { value, write_mask })) =
            surfaces.stencil.zip(clear.stencil)
        {
            let [value, mask] = [value, write_mask]
                .map(|bits| place_in_channel(info(surface).stencil, bits.into()));
            packed.add(surface, value, mask);
        }
        // On hardware, pixel local storage aliases the first target, and programs rely on a clear
        // to zero reaching both.
        if clear.colors[0] == Some(ColorClear { value: [0; 4], write_mask: [true; 4] }) {
            packed.add_local_storage(0, &[0; LOCAL_STORAGE_WORDS], surfaces);
        }
        packed
    }

    pub fn for_local_storage(first: usize, words: &[u32], surfaces: &Surfaces) -> Self {
        let mut packed = Self { bounds: surfaces.bounds, writes: SmallVec::new() };
        packed.add_local_storage(first, words, surfaces);
        packed
    }

    fn add_local_storage(&mut self, first: usize, words: &[u32], surfaces: &Surfaces) {
        for (&surface, &word) in surfaces.local_storage.iter().skip(first).zip(words) {
            self.add(surface, [word, 0, 0, 0], [!0, 0, 0, 0]);
        }
    }

    fn add(&mut self, surface: usize, value: Texel, mask: Texel) {
        match self.writes.iter_mut().find(|write| write.surface == surface) {
            Some(write) => {
                (write.value, write.mask) =
                    (merge_bits(write.value, value, mask), merge_bits(write.mask, mask, mask))
            }
            None if mask == Texel::default() => {}
            None => self.writes.push(SurfaceClear { surface, value, mask }),
        }
    }

    pub fn written(&self) -> SurfaceSet {
        self.writes.iter().map(|write| write.surface).collect()
    }

    /// The surfaces in which the clear replaces every bit.
    pub fn replaced(&self, surfaces: &Surfaces) -> SurfaceSet {
        let is_whole = |write: &&SurfaceClear| {
            let info = surfaces.list[write.surface].planes.format.info();
            self.bounds == surfaces.bounds && write.mask == all_bits(info)
        };
        self.writes.iter().filter(is_whole).map(|write| write.surface).collect()
    }
}

/// The bits of a texel that hold the chosen channels.
pub(crate) fn channel_bits(info: &FormatInfo, chosen: [bool; 4]) -> Texel {
    let channels = info.channels.into_iter().zip(chosen).filter(|&(_, is_chosen)| is_chosen);
    channels.fold(Texel::default(), |bits, (channel, _)| {
        merge_bits(bits, [!0; 4], place_in_channel(channel, !0))
    })
}

/// The bits of a texel that hold any channel or stencil.
#[inline]
pub(crate) fn all_bits(info: &FormatInfo) -> Texel {
    merge_bits(channel_bits(info, [true; 4]), [!0; 4], place_in_channel(info.stencil, !0))
}

fn place_in_channel(channel: Channel, value: u32) -> Texel {
    from_fn(
        |word| if word == channel.word() { (value & channel.max()) << channel.shift() } else { 0 },
    )
}

/// Takes the bits of `mask` from `new`, and the others from `old`.
pub(crate) fn merge_bits(old: Texel, new: Texel, mask: Texel) -> Texel {
    from_fn(|word| old[word] & !mask[word] | new[word] & mask[word])
}

/// Packs one colour exactly as a draw would.
struct PackKernel(&'static FormatInfo, [u32; 4]);

impl Kernel for PackKernel {
    type Output = Texel;

    kernel_entry!();

    #[inline(always)]
    fn run<S: Simd>(self) -> Texel {
        let Self(info, [r, g, b, a]) = self;
        let color =
            [I32::<S>::from_bits(r), I32::from_bits(g), I32::from_bits(b), I32::from_bits(a)];
        let [a, b, c, d] = info.pack(&color);
        [a.to_vector().0[0], b.to_vector().0[0], c.to_vector().0[0], d.to_vector().0[0]]
    }
}
