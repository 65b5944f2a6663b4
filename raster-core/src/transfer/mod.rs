//! Moves pixels outside a render pass: uploads, reads, blits and mipmaps.
//!
//! Three kernels do all of it, a row at a time. The copy behind [`convert`] takes one source texel
//! for each target texel. The one in `resample` weighs several, and the one in `average` does that
//! in integers for bytes of equal weight. `mapping` finds the source texels for `blit` and
//! `mipmap`, and [`poison`] marks undefined contents.
//!
//! Nothing here knows of pending render passes, so the caller must first flush those that use the
//! images.

mod average;
mod blit;
mod mapping;
mod mipmap;
pub mod poison;
mod resample;
#[cfg(test)]
mod tests;

pub use crate::resource::{Aspect, Pixels, PixelsMut, convert, convert_flipped};
pub use blit::{Blit, blit};
pub use mipmap::downsample;
