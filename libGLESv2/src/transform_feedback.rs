//! Transform feedback objects.

use crate::boundary::{Input, Output};
use crate::buffer::BufferRange;
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::limits::MAX_CAPTURE_BUFFERS;
use crate::program::Executable;
use crate::value::Value;
use std::ops::Range;
use std::sync::Arc;
use tegula_shader::ir::GeometryInput as Primitive;

#[derive(Default)]
pub struct TransformFeedback {
    pub buffers: [BufferRange; MAX_CAPTURE_BUFFERS as usize],
    pub active: Option<ActiveFeedback>,
}

/// The state of a transform feedback object between its begin and its end.
pub struct ActiveFeedback {
    /// The primitive mode, which is points, lines or triangles.
    pub primitive: Primitive,
    /// For each buffer, the words of a captured vertex that go there.
    pub layout: Vec<Range<u32>>,
    pub is_paused: bool,
    pub vertices_written: usize,
    /// Identifies the program, and keeps it from being linked again.
    capture_token: Arc<()>,
}

impl TransformFeedback {
    pub fn is_capturing(&self) -> bool {
        self.active.as_ref().is_some_and(|active| !active.is_paused)
    }

    pub fn check_inactive(&self) -> Result {
        ensure!(self.active.is_none(), InvalidOperation, "transform feedback is active");
        Ok(())
    }

    pub fn check_not_capturing(&self) -> Result {
        ensure!(
            !self.is_capturing(),
            InvalidOperation,
            "transform feedback is active and not paused"
        );
        Ok(())
    }

    fn active(&mut self) -> Result<&mut ActiveFeedback> {
        self.active
            .as_mut()
            .ok_or_else(|| error!(InvalidOperation, "transform feedback is not active"))
    }
}

impl Context {
    pub fn gen_transform_feedbacks(&mut self, count: usize, names: Output<u32>) -> Result {
        self.feedback.names.generate(count, names)
    }

    pub fn delete_transform_feedbacks(&mut self, count: usize, names: Input<u32>) -> Result {
        for object in names.slice(count)?.iter().filter_map(|&name| self.feedback.names.get(name)) {
            object.lock().check_inactive()?;
        }
        self.feedback.delete(count, names)
    }

    pub fn is_transform_feedback(&mut self, name: u32) -> bool {
        self.feedback.names.get(name).is_some()
    }

    pub fn bind_transform_feedback(&mut self, target: u32, name: u32) -> Result {
        let is_known = target == gl::TRANSFORM_FEEDBACK;
        ensure!(is_known, InvalidEnum, "{} is not a valid target", gl::Name(target));
        self.feedback.bound.lock().check_not_capturing()?;
        self.feedback.bind(name)
    }

    pub fn begin_transform_feedback(&mut self, primitive: Primitive) -> Result {
        ensure!(
            matches!(primitive, Primitive::Points | Primitive::Lines | Primitive::Triangles),
            InvalidEnum,
            "only points, lines and triangles can be captured"
        );
        let mut feedback = self.feedback.bound.lock();
        feedback.check_inactive()?;
        let Some(program) = self.capturing_program() else {
            bail!(InvalidOperation, "no program is in use");
        };
        let program = program.lock();
        let layout =
            program.executable.as_ref().map(Executable::capture_layout).unwrap_or_default();
        let needed = layout.len();
        ensure!(needed > 0, InvalidOperation, "the program captures no varyings");
        if let Some(index) =
            feedback.buffers[..needed].iter().position(|range| range.buffer.is_none())
        {
            bail!(InvalidOperation, "no buffer is bound to transform feedback point {index}");
        }
        let capture_token = Arc::clone(&program.capture_token);
        feedback.active = Some(ActiveFeedback {
            primitive,
            layout,
            is_paused: false,
            vertices_written: 0,
            capture_token,
        });
        Ok(())
    }

    pub fn end_transform_feedback(&mut self) -> Result {
        let mut feedback = self.feedback.bound.lock();
        feedback.active()?;
        feedback.active = None;
        Ok(())
    }

    pub fn pause_transform_feedback(&mut self) -> Result {
        let mut feedback = self.feedback.bound.lock();
        let active = feedback.active()?;
        ensure!(!active.is_paused, InvalidOperation, "transform feedback is paused already");
        active.is_paused = true;
        Ok(())
    }

    pub fn resume_transform_feedback(&mut self) -> Result {
        let mut feedback = self.feedback.bound.lock();
        let active = feedback.active()?;
        ensure!(active.is_paused, InvalidOperation, "transform feedback is not paused");
        let is_same_program = self.capturing_program().is_some_and(|program| {
            Arc::ptr_eq(&program.lock().capture_token, &active.capture_token)
        });
        ensure!(is_same_program, InvalidOperation, "the program that it began with is not in use");
        active.is_paused = false;
        Ok(())
    }

    pub fn transform_feedback_parameter(&self, name: u32) -> Option<Value> {
        let is_paused = self.feedback.bound.lock().active.as_ref().map(|active| active.is_paused);
        Some(match name {
            gl::TRANSFORM_FEEDBACK_BINDING => self.feedback.bound.name().into(),
            gl::TRANSFORM_FEEDBACK_ACTIVE => is_paused.is_some().into(),
            gl::TRANSFORM_FEEDBACK_PAUSED => (is_paused == Some(true)).into(),
            _ => return None,
        })
    }
}
