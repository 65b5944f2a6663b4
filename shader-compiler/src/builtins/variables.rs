//! The built-in variables: GLSL ES 3.20, section 7.1.

use super::features::*;

use crate::extension::Extension;
use crate::options::Stage;
use crate::types::Precision::{self, High, Low, Medium};
use crate::types::Storage::{self, Input, Output, Uniform};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    VertexId,
    InstanceId,
    Position,
    PointSize,
    ClipDistance,
    CullDistance,
    FragCoord,
    FrontFacing,
    PointCoord,
    FragColor,
    FragData,
    SecondaryFragColor,
    SecondaryFragData,
    FragDepth,
    DepthRange,
    /// `gl_in` or `gl_out`: an array of blocks of `gl_Position`, `gl_PointSize` and, with their
    /// extension, the [`DISTANCES`].
    PerVertex,
    /// `gl_PrimitiveID`, which is an output in a geometry shader and an input elsewhere.
    PrimitiveId,
    PrimitiveIdIn,
    /// An output of geometry shaders, and an input of fragment shaders.
    Layer,
    InvocationId,
    PatchVertices,
    /// The tessellation levels are `patch` outputs of control shaders, and inputs of evaluation
    /// shaders.
    TessLevelOuter,
    TessLevelInner,
    BoundingBox,
    TessCoord,
    ViewId,
    HelperInvocation,
    SampleId,
    SamplePosition,
    SampleMaskIn,
    SampleMask,
    NumSamples,
    LastFragData,
    LastFragColor,
    LastFragDepth,
    LastFragStencil,
    NumWorkGroups,
    WorkGroupId,
    LocalInvocationId,
    GlobalInvocationId,
    LocalInvocationIndex,
}

pub const DISTANCES: [(BuiltIn, &str); 2] =
    [(BuiltIn::ClipDistance, "gl_ClipDistance"), (BuiltIn::CullDistance, "gl_CullDistance")];

impl BuiltIn {
    pub fn is_distances(self) -> bool {
        matches!(self, Self::ClipDistance | Self::CullDistance)
    }

    pub fn is_secondary_color(self) -> bool {
        matches!(self, Self::SecondaryFragColor | Self::SecondaryFragData)
    }
}

pub struct VariableEntry {
    pub availability: Availability,
    pub storage: Storage,
    pub precision: Precision,
    /// The name of the type, or for an array that of an element.
    pub type_name: &'static str,
    pub name: &'static str,
    pub variable: BuiltIn,
}

const fn v(
    availability: Availability,
    storage: Storage,
    precision: Precision,
    type_name: &'static str,
    name: &'static str,
    variable: BuiltIn,
) -> VariableEntry {
    VariableEntry { availability, storage, precision, type_name, name, variable }
}

const FRAG_DEPTH: Availability = ES100_ONLY.with(&[Extension::FragDepth]).fragment();
const SECONDARY: Availability = ES100_ONLY.with(&[Extension::BlendFuncExtended]).fragment();
const LAST_DATA: Availability =
    ES100_ONLY.with(&[Extension::Fetch, Extension::FetchNonCoherent]).fragment();
const LAST_COLOR: Availability = ALL.with(&[Extension::ArmFetch]).fragment();
const LAST_DEPTH: Availability = ALL.with(&[Extension::ArmFetchDepthStencil]).fragment();
const SAMPLES: Availability = SAMPLE_VARIABLES.fragment();
const IN_CONTROL: Availability = ALL.only(&[Stage::TessControl]);
const IN_EVALUATION: Availability = ALL.only(&[Stage::TessEvaluation]);
const IN_TESSELLATION: Availability = ALL.only(&[Stage::TessControl, Stage::TessEvaluation]);
const IN_GEOMETRY: Availability = ALL.only(&[Stage::Geometry]);
const BOX: Availability = IN_CONTROL.with(&[Extension::BoundingBox]);
const TAKES_VERTICES: Availability =
    ALL.only(&[Stage::TessControl, Stage::TessEvaluation, Stage::Geometry]);
const MAKES_VERTICES: Availability =
    ALL.only(&[Stage::Vertex, Stage::TessEvaluation, Stage::Geometry]);
const MAKES_DISTANCES: Availability = MAKES_VERTICES.with(&[Extension::ClipCullDistance]);

#[rustfmt::skip]
pub static VARIABLES: &[VariableEntry] = &[
    v(ALL, Uniform, High, "gl_DepthRangeParameters", "gl_DepthRange", BuiltIn::DepthRange),
    v(MULTIVIEW.only(&[Stage::Vertex, Stage::Fragment]), Input, Medium, "uint", "gl_ViewID_OVR", BuiltIn::ViewId),
    v(ES300.vertex(), Input, High, "int", "gl_VertexID", BuiltIn::VertexId),
    v(ES300.vertex(), Input, High, "int", "gl_InstanceID", BuiltIn::InstanceId),
    v(MAKES_VERTICES, Output, High, "vec4", "gl_Position", BuiltIn::Position),
    v(MAKES_VERTICES, Output, High, "float", "gl_PointSize", BuiltIn::PointSize),
    v(MAKES_DISTANCES, Output, High, "float", "gl_ClipDistance", BuiltIn::ClipDistance),
    v(MAKES_DISTANCES, Output, High, "float", "gl_CullDistance", BuiltIn::CullDistance),
    v(TAKES_VERTICES, Input, High, "gl_PerVertex", "gl_in", BuiltIn::PerVertex),

    v(IN_TESSELLATION, Input, High, "int", "gl_PatchVerticesIn", BuiltIn::PatchVertices),
    v(IN_TESSELLATION, Input, High, "int", "gl_PrimitiveID", BuiltIn::PrimitiveId),
    v(IN_CONTROL, Input, High, "int", "gl_InvocationID", BuiltIn::InvocationId),
    v(IN_CONTROL, Output, High, "gl_PerVertex", "gl_out", BuiltIn::PerVertex),
    v(IN_CONTROL, Output, High, "float", "gl_TessLevelOuter", BuiltIn::TessLevelOuter),
    v(IN_CONTROL, Output, High, "float", "gl_TessLevelInner", BuiltIn::TessLevelInner),
    v(ES320.only(&[Stage::TessControl]), Output, High, "vec4", "gl_BoundingBox", BuiltIn::BoundingBox),
    v(BOX, Output, High, "vec4", "gl_BoundingBoxEXT", BuiltIn::BoundingBox),
    v(BOX, Output, High, "vec4", "gl_BoundingBoxOES", BuiltIn::BoundingBox),
    v(IN_EVALUATION, Input, High, "vec3", "gl_TessCoord", BuiltIn::TessCoord),
    v(IN_EVALUATION, Input, High, "float", "gl_TessLevelOuter", BuiltIn::TessLevelOuter),
    v(IN_EVALUATION, Input, High, "float", "gl_TessLevelInner", BuiltIn::TessLevelInner),

    v(IN_GEOMETRY, Input, High, "int", "gl_PrimitiveIDIn", BuiltIn::PrimitiveIdIn),
    v(IN_GEOMETRY, Input, High, "int", "gl_InvocationID", BuiltIn::InvocationId),
    v(IN_GEOMETRY, Output, High, "int", "gl_PrimitiveID", BuiltIn::PrimitiveId),
    v(IN_GEOMETRY, Output, High, "int", "gl_Layer", BuiltIn::Layer),

    v(ALL.fragment(), Input, High, "vec4", "gl_FragCoord", BuiltIn::FragCoord),
    v(ALL.fragment(), Input, High, "bool", "gl_FrontFacing", BuiltIn::FrontFacing),
    v(ALL.fragment(), Input, Medium, "vec2", "gl_PointCoord", BuiltIn::PointCoord),
    v(CLIP_CULL_DISTANCE.fragment(), Input, High, "float", "gl_ClipDistance", BuiltIn::ClipDistance),
    v(CLIP_CULL_DISTANCE.fragment(), Input, High, "float", "gl_CullDistance", BuiltIn::CullDistance),
    v(ES310.fragment(), Input, High, "bool", "gl_HelperInvocation", BuiltIn::HelperInvocation),
    v(GEOMETRY.fragment(), Input, High, "int", "gl_PrimitiveID", BuiltIn::PrimitiveId),
    v(GEOMETRY.fragment(), Input, High, "int", "gl_Layer", BuiltIn::Layer),
    v(SAMPLES, Input, Low, "int", "gl_SampleID", BuiltIn::SampleId),
    v(SAMPLES, Input, Medium, "vec2", "gl_SamplePosition", BuiltIn::SamplePosition),
    v(SAMPLES, Input, High, "int", "gl_SampleMaskIn", BuiltIn::SampleMaskIn),
    v(SAMPLE_VARIABLES, Uniform, Low, "int", "gl_NumSamples", BuiltIn::NumSamples),
    v(LAST_DATA, Input, Medium, "vec4", "gl_LastFragData", BuiltIn::LastFragData),
    v(LAST_COLOR, Input, Medium, "vec4", "gl_LastFragColorARM", BuiltIn::LastFragColor),
    v(LAST_DEPTH, Input, High, "float", "gl_LastFragDepthARM", BuiltIn::LastFragDepth),
    v(LAST_DEPTH, Input, Low, "int", "gl_LastFragStencilARM", BuiltIn::LastFragStencil),
    v(ES100_ONLY.fragment(), Output, Medium, "vec4", "gl_FragColor", BuiltIn::FragColor),
    v(ES100_ONLY.fragment(), Output, Medium, "vec4", "gl_FragData", BuiltIn::FragData),
    v(SECONDARY, Output, Medium, "vec4", "gl_SecondaryFragColorEXT", BuiltIn::SecondaryFragColor),
    v(SECONDARY, Output, Medium, "vec4", "gl_SecondaryFragDataEXT", BuiltIn::SecondaryFragData),
    v(ES300.fragment(), Output, High, "float", "gl_FragDepth", BuiltIn::FragDepth),
    v(FRAG_DEPTH, Output, High, "float", "gl_FragDepthEXT", BuiltIn::FragDepth),
    v(SAMPLES, Output, High, "int", "gl_SampleMask", BuiltIn::SampleMask),

    v(COMPUTE, Input, High, "uvec3", "gl_NumWorkGroups", BuiltIn::NumWorkGroups),
    v(COMPUTE, Input, High, "uvec3", "gl_WorkGroupID", BuiltIn::WorkGroupId),
    v(COMPUTE, Input, High, "uvec3", "gl_LocalInvocationID", BuiltIn::LocalInvocationId),
    v(COMPUTE, Input, High, "uvec3", "gl_GlobalInvocationID", BuiltIn::GlobalInvocationId),
    v(COMPUTE, Input, High, "uint", "gl_LocalInvocationIndex", BuiltIn::LocalInvocationIndex),
];
