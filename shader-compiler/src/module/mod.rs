//! A checked shader: a naga module, and side tables for what naga cannot say.
//!
//! Every variable outside a function is a `Private` global of naga's, and every call goes to an
//! empty placeholder function. The side tables say what each of those stands for. The placeholders
//! let a call follow its callee, as naga requires, even where GLSL's prototypes put the definition
//! later.
//!
//! [`global`] describes the variables, [`operation`] the intrinsics, and [`shader_layout`] the
//! qualifiers of the whole shader.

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

/// A shader as the checker leaves it, and as the linker and lowering read it.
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
    /// Whether `gl_FragColor` goes to every draw buffer.
    pub broadcasts_color: bool,
    /// Whether the shader has `#pragma STDGL invariant(all)`.
    pub invariant_all: bool,
    /// Whether anything is `precise`, in which case the optimiser must keep every rounding.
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
    /// Returns the variables of one storage class, each with its index in [`Module::globals`].
    pub fn variables(&self, storage: Storage) -> impl Iterator<Item = (usize, &Global)> + Clone {
        self.globals.iter().enumerate().filter(move |(_, global)| global.storage == storage)
    }

    /// Returns the number of words in a compute shader's active `shared` variables.
    pub fn shared_words(&self) -> u32 {
        let active = self.variables(Storage::Shared).filter(|(_, global)| global.active);
        active.fold(0, |sum, (_, global)| sum.saturating_add(global.ty.words()))
    }

    /// Returns the size in words of the larger pixel local block, or zero if there is none.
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

/// Dropping takes nested blocks apart in a loop, because it may run on a host's small stack.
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

/// What a placeholder function stands for.
#[derive(Debug)]
pub enum Callee {
    Intrinsic(Operation),
    /// An intrinsic whose every step is rounded to half precision.
    HalfPrecisionIntrinsic(Operation),
    Defined(Body),
    /// A function that has a prototype but no definition.
    Undefined,
}

/// The definition of a function. Its `out` and `inout` parameters are pointers.
#[derive(Debug)]
pub struct Body {
    pub function: Handle<naga::Function>,
    /// The type of each expression, or for a pointer the type that it points to.
    pub types: Vec<Type>,
    /// The local variables and parameters that are indexed at run time.
    pub indexed: FxHashSet<Handle<naga::Expression>>,
}
