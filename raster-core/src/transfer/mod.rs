//! Moves pixels outside a render pass: uploads, reads, blits and mipmaps.
//!
//! Three kernels do all of it, a row at a time: `copy` takes one source texel for each target texel,
//! `filter` weighs several, and `average` does that in integers for bytes of equal weight.
//!
//! Nothing here knows of pending passes: settle the images first.

mod average;
mod axis;
mod blit;
mod filter;
mod mipmap;
pub mod poison;
#[cfg(test)]
mod tests;

pub use crate::resource::{Aspect, Pixels, PixelsMut, convert, convert_flipped};
pub use blit::{Blit, blit};
pub use mipmap::downsample;
