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

/// The attributes with which EGL creates a context.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ContextAttributes {
    /// Whether this is a debug context, which starts with `GL_DEBUG_OUTPUT` enabled.
    pub debug: bool,
    /// Whether robust access was requested. It is only reported, since every context is robust.
    pub robust_access: bool,
    /// Whether the reset notification strategy is `GL_LOSE_CONTEXT_ON_RESET`.
    pub lose_context_on_reset: bool,
    /// Whether KHR_no_error was requested. Commands are still validated, but only
    /// `GL_OUT_OF_MEMORY` is reported.
    pub no_error: bool,
    /// Whether the application asked for ES 2.0. The context is still ES 3.2, but keeps what ES 2.0
    /// allowed and ES 3.0 does not.
    pub asked_for_es2: bool,
}

/// The buffers of an EGL surface. They agree in size and in their number of samples.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Surface {
    /// The colour buffer.
    pub color: Image,
    /// The image with depth, stencil or both, if the config has either.
    pub depth_stencil: Option<Image>,
}

/// The objects that contexts share (ES 3.2, chapter 5).
#[derive(Default)]
pub struct ShareGroup {
    pub buffers: NameTable<Buffer>,
    pub programs: ProgramNames,
    pub fences: NameTable<Fence>,
    pub images: images::SharedImages,
    pub status: GroupResetStatus,
}

/// The state of one GL context. Every GL command is a method of this type.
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
    /// The value of `glMaxShaderCompilerThreadsKHR`, which is kept only for queries.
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
    /// The first error since the last `glGetError`.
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

    /// Attaches EGL's surfaces. The first draw surface also sets the viewport and the scissor box.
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

    /// Runs all pending rendering and waits for it, without the other effects of `glFinish`.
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

    /// Keeps `error` for `glGetError`, and sends it to the debug output.
    #[cold]
    pub fn record_error(&mut self, command: &str, error: Error) {
        if !self.attributes.no_error || error.code() == ErrorCode::OutOfMemory {
            self.error.get_or_insert(error.code());
        }
        self.debug.report_error(command, &error);
    }
}
