//! Draws: validation, then a snapshot of all that the draw reads, for the renderer.

mod capture;
mod commands;
mod vertices;

use crate::boundary::Input;
use crate::buffer::BufferTarget;
use crate::context::Context;
use crate::error::Result;
use crate::program::Executable;
use crate::query::Counted;
use crate::state::Capability;
use tegula_raster::{Attribute, BufferView, Draw, IndexType, TextureBinding, Topology};

/// What a draw command asks for.
#[derive(Clone, Copy)]
struct DrawCall {
    topology: Topology,
    /// The first vertex, or what is added to every index.
    base: i32,
    count: u32,
    /// In the element array buffer if there is one, or else in the application's memory.
    indices: Option<(IndexType, Input<u8>)>,
    instances: u32,
}

/// The lists that a draw fills. They are emptied after it, so that no snapshot outlives its pass,
/// and kept so that drawing allocates nothing.
#[derive(Default)]
pub struct DrawLists {
    attributes: Vec<Attribute>,
    uniform_blocks: Vec<Option<BufferView>>,
    textures: Vec<TextureBinding>,
}

impl Context {
    fn draw(&mut self, call: &DrawCall) -> Result {
        let outcome = self.record(call);
        let DrawLists { attributes, uniform_blocks, textures } = &mut self.draw_lists;
        attributes.clear();
        uniform_blocks.clear();
        textures.clear();
        outcome
    }

    fn record(&mut self, call: &DrawCall) -> Result {
        let framebuffer = self.draw_target()?;
        // Without a program the results are undefined, and there is no error.
        let Some(program) = self.program.as_deref().cloned() else { return Ok(()) };
        let mut program = program.lock();
        let Some(executable) = &mut program.executable else { return Ok(()) };
        executable.check_samplers()?;
        let capture = self.feedback.bound.lock().plan_capture(call, executable)?;

        let restart = self.state.is_enabled(Capability::PrimitiveRestart);
        let Some(vertices) = self.gather_vertices(call, executable.attribute_mask, restart)? else {
            return Ok(());
        };
        self.gather_resources(executable)?;
        let rasterizes = !self.state.discards_rasterization();
        let draw = Draw {
            program: &executable.code,
            state: self.state.draw_state(),
            vertices: &vertices,
            attributes: &self.draw_lists.attributes,
            default_uniforms: &executable.uniforms.words,
            uniform_blocks: &self.draw_lists.uniform_blocks,
            textures: &self.draw_lists.textures,
            storage: &[],
            images: &[],
            generated: None,
            occlusion: self.queries.counter(Counted::Samples),
        };
        if let Some(capture) = capture {
            capture.run(
                &mut self.renderer,
                &draw,
                &mut self.feedback.bound.lock(),
                &self.queries,
            )?;
        }
        if rasterizes {
            self.renderer.draw(&framebuffer, &draw)?;
        }
        Ok(())
    }

    fn gather_resources(&mut self, executable: &Executable) -> Result {
        let Executable { reflection, uniforms, block_bindings, .. } = executable;
        for (block, &binding) in reflection.uniform_blocks.iter().zip(block_bindings) {
            let range = self.buffers.range(BufferTarget::Uniform, binding);
            let mut bytes = range.bytes();
            bytes.end = bytes.end.min(bytes.start + block.size_in_bytes as usize);
            let contents = range.buffer.as_ref().map(|buffer| buffer.lock().snapshot(bytes));
            self.draw_lists.uniform_blocks.push(contents.transpose()?);
        }
        for (&ty, &unit) in reflection.texture_slots.iter().zip(&uniforms.texture_units) {
            let binding = self.texture_binding(unit as usize, ty)?;
            self.draw_lists.textures.push(binding);
        }
        Ok(())
    }
}
