//! The words that pass between a shader and the pipeline.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    X,
    Y,
}

/// A word that the pipeline gives each lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    Attribute {
        location: u8,
        component: u8,
    },
    VertexId,
    InstanceId,
    ViewId,
    PrimitiveId,
    /// Of a tessellation control or geometry shader.
    InvocationId,
    TessCoord(u8),
    LocalInvocationIndex,
    WorkGroupId(u8),
    /// Word `n % 4` of group `n / 4` in [`Executable::varyings`](super::Executable::varyings).
    Varying(u32),
    FragCoord(u8),
    PointCoord(u8),
    FrontFacing,
    HelperInvocation,
    SampleId,
    SamplePosition(u8),
    SampleMask,
    /// What the framebuffer holds, in the form in which the shader writes colours.
    LastColor {
        target: u8,
        component: u8,
    },
    LastDepth,
    LastStencil,
    /// One of the eight words of pixel local storage.
    LocalStorage(u8),
    /// For `interpolateAt*`. The planes are 1/w, and the second and the third vertex's weight over
    /// w. The parts are the value at the pixel's centre, the step in x and the step in y.
    WeightPlane {
        plane: u8,
        part: u8,
    },
    /// A [`Input::Varying`] at one of the primitive's three vertices.
    VertexVarying {
        word: u32,
        vertex: u8,
    },
    /// From the pixel's centre.
    CentroidOffset(Axis),
}

/// A word that the pipeline gives the whole draw or dispatch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DrawValue {
    DepthNear,
    DepthFar,
    SampleCount,
    /// From the pixel's centre.
    SampleOffset {
        sample: u8,
        axis: Axis,
    },
    /// The vertices of a patch as it is drawn.
    PatchVertices,
    NumWorkGroups(u8),
}

/// A word that each lane gives the pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Output {
    /// A word of the record that a vertex passes to a control or geometry shader. Only the last
    /// stage before the rasterizer has the outputs from `Position` to `Capture`.
    Word(u32),
    Position(u8),
    PointSize,
    ClipDistance(u8),
    CullDistance(u8),
    Layer,
    /// Numbered as [`Input::Varying`].
    Varying(u32),
    /// A word of the vertex's transform feedback record.
    Capture(u32),
    Color {
        target: u8,
        component: u8,
    },
    /// A component of the colour that dual-source blending takes its factors from.
    SecondColor(u8),
    Depth,
    SampleMask,
    /// A word that is not listed keeps its value.
    LocalStorage(u8),
}
