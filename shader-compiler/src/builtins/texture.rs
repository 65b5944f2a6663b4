//! The texture functions: GLSL ES 3.00, section 8.8, and those of GLSL ES 1.00 and its extensions.

use super::{Availability, Definition, ES100_ONLY, ES300, Function, function as f};
use crate::ir::{Dimension, Expression, Lod, Lookup, Sample, Statement};
use crate::lower::{Argument, Builder, Word, Words, float};
use crate::reflection::{BasicType, SamplerType};
use crate::types::Type;
use crate::{Extension, Stage};

/// The arguments that follow the coordinates.
#[derive(Clone, Copy, Debug)]
enum Level {
    /// None, but for a bias after the offset.
    Implicit,
    Explicit,
    Gradient,
    Fetch,
}

#[derive(Clone, Copy, Debug)]
pub struct Form {
    level: Level,
    projective: bool,
}

const fn plain(level: Level) -> Definition {
    Definition::Texture(Form { level, projective: false })
}

const fn projective(level: Level) -> Definition {
    Definition::Texture(Form { level, projective: true })
}

const VERTEX_100: Availability = ES100_ONLY.vertex();
const LOD: Availability = ES100_ONLY.with(&[Extension::ShaderTextureLod]);
const SHADOW: Availability = ES100_ONLY.with(&[Extension::ShadowSamplers]);
const VOLUME: Availability = ES100_ONLY.with(&[Extension::Texture3d]);

#[rustfmt::skip]
pub(super) static FUNCTIONS: &[Function] = &[
    f(ES100_ONLY, "vec4 texture2D(sampler2D, vec2, bias);
        vec4 textureCube(samplerCube, vec3, bias)", plain(Level::Implicit)),
    f(ES100_ONLY, "vec4 texture2DProj(sampler2D, vec3, bias);
        vec4 texture2DProj(sampler2D, vec4, bias)", projective(Level::Implicit)),
    f(VERTEX_100, "vec4 texture2DLod(sampler2D, vec2, float);
        vec4 textureCubeLod(samplerCube, vec3, float)", plain(Level::Explicit)),
    f(VERTEX_100, "vec4 texture2DProjLod(sampler2D, vec3, float);
        vec4 texture2DProjLod(sampler2D, vec4, float)", projective(Level::Explicit)),

    f(LOD.fragment(), "vec4 texture2DLodEXT(sampler2D, vec2, float);
        vec4 textureCubeLodEXT(samplerCube, vec3, float)", plain(Level::Explicit)),
    f(LOD.fragment(), "vec4 texture2DProjLodEXT(sampler2D, vec3, float);
        vec4 texture2DProjLodEXT(sampler2D, vec4, float)", projective(Level::Explicit)),
    f(LOD, "vec4 texture2DGradEXT(sampler2D, vec2, vec2, vec2);
        vec4 textureCubeGradEXT(samplerCube, vec3, vec3, vec3)", plain(Level::Gradient)),
    f(LOD, "vec4 texture2DProjGradEXT(sampler2D, vec3, vec2, vec2);
        vec4 texture2DProjGradEXT(sampler2D, vec4, vec2, vec2)", projective(Level::Gradient)),

    f(SHADOW, "float shadow2DEXT(sampler2DShadow, vec3)", plain(Level::Implicit)),
    f(SHADOW, "float shadow2DProjEXT(sampler2DShadow, vec4)", projective(Level::Implicit)),

    f(VOLUME, "vec4 texture3D(sampler3D, vec3, bias)", plain(Level::Implicit)),
    f(VOLUME, "vec4 texture3DProj(sampler3D, vec4, bias)", projective(Level::Implicit)),
    f(VOLUME.vertex(), "vec4 texture3DLod(sampler3D, vec3, float)", plain(Level::Explicit)),
    f(VOLUME.vertex(), "vec4 texture3DProjLod(sampler3D, vec4, float)", projective(Level::Explicit)),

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
        float textureOffset(sampler2DShadow, vec3, const ivec2, bias)", plain(Level::Implicit)),
    f(ES300, "$vec4 textureProj($sampler2D, vec3, bias);
        $vec4 textureProj($sampler2D, vec4, bias);
        $vec4 textureProj($sampler3D, vec4, bias);
        float textureProj(sampler2DShadow, vec4, bias);
        $vec4 textureProjOffset($sampler2D, vec3, const ivec2, bias);
        $vec4 textureProjOffset($sampler2D, vec4, const ivec2, bias);
        $vec4 textureProjOffset($sampler3D, vec4, const ivec3, bias);
        float textureProjOffset(sampler2DShadow, vec4, const ivec2, bias)",
        projective(Level::Implicit)),
    f(ES300, "$vec4 textureLod($sampler2D, vec2, float);
        $vec4 textureLod($sampler3D, vec3, float);
        $vec4 textureLod($samplerCube, vec3, float);
        $vec4 textureLod($sampler2DArray, vec3, float);
        float textureLod(sampler2DShadow, vec3, float);
        $vec4 textureLodOffset($sampler2D, vec2, float, const ivec2);
        $vec4 textureLodOffset($sampler3D, vec3, float, const ivec3);
        $vec4 textureLodOffset($sampler2DArray, vec3, float, const ivec2);
        float textureLodOffset(sampler2DShadow, vec3, float, const ivec2)", plain(Level::Explicit)),
    f(ES300, "$vec4 textureProjLod($sampler2D, vec3, float);
        $vec4 textureProjLod($sampler2D, vec4, float);
        $vec4 textureProjLod($sampler3D, vec4, float);
        float textureProjLod(sampler2DShadow, vec4, float);
        $vec4 textureProjLodOffset($sampler2D, vec3, float, const ivec2);
        $vec4 textureProjLodOffset($sampler2D, vec4, float, const ivec2);
        $vec4 textureProjLodOffset($sampler3D, vec4, float, const ivec3);
        float textureProjLodOffset(sampler2DShadow, vec4, float, const ivec2)",
        projective(Level::Explicit)),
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
        plain(Level::Gradient)),
    f(ES300, "$vec4 textureProjGrad($sampler2D, vec3, vec2, vec2);
        $vec4 textureProjGrad($sampler2D, vec4, vec2, vec2);
        $vec4 textureProjGrad($sampler3D, vec4, vec3, vec3);
        float textureProjGrad(sampler2DShadow, vec4, vec2, vec2);
        $vec4 textureProjGradOffset($sampler2D, vec3, vec2, vec2, const ivec2);
        $vec4 textureProjGradOffset($sampler2D, vec4, vec2, vec2, const ivec2);
        $vec4 textureProjGradOffset($sampler3D, vec4, vec3, vec3, const ivec3);
        float textureProjGradOffset(sampler2DShadow, vec4, vec2, vec2, const ivec2)",
        projective(Level::Gradient)),
    f(ES300, "$vec4 texelFetch($sampler2D, ivec2, int);
        $vec4 texelFetch($sampler3D, ivec3, int);
        $vec4 texelFetch($sampler2DArray, ivec3, int);
        $vec4 texelFetchOffset($sampler2D, ivec2, int, const ivec2);
        $vec4 texelFetchOffset($sampler3D, ivec3, int, const ivec3);
        $vec4 texelFetchOffset($sampler2DArray, ivec3, int, const ivec2)", plain(Level::Fetch)),
];

fn sampler_type(argument: &Argument) -> Option<SamplerType> {
    match argument.ty {
        Type::Basic(BasicType::Sampler(sampler)) => Some(sampler),
        _ => None,
    }
}

/// Three words, of which those that are missing repeat the first.
fn padded<'b>(words: &[Word<'b>]) -> [Word<'b>; 3] {
    [0, 1, 2].map(|index| *words.get(index).unwrap_or(&words[0]))
}

impl Form {
    pub(super) fn lower<'b>(
        self,
        builder: &'b Builder,
        stage: Stage,
        arguments: &[Argument<'b>],
    ) -> Option<Words<'b>> {
        let [texture, position, rest @ ..] = arguments else { return None };
        let sampler = sampler_type(texture)?;
        let mut position = position.words.clone();
        if self.projective {
            let scale = float(1.0) / position.pop()?;
            position.iter_mut().for_each(|coordinate| *coordinate = *coordinate * scale);
        }
        let count = if sampler.dimension == Dimension::D2 { 2 } else { 3 };
        let (mut lod, mut rest) = match (self.level, rest) {
            (Level::Implicit, _) if stage == Stage::Fragment => (Lod::Implicit, rest),
            (Level::Implicit, _) => (Lod::Explicit(Word::ZERO), rest),
            (Level::Explicit, [lod, rest @ ..]) => (Lod::Explicit(lod.at(0)), rest),
            (Level::Fetch, [level, rest @ ..]) => (Lod::Fetch(level.at(0)), rest),
            (Level::Gradient, [x, y, rest @ ..]) => {
                (Lod::Gradient { x: padded(&x.words), y: padded(&y.words) }, rest)
            }
            _ => return None,
        };
        if let [before @ .., bias] = rest
            && bias.ty == Type::FLOAT
        {
            (lod, rest) = (Lod::Bias(bias.at(0)), before);
        }
        let mut offset = [0; 3];
        for (texels, word) in offset.iter_mut().zip(rest.iter().flat_map(|last| &last.words)) {
            *texels = word.constant()? as i8;
        }
        let lookup = Lookup {
            dimension: sampler.dimension,
            coordinates: padded(&position[..count]),
            layer: None,
            lod,
            reference: sampler.shadow.then(|| position[count]),
            offset,
        };
        let used = if sampler.shadow { 1 } else { 4 };
        let results = [0, 1, 2, 3].map(|component| (component < used).then(|| builder.new_value()));
        let (slot, lookup) = (builder.value(texture.at(0)), lookup.map(|word| builder.value(word)));
        builder.push(Statement::Sample(Box::new(Sample { slot, lookup, results })));
        Some(results.into_iter().flatten().map(|value| Word::Value(builder, value)).collect())
    }
}

/// Three components, of which the caller takes as many as its result has.
pub(super) fn size<'b>(builder: &'b Builder, arguments: &[Argument<'b>]) -> Option<Words<'b>> {
    let slot = builder.value(arguments.first()?.at(0));
    let level = builder.value(arguments.get(1).map_or(Word::ZERO, |level| level.at(0)));
    let size = |component| builder.compute(Expression::TextureSize { slot, level, component });
    Some((0..3).map(size).collect())
}
