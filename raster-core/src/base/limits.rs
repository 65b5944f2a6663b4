//! The limits that the whole pipeline keeps to.

/// The number of colour attachments that a framebuffer can have.
pub const MAX_COLOR_TARGETS: usize = tegula_shader::limits::MAX_DRAW_BUFFERS as usize;
/// The largest width or height of an image or a viewport.
pub const MAX_EXTENT: u32 = 16384;
/// The largest point size, in pixels. The pipeline clamps to it.
pub const MAX_POINT_SIZE: f32 = 1024.0;
/// The largest line width, in pixels. The pipeline clamps to it.
pub const MAX_LINE_WIDTH: f32 = 255.0;
/// The largest degree of anisotropic filtering.
pub const MAX_ANISOTROPY: f32 = 16.0;
/// Vertices snap to this many bits below a pixel.
pub const SUBPIXEL_BITS: u32 = 8;
/// The sample counts of multisampled images.
pub const SAMPLE_COUNTS: [u32; 3] = [4, 8, 16];

/// The width of a pixel in subpixels.
pub(crate) const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;
