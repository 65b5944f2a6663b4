//! Compute dispatches, and barriers.

use super::indirect::check_aligned;
use crate::buffer::BufferTarget;
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::limits::MAX_WORK_GROUP_COUNT;
use tegula_raster::Dispatch;

const REGION_BARRIERS: u32 = gl::ATOMIC_COUNTER_BARRIER_BIT
    | gl::FRAMEBUFFER_BARRIER_BIT
    | gl::SHADER_IMAGE_ACCESS_BARRIER_BIT
    | gl::SHADER_STORAGE_BARRIER_BIT
    | gl::TEXTURE_FETCH_BARRIER_BIT
    | gl::UNIFORM_BARRIER_BIT;

const BARRIERS: u32 = REGION_BARRIERS
    | gl::BUFFER_UPDATE_BARRIER_BIT
    | gl::CLIENT_MAPPED_BUFFER_BARRIER_BIT_EXT
    | gl::COMMAND_BARRIER_BIT
    | gl::ELEMENT_ARRAY_BARRIER_BIT
    | gl::PIXEL_BUFFER_BARRIER_BIT
    | gl::TEXTURE_UPDATE_BARRIER_BIT
    | gl::TRANSFORM_FEEDBACK_BARRIER_BIT
    | gl::VERTEX_ATTRIB_ARRAY_BARRIER_BIT;

fn check_barriers(barriers: u32, known: u32) -> Result {
    let unknown = barriers & !known;
    let is_valid = unknown == 0 || barriers == gl::ALL_BARRIER_BITS;
    ensure!(is_valid, InvalidValue, "barriers has unknown bits ({unknown:#x})");
    Ok(())
}

fn is_within_limits(groups: [u32; 3]) -> bool {
    groups.iter().zip(MAX_WORK_GROUP_COUNT).all(|(&count, limit)| count <= limit)
}

impl Context {
    pub fn dispatch_compute(&mut self, x: u32, y: u32, z: u32) -> Result {
        let groups = [x, y, z];
        let active = self.active_compute()?;
        ensure!(
            is_within_limits(groups),
            InvalidValue,
            "{groups:?} groups exceed {MAX_WORK_GROUP_COUNT:?}"
        );
        let gathered = self.gather_resources(&active.programs, active.code.writes_memory());
        let resources = &self.draw_resources;
        let dispatch = Dispatch {
            program: &active.code,
            groups,
            default_uniforms: &resources.uniform_words,
            uniform_blocks: &resources.uniform_blocks,
            textures: &resources.textures,
            storage: &resources.storage,
            images: &resources.images,
        };
        let outcome = gathered.and_then(|()| Ok(self.renderer.dispatch(&dispatch)?));
        self.draw_resources.clear();
        outcome
    }

    /// Group counts above the limits raise no error here, and dispatch nothing.
    pub fn dispatch_compute_indirect(&mut self, offset: usize) -> Result {
        check_aligned(offset, "offset")?;
        let groups = self.read_arguments(BufferTarget::DispatchIndirect, offset)?;
        let [x, y, z] = if is_within_limits(groups) { groups } else { [0; 3] };
        self.dispatch_compute(x, y, z)
    }

    /// Only validates, since a command that writes memory has finished when it returns.
    pub fn memory_barrier(&mut self, barriers: u32) -> Result {
        check_barriers(barriers, BARRIERS)
    }

    pub fn memory_barrier_by_region(&mut self, barriers: u32) -> Result {
        check_barriers(barriers, REGION_BARRIERS)
    }

    /// Does nothing, since blending in tile memory is always coherent.
    pub fn blend_barrier(&mut self) {}

    /// Does nothing, since framebuffer fetch from tile memory is always coherent.
    pub fn framebuffer_fetch_barrier(&mut self) {}
}
