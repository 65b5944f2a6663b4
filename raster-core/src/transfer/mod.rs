//! Moves pixels outside a render pass: uploads, reads, blits and mipmaps.
//!
//! Nothing here knows of pending passes: settle the images first.

mod blit;
mod convert;
mod mipmap;
mod pixels;

pub use blit::{Aspect, Blit, blit};
pub use convert::{convert, convert_flipped};
pub use mipmap::downsample;
pub use pixels::{Pixels, PixelsMut};
