//! The lane IR: scalar SSA with structured control flow. The optimiser rewrites it, and the
//! rasterizer's interpreter and native tier execute it.
//!
//! A [`Shader`] is one stage of a linked program, with every function inlined and every vector,
//! matrix and structure split into 32-bit words.
//!
//! # Lanes and masks
//!
//! One statement acts on a whole batch of invocations, its *lanes*, under a mask of *active* lanes.
//! Fragment lanes come in 2x2 quads, across which derivatives are taken. The mask never appears in
//! the IR: it follows from the control flow.
//!
//! - [`Statement::If`] runs `accept` for the active lanes whose condition holds, and then `reject`
//!   for the other active lanes. Both sets are active again afterwards.
//! - [`Statement::Scope`] runs its body once, and [`Statement::Loop`] repeats its body while any
//!   lane is active. Each has a [`Label`].
//! - [`Statement::Break`] makes the active lanes wait at the end of the enclosing statement with
//!   that label. It is the only jump, and expresses GLSL's `break`, `continue` and `return`.
//! - [`Statement::Discard`] ends the active lanes.
//!
//! A block stops as soon as none of its lanes is active.
//!
//! # Values and variables
//!
//! A [`Value`] is 32 untyped bits in each lane, and the operation decides how to read them. A
//! boolean is all zeros or all ones. A value never changes, and there are no phi nodes: whatever
//! must outlive a block, or pass to the next iteration of a loop, goes through a [`Variable`]. An
//! [`Array`] holds words that are indexed at run time. Variables and arrays start as zero, and an
//! assignment changes only the active lanes.
//!
//! The last optimiser pass marks the values and variables for which one word can stand for the whole
//! batch; see [`Uniformity`].
//!
//! # Order of evaluation
//!
//! Statements run in order, and an [`Expression`] is evaluated at its [`Statement::Let`]. Operands
//! are values, so expressions do not nest. No expression can trap or has an effect, so any of them
//! may be computed for inactive lanes too; its [`Dependence`] says how far a pass may move it.
//! Accesses to writable memory are statements, and keep their order. [`Shader::outputs`] are read
//! after the body, in the lanes that were not discarded.
//!
//! # Scopes
//!
//! A value is in scope from the statement after its definition to the end of the block that defines
//! it, inner blocks included. The values of the preamble are in scope everywhere. Variables and
//! arrays belong to the whole shader.
//!
//! # The preamble
//!
//! [`Shader::preamble`] computes what is the same for a whole draw: constants, uniforms, the sizes
//! of resources, and arithmetic on those. It runs once, on one lane, when the draw is recorded.
//! Lowering leaves the preamble empty, and the optimiser fills it.
//!
//! # Invariants
//!
//! In tests and debug builds, a validator checks these after lowering and after every pass:
//!
//! - Each value and each label is defined once. Only the output of loop unrolling, which is renamed
//!   at once, may repeat them.
//! - Each operand and output is in scope, which implies that its definition dominates it.
//! - Each `Break` lies inside the statement that has its label.
//! - Each value, variable, array and label is within the shader's tables, and the arrays together
//!   are within [`MAX_INDEXED_WORDS`](crate::limits::MAX_INDEXED_WORDS).
//! - The operands past an operation's arity repeat the first, and exactly the lookups of cube arrays
//!   have a layer.
//! - The preamble holds only `Let` statements of [`Dependence::Draw`].
//! - Nothing that is marked as uniform is computed from, or set to, anything varying.
//! - No output is listed twice.
//! - Each input, output and statement exists in the shader's stage, and each location and component
//!   is in range.
//! - Each uniform block and each constant slot exists in the program, and each constant byte offset
//!   is a multiple of four.
//!
//! Two more rules are not validated, and the optimiser's differential tests hold them instead: a
//! condition is a boolean, and no lane that skips an assignment to a uniform variable reads it later.
//!
//! # Example
//!
//! A shader's `Display` prints its IR, as `tegula shader --emit lane FILE` does. Uniform values are
//! written `u0` and varying ones `v0`.
//!
//! ```
//! use tegula_shader::{Options, Stage, StageCode, compile, link_standalone};
//!
//! let source = "#version 300 es
//!     precision highp float;
//!     uniform float gain;
//!     in float x;
//!     out float color;
//!     void main() {
//!         if (x < 0.0) discard;
//!         color = x * (gain * 2.0) + 1.0;
//!     }";
//! let shader = compile(Stage::Fragment, source.as_bytes(), &Options::default())?;
//! let StageCode::Fragment(code) = link_standalone(&shader)? else { unreachable!() };
//!
//! let expected = "\
//! preamble {
//!     u0 = 0
//!     u1 = DefaultUniforms[u0]
//!     u2 = 2.0
//!     u3 = FMul u1 u2
//!     u4 = 1.0
//! }
//! v5 = Varying(0)
//! v6 = FLt v5 u0
//! if v6 {
//!     discard
//! }
//! v7 = Fma v5 u3 u4
//! Color { target: 0, component: 0 } = v7
//! ";
//! assert_eq!(code.fragment.to_string(), expected);
//! # Ok::<(), String>(())
//! ```
//!
//! # Files
//!
//! This file defines statements and expressions, `access` the accesses to writable memory,
//! `interface` the inputs and outputs, and `executable` a whole program. `op` defines each
//! arithmetic operation once, from the primitives in `lanes` and the polynomials in `math`. `walk`,
//! `dump`, `validate` and `evaluate` traverse, print, check and run a shader.

mod access;
mod dump;
mod evaluate;
mod executable;
mod interface;
mod lanes;
mod math;
mod op;
mod validate;
mod walk;

pub use access::{Access, AtomicOp, Space};
pub use evaluate::{Environment, Outputs, Place, evaluate, evaluate_quad};
pub use executable::*;
pub use interface::{Axis, DrawValue, Input, Output};
pub use lanes::Lanes;
pub use op::Op;
pub(crate) use validate::{Naming, ResourceCounts, debug_validate};
pub use walk::{Dependence, visit, visit_blocks, visit_mut};

use crate::options::Stage;

macro_rules! handles {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

handles! {
    /// The result of one expression, defined once.
    Value,
    /// One mutable word a lane. It starts as zero.
    Variable,
    /// Mutable words a lane that are indexed at run time. They start as zero.
    Array,
    /// Names one [`Statement::Scope`] or [`Statement::Loop`].
    Label,
}

pub type Block = Vec<Statement>;

#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    Let(Value, Expression),
    Sample(Box<Sample>),
    /// Assigns in the active lanes.
    Set(Variable, Value),
    /// Assigns in the active lanes; an index out of range assigns nothing.
    SetElement {
        array: Array,
        index: Value,
        value: Value,
    },
    If {
        condition: Value,
        accept: Block,
        reject: Block,
    },
    /// Runs its body once. `return`, `continue` and `switch` are breaks out of scopes.
    Scope {
        label: Label,
        body: Block,
    },
    /// Repeats its body until every lane has left.
    Loop {
        label: Label,
        body: Block,
    },
    /// The active lanes resume after the enclosing statement of that label.
    Break(Label),
    /// The active lanes end here, and their fragments are dropped.
    Discard,
    /// Accesses the word at byte `offset`, a multiple of four.
    Memory {
        space: Space,
        offset: Value,
        access: Access<1>,
    },
    /// Coordinates are integers, and those that the image lacks are zero. A layer or face is third.
    Image {
        slot: Value,
        coordinates: [Value; 3],
        access: Access<4>,
    },
    /// Waits for the rest of the work group or patch.
    Barrier,
    /// Each active lane of a geometry shader adds a vertex to its strip.
    Emit(Vec<(Output, Value)>),
    EndPrimitive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    Constant(u32),
    /// Operands past the operation's arity repeat the first.
    Op(Op, [Value; 3]),
    Input(Input),
    DrawValue(DrawValue),
    Get(Variable),
    /// Zero for an index out of range.
    GetElement {
        array: Array,
        index: Value,
    },
    /// The word at byte `offset`, a multiple of four; zero when out of range.
    Load {
        buffer: Buffer,
        offset: Value,
    },
    /// The difference across the lane's row or column of its 2x2 quad.
    Derivative(Axis, Value),
    /// Width (0), height (1), or depth or layers (2) of a level.
    TextureSize {
        slot: Value,
        level: Value,
        component: u8,
    },
    /// As `TextureSize`, of the level that an image unit holds. Each face of a cube is a layer.
    ImageSize {
        slot: Value,
        component: u8,
    },
    /// The bytes that are bound to a [`Space::Storage`] slot.
    StorageSize(u32),
    /// A word of the lane's input primitive; zero when out of range. In control and geometry
    /// shaders the vertices' records lie one after another. An evaluation shader reads the patch.
    StageInput(Value),
}

/// Memory that does not change while a draw runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Buffer {
    DefaultUniforms,
    UniformBlock(u32),
    /// [`Shader::constants`].
    Constants,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dimension {
    D2,
    D2Array,
    D3,
    Cube,
    CubeArray,
    Buffer,
    D2Multisample,
    D2MultisampleArray,
}

/// How a lookup chooses its level of detail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lod<T> {
    /// From the differences of the coordinates in each quad. Fragment shaders only.
    Implicit,
    /// As `Implicit`, plus a bias.
    Bias(T),
    Explicit(T),
    /// One derivative a coordinate; those that the dimension lacks repeat the first.
    Gradient {
        x: [T; 3],
        y: [T; 3],
    },
    /// `texelFetch`: the coordinates and this level are integers, and nothing is filtered. For a
    /// multisample texture this is the sample, and for a buffer it is zero.
    Fetch(T),
    /// `textureGather`: one component of each of the four texels of a linear lookup in the base
    /// level. `offset` is for one that is not constant.
    Gather {
        component: u8,
        offset: Option<[T; 2]>,
    },
}

/// A texture lookup, with its operands held as `T`. Projection has been applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lookup<T> {
    pub dimension: Dimension,
    /// The layer of a 2D array comes third. Those that the dimension lacks repeat the first.
    pub coordinates: [T; 3],
    /// The fourth coordinate of a cube array.
    pub layer: Option<T>,
    pub lod: Lod<T>,
    /// The reference of a shadow lookup, whose result is component 0, or all four of a gather.
    pub reference: Option<T>,
    pub offset: [i8; 3],
}

impl<T: Copy> Lookup<T> {
    /// The same lookup, with each operand replaced.
    #[inline(always)]
    pub fn map<U>(&self, mut replace: impl FnMut(T) -> U) -> Lookup<U> {
        let [s, t, r] = self.coordinates;
        Lookup {
            dimension: self.dimension,
            coordinates: [replace(s), replace(t), replace(r)],
            layer: self.layer.map(&mut replace),
            lod: match self.lod {
                Lod::Implicit => Lod::Implicit,
                Lod::Bias(bias) => Lod::Bias(replace(bias)),
                Lod::Explicit(lod) => Lod::Explicit(replace(lod)),
                Lod::Gradient { x, y } => {
                    Lod::Gradient { x: x.map(&mut replace), y: y.map(&mut replace) }
                }
                Lod::Fetch(level) => Lod::Fetch(replace(level)),
                Lod::Gather { component, offset } => {
                    Lod::Gather { component, offset: offset.map(|offset| offset.map(&mut replace)) }
                }
            },
            reference: self.reference.map(&mut replace),
            offset: self.offset,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    /// The texture slot. One that does not exist reads as zero.
    pub slot: Value,
    pub lookup: Lookup<Value>,
    /// The components that the shader uses.
    pub results: [Option<Value>; 4],
}

/// One stage of a linked program, with every function inlined.
#[derive(Clone, Debug, PartialEq)]
pub struct Shader {
    pub stage: Stage,
    /// `Let` statements that run once a draw. Their values are uniform, and visible in the body.
    pub preamble: Block,
    pub body: Block,
    /// Values of the preamble or of the body's outermost block. An output not listed is zero.
    pub outputs: Vec<(Output, Value)>,
    /// One entry a [`Value`].
    pub values: Vec<Uniformity>,
    /// One entry a [`Variable`].
    pub variables: Vec<Uniformity>,
    /// The length of each [`Array`].
    pub arrays: Vec<u32>,
    pub label_count: u32,
    /// Constant tables that are indexed at run time.
    pub constants: Vec<u32>,
}

impl Shader {
    /// A shader that does nothing.
    pub fn empty(stage: Stage) -> Self {
        Self {
            stage,
            preamble: Block::new(),
            body: Block::new(),
            outputs: Vec::new(),
            values: Vec::new(),
            variables: Vec::new(),
            arrays: Vec::new(),
            label_count: 0,
            constants: Vec::new(),
        }
    }

    /// Its statements and variables, to which the memory of working on it is proportional.
    pub fn size(&self) -> usize {
        let mut size = self.variables.len();
        for block in [&self.preamble, &self.body] {
            visit(block, &mut |_| size += 1);
        }
        size
    }

    pub fn new_value(&mut self) -> Value {
        self.values.push(Uniformity::Varying);
        Value(self.values.len() as u32 - 1)
    }

    pub fn new_variable(&mut self) -> Variable {
        self.variables.push(Uniformity::Varying);
        Variable(self.variables.len() as u32 - 1)
    }
}

/// Whether one word can stand for the whole batch. `Varying` is always correct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Uniformity {
    /// A uniform value is a `Constant`, a `DrawValue`, the `Get` of a uniform variable, or an
    /// `Op`, a `Load` or a size of uniform values. A uniform variable is only set to uniform
    /// values, and is assigned whenever any lane is active.
    Uniform,
    Varying,
}
