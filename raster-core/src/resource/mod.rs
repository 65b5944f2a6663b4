//! Buffers, images, textures and compressed formats.

pub(crate) mod buffer;
pub mod compressed;
pub(crate) mod image;
pub(crate) mod image_tiles;
pub(crate) mod kept_samples;
pub(crate) mod memory;
pub(crate) mod storage;
pub(crate) mod texture;

pub use buffer::{Buffer, BufferView};
pub use image::{Image, ImageId, ImageLayout, ImageReader, ImageRegion, ImageWriter};
pub use memory::Bytes;
pub use storage::{ImageBinding, StorageView};
pub use texture::{Dimension, Filter, Sampler, Swizzle, Texture, TextureBinding, Wrap};
