//! The memory and textures that a running shader can reach.

use super::Code;
use crate::resource::{BoundMemory, BufferView};
use crate::sampling::BoundTexture;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use tegula_shader::ir::Buffer;

#[derive(Clone, Copy)]
pub(crate) struct Resources<'a> {
    pub code: &'a Code,
    pub default_uniforms: &'a [u32],
    pub uniform_blocks: &'a [Option<BufferView>],
    pub textures: &'a [Arc<BoundTexture>],
    pub memory: &'a BoundMemory,
    /// The shared memory of each work group or patch.
    pub shared: PerGroup<'a, AtomicU32>,
    /// The input vertices of each primitive or patch.
    pub stage_input: PerGroup<'a, u32>,
}

/// Equally many words for each group of lanes, one group after another. See
/// [`Machine::groups`](super::Machine::groups).
pub(crate) struct PerGroup<'a, T> {
    pub words: &'a [T],
    pub words_each: u32,
}

impl<T> PerGroup<'_, T> {
    pub const NONE: Self = Self { words: &[], words_each: 0 };
}

impl<T> Clone for PerGroup<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for PerGroup<'_, T> {}

impl<'a> Resources<'a> {
    #[inline]
    pub(super) fn bytes(&self, buffer: Buffer) -> &'a [u8] {
        match buffer {
            Buffer::DefaultUniforms => bytemuck::cast_slice(self.default_uniforms),
            Buffer::Constants => bytemuck::cast_slice(&self.code.constants),
            Buffer::UniformBlock(block) => match self.uniform_blocks.get(block as usize) {
                Some(Some(view)) => view.bytes(),
                _ => &[],
            },
        }
    }

    #[inline]
    pub(super) fn load(&self, buffer: Buffer, offset: u32) -> u32 {
        let word = self.bytes(buffer).get(offset as usize..).and_then(<[u8]>::first_chunk);
        word.map_or(0, |word| u32::from_le_bytes(*word))
    }

    #[inline(always)]
    pub(super) fn texture(&self, slot: u32) -> Option<&BoundTexture> {
        self.textures.get(slot as usize).map(|texture| &**texture)
    }

    pub(super) fn texture_size(&self, slot: u32, level: u32, component: u8) -> u32 {
        let texture = self.textures.get(slot as usize);
        texture.map_or(0, |texture| texture.size(level.cast_signed(), component))
    }
}
