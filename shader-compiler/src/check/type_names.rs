//! The spelling of the grammar's basic types.

use glsl_lang::ast::TypeSpecifierNonArrayData as Specifier;

macro_rules! spellings {
    ($($variant:ident = $name:ident)*) => {
        /// Returns the name of a basic type, or `None` for a type that GLSL ES lacks.
        pub fn spelling(specifier: &Specifier) -> Option<&'static str> {
            match specifier {
                $(Specifier::$variant => Some(stringify!($name)),)*
                _ => None,
            }
        }
    };
}

spellings! {
    Void=void Bool=bool Int=int UInt=uint Float=float AtomicUInt=atomic_uint
    Vec2=vec2 Vec3=vec3 Vec4=vec4 BVec2=bvec2 BVec3=bvec3 BVec4=bvec4
    IVec2=ivec2 IVec3=ivec3 IVec4=ivec4 UVec2=uvec2 UVec3=uvec3 UVec4=uvec4
    Mat2=mat2 Mat3=mat3 Mat4=mat4 Mat22=mat2x2 Mat23=mat2x3 Mat24=mat2x4 Mat32=mat3x2 Mat33=mat3x3
    Mat34=mat3x4 Mat42=mat4x2 Mat43=mat4x3 Mat44=mat4x4
    Sampler2D=sampler2D ISampler2D=isampler2D USampler2D=usampler2D
    Sampler3D=sampler3D ISampler3D=isampler3D USampler3D=usampler3D
    SamplerCube=samplerCube ISamplerCube=isamplerCube USamplerCube=usamplerCube
    Sampler2DArray=sampler2DArray ISampler2DArray=isampler2DArray USampler2DArray=usampler2DArray
    SamplerCubeArray=samplerCubeArray ISamplerCubeArray=isamplerCubeArray
    USamplerCubeArray=usamplerCubeArray
    SamplerBuffer=samplerBuffer ISamplerBuffer=isamplerBuffer USamplerBuffer=usamplerBuffer
    Sampler2DMs=sampler2DMS ISampler2DMs=isampler2DMS USampler2DMs=usampler2DMS
    Sampler2DMsArray=sampler2DMSArray ISampler2DMsArray=isampler2DMSArray
    USampler2DMsArray=usampler2DMSArray
    Image2D=image2D IImage2D=iimage2D UImage2D=uimage2D
    Image3D=image3D IImage3D=iimage3D UImage3D=uimage3D
    ImageCube=imageCube IImageCube=iimageCube UImageCube=uimageCube
    Image2DArray=image2DArray IImage2DArray=iimage2DArray UImage2DArray=uimage2DArray
    ImageCubeArray=imageCubeArray IImageCubeArray=iimageCubeArray UImageCubeArray=uimageCubeArray
    ImageBuffer=imageBuffer IImageBuffer=iimageBuffer UImageBuffer=uimageBuffer
    Sampler2DShadow=sampler2DShadow SamplerCubeShadow=samplerCubeShadow
    Sampler2DArrayShadow=sampler2DArrayShadow SamplerCubeArrayShadow=samplerCubeArrayShadow
}
