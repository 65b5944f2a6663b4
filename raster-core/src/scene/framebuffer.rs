//! The images that a pass renders to.

use crate::base::{MAX_COLOR_TARGETS, Rect};
use crate::resource::Image;

/// A layer of an image, as the target of rendering or as one side of a blit.
#[derive(Clone, Debug, Eq)]
pub struct Attachment {
    /// The texture level, renderbuffer or surface buffer.
    pub image: Image,
    /// The layer, or the first of several in a layered or multiview framebuffer.
    pub layer: u32,
}

/// Unlike images, attachments differ if they read the same texels as different formats.
impl PartialEq for Attachment {
    fn eq(&self, other: &Self) -> bool {
        (&self.image, self.layer) == (&other.image, other.layer)
            && self.image.layout().format == other.image.layout().format
    }
}

/// A complete framebuffer.
///
/// Attachments are of renderable formats and at least as large as the framebuffer. Each has the
/// framebuffer's samples, or else one: then each tile is resolved, and the image keeps the samples
/// for the next pass. Depth and stencil may name one image.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Framebuffer {
    /// The width of the area that is rendered, in pixels.
    pub width: u32,
    /// The height of the area that is rendered, in pixels.
    pub height: u32,
    /// The number of samples in a pixel: one, or one of [`crate::SAMPLE_COUNTS`].
    pub samples: u32,
    /// The layers that are rendered to.
    pub layers: Layers,
    /// Whether sRGB attachments are treated as linear.
    pub skips_srgb: bool,
    /// The attachment that each of the fragment shader's colour outputs goes to.
    pub colors: [Option<Attachment>; MAX_COLOR_TARGETS],
    /// The attachment that the depth test uses.
    pub depth: Option<Attachment>,
    /// The attachment that the stencil test uses.
    pub stencil: Option<Attachment>,
}

/// How many layers of each attachment are rendered to, from [`Attachment::layer`] on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layers {
    /// One layer is rendered to.
    #[default]
    Single,
    /// A geometry shader chooses among this many layers.
    Layered(u32),
    /// Every draw goes to each of this many layers (OVR_multiview).
    Views(u32),
}

impl Layers {
    /// The number of layers that are rendered to.
    pub fn count(self) -> u32 {
        match self {
            Self::Single => 1,
            Self::Layered(count) | Self::Views(count) => count,
        }
    }

    /// The number of times that each draw's vertices are shaded.
    pub fn views(self) -> u32 {
        if let Self::Views(count) = self { count } else { 1 }
    }
}

impl Framebuffer {
    /// The rectangle of all the pixels that are rendered.
    pub fn bounds(&self) -> Rect {
        Rect::sized(0, 0, self.width, self.height)
    }
}

/// A choice among a framebuffer's attachments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AttachmentSet {
    /// One bit for each of [`Framebuffer::colors`].
    pub colors: u8,
    /// Whether the depth attachment is chosen.
    pub depth: bool,
    /// Whether the stencil attachment is chosen.
    pub stencil: bool,
}

/// A clear of some attachments. Attachments that the framebuffer lacks are ignored.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Clear {
    /// The pixels to clear, or `None` for all of them.
    pub scissor: Option<Rect>,
    /// The clear of each of [`Framebuffer::colors`], or `None` to leave it.
    pub colors: [Option<ColorClear>; MAX_COLOR_TARGETS],
    /// The depth to clear to, from 0 to 1, or `None` to leave depth.
    pub depth: Option<f32>,
    /// The clear of the stencil attachment, or `None` to leave it.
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
