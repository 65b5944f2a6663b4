//! Buffers, images, textures and compressed formats: the memory that commands read and write.
//!
//! - `buffer` and `image` hold `bytes`, which they copy when a write meets a reader.
//!   `copy_on_write` records such copies for inspection.
//! - `image_tiles` and `kept_samples` are what an image remembers of render passes.
//! - `texture` and `compare` describe how images are sampled, and `storage` how shaders write them.
//! - `pixels` views rectangles of pixels and converts them, and `compressed` decodes into images.

mod buffer;
mod bytes;
mod compare;
pub mod compressed;
mod copy_on_write;
mod image;
mod image_tiles;
mod kept_samples;
mod pixels;
mod storage;
mod texture;

pub use buffer::{Buffer, BufferView};
pub use bytes::Bytes;
pub use compare::Compare;
pub use copy_on_write::CopyOnWrite;
pub(crate) use image::Access;
pub use image::{Aspect, Image, ImageId, ImageLayout, ImageReader, ImageRegion, ImageWriter};
pub(crate) use image_tiles::{ImageTiles, TileState};
pub(crate) use kept_samples::KeptSamples;
pub use pixels::{Pixels, PixelsMut, convert, convert_flipped};
pub(crate) use pixels::{TexelConversion, row};
pub(crate) use storage::{BoundImage, BoundMemory, RenderedImage};
pub use storage::{ImageBinding, StorageView};
pub use texture::{Dimension, Filter, Sampler, Swizzle, Texture, TextureBinding, Wrap};
