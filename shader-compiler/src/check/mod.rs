//! The semantic checker, which enforces the rules of GLSL ES and builds the naga module as it goes.
//!
//! Each file adds the methods of [`Checker`] for one part of the language. [`declarations`] and
//! [`functions`] are entered for each top-level declaration, and lead to [`statements`] and
//! [`expressions`]. A checked expression is an [`Operand`]. [`scope`] resolves names, and [`emit`]
//! folds constants and writes naga's expressions and statements.
//!
//! The first error ends the work. An error is only its cause, and [`Checker::span`] locates it.

mod access;
mod blocks;
mod built_in_calls;
mod built_ins;
mod calls;
mod constructors;
mod conversions;
mod declarations;
mod distances;
mod emit;
mod expressions;
mod functions;
mod interface;
mod layouts;
mod local_storage;
mod naga_types;
mod operators;
mod precision;
mod qualifiers;
mod scope;
mod specifiers;
mod statements;
mod type_names;
mod uniforms;

use std::cell::RefCell;
use std::sync::Arc;

use glsl_lang::ast;
use naga::Handle;
use rustc_hash::FxHashMap;

use crate::builtins::{self, Availability, VARIABLES};
use crate::diagnostic::{Diagnostic, Span};
use crate::extension::Extension;
use crate::module::{Module, ShaderLayout};
use crate::options::{Stage, Version};
use crate::syntax::Parsed;
use crate::types::{Decorations, Precision, Storage, Type};

use emit::FunctionBuilder;
use functions::Signature;
use scope::Scopes;

type Result<T = (), E = String> = std::result::Result<T, E>;
type Expression = Handle<naga::Expression>;

/// Fails with a formatted cause unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($cause:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($cause)+));
        }
    };
}
use ensure;

/// A checked expression.
#[derive(Clone, Debug)]
struct Operand {
    ty: Type,
    kind: OperandKind,
    /// The operand's precision. Literals, booleans and structures have none.
    precision: Option<Precision>,
}

#[derive(Clone, Debug)]
enum OperandKind {
    /// The words of a constant expression.
    Constant(Arc<[u32]>),
    Value(Expression),
    /// A variable or a part of one, which has not been read yet.
    Place(Place),
    /// The result of a `void` function.
    Nothing,
}

/// An l-value: a variable or a part of one.
#[derive(Clone, Debug)]
struct Place {
    pointer: Expression,
    root: Root,
    /// The swizzle that is applied to the vector that `pointer` points to.
    swizzle: Option<Swizzle>,
    /// A description of the place for an error message, if it cannot be written.
    read_only: Option<&'static str>,
    /// The decorations of the variable, or of the member of a block.
    decorations: Decorations,
    /// Whether the place is a member of a structure or a part of a vector, or lies inside one.
    is_selected: bool,
}

/// A selection of components, which is applied when its place is read or written.
#[derive(Clone, Debug)]
struct Swizzle {
    components: Vec<u8>,
    /// The type of the whole vector.
    vector: Type,
}

impl Place {
    fn new(
        pointer: Expression,
        root: Root,
        read_only: Option<&'static str>,
        decorations: Decorations,
    ) -> Self {
        Self { pointer, root, swizzle: None, read_only, decorations, is_selected: false }
    }
}

/// The variable that a place is part of.
#[derive(Clone, Copy, Debug)]
enum Root {
    Global(Handle<naga::GlobalVariable>),
    Local(Expression),
}

impl Operand {
    fn new(ty: Type, kind: OperandKind) -> Self {
        Self { ty, kind, precision: None }
    }

    fn with_precision(self, precision: Option<Precision>) -> Self {
        Self { precision, ..self }
    }

    fn constant(ty: Type, words: impl Into<Arc<[u32]>>) -> Self {
        Self::new(ty, OperandKind::Constant(words.into()))
    }

    fn value(ty: Type, value: Expression) -> Self {
        Self::new(ty, OperandKind::Value(value))
    }

    fn words(&self) -> Option<&Arc<[u32]>> {
        match &self.kind {
            OperandKind::Constant(words) => Some(words),
            _ => None,
        }
    }

    /// Returns the value of a constant `int` or `uint`.
    fn integer(&self) -> Option<i64> {
        let bits = *self.words().filter(|_| self.ty.is_integer_scalar())?.first()?;
        Some(if self.ty == Type::INT { bits.cast_signed().into() } else { bits.into() })
    }
}

struct Checker<'a> {
    parsed: &'a Parsed,
    stage: Stage,
    version: Version,
    /// The innermost node that is being checked.
    span: Option<Span>,
    module: Module,
    scopes: Scopes,
    /// The function that is being defined. Between functions this is a scratch one, which is
    /// discarded.
    function: FunctionBuilder,
    signatures: Vec<Signature>,
    naga_types: FxHashMap<Type, Handle<naga::Type>>,
    built_in_variables: FxHashMap<&'static str, Handle<naga::GlobalVariable>>,
    /// The globals that hold constants, by the address of their words.
    constants: FxHashMap<*const u32, Handle<naga::GlobalVariable>>,
    folded_words: usize,
    /// The default layouts that declarations such as `layout(...) uniform;` have set.
    block_defaults: Vec<(blocks::BlockKind, Decorations)>,
    counters: FxHashMap<u32, uniforms::CounterBinding>,
    redeclared_per_vertex: Vec<Storage>,
    /// The members that the redeclarations of `gl_PerVertex` leave out.
    omitted_members: Vec<(Storage, &'static str)>,
    /// The sizes that constant indices imply for the clip and the cull distances.
    implied_distances: [u32; 2],
    /// Whether `gl_LastFragData` has been redeclared as `noncoherent`.
    fetch_is_noncoherent: bool,
    /// The first use of each extension whose behaviour is `warn`.
    warned: RefCell<Vec<(Extension, Option<Span>)>>,
}

/// Checks a parsed shader, and returns its module and its warnings.
pub fn check(parsed: &Parsed, stage: Stage) -> Result<(Module, Vec<Diagnostic>), Diagnostic> {
    let mut checker = Checker {
        parsed,
        stage,
        version: parsed.version,
        span: None,
        module: Module {
            stage,
            policy: parsed.options().policy,
            version: parsed.version,
            naga: naga::Module::default(),
            globals: Vec::new(),
            callees: FxHashMap::default(),
            main: None,
            broadcasts_color: parsed.is_enabled(Extension::DrawBuffers),
            invariant_all: parsed.invariant_all,
            precise: false,
            layout: ShaderLayout::default(),
            distances: Vec::new(),
        },
        scopes: Scopes::new(stage, parsed.version),
        function: FunctionBuilder::default(),
        signatures: Vec::new(),
        naga_types: FxHashMap::default(),
        built_in_variables: FxHashMap::default(),
        constants: FxHashMap::default(),
        folded_words: 0,
        block_defaults: Vec::new(),
        counters: FxHashMap::default(),
        redeclared_per_vertex: Vec::new(),
        omitted_members: Vec::new(),
        implied_distances: [0; 2],
        fetch_is_noncoherent: false,
        warned: RefCell::default(),
    };
    checker.translation_unit().map_err(|cause| Diagnostic::new(checker.span, cause))?;
    if cfg!(any(test, debug_assertions)) {
        checker.assert_valid();
    }
    let warn = |(extension, span): (Extension, _)| {
        Diagnostic::new(span, format!("{} is used", extension.name()))
    };
    Ok((checker.module, checker.warned.into_inner().into_iter().map(warn).collect()))
}

impl Checker<'_> {
    fn translation_unit(&mut self) -> Result {
        match self.stage {
            Stage::Compute => self.require(Version::Es310, "a compute shader")?,
            Stage::Geometry => self.ensure_available(builtins::GEOMETRY, "a geometry shader")?,
            Stage::TessControl | Stage::TessEvaluation => {
                self.ensure_available(builtins::TESSELLATION, "a tessellation shader")?
            }
            Stage::Vertex | Stage::Fragment => {}
        }
        self.read_layouts_ahead()?;
        // Transform feedback can name an output that the shader never does.
        for entry in VARIABLES.iter().filter(|entry| entry.storage == Storage::Output) {
            self.built_in_variable(entry.name);
        }
        for declaration in &self.parsed.unit.0 {
            self.span = declaration.span;
            match &declaration.content {
                ast::ExternalDeclarationData::Declaration(inner) => self.declaration(inner)?,
                ast::ExternalDeclarationData::FunctionDefinition(inner) => {
                    self.definition(inner)?
                }
                ast::ExternalDeclarationData::Preprocessor(_) => {}
            }
        }
        if self.stage == Stage::Fragment {
            self.check_fragment_shader()?;
        }
        let limit = self.module.policy.max_global_fields;
        let fields = self.module.globals.iter().map(|it| u64::from(it.ty.contents().fields));
        ensure!(
            fields.sum::<u64>() <= limit,
            "global variables exceed the limit of {limit} members in all"
        );
        self.finish_distances()?;
        self.analyze_call_graph()
    }

    /// Runs `check` with errors located at `span`.
    fn at<T>(
        &mut self,
        span: Option<Span>,
        check: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = self.span;
        self.span = span.or(outer);
        let result = check(self)?;
        self.span = outer;
        Ok(result)
    }

    fn is_es100(&self) -> bool {
        self.version == Version::Es100
    }

    /// Fails in versions before `version`. `feature` is the subject of the message.
    fn require(&self, version: Version, feature: impl std::fmt::Display) -> Result {
        let number = version.number();
        ensure!(self.version >= version, "{feature} needs `#version {number} es`");
        Ok(())
    }

    fn ensure_available(
        &self,
        availability: Availability,
        feature: impl std::fmt::Display,
    ) -> Result {
        ensure!(
            self.has(availability),
            "{feature} {}",
            availability.explain(self.stage, self.version)
        );
        let warns = |extension| self.parsed.warns_about(extension);
        if !availability
            .includes(self.stage, self.version, |name| self.parsed.is_enabled(name) && !warns(name))
        {
            let mut warned = self.warned.borrow_mut();
            let is_new = |&&extension: &&Extension| {
                warns(extension) && warned.iter().all(|seen| seen.0 != extension)
            };
            let extension = availability.extensions.iter().find(is_new);
            warned.extend(extension.map(|&extension| (extension, self.span)));
        }
        Ok(())
    }

    fn has(&self, availability: Availability) -> bool {
        availability.includes(self.stage, self.version, |name| self.parsed.is_enabled(name))
    }
}
