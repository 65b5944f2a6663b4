//! Draws and dispatches: validation, then a snapshot of all that they read, for the renderer.

mod capture;
mod checks;
mod commands;
mod compute;
mod indirect;
mod resources;
mod vertices;

pub use resources::DrawLists;

use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::query::Counted;
use tegula_raster::{Draw, IndexType, Topology};

/// What a draw command asks for.
#[derive(Clone, Copy)]
struct DrawCall {
    topology: Topology,
    /// The first vertex, or what is added to every index.
    base: i32,
    count: u32,
    indices: Option<(IndexType, IndexSource)>,
    instances: u32,
    /// The first element of every instanced attribute.
    base_instance: u32,
}

#[derive(Clone, Copy)]
enum IndexSource {
    /// An offset into the element array buffer if there is one, or else the application's memory.
    Pointer(Input<u8>),
    Offset(usize),
}

impl Context {
    fn draw(&mut self, call: &DrawCall) -> Result {
        let outcome = self.record(call);
        self.draw_lists.clear();
        outcome
    }

    fn record(&mut self, call: &DrawCall) -> Result {
        let framebuffer = self.draw_target()?;
        let Some(active) = self.active_graphics()? else { return Ok(()) };
        let code = &*active.code;
        let primitive = checks::rasterized_primitive(code, call.topology)?;
        let capture = self.feedback.bound.lock().plan_capture(primitive)?;
        self.check_against_framebuffer(code, &framebuffer, capture.is_some())?;
        let Some(vertices) = self.gather_vertices(call, code.attribute_mask)? else {
            return Ok(());
        };
        self.gather_resources(&active.programs, code.program.writes_memory())?;

        let rasterizes = !self.state.discards_rasterization();
        let lists = &self.draw_lists;
        let draw = Draw {
            program: &code.program,
            state: self.state.draw_state(code.reads_framebuffer),
            vertices: &vertices,
            attributes: &lists.attributes,
            default_uniforms: &lists.uniform_words,
            uniform_blocks: &lists.uniform_blocks,
            textures: &lists.textures,
            storage: &lists.storage,
            images: &lists.images,
            generated: self.queries.counter(Counted::PrimitivesGenerated),
            occlusion: self.queries.counter(Counted::Samples),
        };
        if let Some(capture) = capture {
            let target = rasterizes.then_some(&framebuffer);
            let records = capture.run(&mut self.renderer, target, &draw, code.amplifies())?;
            let feedback = &mut self.feedback.bound.lock();
            return capture.store(&mut self.renderer, &records, feedback, &self.queries);
        }
        if rasterizes {
            self.renderer.draw(&framebuffer, &draw)?;
        } else {
            self.renderer.capture(&draw, &mut [])?;
        }
        Ok(())
    }
}
