//! The words that pass between a shader and the pipeline.

/// An axis of window coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    /// The horizontal axis.
    X,
    /// The vertical axis.
    Y,
}

/// A word that the pipeline gives each lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    /// One component of a vertex attribute.
    Attribute {
        /// The attribute's location. Each column of a matrix has its own.
        location: u8,
        /// The component, from 0 to 3.
        component: u8,
    },
    /// `gl_VertexID`.
    VertexId,
    /// `gl_InstanceID`.
    InstanceId,
    /// `gl_ViewID_OVR`.
    ViewId,
    /// `gl_PrimitiveID`, or a geometry shader's `gl_PrimitiveIDIn`.
    PrimitiveId,
    /// `gl_InvocationID`, in a tessellation control or geometry shader.
    InvocationId,
    /// One component of `gl_TessCoord`.
    TessCoord(u8),
    /// `gl_LocalInvocationIndex`, from which lowering derives the other invocation IDs.
    LocalInvocationIndex,
    /// One component of `gl_WorkGroupID`.
    WorkGroupId(u8),
    /// Word `n % 4` of group `n / 4` in [`Executable::varyings`](super::Executable::varyings).
    Varying(u32),
    /// One component of `gl_FragCoord`.
    FragCoord(u8),
    /// One component of `gl_PointCoord`.
    PointCoord(u8),
    /// `gl_FrontFacing`, as a boolean.
    FrontFacing,
    /// `gl_HelperInvocation`, as a boolean.
    HelperInvocation,
    /// `gl_SampleID`.
    SampleId,
    /// One component of `gl_SamplePosition`.
    SamplePosition(u8),
    /// `gl_SampleMaskIn[0]`.
    SampleMask,
    /// One component of the framebuffer's colour, in the form in which the shader writes colours.
    LastColor {
        /// The draw buffer.
        target: u8,
        /// The component, from 0 to 3.
        component: u8,
    },
    /// `gl_LastFragDepthARM`.
    LastDepth,
    /// `gl_LastFragStencilARM`.
    LastStencil,
    /// One of the eight words of pixel local storage.
    LocalStorage(u8),
    /// One coefficient of the plane equations from which `interpolateAt*` computes its weights.
    WeightPlane {
        /// The plane: 0 for 1/w, and 1 or 2 for the second or third vertex's weight over w.
        plane: u8,
        /// The coefficient: 0 for the value at the pixel's centre, and 1 or 2 for the step in x or
        /// y.
        part: u8,
    },
    /// An [`Input::Varying`] at one of the primitive's vertices, without interpolation.
    VertexVarying {
        /// The varying's word.
        word: u32,
        /// The vertex, from 0 to 2.
        vertex: u8,
    },
    /// The offset of the centroid from the pixel's centre.
    CentroidOffset(Axis),
}

/// A word that the pipeline gives the whole draw or dispatch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DrawValue {
    /// `gl_DepthRange.near`.
    DepthNear,
    /// `gl_DepthRange.far`.
    DepthFar,
    /// `gl_NumSamples`.
    SampleCount,
    /// The offset of a sample from the pixel's centre.
    SampleOffset {
        /// The sample's index.
        sample: u8,
        /// The component of the offset.
        axis: Axis,
    },
    /// The number of vertices in a patch as it is drawn, which is `GL_PATCH_VERTICES`.
    PatchVertices,
    /// One component of `gl_NumWorkGroups`.
    NumWorkGroups(u8),
}

/// A word that each lane gives the pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Output {
    /// A word of the record that a vertex passes to a control or geometry shader. Only the last
    /// stage before the rasterizer has the outputs from `Position` to `Capture`.
    Word(u32),
    /// One component of `gl_Position`.
    Position(u8),
    /// `gl_PointSize`.
    PointSize,
    /// One element of `gl_ClipDistance`.
    ClipDistance(u8),
    /// One element of `gl_CullDistance`.
    CullDistance(u8),
    /// `gl_Layer`.
    Layer,
    /// A word for the fragment shader, which reads it as the [`Input::Varying`] of the same number.
    Varying(u32),
    /// A word of the vertex's transform feedback record.
    Capture(u32),
    /// One component of a fragment's colour.
    Color {
        /// The draw buffer.
        target: u8,
        /// The component, from 0 to 3.
        component: u8,
    },
    /// A component of the colour that dual-source blending takes its factors from.
    SecondColor(u8),
    /// `gl_FragDepth`.
    Depth,
    /// `gl_SampleMask[0]`.
    SampleMask,
    /// A word of pixel local storage. A word that the shader does not list keeps its value.
    LocalStorage(u8),
}
