//! Predicts what a fragment shader does to early depth tests and hidden-surface removal.
//!
//! The verdicts come from the constants of a draw with the shader, so they cannot differ from what
//! tiles do.

use crate::format::Format;
use crate::resource::{Compare, Image, ImageLayout};
use crate::scene::{
    Attachment, DepthState, DrawState, FragmentConstants, FragmentStage, Framebuffer, LocalStorage,
    Surfaces,
};
use tegula_host::OutOfMemory;
use tegula_shader::ir::{Executable, Input};

/// The time at which the depth test runs, relative to the fragment shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DepthTiming {
    /// Depth is tested and written before shading.
    Early,
    /// Hidden fragments are rejected before shading, but depth is written after it.
    EarlyTestLateWrite,
    /// Every fragment is shaded, and depth is tested and written afterwards.
    Late,
}

/// A fragment shader's effect on hidden-surface removal, in an unblended draw that tests and writes
/// depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visibility {
    /// The time at which depth is tested and written.
    pub depth: DepthTiming,
    /// Whether the shader's fragments remove the queued ones that they cover.
    pub hides_others: bool,
    /// Whether the shader's fragments wait in the queue, so that later ones can remove them.
    pub can_be_hidden: bool,
}

impl Visibility {
    /// The verdict on a shader that hinders nothing.
    pub const UNHINDERED: Self =
        Self { depth: DepthTiming::Early, hides_others: true, can_be_hidden: true };

    /// Judges a program's fragment shader, for a framebuffer with `samples` in each pixel.
    pub fn of(executable: &Executable, samples: u32) -> Result<Self, OutOfMemory> {
        let attachment = |format| -> Result<_, OutOfMemory> {
            let image = Image::new(ImageLayout { samples, ..ImageLayout::flat(format, 1, 1) })?;
            Ok(Some(Attachment { image, layer: 0 }))
        };
        let depth = attachment(Format::Depth24)?;
        let mut framebuffer =
            Framebuffer { width: 1, height: 1, samples, depth, ..Default::default() };
        for color in &mut framebuffer.colors {
            *color = attachment(Format::Rgba8Unorm)?;
        }
        let (mut surfaces, mut storage) = (Surfaces::new(&framebuffer), LocalStorage::default());
        storage.is_enabled = samples == 1;
        surfaces.attach_local_storage(storage.images_for(&framebuffer)?);

        let depth = Some(DepthState { compare: Compare::Less, write: true });
        let state = DrawState { depth, ..DrawState::default() };
        let constants = FragmentConstants::new(&FragmentStage::new(executable), &state, &surfaces);
        Ok(Self {
            depth: match (constants.early_tests, constants.late_tests) {
                (_, None) => DepthTiming::Early,
                (Some(_), Some(_)) => DepthTiming::EarlyTestLateWrite,
                (None, Some(_)) => DepthTiming::Late,
            },
            hides_others: constants.is_opaque,
            can_be_hidden: !constants.shades_immediately,
        })
    }

    /// Lists, in GLSL's words, the things that the shader does which can affect the verdict.
    pub fn causes(executable: &Executable) -> Vec<&'static str> {
        let stage = FragmentStage::new(executable);
        let fetches = |kind: fn(&Input) -> bool| stage.fetches.iter().any(|(input, _)| kind(input));
        let facts = [
            (stage.code.discards, "uses discard"),
            (stage.depth.is_some(), "writes gl_FragDepth"),
            (stage.code.writes_memory, "writes a buffer or an image"),
            (fetches(|it| matches!(it, Input::LastColor { .. })), "reads the framebuffer's colour"),
            (fetches(|it| matches!(it, Input::LocalStorage(_))), "reads pixel local storage"),
            (stage.fetches_depth_or_stencil(), "reads the framebuffer's depth or stencil"),
            (stage.reads(Input::SampleMask), "reads gl_SampleMaskIn"),
            (stage.sample_mask.is_some(), "writes gl_SampleMask"),
            (stage.uses_centroid, "has a centroid input"),
        ];
        facts.into_iter().filter_map(|(holds, cause)| holds.then_some(cause)).collect()
    }
}
