//! Buffers, images, textures and compressed formats.

pub(crate) mod buffer;
mod compare;
pub mod compressed;
pub(crate) mod image;
pub(crate) mod image_tiles;
pub(crate) mod kept_samples;
pub(crate) mod memory;
mod pixels;
pub(crate) mod storage;
pub(crate) mod texture;

pub use buffer::{Buffer, BufferView};
pub use compare::Compare;
pub use image::{Aspect, Image, ImageId, ImageLayout, ImageReader, ImageRegion, ImageWriter};
pub use memory::Bytes;
pub use pixels::{Pixels, PixelsMut, convert, convert_flipped};
pub(crate) use pixels::{Recipe, row};
pub(crate) use storage::{BoundImage, BoundMemory};
pub use storage::{ImageBinding, StorageView};
pub use texture::{Dimension, Filter, Sampler, Swizzle, Texture, TextureBinding, Wrap};
