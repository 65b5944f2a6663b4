//! The symbol table: names and default precisions, by scope.

use glsl_lang::ast::SmolStr;
use naga::Handle;
use rustc_hash::FxHashMap;

use super::{Checker, Expression, Operand, OperandKind, Place, Result, Root, ensure};

use crate::module::Global;
use crate::options::{Stage, Version};
use crate::types::{Decorations, Precision, Storage, Type};

#[derive(Clone, Debug)]
pub enum Symbol {
    /// A constant, a local variable or a parameter.
    Operand(Operand),
    Global(Handle<naga::GlobalVariable>),
    /// A member of a block that has no instance name.
    Member(Handle<naga::GlobalVariable>, u32),
    Struct(Type),
    /// Indices into [`Checker::signatures`].
    Functions(Vec<usize>),
    /// The name of blocks of these storage classes. Nothing else can take the name, and no
    /// expression can use it.
    Block(Vec<Storage>),
}

#[derive(Default)]
struct Scope {
    symbols: FxHashMap<SmolStr, Symbol>,
    precisions: FxHashMap<Type, Precision>,
}

/// The global scope, and those inside it.
pub struct Scopes {
    global: Scope,
    inner: Vec<Scope>,
}

impl Scopes {
    pub fn new(stage: Stage, version: Version) -> Self {
        let mut scopes = Self { global: Scope::default(), inner: Vec::new() };
        // The extensions of GLSL ES 1.00 give their samplers a default too.
        let extended: &[&str] =
            if version == Version::Es100 { &["sampler2DShadow", "sampler3D"] } else { &[] };
        for sampler in ["sampler2D", "samplerCube", "samplerExternalOES"]
            .iter()
            .chain(extended)
            .filter_map(|name| Type::named(name))
        {
            scopes.set_precision(sampler, Precision::Low);
        }
        scopes.set_precision(Type::ATOMIC_COUNTER, Precision::High);
        if stage == Stage::Fragment {
            scopes.set_precision(Type::INT, Precision::Medium);
        } else {
            scopes.set_precision(Type::INT, Precision::High);
            scopes.set_precision(Type::FLOAT, Precision::High);
        }
        scopes
    }

    pub fn is_global(&self) -> bool {
        self.inner.is_empty()
    }

    fn innermost(&mut self) -> &mut Scope {
        self.inner.last_mut().unwrap_or(&mut self.global)
    }

    fn outwards(&self) -> impl Iterator<Item = &Scope> {
        self.inner.iter().rev().chain([&self.global])
    }

    pub fn find(&self, name: &str) -> Option<&Symbol> {
        self.outwards().find_map(|scope| scope.symbols.get(name))
    }

    pub fn declare(&mut self, name: &str, symbol: Symbol) -> Result {
        ensure_unreserved(name)?;
        let previous = self.innermost().symbols.insert(name.into(), symbol);
        ensure!(previous.is_none(), "`{name}` is already declared in this scope");
        Ok(())
    }

    pub fn declare_overload(&mut self, name: &str, signature: usize, limit: usize) -> Result {
        match self.global.symbols.get_mut(name) {
            Some(Symbol::Functions(overloads)) => {
                ensure!(overloads.len() < limit, "`{name}` exceeds the limit of {limit} overloads");
                overloads.push(signature);
            }
            _ => self.declare(name, Symbol::Functions(vec![signature]))?,
        }
        Ok(())
    }

    pub fn declare_block(&mut self, name: &str, storage: Storage) -> Result {
        match self.global.symbols.get_mut(name) {
            Some(Symbol::Block(kinds)) if !kinds.contains(&storage) => kinds.push(storage),
            _ => self.declare(name, Symbol::Block(vec![storage]))?,
        }
        Ok(())
    }

    pub fn set_precision(&mut self, ty: Type, precision: Precision) {
        self.innermost().precisions.insert(ty, precision);
    }

    pub fn precision(&self, ty: &Type) -> Option<Precision> {
        self.outwards().find_map(|scope| scope.precisions.get(ty).copied())
    }
}

pub fn ensure_unreserved(name: &str) -> Result {
    ensure!(!name.starts_with("gl_"), "`{name}` is reserved, as it starts with `gl_`");
    Ok(())
}

impl Checker<'_> {
    /// Runs `check` in a new scope.
    pub(super) fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scopes.inner.push(Scope::default());
        let result = check(self);
        self.scopes.inner.pop();
        result
    }

    pub(super) fn variable(&mut self, name: &str) -> Result<Operand> {
        match self.scopes.find(name).cloned() {
            Some(Symbol::Operand(operand)) => Ok(operand),
            Some(Symbol::Global(global)) => Ok(self.global_place(global)),
            Some(Symbol::Member(block, index)) => {
                let block = self.global_place(block);
                self.part(block, index)
            }
            Some(_) => Err(format!("`{name}` is not a variable")),
            None => self.built_in(name),
        }
    }

    pub(super) fn add_global(&mut self, global: Global) -> Handle<naga::GlobalVariable> {
        let variable = naga::GlobalVariable {
            name: Some(global.name.clone()),
            space: naga::AddressSpace::Private,
            binding: None,
            ty: self.naga_type(&global.ty),
            init: None,
            memory_decorations: naga::MemoryDecorations::empty(),
        };
        self.module.globals.push(global);
        self.module.naga.global_variables.append(variable, naga::Span::UNDEFINED)
    }

    pub(super) fn global_place(&mut self, handle: Handle<naga::GlobalVariable>) -> Operand {
        let global = &mut self.module.globals[handle.index()];
        global.referenced = true;
        let read_only = match global.storage {
            Storage::Constant => Some("a constant"),
            Storage::Input => Some("an input"),
            Storage::Uniform | Storage::UniformBlock => Some("a uniform"),
            _ if global.per_vertex => Some("an output that is not indexed by `gl_InvocationID`"),
            _ => None,
        };
        let decorations = global.decorations;
        let ty = global.ty.clone();
        if !self.function.unreachable {
            self.function.used_globals.push(handle);
        }
        let pointer = self.function.add(naga::Expression::GlobalVariable(handle), &ty);
        let place = Place::new(pointer, Root::Global(handle), read_only, decorations);
        Operand::new(ty, OperandKind::Place(place)).with_precision(decorations.precision)
    }
}

pub(super) fn local_place(
    ty: Type,
    pointer: Expression,
    read_only: Option<&'static str>,
) -> Operand {
    let place = Place::new(pointer, Root::Local(pointer), read_only, Decorations::default());
    Operand::new(ty, OperandKind::Place(place))
}
