//! The code of a linked program.

use super::Shader;

#[derive(Clone, Debug, PartialEq)]
pub struct Executable {
    pub vertex: Shader,
    pub tessellation: Option<Tessellation>,
    pub geometry: Option<Geometry>,
    pub fragment: Shader,
    /// The words that the fragment shader reads, packed into groups of four that interpolate alike.
    pub varyings: Vec<Interpolation>,
    pub early_fragment_tests: bool,
    /// Whether the fragment shader must run once a sample.
    pub per_sample: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Interpolation {
    Smooth,
    Centroid,
    Sample,
    Flat,
}

/// A patch is one work group of the control shader, whose [`Space::Shared`](super::Space::Shared)
/// the evaluation shader reads as its [`StageInput`](super::Expression::StageInput). Words 0 to 3
/// are the outer levels, and 4 and 5 the inner ones.
#[derive(Clone, Debug, PartialEq)]
pub struct Tessellation {
    pub control: Shader,
    pub evaluation: Shader,
    /// The [`Output::Word`](super::Output::Word)s of each vertex of the input patch.
    pub input_record_words: u32,
    pub output_vertices: u32,
    pub patch_words: u32,
    pub mode: TessellationMode,
    pub spacing: Spacing,
    pub clockwise: bool,
    pub point_mode: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TessellationMode {
    Triangles,
    Quads,
    Isolines,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    Equal,
    FractionalEven,
    FractionalOdd,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Geometry {
    pub shader: Shader,
    /// The [`Output::Word`](super::Output::Word)s of each vertex of the input primitive.
    pub input_record_words: u32,
    pub input: GeometryInput,
    pub output: GeometryOutput,
    pub max_vertices: u32,
    pub invocations: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GeometryInput {
    Points,
    Lines,
    LinesAdjacency,
    Triangles,
    TrianglesAdjacency,
}

impl GeometryInput {
    pub fn vertices(self) -> u32 {
        match self {
            Self::Points => 1,
            Self::Lines => 2,
            Self::Triangles => 3,
            Self::LinesAdjacency => 4,
            Self::TrianglesAdjacency => 6,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GeometryOutput {
    Points,
    LineStrip,
    TriangleStrip,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ComputeExecutable {
    pub shader: Shader,
    pub local_size: [u32; 3],
    pub shared_words: u32,
}
