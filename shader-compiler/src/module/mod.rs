//! A checked shader: a naga module, and side tables for what naga cannot say.
//!
//! Every variable outside a function is a Private global, and every call goes to an empty
//! function. The tables tell what each of them stands for. So a call never precedes its callee,
//! though GLSL's prototypes allow that.

mod global;
mod operation;
mod shader_layout;

use std::mem::take;

use naga::Handle;
use rustc_hash::{FxHashMap, FxHashSet};

pub use global::Global;
pub use operation::Operation;
pub use shader_layout::{BLEND_EQUATIONS, Primitive, ShaderLayout};

use crate::builtins::BuiltIn;
use crate::options::{Policy, Stage, Version};
use crate::types::{Storage, Type};

#[derive(Debug)]
pub struct Module {
    pub stage: Stage,
    pub version: Version,
    /// The policy that the shader was compiled under, which the linker applies too.
    pub policy: Policy,
    pub naga: naga::Module,
    /// One entry for each of naga's global variables.
    pub globals: Vec<Global>,
    pub callees: FxHashMap<Handle<naga::Function>, Callee>,
    /// The empty function that stands for `main`.
    pub main: Option<Handle<naga::Function>>,
    /// `gl_FragColor` goes to every draw buffer.
    pub broadcasts_color: bool,
    pub invariant_all: bool,
    /// Something is `precise`, so the optimiser must keep every rounding.
    pub precise: bool,
    pub layout: ShaderLayout,
    /// The sizes that redeclarations give the arrays of clip and cull distances.
    pub distances: Vec<DistanceArray>,
}

/// The size that a redeclaration gives to `gl_ClipDistance` or `gl_CullDistance`.
#[derive(Debug)]
pub struct DistanceArray {
    pub storage: Storage,
    pub variable: BuiltIn,
    pub length: u32,
}

impl Module {
    /// The variables of one kind, each with its index in [`Module::globals`].
    pub fn variables(&self, storage: Storage) -> impl Iterator<Item = (usize, &Global)> + Clone {
        self.globals.iter().enumerate().filter(move |(_, global)| global.storage == storage)
    }

    /// The words of a compute shader's `shared` variables.
    pub fn shared_words(&self) -> u32 {
        let active = self.variables(Storage::Shared).filter(|(_, global)| global.active);
        active.fold(0, |sum, (_, global)| sum.saturating_add(global.ty.words()))
    }

    /// The size of the larger pixel local block; zero, if there is none.
    pub fn local_storage_words(&self) -> u32 {
        let blocks =
            self.variables(Storage::PixelLocal).map(|(_, block)| block.local_storage_words());
        blocks.max().unwrap_or(0)
    }

    pub fn built_in(&self, variable: BuiltIn) -> Option<(usize, &Global)> {
        self.globals.iter().enumerate().find(|(_, global)| global.built_in == Some(variable))
    }

    pub fn declared_distances(&self, storage: Storage, variable: BuiltIn) -> Option<u32> {
        let matches =
            |array: &&DistanceArray| array.storage == storage && array.variable == variable;
        self.distances.iter().find(matches).map(|array| array.length)
    }
}

/// Takes nested blocks apart in a loop, since it may run on a host's small stack.
impl Drop for Module {
    fn drop(&mut self) {
        use naga::Statement::{Block, If, Loop, Switch};
        let functions = self.naga.functions.iter_mut();
        let mut blocks = Vec::from_iter(functions.map(|(_, function)| take(&mut function.body)));
        while let Some(mut block) = blocks.pop() {
            for statement in block.iter_mut() {
                match statement {
                    Block(inner) => blocks.push(take(inner)),
                    If { accept, reject, .. } => blocks.extend([accept, reject].map(take)),
                    Loop { body, continuing, .. } => blocks.extend([body, continuing].map(take)),
                    Switch { cases, .. } => {
                        blocks.extend(cases.iter_mut().map(|case| take(&mut case.body)));
                    }
                    _ => {}
                }
            }
        }
    }
}

#[derive(Debug)]
pub enum Callee {
    Intrinsic(Operation),
    /// An intrinsic whose every step is rounded to half precision.
    HalfPrecisionIntrinsic(Operation),
    Defined(Body),
    /// It has only a prototype.
    Undefined,
}

/// The definition of a function. Parameters that it writes back are pointers.
#[derive(Debug)]
pub struct Body {
    pub function: Handle<naga::Function>,
    /// The type of each expression; for a pointer, of what it points to.
    pub types: Vec<Type>,
    /// The local variables and parameters that are indexed at run time.
    pub indexed: FxHashSet<Handle<naga::Expression>>,
}
