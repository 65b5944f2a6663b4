//! Views of rectangles of pixels, and conversion between their formats.
//!
//! `view` has the views, and `convert` copies one to another with the kernel in `copy`. `row` loads
//! and stores the texels of a row. The compressed formats and the transfers are built on these.

mod convert;
mod copy;
pub(crate) mod row;
mod view;

pub use convert::{convert, convert_flipped};
pub(crate) use copy::TexelConversion;
pub use view::{Pixels, PixelsMut};
