//! Moves pixels outside a render pass: uploads, reads, blits and mipmaps.
//!
//! Three kernels do all of it, a row at a time: `copy` takes one source texel for each target texel,
//! `filter` weighs several, and `average` does that in integers for bytes of equal weight.
//!
//! Nothing here knows of pending passes: settle the images first.

mod average;
mod axis;
mod blit;
mod convert;
mod copy;
mod filter;
mod mipmap;
mod pixels;
pub mod poison;
mod row;
#[cfg(test)]
mod tests;

pub use blit::{Aspect, Blit, blit};
pub use convert::{convert, convert_flipped};
pub use mipmap::downsample;
pub use pixels::{Pixels, PixelsMut};
