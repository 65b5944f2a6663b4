//! Gathers the uniforms, buffers, textures and images that a draw's shaders access.

use crate::buffer::BufferTarget;
use crate::context::Context;
use crate::error::Result;
use crate::object::Handle;
use crate::program::{Executable, Program};
use tegula_raster::{Attribute, BufferView, ImageBinding, StorageView, TextureBinding};

/// The resources of the draw or dispatch that is being submitted.
///
/// The lists are emptied afterwards, so that no snapshot outlives its render pass. They keep their
/// capacity, so that drawing allocates nothing.
#[derive(Default)]
pub struct DrawResources {
    pub(super) attributes: Vec<Attribute>,
    pub(super) uniform_words: Vec<u32>,
    pub(super) uniform_blocks: Vec<Option<BufferView>>,
    pub(super) textures: Vec<TextureBinding>,
    pub(super) storage: Vec<Option<StorageView>>,
    pub(super) images: Vec<Option<ImageBinding>>,
    /// The target and binding point of each storage slot.
    storage_points: Vec<(BufferTarget, u32)>,
    /// The image unit of each image slot.
    image_units: Vec<u32>,
}

impl DrawResources {
    #[inline]
    pub fn clear(&mut self) {
        self.attributes.clear();
        self.uniform_words.clear();
        self.uniform_blocks.clear();
        self.textures.clear();
        self.storage.clear();
        self.images.clear();
        self.storage_points.clear();
        self.image_units.clear();
    }
}

impl Context {
    /// Fills the context's [`DrawResources`] for `programs`. `writes` says whether they write
    /// memory.
    ///
    /// Writable resources come last, so that a buffer that is also read as a snapshot is copied
    /// before the shaders write to it.
    #[inline]
    pub(super) fn gather_resources(
        &mut self,
        programs: &[Handle<Program>],
        writes: bool,
    ) -> Result {
        for program in programs {
            if let Some(executable) = &program.lock().executable {
                self.gather_snapshots(executable)?;
            }
        }
        for &(target, point) in &self.draw_resources.storage_points {
            let range = self.buffers.range(target, point);
            let buffer = range.buffer.as_ref();
            let view =
                buffer.map(|it| it.lock().shader_view(&mut self.renderer, range.bytes(), writes));
            self.draw_resources.storage.push(view.transpose()?);
        }
        for slot in 0..self.draw_resources.image_units.len() {
            let binding =
                self.image_binding(self.draw_resources.image_units[slot] as usize, writes)?;
            self.draw_resources.images.push(binding);
        }
        Ok(())
    }

    /// Gathers one program's read-only resources, and notes where its writable ones are bound.
    fn gather_snapshots(&mut self, executable: &Executable) -> Result {
        for (ty, unit) in executable.samplers() {
            let binding = self.texture_binding(unit as usize, ty)?;
            self.draw_resources.textures.push(binding);
        }
        let (resources, reflection) = (&mut self.draw_resources, &executable.reflection);
        resources.uniform_words.extend_from_slice(&executable.uniforms.words);
        for block in &reflection.uniform_blocks {
            let range = self.buffers.range(BufferTarget::Uniform, block.binding);
            let mut bytes = range.bytes();
            bytes.end = bytes.end.min(bytes.start + block.size_in_bytes as usize);
            let contents = range.buffer.as_ref().map(|buffer| buffer.lock().snapshot(bytes));
            resources.uniform_blocks.push(contents.transpose()?);
        }
        for (target, blocks) in [
            (BufferTarget::ShaderStorage, &reflection.storage_blocks),
            (BufferTarget::AtomicCounter, &reflection.counter_buffers),
        ] {
            resources.storage_points.extend(blocks.iter().map(|block| (target, block.binding)));
        }
        resources.image_units.extend_from_slice(&reflection.image_units);
        Ok(())
    }
}
