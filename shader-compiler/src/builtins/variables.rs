//! The built-in variables and constants: GLSL ES 3.00, chapter 7.

use std::sync::Arc;

use super::{ALL, Availability, ES100_ONLY, ES300};
use crate::Extension;
use crate::limits::*;
use crate::module::Storage::{self, Input, Output, Uniform};
use crate::types::Precision::{self, High, Medium};
use crate::types::{Member, Struct, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    VertexId,
    InstanceId,
    Position,
    PointSize,
    FragCoord,
    FrontFacing,
    PointCoord,
    FragColor,
    FragData,
    FragDepth,
    DepthRange,
    /// `gl_in` or `gl_out`: an array of blocks of `gl_Position` and `gl_PointSize`, five words each.
    PerVertex,
    /// An input; in a geometry shader, the output. There the input is `PrimitiveIdIn`.
    PrimitiveId,
    PrimitiveIdIn,
    /// An output of geometry shaders, and an input of fragment shaders.
    Layer,
    InvocationId,
    PatchVertices,
    /// These two are `patch`: outputs of control shaders, and inputs of evaluation shaders.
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

pub struct VariableEntry {
    pub availability: Availability,
    pub storage: Storage,
    pub precision: Precision,
    /// The type of an element, for an array.
    type_name: &'static str,
    pub name: &'static str,
    pub variable: Variable,
}

impl VariableEntry {
    pub fn ty(&self) -> Type {
        let ty = Type::named(self.type_name).unwrap_or(Type::Void);
        match self.variable {
            Variable::FragData => ty.array(MAX_DRAW_BUFFERS),
            Variable::DepthRange => {
                let member = |name: &str| Member {
                    name: name.to_owned(),
                    ty: Type::FLOAT,
                    decorations: crate::module::Decorations {
                        precision: Some(High),
                        ..Default::default()
                    },
                };
                let members = ["near", "far", "diff"].map(member).into();
                Type::Struct(Arc::new(Struct::new(self.type_name.to_owned(), members)))
            }
            _ => ty,
        }
    }
}

const fn v(
    availability: Availability,
    storage: Storage,
    precision: Precision,
    type_name: &'static str,
    name: &'static str,
    variable: Variable,
) -> VariableEntry {
    VariableEntry { availability, storage, precision, type_name, name, variable }
}

const FRAG_DEPTH: Availability = ES100_ONLY.with(&[Extension::FragDepth]).fragment();

#[rustfmt::skip]
pub static VARIABLES: &[VariableEntry] = &[
    v(ES300.vertex(), Input, High, "int", "gl_VertexID", Variable::VertexId),
    v(ES300.vertex(), Input, High, "int", "gl_InstanceID", Variable::InstanceId),
    v(ALL.vertex(), Output, High, "vec4", "gl_Position", Variable::Position),
    v(ALL.vertex(), Output, High, "float", "gl_PointSize", Variable::PointSize),
    v(ALL.fragment(), Input, High, "vec4", "gl_FragCoord", Variable::FragCoord),
    v(ALL.fragment(), Input, High, "bool", "gl_FrontFacing", Variable::FrontFacing),
    v(ALL.fragment(), Input, Medium, "vec2", "gl_PointCoord", Variable::PointCoord),
    v(ES100_ONLY.fragment(), Output, Medium, "vec4", "gl_FragColor", Variable::FragColor),
    v(ES100_ONLY.fragment(), Output, Medium, "vec4", "gl_FragData", Variable::FragData),
    v(ES300.fragment(), Output, High, "float", "gl_FragDepth", Variable::FragDepth),
    v(FRAG_DEPTH, Output, High, "float", "gl_FragDepthEXT", Variable::FragDepth),
    v(ALL, Uniform, High, "gl_DepthRangeParameters", "gl_DepthRange", Variable::DepthRange),
];

/// Each is an `int`, or a vector of them.
pub static CONSTANTS: &[(Availability, &str, &[u32])] = &[
    (ALL, "gl_MaxVertexAttribs", &[MAX_VERTEX_ATTRIBUTES]),
    (ALL, "gl_MaxVertexUniformVectors", &[MAX_UNIFORM_VECTORS]),
    (ES100_ONLY, "gl_MaxVaryingVectors", &[MAX_VARYING_VECTORS]),
    (ES300, "gl_MaxVertexOutputVectors", &[MAX_VARYING_VECTORS]),
    (ES300, "gl_MaxFragmentInputVectors", &[MAX_VARYING_VECTORS]),
    (ALL, "gl_MaxVertexTextureImageUnits", &[MAX_TEXTURES_PER_STAGE]),
    (ALL, "gl_MaxCombinedTextureImageUnits", &[MAX_COMBINED_TEXTURES]),
    (ALL, "gl_MaxTextureImageUnits", &[MAX_TEXTURES_PER_STAGE]),
    (ALL, "gl_MaxFragmentUniformVectors", &[MAX_UNIFORM_VECTORS]),
    (ALL, "gl_MaxDrawBuffers", &[MAX_DRAW_BUFFERS]),
    (ES300, "gl_MinProgramTexelOffset", &[MIN_TEXEL_OFFSET.cast_unsigned()]),
    (ES300, "gl_MaxProgramTexelOffset", &[MAX_TEXEL_OFFSET.cast_unsigned()]),
];
