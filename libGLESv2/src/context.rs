//! A context, and the objects that it shares with others.

use crate::buffer::{Buffer, BufferBindings};
use crate::draw::DrawResources;
use crate::error::{Error, ErrorCode, Result};
use crate::inspector::Inspector;
use crate::object::{ContainerObjects, NameTable};
use crate::program::{InUse, Pipelines, Program, ProgramNames};
use crate::query::Queries;
use crate::robustness::{GroupResetStatus, ResetState};
use crate::state::PipelineState;
use crate::sync::Fence;
use crate::transform_feedback::TransformFeedback;
use crate::vertex_array::{ATTRIBUTE_COUNT, CurrentValue, VertexArray};
use crate::{debug, gl, images};
use std::sync::Arc;
use tegula_raster::{Image, Renderer};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ContextAttributes {
    pub debug: bool,
    /// Only reported: access is robust in every context.
    pub robust_access: bool,
    pub lose_context_on_reset: bool,
    /// Commands are checked all the same, but only a lack of memory is reported.
    pub no_error: bool,
    /// The context is ES 3.2 all the same, but keeps what ES 2.0 allowed and ES 3.0 does not.
    pub asked_for_es2: bool,
}

/// The buffers of an EGL surface. They agree in size and in their number of samples.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Surface {
    pub color: Image,
    /// Of a format with depth, stencil or both.
    pub depth_stencil: Option<Image>,
}

#[derive(Default)]
pub struct ShareGroup {
    pub buffers: NameTable<Buffer>,
    pub programs: ProgramNames,
    pub fences: NameTable<Fence>,
    pub images: images::SharedImages,
    pub status: GroupResetStatus,
}

pub struct Context {
    pub attributes: ContextAttributes,
    pub shared: Arc<ShareGroup>,
    pub renderer: Renderer,
    pub state: PipelineState,
    pub buffers: BufferBindings,
    pub vertex_arrays: ContainerObjects<VertexArray>,
    pub current_values: [CurrentValue; ATTRIBUTE_COUNT],
    pub program: Option<InUse<Program>>,
    pub pipelines: Pipelines,
    pub compiler_threads: u32,
    pub feedback: ContainerObjects<TransformFeedback>,
    pub queries: Queries,
    pub draw_resources: DrawResources,
    pub images: images::ImageState,
    pub debug: debug::DebugState,
    pub reset: ResetState,
    pub inspector: Option<Box<Inspector>>,
    /// Whether the default framebuffer has been drawn to since it was attached or swapped.
    pub has_begun_frame: bool,
    error: Option<ErrorCode>,
    has_had_surface: bool,
}

impl Context {
    pub fn new(attributes: ContextAttributes, shared: Arc<ShareGroup>) -> Self {
        let mut context = Self {
            attributes,
            shared,
            renderer: Renderer::default(),
            state: PipelineState::default(),
            buffers: BufferBindings::default(),
            vertex_arrays: ContainerObjects::default(),
            current_values: Default::default(),
            program: None,
            compiler_threads: u32::MAX,
            pipelines: Pipelines::default(),
            feedback: ContainerObjects::default(),
            queries: Queries::default(),
            draw_resources: DrawResources::default(),
            images: images::ImageState::default(),
            debug: debug::DebugState::new(attributes.debug),
            error: None,
            reset: ResetState::default(),
            inspector: None,
            has_begun_frame: false,
            has_had_surface: false,
        };
        context.update_inspector();
        context
    }

    pub fn set_surfaces(&mut self, draw: Option<Surface>, read: Option<Surface>) {
        if let Some(surface) = &draw
            && !std::mem::replace(&mut self.has_had_surface, true)
        {
            self.state.fit_to(surface.color.layout());
        }
        self.has_begun_frame = false;
        self.set_default_framebuffers(draw, read);
    }

    pub fn flush(&mut self) -> Result {
        if self.is_single_buffered() {
            return self.finish();
        }
        self.poison_tile_memory()?;
        Ok(self.renderer.flush().map(drop)?)
    }

    pub fn finish_rendering(&mut self) -> Result {
        Ok(self.renderer.finish()?)
    }

    pub fn finish(&mut self) -> Result {
        self.poison_tile_memory()?;
        self.finish_rendering().inspect(|()| self.finish_surfaces())
    }

    pub fn get_error(&mut self) -> u32 {
        self.error.take().map_or(gl::NO_ERROR, |code| code as u32)
    }

    #[cold]
    pub fn record_error(&mut self, command: &str, error: Error) {
        if !self.attributes.no_error || error.code() == ErrorCode::OutOfMemory {
            self.error.get_or_insert(error.code());
        }
        self.debug.report_error(command, &error);
    }
}
