//! The invariants that tie a shader to its stage and to the resources of its program.
//!
//! Executors bound the slots and offsets that are computed at run time, so only constant ones are
//! checked here. The shader's structure must already be known to be valid.

use super::{ResourceCounts, Result, ensure};
use crate::ir::{
    Buffer, DrawValue, Expression, Input, Lod, Output, Shader, Space, Statement, Value,
};
use crate::limits::{
    MAX_DISTANCES, MAX_DRAW_BUFFERS, MAX_LOCAL_STORAGE_BYTES, MAX_SAMPLES, MAX_VERTEX_ATTRIBUTES,
};
use crate::options::Stage::{
    self, Compute, Fragment, Geometry, TessControl, TessEvaluation, Vertex,
};

const LOCAL_STORAGE_WORDS: u32 = MAX_LOCAL_STORAGE_BYTES / 4;

pub fn validate(shader: &Shader, resources: &ResourceCounts) -> Result {
    let mut validator =
        Validator { stage: shader.stage, resources, constants: vec![None; shader.values.len()] };
    validator.block(&shader.preamble)?;
    validator.block(&shader.body)?;
    ensure!(
        shader.stage != Geometry || shader.outputs.is_empty(),
        "a geometry shader has outputs only in its `Emit` statements"
    );
    validator.outputs(&shader.outputs)
}

struct Validator<'a> {
    stage: Stage,
    resources: &'a ResourceCounts,
    /// The bits of each value that a `Constant` has defined so far.
    constants: Vec<Option<u32>>,
}

impl Validator<'_> {
    fn block(&mut self, block: &[Statement]) -> Result {
        for statement in block {
            ensure!(
                stage_has_statement(self.stage, statement),
                "a {} shader cannot hold {statement:?}",
                self.stage.name()
            );
            self.statement(statement)?;
            statement.blocks().try_for_each(|inner| self.block(inner))?;
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement) -> Result {
        match statement {
            &Statement::Let(value, Expression::Constant(bits)) => {
                self.constants[value.index()] = Some(bits);
                Ok(())
            }
            &Statement::Let(_, expression) => self.expression(expression),
            Statement::Sample(sample) => {
                if let Lod::Gather { component, .. } = sample.lookup.lod {
                    below("component", component, 4)?;
                }
                self.slot("texture slot", sample.slot, self.resources.texture_slots)
            }
            &Statement::Memory { space, offset, .. } => {
                if let Space::Storage(slot) = space {
                    self.slot("storage slot", slot, self.resources.storage_slots)?;
                }
                self.byte_offset(offset)
            }
            &Statement::Image { slot, .. } => {
                self.slot("image slot", slot, self.resources.image_slots)
            }
            Statement::Emit(outputs) => self.outputs(outputs),
            _ => Ok(()),
        }
    }

    fn expression(&self, expression: Expression) -> Result {
        match expression {
            Expression::Input(input) => input_in_range(input),
            Expression::DrawValue(DrawValue::SampleOffset { sample, .. }) => {
                below("sample", sample, MAX_SAMPLES)
            }
            Expression::DrawValue(DrawValue::NumWorkGroups(axis)) => below("component", axis, 3),
            Expression::Load { buffer, offset } => {
                if let Buffer::UniformBlock(block) = buffer {
                    below("uniform block", block, self.resources.uniform_blocks)?;
                }
                self.byte_offset(offset)
            }
            Expression::TextureSize { slot, component, .. } => {
                below("component", component, 3)?;
                self.slot("texture slot", slot, self.resources.texture_slots)
            }
            Expression::ImageSize { slot, component } => {
                below("component", component, 3)?;
                self.slot("image slot", slot, self.resources.image_slots)
            }
            Expression::StorageSize(slot) => {
                below("storage slot", slot, self.resources.storage_slots)
            }
            _ => Ok(()),
        }
    }

    fn outputs(&self, outputs: &[(Output, Value)]) -> Result {
        for &(output, _) in outputs {
            ensure!(
                stage_has_output(self.stage, output),
                "a {} shader cannot write {output:?}",
                self.stage.name()
            );
            output_in_range(output)?;
        }
        Ok(())
    }

    fn slot(&self, what: &str, slot: Value, count: u32) -> Result {
        self.constants[slot.index()].map_or(Ok(()), |slot| below(what, slot, count))
    }

    fn byte_offset(&self, offset: Value) -> Result {
        if let Some(bytes) = self.constants[offset.index()] {
            ensure!(bytes.is_multiple_of(4), "the byte offset {bytes} is not a multiple of four");
        }
        Ok(())
    }
}

fn below(what: &str, index: impl Into<u32>, count: u32) -> Result {
    let index = index.into();
    ensure!(index < count, "{what} {index} is out of range, as there are {count}");
    Ok(())
}

fn stage_has_statement(stage: Stage, statement: &Statement) -> bool {
    match statement {
        &Statement::Let(_, Expression::Input(input)) => stage_has_input(stage, input),
        Statement::Let(_, Expression::StageInput(_)) => {
            matches!(stage, TessControl | TessEvaluation | Geometry)
        }
        Statement::Let(_, Expression::Derivative(..)) | Statement::Discard => stage == Fragment,
        Statement::Sample(sample) => {
            stage == Fragment || !matches!(sample.lookup.lod, Lod::Implicit | Lod::Bias(_))
        }
        Statement::Memory { space: Space::Shared, .. } | Statement::Barrier => {
            matches!(stage, TessControl | Compute)
        }
        Statement::Emit(_) | Statement::EndPrimitive => stage == Geometry,
        _ => true,
    }
}

fn stage_has_input(stage: Stage, input: Input) -> bool {
    use Input::*;
    match input {
        Attribute { .. } | VertexId | InstanceId => stage == Vertex,
        ViewId => matches!(stage, Vertex | Fragment),
        PrimitiveId => !matches!(stage, Vertex | Compute),
        InvocationId => matches!(stage, TessControl | Geometry),
        TessCoord(_) => stage == TessEvaluation,
        LocalInvocationIndex | WorkGroupId(_) => stage == Compute,
        Varying(_)
        | FragCoord(_)
        | PointCoord(_)
        | FrontFacing
        | HelperInvocation
        | SampleId
        | SamplePosition(_)
        | SampleMask
        | LastColor { .. }
        | LastDepth
        | LastStencil
        | LocalStorage(_)
        | WeightPlane { .. }
        | VertexVarying { .. }
        | CentroidOffset(_) => stage == Fragment,
    }
}

fn stage_has_output(stage: Stage, output: Output) -> bool {
    use Output::*;
    match output {
        Word(_) => matches!(stage, Vertex | TessEvaluation),
        Position(_) | PointSize | ClipDistance(_) | CullDistance(_) | Layer | Varying(_)
        | Capture(_) => matches!(stage, Vertex | TessEvaluation | Geometry),
        Color { .. } | SecondColor(_) | Depth | SampleMask | LocalStorage(_) => stage == Fragment,
    }
}

fn input_in_range(input: Input) -> Result {
    match input {
        Input::Attribute { location, component } => {
            below("location", location, MAX_VERTEX_ATTRIBUTES).and(below("component", component, 4))
        }
        Input::LastColor { target, component } => {
            below("draw buffer", target, MAX_DRAW_BUFFERS).and(below("component", component, 4))
        }
        Input::FragCoord(axis) => below("component", axis, 4),
        Input::TessCoord(axis) | Input::WorkGroupId(axis) => below("component", axis, 3),
        Input::PointCoord(axis) | Input::SamplePosition(axis) => below("component", axis, 2),
        Input::LocalStorage(word) => below("local storage word", word, LOCAL_STORAGE_WORDS),
        Input::WeightPlane { plane, part } => below("plane", plane, 3).and(below("part", part, 3)),
        Input::VertexVarying { vertex, .. } => below("vertex", vertex, 3),
        _ => Ok(()),
    }
}

fn output_in_range(output: Output) -> Result {
    match output {
        Output::Position(component) | Output::SecondColor(component) => {
            below("component", component, 4)
        }
        Output::Color { target, component } => {
            below("draw buffer", target, MAX_DRAW_BUFFERS).and(below("component", component, 4))
        }
        Output::ClipDistance(plane) | Output::CullDistance(plane) => {
            below("distance", plane, MAX_DISTANCES)
        }
        Output::LocalStorage(word) => below("local storage word", word, LOCAL_STORAGE_WORDS),
        _ => Ok(()),
    }
}
