//! The linker: compiled shaders to an executable and its reflection.

mod attributes;
mod blocks;
mod captures;
mod matching;
mod outputs;
mod uniforms;
mod varyings;

use crate::layout::Leaf;
use crate::lower::{self, Interface};
use crate::module::Module;
use crate::reflection::{Reflection, Resource};
use crate::{CompiledShader, Stage, ir, passes};

/// An error is only its cause.
type Result<T = (), E = String> = std::result::Result<T, E>;

pub struct LinkRequest<'a> {
    pub shaders: &'a [&'a CompiledShader],
    pub attribute_bindings: &'a [(String, u32)],
    /// The names of transform feedback's varyings.
    pub captures: &'a [String],
    pub separate_captures: bool,
}

#[derive(Clone, Debug)]
pub struct LinkedProgram {
    pub executable: ir::Executable,
    pub reflection: Reflection,
}

/// A shader, and what it has been connected to so far.
struct Unit<'a> {
    module: &'a Module,
    interface: Interface,
}

impl<'a> Unit<'a> {
    fn find(request: &LinkRequest<'a>, stage: Stage) -> Result<Self> {
        let mut shaders = request.shaders.iter().filter(|shader| shader.stage() == stage);
        match (shaders.next(), shaders.next()) {
            (Some(CompiledShader { module, .. }), None) => {
                Ok(Self { module, interface: Interface::new(module) })
            }
            (None, _) => Err(format!("the program has no {} shader", stage.name())),
            _ => Err(format!("the program has more than one {} shader", stage.name())),
        }
    }

    fn lower(&self) -> Result<ir::Shader> {
        let mut shader = lower::lower(self.module, &self.interface)
            .map_err(|cause| format!("in the {} shader, {cause}", self.module.stage.name()))?;
        passes::optimize(&mut shader);
        Ok(shader)
    }
}

impl From<&Leaf> for Resource {
    fn from(leaf: &Leaf) -> Self {
        Self { name: leaf.name.clone(), ty: leaf.ty, array_length: leaf.array_length }
    }
}

/// The error is the program's info log.
pub fn link(request: &LinkRequest) -> Result<LinkedProgram, String> {
    link_stages(request).map_err(|cause| format!("error: {cause}\n"))
}

fn link_stages(request: &LinkRequest) -> Result<LinkedProgram> {
    let mut units = [Unit::find(request, Stage::Vertex)?, Unit::find(request, Stage::Fragment)?];
    let [first, second] = [0, 1].map(|index| units[index].module.version.number());
    if first != second {
        return Err(format!("shaders of versions {first} and {second} cannot be linked"));
    }
    let mut reflection = Reflection::default();
    uniforms::link(&mut units, &mut reflection)?;
    blocks::link(&mut units, &mut reflection)?;

    let [vertex, fragment] = &mut units;
    reflection.attributes = attributes::link(vertex, request.attribute_bindings)?;
    reflection.fragment_outputs = outputs::link(fragment);
    reflection.captures = captures::link(vertex, request)?;
    let sources = varyings::connect(vertex, fragment)?;

    // Only the optimised fragment shader shows which varyings the vertex shader must compute.
    let mut fragment = fragment.lower()?;
    let varyings = varyings::pack(&sources, vertex, &mut fragment);
    let executable = ir::Executable {
        vertex: vertex.lower()?,
        tessellation: None,
        geometry: None,
        fragment,
        varyings,
        early_fragment_tests: false,
        per_sample: false,
    };
    Ok(LinkedProgram { executable, reflection })
}
