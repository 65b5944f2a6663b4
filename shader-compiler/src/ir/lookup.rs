//! Texture lookups: their operands, and how they choose a level of detail.

use super::Value;

/// The kind of texture that a sampler or image type refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dimension {
    /// `GL_TEXTURE_2D`, or an external texture.
    D2,
    /// `GL_TEXTURE_2D_ARRAY`.
    D2Array,
    /// `GL_TEXTURE_3D`.
    D3,
    /// `GL_TEXTURE_CUBE_MAP`.
    Cube,
    /// `GL_TEXTURE_CUBE_MAP_ARRAY`.
    CubeArray,
    /// `GL_TEXTURE_BUFFER`.
    Buffer,
    /// `GL_TEXTURE_2D_MULTISAMPLE`.
    D2Multisample,
    /// `GL_TEXTURE_2D_MULTISAMPLE_ARRAY`.
    D2MultisampleArray,
}

/// How a lookup chooses its level of detail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lod<T> {
    /// The level follows from the differences of the coordinates in each quad. Only fragment
    /// shaders can use this.
    Implicit,
    /// The level is the implicit one plus this bias.
    Bias(T),
    /// The level is this float, as in `textureLod`.
    Explicit(T),
    /// The level follows from the given derivatives, as in `textureGrad`. Derivatives of
    /// coordinates that the dimension lacks repeat the first.
    Gradient {
        /// The derivative of each coordinate along x.
        x: [T; 3],
        /// The derivative of each coordinate along y.
        y: [T; 3],
    },
    /// `texelFetch`: the coordinates and this level are integers, and nothing is filtered. For a
    /// multisample texture this is the sample, and for a buffer it is zero.
    Fetch(T),
    /// `textureGather`: the result is one component of each of the four texels of a linear lookup
    /// in the base level.
    Gather {
        /// The component that is gathered, from 0 to 3.
        component: u8,
        /// The texel offset, if it is not a constant that [`Lookup::offset`] holds.
        offset: Option<[T; 2]>,
    },
}

/// A texture lookup, with its operands held as `T`. Projection has been applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lookup<T> {
    /// The dimension of the sampler's type.
    pub dimension: Dimension,
    /// The coordinates, with the layer of a 2D array third. Those that the dimension lacks repeat
    /// the first.
    pub coordinates: [T; 3],
    /// The fourth coordinate of a cube array.
    pub layer: Option<T>,
    /// How the level of detail is chosen.
    pub lod: Lod<T>,
    /// The reference of a shadow lookup, whose result is component 0, or all four of a gather.
    pub reference: Option<T>,
    /// The constant offset in texels along each axis.
    pub offset: [i8; 3],
}

impl<T: Copy> Lookup<T> {
    /// Returns the same lookup with each operand replaced.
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

/// The operands and results of a [`Statement::Sample`](super::Statement::Sample).
#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    /// The texture slot. A slot that does not exist reads as zero.
    pub slot: Value,
    /// The coordinates and the other operands.
    pub lookup: Lookup<Value>,
    /// A value for each component that the shader uses.
    pub results: [Option<Value>; 4],
}
