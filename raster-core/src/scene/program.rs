//! A linked program, prepared for execution.

use super::fragment_stage::FragmentStage;
use super::topology::PrimitiveType;
use crate::shading::{Code, Slot};
use std::array::from_fn;
use tegula_shader::ir::{
    Executable, Geometry, GeometryOutput, Input, Output, Spacing, Tessellation, TessellationMode,
};
use tegula_shader::limits::MAX_VERTEX_ATTRIBUTES;

/// The shaders of a linked graphics program, with the slots of their inputs and outputs.
#[derive(Debug)]
pub struct Program {
    pub(crate) vertex: VertexStage,
    pub(crate) tessellation: Option<Box<TessellationStages>>,
    pub(crate) geometry: Option<Box<GeometryStage>>,
    pub(crate) outputs: RasterOutputs,
    pub(crate) fragment: FragmentStage,
}

#[derive(Debug)]
pub(crate) struct VertexStage {
    pub code: Code,
    /// The locations that the shader reads, each with the slots of its components.
    pub attributes: Vec<(u8, [Option<Slot>; 4])>,
    /// The slots of the vertex id, the instance id and the view id.
    pub built_ins: [Option<Slot>; 3],
}

/// A control or geometry shader, which runs some invocations for each whole primitive.
#[derive(Debug)]
pub(crate) struct PrimitiveStage {
    pub code: Code,
    /// The slots in which the stage before leaves each word of a vertex's record.
    pub record: Vec<Slot>,
    /// The number of vertices in an input primitive, or `None` for as many as the draw's patches
    /// have.
    pub input_vertices: Option<u32>,
    pub invocations: usize,
    pub shared_words: u32,
}

#[derive(Debug)]
pub(crate) struct TessellationStages {
    pub control: PrimitiveStage,
    pub tessellator: Tessellator,
    pub evaluation: Code,
}

#[derive(Debug)]
pub(crate) struct GeometryStage {
    pub stage: PrimitiveStage,
    pub output: PrimitiveType,
    pub max_vertices: u32,
}

/// The slots in which the last stage before the rasterizer leaves a vertex.
#[derive(Debug, Default)]
pub(crate) struct RasterOutputs {
    pub position: [Slot; 4],
    pub point_size: Option<Slot>,
    pub layer: Option<Slot>,
    pub clip_distances: Vec<Slot>,
    pub cull_distances: Vec<Slot>,
    pub varyings: Vec<[Slot; 4]>,
}

impl Program {
    /// Prepares the compiler's output for the interpreter and the native tier.
    pub fn new(executable: &Executable) -> Self {
        let mut program = Self {
            vertex: VertexStage::new(Code::new(&executable.vertex)),
            tessellation: None,
            geometry: None,
            outputs: RasterOutputs::default(),
            fragment: FragmentStage::new(executable),
        };
        if let Some(tessellation) = &executable.tessellation {
            program.tessellation =
                Some(Box::new(TessellationStages::new(tessellation, program.last_stage())));
        }
        if let Some(geometry) = &executable.geometry {
            program.geometry = Some(Box::new(GeometryStage::new(geometry, program.last_stage())));
        }
        program.outputs = RasterOutputs::new(program.last_stage(), executable.varyings.len());
        program
    }

    /// The most scalars that an invocation of any stage holds in registers.
    pub fn live_words(&self) -> usize {
        self.stages().iter().flatten().map(|code| code.live_words).max().unwrap_or(0)
    }

    /// Whether any stage stores to a buffer or an image.
    pub fn writes_memory(&self) -> bool {
        self.writes_before_rasterizer() || self.fragment.code.writes_memory
    }

    pub(crate) fn writes_before_rasterizer(&self) -> bool {
        let [before @ .., _] = self.stages();
        before.iter().flatten().any(|code| code.writes_memory)
    }

    /// Whether shaders decide how many primitives there are.
    pub(crate) fn amplifies(&self) -> bool {
        self.tessellation.is_some() || self.geometry.is_some()
    }

    /// The most vertices that a geometry shader may make of one primitive, or zero without one.
    pub(crate) fn max_emitted_vertices(&self) -> u64 {
        let geometry = self.geometry.as_ref();
        geometry.map_or(0, |geometry| {
            geometry.stage.invocations as u64 * u64::from(geometry.max_vertices)
        })
    }

    /// The code of each stage, in the order of the pipeline.
    pub(crate) fn stages(&self) -> [Option<&Code>; 5] {
        let tessellation = self.tessellation.as_ref();
        [
            Some(&self.vertex.code),
            tessellation.map(|stages| &stages.control.code),
            tessellation.map(|stages| &stages.evaluation),
            self.geometry.as_ref().map(|geometry| &geometry.stage.code),
            Some(&self.fragment.code),
        ]
    }

    /// The code of the last stage before the rasterizer.
    pub(crate) fn last_stage(&self) -> &Code {
        let [_, _, evaluation, geometry, _] = self.stages();
        geometry.or(evaluation).unwrap_or(&self.vertex.code)
    }
}

impl VertexStage {
    fn new(code: Code) -> Self {
        let attribute = |location: u8| {
            let slots =
                from_fn(|at| code.input(Input::Attribute { location, component: at as u8 }));
            (slots != [None; 4]).then_some((location, slots))
        };
        Self {
            attributes: (0..MAX_VERTEX_ATTRIBUTES as u8).filter_map(attribute).collect(),
            built_ins: [Input::VertexId, Input::InstanceId, Input::ViewId]
                .map(|input| code.input(input)),
            code,
        }
    }
}

fn record(before: &Code, words: u32) -> Vec<Slot> {
    (0..words).map(|word| before.output_or_zero(Output::Word(word))).collect()
}

impl TessellationStages {
    fn new(tessellation: &Tessellation, before: &Code) -> Self {
        let Tessellation { mode, spacing, clockwise, point_mode, .. } = *tessellation;
        Self {
            control: PrimitiveStage {
                code: Code::new(&tessellation.control),
                record: record(before, tessellation.input_record_words),
                input_vertices: None,
                invocations: tessellation.output_vertices as usize,
                shared_words: tessellation.patch_words,
            },
            tessellator: Tessellator { mode, spacing, clockwise, point_mode },
            evaluation: Code::new(&tessellation.evaluation),
        }
    }
}

impl GeometryStage {
    fn new(geometry: &Geometry, before: &Code) -> Self {
        Self {
            stage: PrimitiveStage {
                code: Code::new(&geometry.shader),
                record: record(before, geometry.input_record_words),
                input_vertices: Some(geometry.input.vertices()),
                invocations: geometry.invocations as usize,
                shared_words: 0,
            },
            output: match geometry.output {
                GeometryOutput::Points => PrimitiveType::Point,
                GeometryOutput::LineStrip => PrimitiveType::Line,
                GeometryOutput::TriangleStrip => PrimitiveType::Triangle,
            },
            max_vertices: geometry.max_vertices,
        }
    }
}

impl RasterOutputs {
    fn new(code: &Code, groups: usize) -> Self {
        let varying =
            |group| from_fn(|at| code.output_or_zero(Output::Varying((4 * group + at) as u32)));
        Self {
            position: from_fn(|at| code.output_or_zero(Output::Position(at as u8))),
            point_size: code.output(Output::PointSize),
            layer: code.output(Output::Layer),
            clip_distances: (0..).map_while(|at| code.output(Output::ClipDistance(at))).collect(),
            cull_distances: (0..).map_while(|at| code.output(Output::CullDistance(at))).collect(),
            varyings: (0..groups).map(varying).collect(),
        }
    }
}

/// The state of the fixed-function tessellator, which the program declares.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tessellator {
    pub mode: TessellationMode,
    pub spacing: Spacing,
    pub clockwise: bool,
    pub point_mode: bool,
}

impl Tessellator {
    pub fn primitive_type(&self) -> PrimitiveType {
        match self.mode {
            _ if self.point_mode => PrimitiveType::Point,
            TessellationMode::Isolines => PrimitiveType::Line,
            _ => PrimitiveType::Triangle,
        }
    }
}
