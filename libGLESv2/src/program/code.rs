//! The machine form of a linked program, with the facts that draw-time validation needs.

use super::executable::BuildResult;
use super::types::{element_count, words_of};
use super::{CaptureMode, Executable};
use std::ops::Range;
use std::sync::Arc;
use tegula_raster::{ComputeProgram, Program};
use tegula_shader::ir::{self, GeometryInput, GeometryOutput, TessellationMode};
use tegula_shader::reflection::{BasicType, Reflection};

#[derive(Clone)]
pub enum Code {
    Graphics(Arc<GraphicsCode>),
    Compute(Arc<ComputeProgram>),
    /// The program is separable, and can run only in a pipeline.
    Incomplete,
}

impl Code {
    pub(super) fn new(
        code: &tegula_shader::Code,
        reflection: &Reflection,
        max_live_words: usize,
    ) -> BuildResult<Self> {
        Ok(match code {
            tegula_shader::Code::Graphics(stages) => Self::Graphics(Arc::new(GraphicsCode::new(
                stages,
                reflection,
                reflection,
                max_live_words,
            )?)),
            tegula_shader::Code::Compute(stage) => {
                let program = ComputeProgram::new(stage);
                check_private_memory(program.live_words(), max_live_words)?;
                Self::Compute(Arc::new(program))
            }
            tegula_shader::Code::Incomplete => Self::Incomplete,
        })
    }
}

/// The kinds of primitive that a geometry shader reads and emits.
#[derive(Clone, Copy)]
pub struct GeometryPrimitives {
    pub input: GeometryInput,
    pub output: GeometryInput,
}

/// The linked graphics stages of a program or of a pipeline.
pub struct GraphicsCode {
    pub program: Arc<Program>,
    /// One bit for each location that the vertex shader reads.
    pub attribute_mask: u32,
    /// The kind of primitive that tessellation emits, if the program tessellates.
    pub tessellated: Option<GeometryInput>,
    /// The geometry shader's primitives, if the program has one.
    pub geometry: Option<GeometryPrimitives>,
    pub views: u32,
    pub uses_local_storage: bool,
    /// One bit for each advanced blend equation that the fragment shader allows.
    pub blend_support: u32,
    pub reads_framebuffer: bool,
}

impl GraphicsCode {
    /// `first` and `last` are the reflections of the programs with the first and the last stage.
    pub(super) fn new(
        executable: &ir::Executable,
        first: &Reflection,
        last: &Reflection,
        max_live_words: usize,
    ) -> BuildResult<Self> {
        let program = Program::new(executable);
        check_private_memory(program.live_words(), max_live_words)?;
        let tessellated = executable.tessellation.as_ref().map(|stage| match stage.mode {
            _ if stage.point_mode => GeometryInput::Points,
            TessellationMode::Isolines => GeometryInput::Lines,
            TessellationMode::Triangles | TessellationMode::Quads => GeometryInput::Triangles,
        });
        let geometry = executable.geometry.as_ref().map(|stage| GeometryPrimitives {
            input: stage.input,
            output: match stage.output {
                GeometryOutput::Points => GeometryInput::Points,
                GeometryOutput::LineStrip => GeometryInput::Lines,
                GeometryOutput::TriangleStrip => GeometryInput::Triangles,
            },
        });
        Ok(Self {
            program: Arc::new(program),
            attribute_mask: attribute_mask(first),
            tessellated,
            geometry,
            views: first.layout.views.unwrap_or(1),
            uses_local_storage: last.layout.local_storage_bytes > 0,
            blend_support: last.layout.blend_support,
            reads_framebuffer: last.layout.reads_framebuffer,
        })
    }

    /// Whether a stage before the rasterizer makes primitives of its own.
    pub fn amplifies(&self) -> bool {
        self.tessellated.is_some() || self.geometry.is_some()
    }
}

fn check_private_memory(live_words: usize, max_live_words: usize) -> BuildResult<()> {
    if live_words > max_live_words {
        return Err(format!(
            "error: a shader exceeds the limit of {max_live_words} scalars that are needed at once\n"
).into());
    }
    Ok(())
}

fn attribute_mask(reflection: &Reflection) -> u32 {
    let mut mask = 0;
    for attribute in &reflection.attributes {
        if let (Some(first), BasicType::Numeric { columns, .. }) =
            (attribute.location, attribute.resource.ty)
        {
            mask |= ((1 << columns) - 1) << first;
        }
    }
    mask
}

impl Executable {
    /// Returns, for each transform feedback buffer, the words of a captured vertex that go there.
    pub fn capture_layout(&self) -> Vec<Range<u32>> {
        let mut layout: Vec<Range<u32>> = Vec::new();
        for capture in &self.reflection.captures {
            let start = layout.last().map_or(0, |words| words.end);
            let end = start + words_of(capture.ty) * element_count(capture);
            match layout.last_mut() {
                Some(words) if self.inputs.settings.capture_mode == CaptureMode::Interleaved => {
                    words.end = end
                }
                _ => layout.push(start..end),
            }
        }
        layout
    }
}
