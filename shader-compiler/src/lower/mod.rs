//! From a checked module to naive lane IR: every function inlined, every value split into words.

mod builder;
mod expressions;
mod memory;
mod operators;
mod statements;
mod word;

use std::sync::Arc;

pub use builder::Builder;
pub use operators::{evaluate, scalar_binary};
pub use word::{Argument, Word, Words, dot, float};

use crate::ir::{self, DrawValue, Expression};
use crate::layout::{Layout, Packing};
use crate::limits::MAX_INDEXED_WORDS;
use crate::module::{Global, Module, Storage};
use memory::{Memory, Pointer};

/// What the linker has connected a global variable to.
#[derive(Clone, Debug, Default)]
pub enum Binding {
    /// Lowering decides. It knows the built-in inputs and uniforms, `shared` variables and pixel
    /// local storage. The rest is the invocation's own memory, from which outputs are read.
    #[default]
    Private,
    /// One input a word.
    Inputs(Vec<Expression>),
    DepthRange,
    /// Words of the input primitive or patch. A per-vertex variable's elements are `stride` apart.
    StageInput {
        first_word: u32,
        stride: u32,
    },
    /// An output of a control shader, laid out as `StageInput` is.
    PatchMemory {
        first_word: u32,
        stride: u32,
    },
    Uniform {
        first_word: u32,
        /// One entry a word, if the variable holds opaque types: a texture slot, an image slot, or
        /// an [`atomic_counter_handle`].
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
pub struct Source {
    pub global: usize,
    pub word: u32,
}

/// How a stage meets the rest of its program.
#[derive(Debug)]
pub struct Interface {
    /// One for each of [`Module::globals`].
    pub bindings: Vec<Binding>,
    /// Read when `main` returns; in a geometry shader, at each `EmitVertex`.
    pub outputs: Vec<(ir::Output, Source)>,
}

impl Interface {
    pub fn new(module: &Module) -> Self {
        Self { bindings: vec![Binding::Private; module.globals.len()], outputs: Vec::new() }
    }
}

struct Lowering<'a> {
    module: &'a Module,
    builder: &'a Builder,
    /// Nothing, for the variables that are not active.
    globals: Vec<Option<Pointer<'a>>>,
}

pub fn lower(module: &Module, interface: &Interface) -> Result<ir::Shader, String> {
    let builder = &Builder::default();
    let mut lowering = Lowering { module, builder, globals: Vec::new() };
    for (global, binding) in module.globals.iter().zip(&interface.bindings) {
        lowering.globals.push(global.active.then(|| bind(builder, global, binding)));
        lowering.check_size()?;
    }
    lowering.call(module.main.ok_or("there is no function `main`")?, Vec::new(), 0)?;
    if builder.indexed_words() > MAX_INDEXED_WORDS {
        return Err(format!(
            "variables that are indexed at run time exceed the limit of {MAX_INDEXED_WORDS} scalars"
        ));
    }
    let word_type = crate::types::Type::UINT;
    let outputs = interface.outputs.iter().filter_map(|&(output, source)| {
        let pointer = lowering.globals[source.global].clone()?;
        let word = pointer.part(&word_type, source.word).load(builder, &word_type)[0];
        Some((output, builder.value(word)))
    });
    let outputs = outputs.collect();
    Ok(builder.finish(module.stage, outputs))
}

fn bind<'b>(builder: &'b Builder, global: &Global, binding: &Binding) -> Pointer<'b> {
    let initial: Words = match (binding, &global.initial) {
        (_, Some(words)) if global.storage == Storage::Constant => {
            return Pointer::new(Memory::Constants(words.clone()));
        }
        (Binding::Uniform { first_word, handles }, _) => {
            let handles = handles.clone();
            return Pointer::new(Memory::Uniform { first_word: *first_word, handles });
        }
        (Binding::UniformBlock(first), _) => {
            return Pointer::to_block(*first, &global.ty, Layout::new(Packing::Std140));
        }
        (Binding::Inputs(inputs), _) if !global.indexed => {
            return Pointer::new(Memory::Expressions(inputs.as_slice().into()));
        }
        (Binding::Inputs(inputs), _) => inputs.iter().map(|&word| builder.compute(word)).collect(),
        (Binding::DepthRange, _) => {
            let [near, far] = [DrawValue::DepthNear, DrawValue::DepthFar]
                .map(|value| builder.compute(Expression::DrawValue(value)));
            vec![near, far, far - near]
        }
        (Binding::Private, Some(words)) => words.iter().map(|&bits| bits.into()).collect(),
        _ => Vec::new(),
    };
    let pointer = Pointer::allocate(builder, &global.ty, global.indexed);
    pointer.store(builder, &initial);
    pointer
}
