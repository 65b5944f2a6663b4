//! The table of texture functions: GLSL ES 3.20, section 8.9, and those of GLSL ES 1.00 and of the
//! extensions. A sampler type that needs an extension cannot be named without it.

use super::features::{ALL, Availability, ES100_ONLY, ES300, ES310, GPU_SHADER5};
use super::lookups::{LodArgument, plain, projective};
use super::{Definition, Function, function as f};
use crate::extension::Extension;

const SHADOW_LOD: Availability = ALL.with(&[Extension::ShadowLod]);
const VERTEX_100: Availability = ES100_ONLY.vertex();
const LOD: Availability = ES100_ONLY.with(&[Extension::ShaderTextureLod]);
const SHADOW: Availability = ES100_ONLY.with(&[Extension::ShadowSamplers]);
const VOLUME: Availability = ES100_ONLY.with(&[Extension::Texture3d]);

#[rustfmt::skip]
pub(super) static FUNCTIONS: &[Function] = &[
    f(ES100_ONLY, "vec4 texture2D(sampler2D, vec2, bias);
        vec4 textureCube(samplerCube, vec3, bias)", plain(LodArgument::Implicit)),
    f(ES100_ONLY, "vec4 texture2DProj(sampler2D, vec3, bias);
        vec4 texture2DProj(sampler2D, vec4, bias)", projective(LodArgument::Implicit)),
    f(VERTEX_100, "vec4 texture2DLod(sampler2D, vec2, float);
        vec4 textureCubeLod(samplerCube, vec3, float)", plain(LodArgument::Explicit)),
    f(VERTEX_100, "vec4 texture2DProjLod(sampler2D, vec3, float);
        vec4 texture2DProjLod(sampler2D, vec4, float)", projective(LodArgument::Explicit)),

    f(LOD.fragment(), "vec4 texture2DLodEXT(sampler2D, vec2, float);
        vec4 textureCubeLodEXT(samplerCube, vec3, float)", plain(LodArgument::Explicit)),
    f(LOD.fragment(), "vec4 texture2DProjLodEXT(sampler2D, vec3, float);
        vec4 texture2DProjLodEXT(sampler2D, vec4, float)", projective(LodArgument::Explicit)),
    f(LOD, "vec4 texture2DGradEXT(sampler2D, vec2, vec2, vec2);
        vec4 textureCubeGradEXT(samplerCube, vec3, vec3, vec3)", plain(LodArgument::Gradient)),
    f(LOD, "vec4 texture2DProjGradEXT(sampler2D, vec3, vec2, vec2);
        vec4 texture2DProjGradEXT(sampler2D, vec4, vec2, vec2)", projective(LodArgument::Gradient)),

    f(SHADOW, "float shadow2DEXT(sampler2DShadow, vec3)", plain(LodArgument::Implicit)),
    f(SHADOW, "float shadow2DProjEXT(sampler2DShadow, vec4)", projective(LodArgument::Implicit)),

    f(VOLUME, "vec4 texture3D(sampler3D, vec3, bias)", plain(LodArgument::Implicit)),
    f(VOLUME, "vec4 texture3DProj(sampler3D, vec4, bias)", projective(LodArgument::Implicit)),
    f(VOLUME.vertex(), "vec4 texture3DLod(sampler3D, vec3, float)", plain(LodArgument::Explicit)),
    f(VOLUME.vertex(), "vec4 texture3DProjLod(sampler3D, vec4, float)", projective(LodArgument::Explicit)),

    f(ES300, "ivec2 textureSize($sampler2D, int);
        ivec3 textureSize($sampler3D, int);
        ivec2 textureSize($samplerCube, int);
        ivec3 textureSize($sampler2DArray, int);
        ivec2 textureSize(sampler2DShadow, int);
        ivec2 textureSize(samplerCubeShadow, int);
        ivec3 textureSize(sampler2DArrayShadow, int)", Definition::TextureSize),
    f(ES300, "$vec4 texture($sampler2D, vec2, bias);
        $vec4 texture($sampler3D, vec3, bias);
        $vec4 texture($samplerCube, vec3, bias);
        $vec4 texture($sampler2DArray, vec3, bias);
        float texture(sampler2DShadow, vec3, bias);
        float texture(samplerCubeShadow, vec4, bias);
        float texture(sampler2DArrayShadow, vec4);
        $vec4 textureOffset($sampler2D, vec2, const ivec2, bias);
        $vec4 textureOffset($sampler3D, vec3, const ivec3, bias);
        $vec4 textureOffset($sampler2DArray, vec3, const ivec2, bias);
        float textureOffset(sampler2DShadow, vec3, const ivec2, bias)", plain(LodArgument::Implicit)),
    f(ES300, "$vec4 textureProj($sampler2D, vec3, bias);
        $vec4 textureProj($sampler2D, vec4, bias);
        $vec4 textureProj($sampler3D, vec4, bias);
        float textureProj(sampler2DShadow, vec4, bias);
        $vec4 textureProjOffset($sampler2D, vec3, const ivec2, bias);
        $vec4 textureProjOffset($sampler2D, vec4, const ivec2, bias);
        $vec4 textureProjOffset($sampler3D, vec4, const ivec3, bias);
        float textureProjOffset(sampler2DShadow, vec4, const ivec2, bias)",
        projective(LodArgument::Implicit)),
    f(ES300, "$vec4 textureLod($sampler2D, vec2, float);
        $vec4 textureLod($sampler3D, vec3, float);
        $vec4 textureLod($samplerCube, vec3, float);
        $vec4 textureLod($sampler2DArray, vec3, float);
        float textureLod(sampler2DShadow, vec3, float);
        $vec4 textureLodOffset($sampler2D, vec2, float, const ivec2);
        $vec4 textureLodOffset($sampler3D, vec3, float, const ivec3);
        $vec4 textureLodOffset($sampler2DArray, vec3, float, const ivec2);
        float textureLodOffset(sampler2DShadow, vec3, float, const ivec2)", plain(LodArgument::Explicit)),
    f(ES300, "$vec4 textureProjLod($sampler2D, vec3, float);
        $vec4 textureProjLod($sampler2D, vec4, float);
        $vec4 textureProjLod($sampler3D, vec4, float);
        float textureProjLod(sampler2DShadow, vec4, float);
        $vec4 textureProjLodOffset($sampler2D, vec3, float, const ivec2);
        $vec4 textureProjLodOffset($sampler2D, vec4, float, const ivec2);
        $vec4 textureProjLodOffset($sampler3D, vec4, float, const ivec3);
        float textureProjLodOffset(sampler2DShadow, vec4, float, const ivec2)",
        projective(LodArgument::Explicit)),
    f(ES300, "$vec4 textureGrad($sampler2D, vec2, vec2, vec2);
        $vec4 textureGrad($sampler3D, vec3, vec3, vec3);
        $vec4 textureGrad($samplerCube, vec3, vec3, vec3);
        $vec4 textureGrad($sampler2DArray, vec3, vec2, vec2);
        float textureGrad(sampler2DShadow, vec3, vec2, vec2);
        float textureGrad(samplerCubeShadow, vec4, vec3, vec3);
        float textureGrad(sampler2DArrayShadow, vec4, vec2, vec2);
        $vec4 textureGradOffset($sampler2D, vec2, vec2, vec2, const ivec2);
        $vec4 textureGradOffset($sampler3D, vec3, vec3, vec3, const ivec3);
        $vec4 textureGradOffset($sampler2DArray, vec3, vec2, vec2, const ivec2);
        float textureGradOffset(sampler2DShadow, vec3, vec2, vec2, const ivec2);
        float textureGradOffset(sampler2DArrayShadow, vec4, vec2, vec2, const ivec2)",
        plain(LodArgument::Gradient)),
    f(ES300, "$vec4 textureProjGrad($sampler2D, vec3, vec2, vec2);
        $vec4 textureProjGrad($sampler2D, vec4, vec2, vec2);
        $vec4 textureProjGrad($sampler3D, vec4, vec3, vec3);
        float textureProjGrad(sampler2DShadow, vec4, vec2, vec2);
        $vec4 textureProjGradOffset($sampler2D, vec3, vec2, vec2, const ivec2);
        $vec4 textureProjGradOffset($sampler2D, vec4, vec2, vec2, const ivec2);
        $vec4 textureProjGradOffset($sampler3D, vec4, vec3, vec3, const ivec3);
        float textureProjGradOffset(sampler2DShadow, vec4, vec2, vec2, const ivec2)",
        projective(LodArgument::Gradient)),
    f(ES300, "$vec4 texelFetch($sampler2D, ivec2, int);
        $vec4 texelFetch($sampler3D, ivec3, int);
        $vec4 texelFetch($sampler2DArray, ivec3, int);
        $vec4 texelFetchOffset($sampler2D, ivec2, int, const ivec2);
        $vec4 texelFetchOffset($sampler3D, ivec3, int, const ivec3);
        $vec4 texelFetchOffset($sampler2DArray, ivec3, int, const ivec2)", plain(LodArgument::Fetch)),

    f(ES100_ONLY, "vec4 texture2D(samplerExternalOES, vec2)", plain(LodArgument::Implicit)),
    f(ES100_ONLY, "vec4 texture2DProj(samplerExternalOES, vec3);
        vec4 texture2DProj(samplerExternalOES, vec4)", projective(LodArgument::Implicit)),
    f(ES300, "vec4 texture(samplerExternalOES, vec2, bias)", plain(LodArgument::Implicit)),
    f(ES300, "vec4 textureProj(samplerExternalOES, vec3, bias);
        vec4 textureProj(samplerExternalOES, vec4, bias)", projective(LodArgument::Implicit)),
    f(ES300, "vec4 texelFetch(samplerExternalOES, ivec2, int)", plain(LodArgument::Fetch)),
    f(ES300, "ivec2 textureSize(samplerExternalOES, int)", Definition::TextureSize),

    f(ES310, "ivec3 textureSize($samplerCubeArray, int);
        ivec3 textureSize(samplerCubeArrayShadow, int);
        int textureSize($samplerBuffer);
        ivec2 textureSize($sampler2DMS);
        ivec3 textureSize($sampler2DMSArray)", Definition::TextureSize),
    f(ES310, "$vec4 texture($samplerCubeArray, vec4, bias);
        float texture(samplerCubeArrayShadow, vec4, float)", plain(LodArgument::Implicit)),
    f(ES310, "$vec4 textureLod($samplerCubeArray, vec4, float)", plain(LodArgument::Explicit)),
    f(ES310, "$vec4 textureGrad($samplerCubeArray, vec4, vec3, vec3)", plain(LodArgument::Gradient)),
    f(ES310, "$vec4 texelFetch($samplerBuffer, int);
        $vec4 texelFetch($sampler2DMS, ivec2, int);
        $vec4 texelFetch($sampler2DMSArray, ivec3, int)", plain(LodArgument::Fetch)),

    f(SHADOW_LOD, "float texture(sampler2DArrayShadow, vec4, bias);
        float texture(samplerCubeArrayShadow, vec4, float, bias);
        float textureOffset(sampler2DArrayShadow, vec4, const ivec2, bias)", plain(LodArgument::Implicit)),
    f(SHADOW_LOD, "float textureLod(sampler2DArrayShadow, vec4, float);
        float textureLod(samplerCubeShadow, vec4, float);
        float textureLod(samplerCubeArrayShadow, vec4, float, float);
        float textureLodOffset(sampler2DArrayShadow, vec4, float, const ivec2)", plain(LodArgument::Explicit)),

    // These overloads come first, so that they win over those that need a constant offset.
    f(GPU_SHADER5, "$vec4 textureGatherOffset($sampler2D, vec2, ivec2);
        $vec4 textureGatherOffset($sampler2D, vec2, ivec2, const int);
        $vec4 textureGatherOffset($sampler2DArray, vec3, ivec2);
        $vec4 textureGatherOffset($sampler2DArray, vec3, ivec2, const int);
        vec4 textureGatherOffset(sampler2DShadow, vec2, float, ivec2);
        vec4 textureGatherOffset(sampler2DArrayShadow, vec3, float, ivec2);
        $vec4 textureGatherOffsets($sampler2D, vec2, const ivec2[4]);
        $vec4 textureGatherOffsets($sampler2D, vec2, const ivec2[4], const int);
        $vec4 textureGatherOffsets($sampler2DArray, vec3, const ivec2[4]);
        $vec4 textureGatherOffsets($sampler2DArray, vec3, const ivec2[4], const int);
        vec4 textureGatherOffsets(sampler2DShadow, vec2, float, const ivec2[4]);
        vec4 textureGatherOffsets(sampler2DArrayShadow, vec3, float, const ivec2[4])",
        Definition::Gather),
    f(ES310, "$vec4 textureGather($sampler2D, vec2);
        $vec4 textureGather($sampler2D, vec2, const int);
        $vec4 textureGather($sampler2DArray, vec3);
        $vec4 textureGather($sampler2DArray, vec3, const int);
        $vec4 textureGather($samplerCube, vec3);
        $vec4 textureGather($samplerCube, vec3, const int);
        $vec4 textureGather($samplerCubeArray, vec4);
        $vec4 textureGather($samplerCubeArray, vec4, const int);
        vec4 textureGather(sampler2DShadow, vec2, float);
        vec4 textureGather(sampler2DArrayShadow, vec3, float);
        vec4 textureGather(samplerCubeShadow, vec3, float);
        vec4 textureGather(samplerCubeArrayShadow, vec4, float);
        $vec4 textureGatherOffset($sampler2D, vec2, const ivec2);
        $vec4 textureGatherOffset($sampler2D, vec2, const ivec2, const int);
        $vec4 textureGatherOffset($sampler2DArray, vec3, const ivec2);
        $vec4 textureGatherOffset($sampler2DArray, vec3, const ivec2, const int);
        vec4 textureGatherOffset(sampler2DShadow, vec2, float, const ivec2);
        vec4 textureGatherOffset(sampler2DArrayShadow, vec3, float, const ivec2)",
        Definition::Gather),
];
