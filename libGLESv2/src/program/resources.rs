//! A program's active resources and their properties (ES 3.2, section 7.3.1).

use super::types::{element_count, element_named, listed_name, type_enum};
use crate::gl;
use crate::value::Value;
use std::borrow::Cow;
use tegula_shader::Stage;
use tegula_shader::reflection::{
    Block, BufferVariable, Located, Reflection, Resource, Uniform, UniformStorage,
};

gl_enum! {
    pub enum Interface {
        Uniform = UNIFORM,
        UniformBlock = UNIFORM_BLOCK,
        CounterBuffer = ATOMIC_COUNTER_BUFFER,
        Input = PROGRAM_INPUT,
        Output = PROGRAM_OUTPUT,
        Capture = TRANSFORM_FEEDBACK_VARYING,
        BufferVariable = BUFFER_VARIABLE,
        StorageBlock = SHADER_STORAGE_BLOCK,
    }
}

gl_enum! {
    pub enum Property {
        NameLength = NAME_LENGTH,
        Type = TYPE,
        ArraySize = ARRAY_SIZE,
        Location = LOCATION,
        LocationIndex = LOCATION_INDEX_EXT,
        IsPerPatch = IS_PER_PATCH,
        Offset = OFFSET,
        BlockIndex = BLOCK_INDEX,
        ArrayStride = ARRAY_STRIDE,
        MatrixStride = MATRIX_STRIDE,
        IsRowMajor = IS_ROW_MAJOR,
        CounterBufferIndex = ATOMIC_COUNTER_BUFFER_INDEX,
        TopLevelArraySize = TOP_LEVEL_ARRAY_SIZE,
        TopLevelArrayStride = TOP_LEVEL_ARRAY_STRIDE,
        Binding = BUFFER_BINDING,
        DataSize = BUFFER_DATA_SIZE,
        MemberCount = NUM_ACTIVE_VARIABLES,
        Members = ACTIVE_VARIABLES,
        ReferencedByVertex = REFERENCED_BY_VERTEX_SHADER,
        ReferencedByTessControl = REFERENCED_BY_TESS_CONTROL_SHADER,
        ReferencedByTessEvaluation = REFERENCED_BY_TESS_EVALUATION_SHADER,
        ReferencedByGeometry = REFERENCED_BY_GEOMETRY_SHADER,
        ReferencedByFragment = REFERENCED_BY_FRAGMENT_SHADER,
        ReferencedByCompute = REFERENCED_BY_COMPUTE_SHADER,
    }
}

/// One active resource of a program interface.
#[derive(Clone, Copy)]
pub enum ActiveResource<'a> {
    Uniform(&'a Uniform),
    BufferVariable(&'a BufferVariable),
    Input(&'a Located),
    Output(&'a Located),
    Capture(&'a Resource),
    Block(&'a Block),
    CounterBuffer(&'a Block),
}

impl Interface {
    pub fn get(self, reflection: &Reflection, index: usize) -> Option<ActiveResource<'_>> {
        match self {
            Self::Uniform => reflection.uniforms.get(index).map(ActiveResource::Uniform),
            Self::UniformBlock => reflection.uniform_blocks.get(index).map(ActiveResource::Block),
            Self::CounterBuffer => {
                reflection.counter_buffers.get(index).map(ActiveResource::CounterBuffer)
            }
            Self::Input => reflection.inputs.get(index).map(ActiveResource::Input),
            Self::Output => reflection.outputs.get(index).map(ActiveResource::Output),
            Self::Capture => reflection.captures.get(index).map(ActiveResource::Capture),
            Self::BufferVariable => {
                reflection.buffer_variables.get(index).map(ActiveResource::BufferVariable)
            }
            Self::StorageBlock => reflection.storage_blocks.get(index).map(ActiveResource::Block),
        }
    }

    pub fn entries(self, reflection: &Reflection) -> impl Iterator<Item = ActiveResource<'_>> {
        (0..).map_while(move |index| self.get(reflection, index))
    }

    /// Returns the index of the resource `name`, or `GL_INVALID_INDEX`. A final `[0]` may be left
    /// out, except from a captured varying's name.
    pub fn index_named(self, reflection: &Reflection, name: &str) -> u32 {
        let index =
            self.entries(reflection).position(|entry| match entry.name().strip_prefix(name) {
                Some("[0]") => self != Self::Capture,
                rest => rest == Some(""),
            });
        index.map_or(gl::INVALID_INDEX, |index| index as u32)
    }

    /// Returns the length of the longest name, with its terminator.
    pub fn longest_name(self, reflection: &Reflection) -> usize {
        self.entries(reflection).map(|entry| entry.name().len() + 1).max().unwrap_or(0)
    }

    pub fn location_named(self, reflection: &Reflection, name: &str) -> i32 {
        let location = |entry: ActiveResource| {
            Some(entry.location()? + element_named(entry.variable()?, name)?)
        };
        self.entries(reflection).find_map(location).map_or(-1, u32::cast_signed)
    }
}

impl<'a> ActiveResource<'a> {
    pub fn name(self) -> Cow<'a, str> {
        match self {
            Self::Uniform(Uniform { resource, .. })
            | Self::BufferVariable(BufferVariable { resource, .. })
            | Self::Input(Located { resource, .. })
            | Self::Output(Located { resource, .. }) => listed_name(resource),
            Self::Capture(Resource { name, .. })
            | Self::Block(Block { name, .. })
            | Self::CounterBuffer(Block { name, .. }) => name.into(),
        }
    }

    pub fn variable(self) -> Option<&'a Resource> {
        match self {
            Self::Uniform(Uniform { resource, .. })
            | Self::BufferVariable(BufferVariable { resource, .. })
            | Self::Input(Located { resource, .. })
            | Self::Output(Located { resource, .. })
            | Self::Capture(resource) => Some(resource),
            Self::Block(_) | Self::CounterBuffer(_) => None,
        }
    }

    pub fn block(self) -> Option<&'a Block> {
        if let Self::Block(block) | Self::CounterBuffer(block) = self { Some(block) } else { None }
    }

    fn location(self) -> Option<u32> {
        match self {
            Self::Uniform(Uniform { location, .. })
            | Self::Input(Located { location, .. })
            | Self::Output(Located { location, .. }) => *location,
            _ => None,
        }
    }

    /// Returns a property, or `None` if this kind of resource lacks it (ES 3.2, table 7.2).
    pub fn property(self, property: Property) -> Option<Value> {
        use Property::*;
        let or_none = |index: Option<u32>| Value::from(index.map_or(-1, u32::cast_signed));
        Some(match (property, self) {
            (NameLength, Self::CounterBuffer(_)) => return None,
            (NameLength, _) => (self.name().len() + 1).into(),
            (Type, _) => type_enum(self.variable()?.ty).into(),
            (ArraySize, _) => element_count(self.variable()?).into(),
            (Location, Self::Uniform(_) | Self::Input(_) | Self::Output(_)) => {
                or_none(self.location())
            }
            (LocationIndex, Self::Output(output)) => or_none(output.color_index),
            (IsPerPatch, Self::Input(it) | Self::Output(it)) => it.is_per_patch.into(),
            (CounterBufferIndex, Self::Uniform(uniform)) => or_none(match uniform.storage {
                UniformStorage::Counter { buffer, .. } => Some(buffer),
                _ => None,
            }),
            (TopLevelArraySize, Self::BufferVariable(it)) => it.top_level_array_size.into(),
            (TopLevelArrayStride, Self::BufferVariable(it)) => it.top_level_array_stride.into(),
            (Binding, _) => self.block()?.binding.into(),
            (DataSize, _) => self.block()?.size_in_bytes.into(),
            (MemberCount, _) => self.block()?.members.len().into(),
            (Members, _) => self.block()?.members.iter().copied().collect(),
            (ReferencedByVertex, _) => self.is_referenced_by(Stage::Vertex)?,
            (ReferencedByTessControl, _) => self.is_referenced_by(Stage::TessControl)?,
            (ReferencedByTessEvaluation, _) => self.is_referenced_by(Stage::TessEvaluation)?,
            (ReferencedByGeometry, _) => self.is_referenced_by(Stage::Geometry)?,
            (ReferencedByFragment, _) => self.is_referenced_by(Stage::Fragment)?,
            (ReferencedByCompute, _) => self.is_referenced_by(Stage::Compute)?,
            (
                _,
                Self::Uniform(Uniform { storage, .. })
                | Self::BufferVariable(BufferVariable { storage, .. }),
            ) => layout_property(*storage, property)?.into(),
            _ => return None,
        })
    }

    fn is_referenced_by(self, stage: Stage) -> Option<Value> {
        let stages = match self {
            Self::Capture(_) => return None,
            Self::Block(block) | Self::CounterBuffer(block) => &block.referenced_by,
            _ => &self.variable()?.referenced_by,
        };
        Some(stages.contains(&stage).into())
    }
}

/// Answers the properties that say where a variable lies in its buffer.
fn layout_property(storage: UniformStorage, property: Property) -> Option<i64> {
    use UniformStorage::{Block, Counter};
    Some(match (property, storage) {
        (Property::BlockIndex, Block { block, .. }) => block.into(),
        (Property::Offset, Block { offset, .. } | Counter { offset, .. }) => offset.into(),
        (Property::ArrayStride, Block { array_stride, .. } | Counter { array_stride, .. }) => {
            array_stride.into()
        }
        (Property::MatrixStride, Block { matrix_stride, .. }) => matrix_stride.into(),
        (Property::IsRowMajor, Block { row_major, .. }) => row_major.into(),
        (Property::MatrixStride, Counter { .. }) | (Property::IsRowMajor, _) => 0,
        (
            Property::BlockIndex
            | Property::Offset
            | Property::ArrayStride
            | Property::MatrixStride,
            _,
        ) => -1,
        _ => return None,
    })
}
