//! The code of a linked program.

use super::Shader;

/// The shaders of a graphics program or pipeline, and the state that they imply.
#[derive(Clone, Debug, PartialEq)]
pub struct Executable {
    /// The vertex shader.
    pub vertex: Shader,
    /// The two tessellation shaders, if the program has them.
    pub tessellation: Option<Tessellation>,
    /// The geometry shader, if the program has one.
    pub geometry: Option<Geometry>,
    /// The fragment shader, which is empty if the program has none.
    pub fragment: Shader,
    /// The interpolation of each group of four words that the fragment shader reads. The linker
    /// packs words that interpolate alike into one group.
    pub varyings: Vec<Interpolation>,
    /// Whether the depth and stencil tests must precede the fragment shader.
    pub early_fragment_tests: bool,
    /// Whether the fragment shader must run once for each sample.
    pub per_sample: bool,
}

/// How a varying is interpolated across a primitive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Interpolation {
    /// The varying is interpolated with perspective correction, at the pixel's centre.
    Smooth,
    /// The varying is interpolated at a point that both the pixel and the primitive cover.
    Centroid,
    /// The varying is interpolated at each sample.
    Sample,
    /// The varying has the value of the provoking vertex.
    Flat,
}

/// The tessellation stages.
///
/// A patch is one work group of the control shader, whose [`Space::Shared`](super::Space::Shared)
/// the evaluation shader reads as its [`StageInput`](super::Expression::StageInput). Words 0 to 3
/// are the outer levels, and words 4 and 5 the inner ones.
#[derive(Clone, Debug, PartialEq)]
pub struct Tessellation {
    /// The tessellation control shader.
    pub control: Shader,
    /// The tessellation evaluation shader.
    pub evaluation: Shader,
    /// The number of [`Output::Word`](super::Output::Word)s in each vertex of the input patch.
    pub input_record_words: u32,
    /// The number of vertices in the output patch, and so of the control shader's invocations.
    pub output_vertices: u32,
    /// The size of the output patch in words, with the tessellation levels.
    pub patch_words: u32,
    /// The domain that is subdivided.
    pub mode: TessellationMode,
    /// How edges are divided.
    pub spacing: Spacing,
    /// Whether triangles are wound clockwise.
    pub clockwise: bool,
    /// Whether each vertex becomes a point.
    pub point_mode: bool,
}

/// The domain that the tessellator subdivides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TessellationMode {
    /// A triangle, with barycentric coordinates, is divided into triangles.
    Triangles,
    /// A rectangle is divided into triangles.
    Quads,
    /// A rectangle is divided into parallel line strips.
    Isolines,
}

/// How the tessellator rounds a level and divides an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// `equal_spacing`: the level is rounded up to an integer, and all segments are equal.
    Equal,
    /// `fractional_even_spacing`: the level is rounded up to an even integer.
    FractionalEven,
    /// `fractional_odd_spacing`: the level is rounded up to an odd integer.
    FractionalOdd,
}

/// The geometry stage.
#[derive(Clone, Debug, PartialEq)]
pub struct Geometry {
    /// The geometry shader.
    pub shader: Shader,
    /// The number of [`Output::Word`](super::Output::Word)s in each vertex of the input primitive.
    pub input_record_words: u32,
    /// The primitive that the shader takes.
    pub input: GeometryInput,
    /// The primitives that the shader emits.
    pub output: GeometryOutput,
    /// The most vertices that one invocation may emit.
    pub max_vertices: u32,
    /// How many times the shader runs for each input primitive.
    pub invocations: u32,
}

/// The input primitive of a geometry shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GeometryInput {
    /// `layout(points) in`.
    Points,
    /// `layout(lines) in`.
    Lines,
    /// `layout(lines_adjacency) in`.
    LinesAdjacency,
    /// `layout(triangles) in`.
    Triangles,
    /// `layout(triangles_adjacency) in`.
    TrianglesAdjacency,
}

impl GeometryInput {
    /// Returns the number of vertices in one primitive, adjacent ones included.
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

/// The output primitive of a geometry shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GeometryOutput {
    /// `layout(points) out`.
    Points,
    /// `layout(line_strip) out`.
    LineStrip,
    /// `layout(triangle_strip) out`.
    TriangleStrip,
}

/// The code of a compute program.
#[derive(Clone, Debug, PartialEq)]
pub struct ComputeExecutable {
    /// The compute shader.
    pub shader: Shader,
    /// The size of a work group in x, y and z.
    pub local_size: [u32; 3],
    /// The size in words of a work group's shared memory.
    pub shared_words: u32,
}
