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
//! The last optimiser pass marks the values and variables for which one word can stand for the
//! whole batch; see [`Uniformity`].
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
//! - The operands past an operation's arity repeat the first, and exactly the lookups of cube
//!   arrays have a layer.
//! - The preamble holds only `Let` statements of [`Dependence::Draw`].
//! - Nothing that is marked as uniform is computed from, or set to, anything varying.
//! - No output is listed twice.
//! - Each input, output and statement exists in the shader's stage, and each location and component
//!   is in range.
//! - Each uniform block and each constant slot exists in the program, and each constant byte offset
//!   is a multiple of four.
//!
//! Two more rules are not validated, and the optimiser's differential tests hold them instead: a
//! condition is a boolean, and no lane that skips an assignment to a uniform variable reads it
//! later.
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
//! This file defines statements and expressions, `lookup` the texture lookups, `access` the
//! accesses to writable memory, `interface` the inputs and outputs, and `executable` a whole
//! program. `op` defines each arithmetic operation once, from the primitives in `lanes` and the
//! polynomials in `math`. `walk`, `dump`, `validate` and `evaluate` traverse, print, check and run
//! a shader.

mod access;
mod dump;
mod evaluate;
mod executable;
mod interface;
mod lanes;
mod lookup;
mod math;
mod op;
mod validate;
mod walk;

pub use access::{Access, AtomicOp, Space};
pub use evaluate::{Environment, Outputs, Place, evaluate, evaluate_quad};
pub use executable::*;
pub use interface::{Axis, DrawValue, Input, Output};
pub use lanes::Lanes;
pub use lookup::{Dimension, Lod, Lookup, Sample};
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
            /// Returns the handle as an index into tables.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

handles! {
    /// The result of one expression, defined once.
    Value,
    /// One mutable word in each lane, which starts as zero.
    Variable,
    /// Mutable words in each lane that are indexed at run time. They start as zero.
    Array,
    /// The name of one [`Statement::Scope`] or [`Statement::Loop`].
    Label,
}

/// A sequence of statements, and the scope of the values that they define.
pub type Block = Vec<Statement>;

/// One step of a shader, which acts on all active lanes at once.
#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    /// Evaluates an expression, and defines a value as its result.
    Let(Value, Expression),
    /// Looks up a texture, and defines up to four values.
    Sample(Box<Sample>),
    /// Assigns a value to a variable in the active lanes.
    Set(Variable, Value),
    /// Assigns to an element of an array in the active lanes.
    SetElement {
        /// The array that is written.
        array: Array,
        /// The element's index. An index out of range assigns nothing.
        index: Value,
        /// The word to assign.
        value: Value,
    },
    /// Divides the active lanes between two blocks.
    If {
        /// The boolean that chooses each lane's block.
        condition: Value,
        /// The block for lanes whose condition is true, which runs first.
        accept: Block,
        /// The block for lanes whose condition is false.
        reject: Block,
    },
    /// Runs its body once. `return`, `continue` and `switch` are breaks out of scopes.
    Scope {
        /// The label by which a `Break` leaves the scope.
        label: Label,
        /// The statements that run once.
        body: Block,
    },
    /// Repeats its body until every lane has left.
    Loop {
        /// The label by which a `Break` leaves the loop.
        label: Label,
        /// The statements that repeat.
        body: Block,
    },
    /// Suspends the active lanes until the end of the enclosing statement that has this label.
    Break(Label),
    /// Ends the active lanes, and drops their fragments.
    Discard,
    /// Accesses one word of a storage buffer or of shared memory.
    Memory {
        /// The memory that holds the word.
        space: Space,
        /// The offset in bytes, which is a multiple of four.
        offset: Value,
        /// The load, store or atomic operation.
        access: Access<1>,
    },
    /// Accesses one texel of an image.
    Image {
        /// The image slot.
        slot: Value,
        /// The integer coordinates, with a layer or face third. Those that the image lacks are
        /// zero.
        coordinates: [Value; 3],
        /// The load, store or atomic operation.
        access: Access<4>,
    },
    /// Waits for the rest of the work group or patch.
    Barrier,
    /// Adds a vertex with these outputs to the strip of each active lane of a geometry shader.
    Emit(Vec<(Output, Value)>),
    /// Ends the strip of each active lane of a geometry shader.
    EndPrimitive,
}

/// The computation of one word in each lane. It has no effect, and cannot trap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    /// The same bits in every lane.
    Constant(u32),
    /// An arithmetic operation. The operands past its arity repeat the first.
    Op(Op, [Value; 3]),
    /// A word that the pipeline gives each lane.
    Input(Input),
    /// A word that the pipeline gives the whole draw or dispatch.
    DrawValue(DrawValue),
    /// The current contents of a variable.
    Get(Variable),
    /// The current contents of an element of an array.
    GetElement {
        /// The array that is read.
        array: Array,
        /// The element's index. An index out of range reads zero.
        index: Value,
    },
    /// A word of read-only memory.
    Load {
        /// The buffer that is read.
        buffer: Buffer,
        /// The offset in bytes, which is a multiple of four. An offset out of range reads zero.
        offset: Value,
    },
    /// The difference across the lane's row or column of its 2x2 quad.
    Derivative(Axis, Value),
    /// One extent of a texture's mipmap level.
    TextureSize {
        /// The texture slot.
        slot: Value,
        /// The level, as `textureSize` takes it.
        level: Value,
        /// The extent: 0 for the width, 1 for the height, and 2 for the depth or the layers.
        component: u8,
    },
    /// One extent of the level that an image unit holds. Each face of a cube counts as a layer.
    ImageSize {
        /// The image slot.
        slot: Value,
        /// The extent, numbered as for `TextureSize`.
        component: u8,
    },
    /// The number of bytes that are bound to a [`Space::Storage`] slot.
    StorageSize(u32),
    /// A word of the lane's input primitive; zero when out of range. In control and geometry
    /// shaders the vertices' records lie one after another. An evaluation shader reads the patch.
    StageInput(Value),
}

/// Memory that does not change while a draw runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Buffer {
    /// The default uniform block.
    DefaultUniforms,
    /// The buffer that is bound to the uniform block with this index.
    UniformBlock(u32),
    /// The shader's own [`Shader::constants`].
    Constants,
}

/// One stage of a linked program, with every function inlined.
#[derive(Clone, Debug, PartialEq)]
pub struct Shader {
    /// The stage, which decides the inputs, outputs and statements that are allowed.
    pub stage: Stage,
    /// `Let` statements that run once for each draw. Their values are uniform, and visible in the
    /// body.
    pub preamble: Block,
    /// The statements that run for each batch.
    pub body: Block,
    /// The results, which are values of the preamble or of the body's outermost block. An output
    /// that is not listed is zero.
    pub outputs: Vec<(Output, Value)>,
    /// The uniformity of each [`Value`].
    pub values: Vec<Uniformity>,
    /// The uniformity of each [`Variable`].
    pub variables: Vec<Uniformity>,
    /// The length of each [`Array`].
    pub arrays: Vec<u32>,
    /// The number of [`Label`]s.
    pub label_count: u32,
    /// Constant tables that are indexed at run time.
    pub constants: Vec<u32>,
}

impl Shader {
    /// Returns a shader that does nothing.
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

    /// Returns the number of statements and variables, to which the memory for working on the
    /// shader is proportional.
    pub fn size(&self) -> usize {
        let mut size = self.variables.len();
        for block in [&self.preamble, &self.body] {
            visit(block, &mut |_| size += 1);
        }
        size
    }

    /// Allocates a varying value, which the caller must then define.
    pub fn new_value(&mut self) -> Value {
        self.values.push(Uniformity::Varying);
        Value(self.values.len() as u32 - 1)
    }

    /// Allocates a varying variable.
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
    /// Each lane needs a word of its own.
    Varying,
}
