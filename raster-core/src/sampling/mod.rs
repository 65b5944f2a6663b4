//! Texture sampling, a batch at a time.

use crate::simd::{Simd, Vector};
use crate::{Bytes, ImageReader, TextureBinding};
use std::sync::Arc;
use tegula_shader::ir::Lookup;

/// A texture and its sampler, prepared for one pass.
#[derive(Debug)]
pub struct BoundTexture {
    levels: Vec<ImageReader>,
}

impl BoundTexture {
    pub fn new(binding: &TextureBinding) -> Self {
        let levels = match binding {
            TextureBinding::Complete { texture, .. } => &texture.levels[..],
            TextureBinding::Incomplete { .. } => &[],
        };
        Self { levels: levels.iter().map(|level| level.read()).collect() }
    }

    /// Width (0), height (1), or depth or layers (2); zero for a level that does not exist.
    pub fn size(&self, level: i32, component: u8) -> u32 {
        self.levels.get(level as usize).map_or(0, |ImageReader { layout, .. }| {
            [layout.width, layout.height, layout.layers][usize::from(component.min(2))]
        })
    }

    /// The storage that this keeps alive.
    pub fn allocations(&self) -> impl Iterator<Item = &Arc<Bytes>> {
        self.levels.iter().map(ImageReader::allocation)
    }
}

/// Looks up the vectors whose bit is set in `live`.
pub fn sample<S: Simd>(
    _texture: &BoundTexture,
    _lookup: &Lookup<&[Vector]>,
    _live: u32,
    _active: &[u16; 16],
    _results: [Option<&mut [Vector]>; 4],
) {
}
