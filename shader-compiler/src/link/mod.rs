//! The linker, which turns compiled shaders into an executable and its reflection.
//!
//! Linking has two halves. The first, [`bind`], checks the [`stages`] and binds each program's
//! variables to what the API provides: [`uniforms`], [`blocks`], [`counters`], [`attributes`],
//! [`outputs`] and [`captures`]. The second, [`codegen`], connects neighbouring stages through
//! [`records`] and [`varyings`], and then lowers and optimises each. A program pipeline runs the
//! first half for each of its programs.

mod attributes;
mod blocks;
mod captures;
mod codegen;
mod counters;
mod locations;
mod matching;
mod name_limit;
mod outputs;
mod program_interface;
mod records;
mod stages;
mod standalone;
mod uniforms;
mod varyings;

use rustc_hash::FxHashSet;

pub use standalone::{StageCode, link_standalone};

use crate::compile::CompiledShader;
use crate::ir::{self, ResourceCounts};
use crate::lower::StageInterface;
use crate::module::Module;
use crate::options::Stage;
use crate::reflection::{ColorSlot, Reflection, Resource};
use crate::types::Storage;
use crate::types::layout::Leaf;
use crate::{headroom, stack};

/// An error is only its cause, which [`log`] turns into an info log.
type Result<T = (), E = String> = std::result::Result<T, E>;

/// The state of a program object that `glLinkProgram` reads.
#[derive(Clone, Copy, Default)]
pub struct LinkRequest<'a> {
    /// The attached shaders, in any order.
    pub shaders: &'a [&'a CompiledShader],
    /// The locations from `glBindAttribLocation`. The last entry for a name wins.
    pub attribute_bindings: &'a [(String, u32)],
    /// The slots from `glBindFragDataLocationIndexedEXT`. The last entry for a name wins.
    pub output_bindings: &'a [(String, ColorSlot)],
    /// The names of transform feedback's varyings.
    pub captures: &'a [String],
    /// Whether transform feedback's mode is `GL_SEPARATE_ATTRIBS`.
    pub separate_captures: bool,
    /// Whether `GL_PROGRAM_SEPARABLE` is set, which lets stages be missing.
    pub separable: bool,
}

/// The result of a successful link.
#[derive(Clone, Debug)]
pub struct LinkedProgram {
    /// The optimised shaders.
    pub code: Code,
    /// The program's interface, for queries and for binding resources.
    pub reflection: Reflection,
}

/// The code of a linked program or pipeline.
#[derive(Clone, Debug)]
pub enum Code {
    /// The graphics stages. A program without a fragment shader gets one that does nothing.
    Graphics(Box<ir::Executable>),
    /// A compute shader.
    Compute(Box<ir::ComputeExecutable>),
    /// A separable program that can only run as a part of a pipeline.
    Incomplete,
}

impl Code {
    /// Returns the graphics stages, if the code is complete and is not a compute shader.
    pub fn graphics(&self) -> Option<&ir::Executable> {
        match self {
            Code::Graphics(executable) => Some(executable),
            _ => None,
        }
    }
}

/// A separable program, and the stages that a pipeline takes from it.
#[derive(Clone, Copy)]
pub struct PipelinePart<'a> {
    /// The request with which the program was linked.
    pub request: LinkRequest<'a>,
    /// The stages that the pipeline takes from the program.
    pub stages: &'a [Stage],
}

/// Links a program, as `glLinkProgram` does. The error is the program's info log.
pub fn link(request: &LinkRequest) -> Result<LinkedProgram, String> {
    let result = stack::with_compiler_stack(|| {
        let (shaders, reflection) = bind(request, ResourceBases::default())?;
        Ok(LinkedProgram { code: codegen::generate(shaders)?, reflection })
    })?;
    result.map_err(log)
}

/// Links the graphics stages of a pipeline, whose interfaces must match exactly. The parts' uniform
/// words, blocks and slots lie one after another, each part's as its own reflection counts them.
///
/// The error is the pipeline's info log.
pub fn link_pipeline(parts: &[PipelinePart]) -> Result<Code, String> {
    stack::with_compiler_stack(|| link_parts(parts))?.map_err(log)
}

fn link_parts(parts: &[PipelinePart]) -> Result<Code> {
    let mut bases = ResourceBases::default();
    let mut chosen = Vec::new();
    for part in parts {
        let (shaders, reflection) = bind(&part.request, bases)?;
        let is_chosen = |stage| stage != Stage::Compute && part.stages.contains(&stage);
        chosen.extend(shaders.into_iter().filter(|linked| is_chosen(linked.module.stage)));
        bases = bases.after(&reflection);
    }
    chosen.sort_by_key(|linked| linked.module.stage);
    codegen::generate(chosen)
}

fn log(cause: String) -> String {
    format!("error: {cause}\n")
}

/// A shader that is being linked, with the connections that it has so far.
struct LinkedShader<'a> {
    module: &'a Module,
    interface: StageInterface,
    /// The index of the pipeline part that the shader comes from.
    program: u32,
    /// The resources of the program and of the parts before it, which bound the IR's indices.
    resources: ResourceCounts,
}

/// One shader's declaration of a resource that several stages may share.
#[derive(Clone, Copy)]
struct Declaration {
    /// The index of the shader among those of its program.
    shader: usize,
    /// The index of the variable in that shader's [`Module::globals`].
    global: usize,
}

/// Where a program's resources start among those of its pipeline.
#[derive(Clone, Copy, Default)]
struct ResourceBases {
    program: u32,
    uniform_word: u32,
    uniform_block: u32,
    texture_slot: u32,
    image_slot: u32,
    storage_slot: u32,
}

impl ResourceBases {
    fn after(self, reflection: &Reflection) -> Self {
        let storage_slots = reflection.storage_blocks.len() + reflection.counter_buffers.len();
        Self {
            program: self.program + 1,
            uniform_word: self.uniform_word + reflection.default_uniform_words,
            uniform_block: self.uniform_block + reflection.uniform_blocks.len() as u32,
            texture_slot: self.texture_slot + reflection.texture_slots.len() as u32,
            image_slot: self.image_slot + reflection.image_slots.len() as u32,
            storage_slot: self.storage_slot + storage_slots as u32,
        }
    }
}

/// Runs the first half of linking for one program, whose resources start at `bases`.
fn bind<'a>(
    request: &LinkRequest<'a>,
    bases: ResourceBases,
) -> Result<(Vec<LinkedShader<'a>>, Reflection)> {
    let modules = stages::sorted(request)?;
    let globals: usize = modules.iter().map(|module| module.globals.len()).sum();
    headroom::expect_memory(globals * headroom::LINKED_GLOBAL);
    let mut reflection = Reflection {
        stages: modules.iter().map(|module| module.stage).collect(),
        layout: stages::layout(&modules)?,
        ..Reflection::default()
    };
    let start = |module| LinkedShader {
        module,
        interface: StageInterface::new(module),
        program: bases.program,
        resources: ResourceCounts::default(),
    };
    let mut shaders: Vec<LinkedShader> = modules.iter().copied().map(start).collect();
    for module in &modules {
        locations::check_interface(module)?;
        name_limit::check_size(module)?;
    }

    blocks::link(&blocks::STORAGE, &mut shaders, bases.storage_slot, &mut reflection)?;
    uniforms::link(&mut shaders, bases, &mut reflection)?;
    blocks::link(&blocks::UNIFORM, &mut shaders, bases.uniform_block, &mut reflection)?;
    ensure_distinct(reflection.uniforms.iter().map(|uniform| &uniform.resource))?;
    ensure_distinct(reflection.buffer_variables.iter().map(|variable| &variable.resource))?;

    if let Some(first) = shaders.first_mut() {
        reflection.inputs = if first.module.stage == Stage::Vertex {
            reflection.attributes = attributes::link(first, request.attribute_bindings)?;
            reflection.attributes.clone()
        } else {
            program_interface::list(first.module, Storage::Input)
        };
    }
    if let Some(last) = shaders.last_mut() {
        reflection.outputs = if last.module.stage == Stage::Fragment {
            reflection.fragment_outputs = outputs::link(last, request.output_bindings)?;
            reflection.fragment_outputs.clone()
        } else {
            program_interface::list(last.module, Storage::Output)
        };
    }
    if !request.captures.is_empty() {
        let linked = shaders.iter_mut().rfind(|linked| linked.module.stage < Stage::Fragment);
        let linked = linked.filter(|linked| linked.module.stage != Stage::TessControl);
        let linked = linked.ok_or("the program has no stage whose outputs can be captured")?;
        reflection.captures = captures::link(linked, request)?;
    }

    let end = bases.after(&reflection);
    for linked in &mut shaders {
        linked.resources = ResourceCounts {
            uniform_blocks: end.uniform_block,
            texture_slots: end.texture_slot,
            image_slots: end.image_slot,
            storage_slots: end.storage_slot,
        };
    }
    Ok((shaders, reflection))
}

/// Refuses two resources of one name. Members of blocks without instance names can collide across
/// stages.
fn ensure_distinct<'a>(mut resources: impl Iterator<Item = &'a Resource>) -> Result {
    let mut names = FxHashSet::default();
    match resources.find(|resource| !names.insert(&resource.name)) {
        Some(Resource { name, .. }) => Err(format!("`{name}` names two different variables")),
        None => Ok(()),
    }
}

fn resource(leaf: &Leaf, referenced_by: &[Stage]) -> Resource {
    Resource {
        name: leaf.name.clone(),
        ty: leaf.ty,
        array_length: leaf.array_length,
        referenced_by: referenced_by.to_vec(),
    }
}

/// Counts one kind of resource against its limits.
struct ResourceCounter {
    what: &'static str,
    stage_limit: u32,
    program_limit: u32,
    counts: [u32; Stage::Compute as usize + 1],
}

impl ResourceCounter {
    fn new(what: &'static str, stage_limit: u32, program_limit: u32) -> Self {
        Self { what, stage_limit, program_limit, counts: Default::default() }
    }

    fn add(&mut self, stage: Stage, amount: u32) -> Result {
        let Self { what, stage_limit, program_limit, counts } = self;
        let count = &mut counts[stage as usize];
        *count = count.saturating_add(amount);
        if count > stage_limit {
            let stage = stage.name();
            return Err(format!("the {stage} shader exceeds the limit of {stage_limit} {what}"));
        }
        if counts.iter().sum::<u32>() > *program_limit {
            return Err(format!("the program exceeds the limit of {program_limit} {what}"));
        }
        Ok(())
    }
}
