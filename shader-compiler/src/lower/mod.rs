//! Lowers a checked module to naive lane IR, with every function inlined and every value split into
//! words.
//!
//! [`globals`] gives each global variable a [`pointer`](mod@pointer), as the linker's
//! [`StageInterface`] directs. [`statements`] then inlines `main`, and [`expressions`] lowers the
//! expressions of each call. [`effects`], [`half`] and [`local_storage`] handle built-in functions
//! with effects, half precision and pixel local storage.

mod effects;
mod expressions;
mod globals;
mod half;
mod local_storage;
mod pointer;
mod statements;

use std::sync::Arc;

use crate::builder::Builder;
use crate::headroom::{LOWERED_EXPRESSION, expect_memory};
use crate::ir::{self, Expression};
use crate::limits::MAX_INDEXED_WORDS;
use crate::module::Module;
use crate::options::Stage;
use crate::types::Type;

use pointer::{AddressSpace, Pointer};

/// The resource or interface words that the linker has connected a global variable to.
#[derive(Clone, Debug, Default)]
pub enum Binding {
    /// The linker leaves the variable to lowering, which knows the built-in inputs and uniforms,
    /// `shared` variables and pixel local storage. Anything else becomes the invocation's own
    /// memory, from which outputs are read.
    #[default]
    Private,
    /// An input, with one expression for each word.
    Inputs(Vec<Expression>),
    /// An `inout` output, which starts as what the framebuffer holds.
    FetchedColors { first_target: u32 },
    /// Words of the input primitive or patch. A per-vertex variable's elements are `stride` apart.
    StageInput { first_word: u32, stride: u32 },
    /// An output of a control shader, laid out as `StageInput` is.
    PatchMemory { first_word: u32, stride: u32 },
    Uniform {
        first_word: u32,
        /// One entry for each word, if the variable holds opaque types: a texture slot, an image
        /// slot, or an [`atomic_counter_handle`].
        handles: Option<Arc<[u32]>>,
    },
    /// A block, or the first of an array of blocks.
    UniformBlock(u32),
    /// The storage slot of a block, or of the first of an array of blocks.
    StorageBlock(u32),
}

/// The low bits of an atomic counter's handle hold its offset.
const COUNTER_OFFSET_BITS: u32 = 20;

pub fn atomic_counter_handle(storage_slot: u32, offset_in_bytes: u32) -> u32 {
    storage_slot << COUNTER_OFFSET_BITS | offset_in_bytes
}

/// One word of a global variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GlobalWord {
    pub global: usize,
    pub word: u32,
}

/// The connections between a stage and the rest of its program.
#[derive(Debug)]
pub struct StageInterface {
    /// One binding for each of [`Module::globals`].
    pub bindings: Vec<Binding>,
    /// The outputs, which are read when `main` returns, or in a geometry shader at each
    /// `EmitVertex`.
    pub outputs: Vec<(ir::Output, GlobalWord)>,
}

impl StageInterface {
    pub fn new(module: &Module) -> Self {
        Self { bindings: vec![Binding::Private; module.globals.len()], outputs: Vec::new() }
    }
}

struct Lowering<'a> {
    module: &'a Module,
    interface: &'a StageInterface,
    builder: &'a Builder,
    /// A pointer to each global variable, or `None` if the variable is not active.
    globals: Vec<Option<Pointer<'a>>>,
    /// The words of shared memory that have been allocated so far.
    shared_words: u32,
}

pub fn lower(module: &Module, interface: &StageInterface) -> Result<ir::Shader, String> {
    let expressions: usize = module.naga.functions.iter().map(|(_, it)| it.expressions.len()).sum();
    expect_memory((expressions + module.globals.len()) * LOWERED_EXPRESSION);
    let builder = &Builder::default();
    let mut lowering =
        Lowering { module, interface, builder, globals: Vec::new(), shared_words: 0 };
    for (global, binding) in module.globals.iter().zip(&interface.bindings) {
        let pointer = global.active.then(|| lowering.bind(global, binding));
        lowering.globals.push(pointer);
        lowering.check_size()?;
    }
    lowering.call(module.main.ok_or("there is no function `main`")?, Vec::new(), 0)?;
    if builder.indexed_words() > MAX_INDEXED_WORDS {
        return Err(format!(
            "variables that are indexed at run time exceed the limit of {MAX_INDEXED_WORDS} scalars"
        ));
    }
    let mut outputs =
        if module.stage == Stage::Geometry { Vec::new() } else { lowering.read_outputs() };
    for pointer in lowering.globals.iter().flatten() {
        if let AddressSpace::PixelLocal(block) = &pointer.memory {
            outputs.extend(block.outputs(builder));
        }
    }
    Ok(builder.finish(module.stage, outputs))
}

impl Lowering<'_> {
    /// Reads the current values of the active output variables.
    fn read_outputs(&self) -> Vec<(ir::Output, ir::Value)> {
        let read = |&(output, source): &(ir::Output, GlobalWord)| {
            let word = self.globals[source.global].clone()?.part(&Type::UINT, source.word);
            Some((output, self.builder.value(word.load(self.builder, &Type::UINT)[0])))
        };
        self.interface.outputs.iter().filter_map(read).collect()
    }
}
