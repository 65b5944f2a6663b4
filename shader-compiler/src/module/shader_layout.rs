//! The layout qualifiers that describe a whole shader rather than one variable.

use crate::ir::Spacing;

/// The values that `layout(...) in;` and `layout(...) out;` declare. The linker refuses a shader
/// that lacks one that its stage needs.
#[derive(Clone, Copy, Debug, Default)]
pub struct ShaderLayout {
    pub views: Option<u32>,
    pub local_size: Option<[u32; 3]>,
    /// A control shader's `vertices`, or a geometry shader's `max_vertices`.
    pub output_vertices: Option<u32>,
    /// The domain that an evaluation shader subdivides, or the primitive that a geometry shader
    /// takes.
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

/// The suffixes of the `blend_support_` qualifiers, in the order of the equations' GL enums.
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
    /// Returns the number of vertices that a geometry shader receives for this primitive.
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
