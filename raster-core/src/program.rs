//! A linked program, prepared for execution.

use crate::shading::{Code, Slot};
use crate::tile::FragmentStage;
use std::array::from_fn;
use tegula_shader::ir::{Executable, Input, Output};
use tegula_shader::limits::MAX_VERTEX_ATTRIBUTES;

#[derive(Debug)]
pub struct Program {
    pub(crate) vertex: VertexStage,
    pub(crate) fragment: FragmentStage,
}

#[derive(Debug)]
pub(crate) struct VertexStage {
    pub code: Code,
    /// The locations that the shader reads, and where it wants their components.
    pub attributes: Vec<(u8, [Option<Slot>; 4])>,
    pub vertex_id: Option<Slot>,
    pub instance_id: Option<Slot>,
    pub position: [Slot; 4],
    pub point_size: Option<Slot>,
    pub varyings: Vec<[Slot; 4]>,
}

impl Program {
    pub fn new(executable: &Executable) -> Self {
        Self { vertex: VertexStage::new(executable), fragment: FragmentStage::new(executable) }
    }

    /// Whether any stage stores to a buffer or an image.
    pub fn writes_memory(&self) -> bool {
        self.stages().iter().any(|code| code.writes_memory)
    }

    pub(crate) fn stages(&self) -> [&Code; 2] {
        [&self.vertex.code, &self.fragment.code]
    }
}

fn varying_word(group: usize, component: usize) -> u32 {
    (group * 4 + component) as u32
}

impl VertexStage {
    fn new(executable: &Executable) -> Self {
        let code = Code::new(&executable.vertex);
        let attribute = |location: u8| {
            let slots =
                from_fn(|at| code.input(Input::Attribute { location, component: at as u8 }));
            (slots != [None; 4]).then_some((location, slots))
        };
        let varying =
            |group| from_fn(|at| code.output_or_zero(Output::Varying(varying_word(group, at))));
        Self {
            attributes: (0..MAX_VERTEX_ATTRIBUTES as u8).filter_map(attribute).collect(),
            vertex_id: code.input(Input::VertexId),
            instance_id: code.input(Input::InstanceId),
            position: from_fn(|at| code.output_or_zero(Output::Position(at as u8))),
            point_size: code.output(Output::PointSize),
            varyings: (0..executable.varyings.len()).map(varying).collect(),
            code,
        }
    }
}
