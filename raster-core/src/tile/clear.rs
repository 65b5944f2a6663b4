//! Clears. One that covers a tile costs nothing until the tile is drawn to or stored.

use super::blocks::{block_at, block_corner, blocks_within};
use super::images::TileImages;
use super::memory::{Contents, Site, Texel, TileMemory};
use super::surfaces::{SurfaceSet, Surfaces};
use super::{LANE_X, LANE_Y};
use crate::base::Rect;
use crate::format::{Channel, FormatInfo};
use crate::scene::{Clear, LOCAL_STORAGE_WORDS};
use crate::simd::{I32, Kernel, Simd, dispatch, kernel_entry};
use smallvec::SmallVec;
use std::array::from_fn;

pub(crate) struct ClearPlan {
    pub bounds: Rect,
    writes: SmallVec<[Write; 2]>,
}

struct Write {
    surface: usize,
    value: Texel,
    /// The bits to replace.
    mask: Texel,
}

impl ClearPlan {
    pub fn new(clear: &Clear, surfaces: &Surfaces) -> Self {
        let bounds =
            clear.scissor.map_or(surfaces.bounds, |scissor| scissor.intersection(&surfaces.bounds));
        let mut plan = Self { bounds, writes: SmallVec::new() };
        let info = |surface: usize| surfaces.list[surface].planes.format.info();
        let depth = clear.depth.map(|depth| ([depth.to_bits(); 4], [true; 4]));
        let channels = surfaces.colors.iter().zip(clear.colors).chain([(&surfaces.depth, depth)]);
        for (surface, (value, mask)) in channels.filter_map(|(surface, value)| surface.zip(value)) {
            plan.add(
                surface,
                dispatch(Pack(info(surface), value)),
                channel_bits(info(surface), mask),
            );
        }
        if let Some(surface) = surfaces.depth.filter(|_| clear.depth.is_some())
            && !surfaces.list[surface].attachment.image.may_hold_stencil()
        {
            plan.add(surface, Texel::default(), placed(info(surface).stencil, !0));
        }
        if let Some((surface, (value, mask))) = surfaces.stencil.zip(clear.stencil) {
            let [value, mask] =
                [value, mask].map(|bits| placed(info(surface).stencil, bits.into()));
            plan.add(surface, value, mask);
        }
        // On hardware the storage aliases the first target, and programs rely on zero clearing both.
        if clear.colors[0] == Some(([0; 4], [true; 4])) {
            plan.add_local_storage(0, &[0; LOCAL_STORAGE_WORDS], surfaces);
        }
        plan
    }

    pub fn for_local_storage(first: usize, words: &[u32], surfaces: &Surfaces) -> Self {
        let mut plan = Self { bounds: surfaces.bounds, writes: SmallVec::new() };
        plan.add_local_storage(first, words, surfaces);
        plan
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
                    (merged(write.value, value, mask), merged(write.mask, mask, mask))
            }
            None if mask == Texel::default() => {}
            None => self.writes.push(Write { surface, value, mask }),
        }
    }

    pub fn written(&self) -> SurfaceSet {
        self.writes.iter().map(|write| write.surface).collect()
    }

    /// The surfaces of which it leaves nothing.
    pub fn replaced(&self, surfaces: &Surfaces) -> SurfaceSet {
        let is_whole = |write: &&Write| {
            let info = surfaces.list[write.surface].planes.format.info();
            self.bounds == surfaces.bounds && write.mask == all_bits(info)
        };
        self.writes.iter().filter(is_whole).map(|write| write.surface).collect()
    }

    #[inline(always)]
    pub(super) fn apply<S: Simd>(&self, memory: &mut TileMemory, images: &mut TileImages) {
        let area = self.bounds.intersection(&images.bounds);
        if area.is_empty() {
            return;
        }
        for &Write { surface, value, mask } in &self.writes {
            let range = images.surfaces.list[surface].planes;
            let all_bits = all_bits(range.format.info());
            let beneath = match memory.contents[surface] {
                Contents::Uniform(texel) => Some(texel),
                contents => {
                    (contents == Contents::Invalid || mask == all_bits).then_some(Texel::default())
                }
            };
            if let Some(beneath) = beneath.filter(|_| area == images.bounds) {
                memory.contents[surface] = Contents::Uniform(merged(beneath, value, mask));
                continue;
            }

            let only = SurfaceSet::from_iter([surface]);
            memory.prepare::<S>(only, only, images);
            let blocks = blocks_within(&area, &images.bounds);
            for block in (blocks.bottom..blocks.top).flat_map(|row| {
                (blocks.left..blocks.right).map(move |column| block_at(column, row))
            }) {
                let [left, bottom] = block_corner(block, &images.bounds);
                let (x, y) = (I32::<S>::load(&LANE_X) + left, I32::<S>::load(&LANE_Y) + bottom);
                let inside =
                    x.ge(area.left) & x.lt(area.right) & y.ge(area.bottom) & y.lt(area.top);
                for sample in 0..images.surfaces.samples {
                    for (word, plane) in memory.planes_of(range, sample).iter_mut().enumerate() {
                        plane.write(
                            Site::Block(block),
                            I32::from_bits(value[word]),
                            I32::from_bits(mask[word]).when(inside, 0),
                        );
                    }
                }
            }
        }
    }
}

/// The bits of a texel that hold the chosen channels.
pub(super) fn channel_bits(info: &FormatInfo, chosen: [bool; 4]) -> Texel {
    let channels = info.channels.into_iter().zip(chosen).filter(|&(_, is_chosen)| is_chosen);
    channels.fold(Texel::default(), |bits, (channel, _)| merged(bits, [!0; 4], placed(channel, !0)))
}

#[inline]
fn all_bits(info: &FormatInfo) -> Texel {
    merged(channel_bits(info, [true; 4]), [!0; 4], placed(info.stencil, !0))
}

fn placed(channel: Channel, value: u32) -> Texel {
    from_fn(
        |word| if word == channel.word() { (value & channel.max()) << channel.shift() } else { 0 },
    )
}

fn merged(old: Texel, new: Texel, mask: Texel) -> Texel {
    from_fn(|word| old[word] & !mask[word] | new[word] & mask[word])
}

/// Packs one colour exactly as a draw would.
struct Pack(&'static FormatInfo, [u32; 4]);

impl Kernel for Pack {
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
