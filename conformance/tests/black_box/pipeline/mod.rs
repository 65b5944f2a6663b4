//! From primitive assembly to the framebuffer. Sections are those of OpenGL ES 3.0.

mod blending;
mod clip_volume;
mod clipping;
mod depth;
mod distances;
mod dual_source;
mod interpolation;
mod lines;
mod multisampling;
mod order;
mod overlap;
mod pass_ends;
mod pending_draws;
mod points;
mod scissor;
mod shortcuts;
mod stencil;
mod triangles;

/// The 8-bit value nearest to `value`, after clamping (2.1.6.2).
fn unorm(value: f32) -> u8 {
    (value.clamp(0.0, 1.0) * 255.0).round() as u8
}

/// The window coordinates of a pixel's centre.
fn centre(x: i32, y: i32) -> [f32; 2] {
    [x as f32 + 0.5, y as f32 + 0.5]
}

/// The functions of the depth and stencil tests, with whether each passes an incoming value that
/// is less than, equal to and greater than the stored one.
const COMPARISONS: [(u32, [bool; 3]); 8] = [
    (glow::NEVER, [false, false, false]),
    (glow::LESS, [true, false, false]),
    (glow::EQUAL, [false, true, false]),
    (glow::LEQUAL, [true, true, false]),
    (glow::GREATER, [false, false, true]),
    (glow::NOTEQUAL, [true, false, true]),
    (glow::GEQUAL, [false, true, true]),
    (glow::ALWAYS, [true, true, true]),
];
