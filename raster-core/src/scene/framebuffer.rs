//! The images that a pass renders to.

use crate::base::{MAX_COLOR_TARGETS, Rect};
use crate::resource::Image;

#[derive(Clone, Debug, Eq)]
pub struct Attachment {
    pub image: Image,
    pub layer: u32,
}

/// Unlike images, attachments differ if they read the same texels as different formats.
impl PartialEq for Attachment {
    fn eq(&self, other: &Self) -> bool {
        (&self.image, self.layer) == (&other.image, other.layer)
            && self.image.layout().format == other.image.layout().format
    }
}

/// Attachments are of renderable formats and at least as large as the framebuffer. They have its
/// samples, or else one: then each tile is resolved, and the image keeps the samples for the next pass.
/// Depth and stencil may name one image.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Framebuffer {
    pub width: u32,
    pub height: u32,
    /// One, or one of [`crate::base::SAMPLE_COUNTS`].
    pub samples: u32,
    pub layers: Layers,
    /// Whether sRGB attachments are treated as linear.
    pub skips_srgb: bool,
    pub colors: [Option<Attachment>; MAX_COLOR_TARGETS],
    pub depth: Option<Attachment>,
    pub stencil: Option<Attachment>,
}

/// How many layers of each attachment are rendered to, from [`Attachment::layer`] on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layers {
    #[default]
    Single,
    /// A geometry shader chooses among them.
    Layered(u32),
    /// Every draw goes to each.
    Views(u32),
}

impl Layers {
    pub fn count(self) -> u32 {
        match self {
            Self::Single => 1,
            Self::Layered(count) | Self::Views(count) => count,
        }
    }

    pub fn views(self) -> u32 {
        if let Self::Views(count) = self { count } else { 1 }
    }
}

impl Framebuffer {
    pub fn bounds(&self) -> Rect {
        Rect::sized(0, 0, self.width, self.height)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AttachmentSet {
    /// One bit a colour attachment.
    pub colors: u8,
    pub depth: bool,
    pub stencil: bool,
}

/// Attachments that the framebuffer lacks are ignored.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Clear {
    pub scissor: Option<Rect>,
    pub colors: [Option<ColorClear>; MAX_COLOR_TARGETS],
    /// From 0 to 1.
    pub depth: Option<f32>,
    pub stencil: Option<StencilClear>,
}

/// The clear of one colour attachment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColorClear {
    /// The bits of four floats, or of four integers for an integer attachment.
    pub value: [u32; 4],
    /// Whether red, green, blue and alpha are written.
    pub write_mask: [bool; 4],
}

/// The clear of the stencil attachment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StencilClear {
    /// The value that every sample gets.
    pub value: u8,
    /// The bits that are written.
    pub write_mask: u8,
}
