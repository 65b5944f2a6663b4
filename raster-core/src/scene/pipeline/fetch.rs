//! The constants of framebuffer fetch, and of reading pixel local storage.

use crate::scene::fragment_stage::FragmentStage;
use crate::scene::surfaces::{PlaneRange, Surfaces};
use crate::shading::Slot;
use tegula_shader::ir::Input;

/// The slots that take what a shader reads of one surface.
pub(crate) struct FetchConstants {
    /// The surface, or `None` for an attachment that the framebuffer lacks, which reads as zeros.
    pub source: Option<FetchSource>,
    pub channels: [Option<Slot>; 4],
    pub stencil: Option<Slot>,
}

/// The surface that a fetch reads, and its place in tile memory.
#[derive(Clone, Copy)]
pub(crate) struct FetchSource {
    pub surface: usize,
    pub planes: PlaneRange,
}

impl FetchConstants {
    pub fn all(stage: &FragmentStage, surfaces: &Surfaces) -> Vec<Self> {
        let mut fetches: Vec<Self> = Vec::new();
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
            let continues = |constants: &mut Self| {
                surface.is_some()
                    && constants.source.map(|source| source.surface) == surface
                    && constants.slot(channel).is_none()
            };
            let constants = match fetches.iter_mut().position(continues) {
                Some(found) => &mut fetches[found],
                None => {
                    let source = surface.map(|surface| FetchSource {
                        surface,
                        planes: surfaces.list[surface].planes,
                    });
                    fetches.push_mut(Self { source, channels: [None; 4], stencil: None })
                }
            };
            *constants.slot(channel) = Some(slot);
        }
        fetches
    }

    fn slot(&mut self, channel: Option<u8>) -> &mut Option<Slot> {
        channel.map_or(&mut self.stencil, |channel| &mut self.channels[usize::from(channel)])
    }
}
