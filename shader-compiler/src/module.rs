//! A checked shader: a naga module, and side tables for what naga cannot say.
//!
//! Every variable outside a function is a Private global, and every call goes to an empty
//! function. The tables tell what each of them stands for. So a call never precedes its callee,
//! though GLSL's prototypes allow that.

use std::sync::Arc;

use naga::Handle;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::builtins::{Definition, Variable};
use crate::reflection::Scalar;
use crate::types::{Precision, Type};
use crate::{Stage, Version};

#[derive(Debug)]
pub struct Module {
    pub stage: Stage,
    pub version: Version,
    pub naga: naga::Module,
    /// One entry for each of naga's global variables.
    pub globals: Vec<Global>,
    pub callees: FxHashMap<Handle<naga::Function>, Callee>,
    /// The empty function that stands for `main`.
    pub main: Option<Handle<naga::Function>>,
    /// `gl_FragColor` goes to every draw buffer.
    pub broadcasts_color: bool,
    pub invariant_all: bool,
}

impl Module {
    /// The variables of one kind, each with its index in [`Module::globals`].
    pub fn variables(&self, storage: Storage) -> impl Iterator<Item = (usize, &Global)> + Clone {
        self.globals.iter().enumerate().filter(move |(_, global)| global.storage == storage)
    }

    pub fn built_in(&self, variable: Variable) -> Option<(usize, &Global)> {
        self.globals.iter().enumerate().find(|(_, global)| global.built_in == Some(variable))
    }
}

#[derive(Debug)]
pub enum Callee {
    Intrinsic(Operation),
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

/// Something computed from operands, in any shapes that GLSL allows.
#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Unary(naga::UnaryOperator),
    Binary(naga::BinaryOperator),
    Convert(Scalar),
    BuiltIn(&'static Definition),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Storage {
    #[default]
    Private,
    /// A constant that naga has no literal for, or that is indexed at run time.
    Constant,
    Input,
    Output,
    Uniform,
    UniformBlock,
}

/// The layout that a block declares.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BlockPacking {
    #[default]
    Shared,
    Packed,
    Std140,
}

/// What the qualifiers of a variable mean to other stages and to the API.
#[derive(Clone, Copy, Debug, Default)]
pub struct Decorations {
    pub precision: Option<Precision>,
    pub flat: bool,
    pub centroid: bool,
    pub invariant: bool,
    pub location: Option<u32>,
    pub packing: BlockPacking,
}

#[derive(Clone, Debug)]
pub struct Global {
    /// For a block, the name of its instance, which may be empty. Its type has the block's name.
    pub name: String,
    pub ty: Type,
    pub storage: Storage,
    pub decorations: Decorations,
    pub built_in: Option<Variable>,
    pub initial: Option<Arc<[u32]>>,
    /// Named anywhere in the shader: the specification's "static use".
    pub referenced: bool,
    /// Named in code that `main` can reach.
    pub active: bool,
    /// Indexed at run time.
    pub indexed: bool,
}

impl Global {
    pub fn new(name: &str, ty: Type, storage: Storage, decorations: Decorations) -> Self {
        Self {
            name: name.to_owned(),
            ty,
            storage,
            decorations,
            built_in: None,
            initial: None,
            referenced: false,
            active: false,
            indexed: false,
        }
    }
}
