//! Framebuffer fetch and pixel local storage: shader inputs that come from tile memory.

use super::batch::Batch;
use super::memory::Plane;
use super::stage::FragmentStage;
use super::surfaces::{PlaneRange, Surfaces};
use crate::base::Rect;
use crate::shading::{Machine, Slot};
use crate::simd::{I32, Mask, Simd, enter, unroll};
use tegula_shader::ir::Input;

/// What a shader reads of one surface.
pub(super) struct FetchPlan {
    /// `None` for an attachment that the framebuffer lacks, which reads as zeros.
    pub source: Option<(usize, PlaneRange)>,
    channels: [Option<Slot>; 4],
    stencil: Option<Slot>,
}

impl FetchPlan {
    pub fn all(stage: &FragmentStage, surfaces: &Surfaces) -> Vec<Self> {
        let mut plans: Vec<Self> = Vec::new();
        for &(input, slot) in &stage.fetches {
            let (surface, channel) = match input {
                Input::LastColor { target, component } => {
                    (surfaces.colors[usize::from(target)], Some(component))
                }
                Input::LocalStorage(word) => {
                    (surfaces.local_storage.get(usize::from(word)).copied(), Some(0))
                }
                Input::LastDepth => (surfaces.depth, Some(0)),
                _ => (surfaces.stencil, None),
            };
            let continues = |plan: &mut Self| {
                surface.is_some()
                    && plan.source.map(|source| source.0) == surface
                    && plan.slot(channel).is_none()
            };
            let plan = match plans.iter_mut().position(continues) {
                Some(found) => &mut plans[found],
                None => {
                    let source = surface.map(|surface| (surface, surfaces.list[surface].planes));
                    plans.push_mut(Self { source, channels: [None; 4], stencil: None })
                }
            };
            *plan.slot(channel) = Some(slot);
        }
        plans
    }

    fn slot(&mut self, channel: Option<u8>) -> &mut Option<Slot> {
        channel.map_or(&mut self.stencil, |channel| &mut self.channels[usize::from(channel)])
    }

    /// Helper lanes see `first_sample`. Outside `bounds`, where tile memory holds whatever came
    /// before, they see zeros.
    #[inline(never)]
    pub fn fetch<S: Simd>(
        &self,
        batch: &Batch,
        planes: &[Plane],
        first_sample: usize,
        bounds: Option<&Rect>,
        machine: &mut Machine,
    ) {
        enter!(
            S,
            #[inline(always)]
            || {
                for vector in 0..batch.vectors() {
                    let (mut channels, mut stencil) = ([I32::<S>::splat(0); 4], I32::splat(0));
                    if let Some((_, range)) = &self.source {
                        let (site, info) = (batch.site(vector), range.format.info());
                        let mut words = range.read::<S>(range.format, planes, site, first_sample);
                        // A fragment must see a sample that it covers.
                        for (sample, lanes) in
                            batch.coverage(vector).filter(|&(sample, _)| sample > first_sample)
                        {
                            let covered = range.read::<S>(range.format, planes, site, sample);
                            words = unroll!(word in [0, 1, 2, 3] => covered[word].when(Mask::from_bits(lanes), words[word]));
                        }
                        if let Some(bounds) = bounds {
                            let inside = Mask::from_bits(batch.lanes_within(vector, bounds));
                            words = unroll!(word in [0, 1, 2, 3] => words[word].when(inside, 0));
                        }
                        channels = if range.is_one_raw_word() {
                            [words[0], channels[1], channels[2], I32::splat(1)]
                        } else {
                            info.unpack(&words)
                        };
                        if self.stencil.is_some() {
                            stencil = info.stencil.extract(&words);
                        }
                    }
                    let [r, g, b, a] = channels;
                    machine.set_some(self.channels, vector, [r.0, g.0, b.0, a.0]);
                    machine.set_some([self.stencil], vector, [stencil.0]);
                }
            },
        );
    }
}
