//! Keywords and reserved words, by version and extension (GLSL ES 3.20 section 3.7).

use glsl_lang_lexer::Token;

use super::preprocessor::Dialect;
use crate::extension::Extension;
use crate::options::Version::{self, Es100, Es300, Es310, Es320};

pub enum NameClass {
    Keyword(Token),
    Reserved,
    Identifier,
}

pub fn classify(name: &str, dialect: &Dialect) -> NameClass {
    let has = |first, second| dialect.is_enabled(first) || dialect.is_enabled(second);
    match name {
        "true" | "false" => NameClass::Keyword(Token::BoolConstant(name == "true")),
        "samplerExternalOES" if has(Extension::ExternalImage, Extension::ExternalImageEs3) => {
            NameClass::Keyword(Token::TypeName(name.into()))
        }
        _ if is_reserved(name, dialect.version) => NameClass::Reserved,
        _ => type_word(name, dialect)
            .or_else(|| qualifier_word(name, dialect))
            .or_else(|| statement_word(name, dialect))
            .unwrap_or(NameClass::Identifier),
    }
}

/// A row gives the versions in which its words are keywords, the first version that keeps them
/// from being identifiers, and the extensions that make them keywords sooner.
macro_rules! keywords {
    (fn $lookup:ident $(, fn $contains:ident)?; $($rows:tt)*) => {
        keywords!(@lookup $lookup $($rows)*);
        keywords!(@contains [$($contains)?] $($rows)*);
    };
    (@lookup $lookup:ident $(
        $versions:expr, reserved from $reserved:ident $(, or with $($extension:ident)|+)?
        { $($word:ident = $token:ident)* }
    )*) => {
        fn $lookup(name: &str, dialect: &Dialect) -> Option<NameClass> {
            $(
                let token = match name {
                    $(stringify!($word) => Some(Token::$token),)*
                    _ => None,
                };
                if let Some(token) = token {
                    let is_keyword = ($versions).contains(&dialect.version)
                        $($(|| dialect.is_enabled(Extension::$extension))+)?;
                    return match is_keyword {
                        true => Some(NameClass::Keyword(token)),
                        false => (dialect.version >= $reserved).then_some(NameClass::Reserved),
                    };
                }
            )*
            None
        }
    };
    (@contains [] $($rows:tt)*) => {};
    (@contains [$contains:ident] $(
        $versions:expr, reserved from $reserved:ident $(, or with $($extension:ident)|+)?
        { $($word:ident = $token:ident)* }
    )*) => {
        pub fn $contains(token: &Token) -> bool {
            matches!(token, $($(Token::$token)|*)|*)
        }
    };
}

keywords! {
    fn type_word, fn is_built_in_type;
    Es100.., reserved from Es100 {
        void=Void bool=Bool int=Int float=Float vec2=Vec2 vec3=Vec3 vec4=Vec4 ivec2=IVec2
        ivec3=IVec3 ivec4=IVec4 bvec2=BVec2 bvec3=BVec3 bvec4=BVec4 mat2=Mat2 mat3=Mat3 mat4=Mat4
        sampler2D=Sampler2D samplerCube=SamplerCube
    }
    Es300.., reserved from Es100, or with Texture3d {
        sampler3D=Sampler3D
    }
    Es300.., reserved from Es100, or with ShadowSamplers {
        sampler2DShadow=Sampler2DShadow
    }
    Es300.., reserved from Es300 {
        uint=UInt uvec2=UVec2 uvec3=UVec3 uvec4=UVec4 mat2x2=Mat2x2 mat2x3=Mat2x3 mat2x4=Mat2x4
        mat3x2=Mat3x2 mat3x3=Mat3x3 mat3x4=Mat3x4 mat4x2=Mat4x2 mat4x3=Mat4x3 mat4x4=Mat4x4
        samplerCubeShadow=SamplerCubeShadow sampler2DArrayShadow=Sampler2DArrayShadow
        sampler2DArray=Sampler2DArray isampler2DArray=ISampler2DArray
        usampler2DArray=USampler2DArray isampler2D=ISampler2D usampler2D=USampler2D
        isampler3D=ISampler3D usampler3D=USampler3D isamplerCube=ISamplerCube
        usamplerCube=USamplerCube
    }
    Es310.., reserved from Es300 {
        atomic_uint=AtomicUInt sampler2DMS=Sampler2DMs isampler2DMS=ISampler2DMs
        usampler2DMS=USampler2DMs image2D=Image2D iimage2D=IImage2D uimage2D=UImage2D
        image3D=Image3D iimage3D=IImage3D uimage3D=UImage3D imageCube=ImageCube
        iimageCube=IImageCube uimageCube=UImageCube image2DArray=Image2DArray
        iimage2DArray=IImage2DArray uimage2DArray=UImage2DArray
    }
    Es320.., reserved from Es300, or with MultisampleArray {
        sampler2DMSArray=Sampler2DMsArray isampler2DMSArray=ISampler2DMsArray
        usampler2DMSArray=USampler2DMsArray
    }
    Es320.., reserved from Es300, or with TextureBuffer {
        samplerBuffer=SamplerBuffer isamplerBuffer=ISamplerBuffer usamplerBuffer=USamplerBuffer
        imageBuffer=ImageBuffer iimageBuffer=IImageBuffer uimageBuffer=UImageBuffer
    }
    Es320.., reserved from Es320, or with CubeMapArray {
        samplerCubeArrayShadow=SamplerCubeArrayShadow samplerCubeArray=SamplerCubeArray
        isamplerCubeArray=ISamplerCubeArray usamplerCubeArray=USamplerCubeArray
        imageCubeArray=ImageCubeArray iimageCubeArray=IImageCubeArray
        uimageCubeArray=UImageCubeArray
    }
}

keywords! {
    fn qualifier_word, fn is_qualifier;
    Es100.., reserved from Es100 {
        const=Const uniform=Uniform in=In out=Out inout=InOut invariant=Invariant lowp=LowPrecision
        mediump=MediumPrecision highp=HighPrecision
    }
    ..=Es100, reserved from Es100 {
        attribute=Attribute varying=Varying
    }
    Es300.., reserved from Es100 { flat=Flat }
    Es300.., reserved from Es300, or with FetchNonCoherent { layout=Layout }
    Es300.., reserved from Es300 { centroid=Centroid smooth=Smooth
    }
    Es310.., reserved from Es100 {
        volatile=Volatile
    }
    Es310.., reserved from Es300 {
        coherent=Coherent restrict=Restrict readonly=ReadOnly writeonly=WriteOnly
    }
    Es310.., reserved from Es310 {
        buffer=Buffer shared=Shared
    }
    Es320.., reserved from Es300, or with Tessellation { patch=Patch
    }
    Es320.., reserved from Es300, or with SampleInterpolation { sample=Sample
    }
    Es320.., reserved from Es310, or with GpuShader5 | Tessellation { precise=Precise
    }
}

keywords! {
    fn statement_word;
    Es100.., reserved from Es100 {
        break=Break continue=Continue do=Do for=For while=While if=If else=Else discard=Discard
        return=Return struct=Struct precision=Precision
    }
    Es300.., reserved from Es100 {
        switch=Switch default=Default
    }
    Es300.., reserved from Es300 {
        case=Case
    }
}

/// Words that are keywords in no version.
macro_rules! reserved_words {
    ($($versions:expr => { $($word:ident)* })*) => {
        fn is_reserved(name: &str, version: Version) -> bool {
            match name {
                $($(stringify!($word))|* => ($versions).contains(&version),)*
                _ => false,
            }
        }
    };
}

reserved_words! {
    Es100.. => {
        asm class union enum typedef template this goto inline noinline public static extern
        external interface long short double half fixed unsigned superp input output hvec2 hvec3
        hvec4 dvec2 dvec3 dvec4 fvec2 fvec3 fvec4 sampler1D sampler1DShadow sampler2DRect
        sampler3DRect sampler2DRectShadow sizeof cast namespace using
    }
    ..=Es100 => {
        packed
    }
    Es300.. => {
        resource noperspective subroutine common partition active filter image1D iimage1D uimage1D
        image1DArray iimage1DArray uimage1DArray sampler1DArray isampler1DArray usampler1DArray
        sampler1DArrayShadow isampler1D usampler1D isampler2DRect usampler2DRect
    }
    Es310.. => {
        dmat2 dmat3 dmat4 dmat2x2 dmat2x3 dmat2x4 dmat3x2 dmat3x3 dmat3x4 dmat4x2 dmat4x3 dmat4x4
    }
    Es320.. => {
        image2DRect iimage2DRect uimage2DRect image2DMS iimage2DMS uimage2DMS image2DMSArray
        iimage2DMSArray uimage2DMSArray
    }
}
