//! A checked shader: a naga module, and side tables for what naga cannot say.
//!
//! Every variable outside a function is a Private global, and every call goes to an empty
//! function. The tables tell what each of them stands for. So a call never precedes its callee,
//! though GLSL's prototypes allow that.

use std::mem::take;
use std::sync::Arc;

use naga::Handle;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::builtins::{Definition, Variable};
use crate::formats::Format;
use crate::reflection::Scalar;
use crate::types::{Precision, Type};
use crate::{Policy, Stage, Version};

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
    pub distances: Vec<(Storage, Variable, u32)>,
}

/// What `layout(...) in;` and `layout(...) out;` declare. The linker asks for what is missing.
#[derive(Clone, Copy, Debug, Default)]
pub struct ShaderLayout {
    pub views: Option<u32>,
    pub local_size: Option<[u32; 3]>,
    /// A control shader's `vertices`, or a geometry shader's `max_vertices`.
    pub output_vertices: Option<u32>,
    /// What an evaluation shader divides, or what a geometry shader takes.
    pub input: Option<Primitive>,
    pub output: Option<Primitive>,
    pub spacing: Option<Spacing>,
    pub clockwise: Option<bool>,
    pub point_mode: bool,
    pub invocations: Option<u32>,
    pub early_fragment_tests: bool,
    /// Bit `n` stands for entry `n` of [`BLEND_EQUATIONS`].
    pub blend_support: u32,
}

/// What follows `blend_support_`, in the order of the equations' enums.
pub const BLEND_EQUATIONS: [&str; 15] = [
    "multiply",
    "screen",
    "overlay",
    "darken",
    "lighten",
    "colordodge",
    "colorburn",
    "hardlight",
    "softlight",
    "difference",
    "exclusion",
    "hsl_hue",
    "hsl_saturation",
    "hsl_color",
    "hsl_luminosity",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Points,
    Lines,
    LinesAdjacency,
    Triangles,
    TrianglesAdjacency,
    Quads,
    Isolines,
    LineStrip,
    TriangleStrip,
}

impl Primitive {
    /// How many vertices a geometry shader gets.
    pub fn vertices(self) -> u32 {
        match self {
            Primitive::Points => 1,
            Primitive::Lines | Primitive::Isolines | Primitive::LineStrip => 2,
            Primitive::Triangles | Primitive::TriangleStrip => 3,
            Primitive::LinesAdjacency | Primitive::Quads => 4,
            Primitive::TrianglesAdjacency => 6,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    Equal,
    FractionalEven,
    FractionalOdd,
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

    pub fn built_in(&self, variable: Variable) -> Option<(usize, &Global)> {
        self.globals.iter().enumerate().find(|(_, global)| global.built_in == Some(variable))
    }

    pub fn declared_distances(&self, storage: Storage, variable: Variable) -> Option<u32> {
        self.distances.iter().find(|it| (it.0, it.1) == (storage, variable)).map(|it| it.2)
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
    InHalves(Operation),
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
    /// Each float becomes the nearest that has 16 bits.
    RoundToHalf,
    /// `.length()` of the array that ends a storage block. The operand is a pointer.
    ArrayLength,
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
    /// A shader storage block.
    BufferBlock,
    Shared,
    /// A block of pixel local storage. Its [`Access`] tells the three kinds apart.
    PixelLocal,
}

/// The layout that a block declares.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BlockPacking {
    #[default]
    Shared,
    Packed,
    Std140,
    Std430,
}

/// The memory qualifiers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Access {
    pub read_only: bool,
    pub write_only: bool,
    pub coherent: bool,
    pub volatile: bool,
    pub restrict: bool,
}

impl Access {
    pub fn union(self, other: Self) -> Self {
        Self {
            read_only: self.read_only || other.read_only,
            write_only: self.write_only || other.write_only,
            coherent: self.coherent || other.coherent,
            volatile: self.volatile || other.volatile,
            restrict: self.restrict || other.restrict,
        }
    }
}

/// What the qualifiers of a variable or member mean to other stages and to the API. A member of a
/// block has inherited all of the block's but `location` and `binding`; one of a structure has
/// only a precision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decorations {
    pub precision: Option<Precision>,
    pub flat: bool,
    pub centroid: bool,
    pub sample: bool,
    pub patch: bool,
    pub invariant: bool,
    /// A fragment output that is `inout`.
    pub fetches: bool,
    pub location: Option<u32>,
    /// Which of blending's two source colours a fragment output is.
    pub index: Option<u32>,
    pub binding: Option<u32>,
    /// In bytes. Every atomic counter has one, and a binding.
    pub offset: Option<u32>,
    pub packing: BlockPacking,
    /// For a member of a uniform or storage block. It holds for all that the member contains.
    pub row_major: Option<bool>,
    pub format: Option<&'static Format>,
    pub access: Access,
}

#[derive(Clone, Debug)]
pub struct Global {
    /// For a block, the name of its instance, which may be empty. Its type has the block's name.
    pub name: String,
    pub ty: Type,
    pub storage: Storage,
    pub decorations: Decorations,
    pub built_in: Option<Variable>,
    /// An interface block, or an array of them.
    pub is_block: bool,
    /// The outermost array has one element a vertex: the inputs of tessellation and geometry
    /// shaders and the outputs of control shaders, unless they are `patch`.
    pub per_vertex: bool,
    pub initial: Option<Arc<[u32]>>,
    /// Named anywhere in the shader: the specification's "static use".
    pub referenced: bool,
    /// Named in code that `main` can reach.
    pub active: bool,
    /// Indexed at run time.
    pub indexed: bool,
    /// Assigned to anywhere in the shader.
    pub written: bool,
}

impl Global {
    /// The size of a pixel local block.
    pub fn local_storage_words(&self) -> u32 {
        let Some(block) = self.ty.innermost().as_struct() else { return 0 };
        let sizes = block.members.iter().filter_map(|member| {
            let format = member.decorations.format?;
            Some(format.words().saturating_mul(member.ty.elements()))
        });
        sizes.fold(0, u32::saturating_add).saturating_mul(self.ty.elements())
    }

    pub fn new(name: &str, ty: Type, storage: Storage, decorations: Decorations) -> Self {
        Self {
            name: name.to_owned(),
            ty,
            storage,
            decorations,
            built_in: None,
            is_block: false,
            per_vertex: false,
            initial: None,
            referenced: false,
            active: false,
            indexed: false,
            written: false,
        }
    }
}
