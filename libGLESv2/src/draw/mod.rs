//! Draws and dispatches: validation, then a snapshot of all that they read, for the renderer.
//!
//! `commands.rs` and `indirect.rs` reduce every draw command to a `DrawCall`, and this file submits
//! it. On the way, `validation.rs` checks the program, `vertices.rs` gathers indices and
//! attributes, `resources.rs` gathers what the shaders access, and `capture.rs` handles transform
//! feedback. `compute.rs` has the dispatches.

mod capture;
mod commands;
mod compute;
mod indirect;
mod resources;
mod validation;
mod vertices;

pub use resources::DrawResources;

use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::query::QueryCounter;
use tegula_raster::{Draw, IndexType, Topology};

/// The arguments of any draw command, in their most general form.
#[derive(Clone, Copy)]
struct DrawCall {
    topology: Topology,
    /// The first vertex, or in an indexed draw the base vertex that is added to every index.
    base: i32,
    count: u32,
    indices: Option<(IndexType, IndexSource)>,
    instances: u32,
    /// The first element of every instanced attribute.
    base_instance: u32,
}

/// Where an indexed draw finds its indices.
#[derive(Clone, Copy)]
enum IndexSource {
    /// An offset into the element array buffer if there is one, or else the application's memory.
    Pointer(Input<u8>),
    /// An offset in bytes into the element array buffer, from an indirect command.
    Offset(usize),
}

impl Context {
    fn draw(&mut self, call: &DrawCall) -> Result {
        let outcome = self.validate_and_submit(call);
        self.draw_resources.clear();
        outcome
    }

    fn validate_and_submit(&mut self, call: &DrawCall) -> Result {
        let framebuffer = self.draw_target()?;
        let Some(active) = self.active_graphics()? else { return Ok(()) };
        let code = &*active.code;
        let primitive = validation::rasterized_primitive(code, call.topology)?;
        let capture = self.feedback.bound.lock().prepare_capture(primitive)?;
        self.check_against_framebuffer(code, &framebuffer, capture.is_some())?;
        let Some(vertices) = self.gather_vertices(call, code.attribute_mask)? else {
            return Ok(());
        };
        self.gather_resources(&active.programs, code.program.writes_memory())?;

        let rasterizes = !self.state.discards_rasterization();
        let resources = &self.draw_resources;
        let draw = Draw {
            program: &code.program,
            state: self.state.draw_state(code.reads_framebuffer),
            vertices: &vertices,
            attributes: &resources.attributes,
            default_uniforms: &resources.uniform_words,
            uniform_blocks: &resources.uniform_blocks,
            textures: &resources.textures,
            storage: &resources.storage,
            images: &resources.images,
            generated: self.queries.counter(QueryCounter::PrimitivesGenerated),
            occlusion: self.queries.counter(QueryCounter::Samples),
        };
        if let Some(capture) = capture {
            let target = rasterizes.then_some(&framebuffer);
            let captured = capture.run(&mut self.renderer, target, &draw, code.amplifies())?;
            let feedback = &mut self.feedback.bound.lock();
            return capture.store(&mut self.renderer, &captured, feedback, &self.queries);
        }
        if rasterizes {
            self.renderer.draw(&framebuffer, &draw)?;
        } else {
            self.renderer.capture(&draw, &mut [])?;
        }
        Ok(())
    }
}
