//! The extensions that a shader can name in `#extension`.

use crate::options::Version::{self, Es100, Es300, Es310};

macro_rules! extensions {
    ($($variant:ident: $versions:expr, $($name:literal)|+;)*) => {
        /// A language extension. The `EXT` and `OES` spellings of one feature share a variant.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Extension {
            $(#[doc = concat!("Enabled by" $(, " `", $name, "`")+, ".")] $variant,)*
        }

        impl Extension {
            /// Every extension, in the order of the variants.
            pub const ALL: &[Extension] = &[$(Extension::$variant,)*];

            /// Returns every name that enables the extension. Each is also a predefined macro.
            pub fn names(self) -> &'static [&'static str] {
                match self {
                    $(Extension::$variant => &[$($name),+],)*
                }
            }

            /// Returns whether shaders of this version can enable the extension.
            pub fn exists_in(self, version: Version) -> bool {
                match self {
                    $(Extension::$variant => ($versions).contains(&version),)*
                }
            }
        }
    };
}

extensions! {
    DrawBuffers: Es100.., "GL_EXT_draw_buffers";
    FragDepth: ..=Es100, "GL_EXT_frag_depth";
    ShaderTextureLod: ..=Es100, "GL_EXT_shader_texture_lod";
    ShadowSamplers: ..=Es100, "GL_EXT_shadow_samplers";
    StandardDerivatives: Es100.., "GL_OES_standard_derivatives";
    Texture3d: ..=Es100, "GL_OES_texture_3D";

    // These extensions give access to tile memory.
    ArmFetch: Es100.., "GL_ARM_shader_framebuffer_fetch";
    ArmFetchDepthStencil: Es100.., "GL_ARM_shader_framebuffer_fetch_depth_stencil";
    Fetch: Es100.., "GL_EXT_shader_framebuffer_fetch";
    FetchNonCoherent: Es100.., "GL_EXT_shader_framebuffer_fetch_non_coherent";
    LocalStorage: Es300.., "GL_EXT_shader_pixel_local_storage";
    LocalStorage2: Es300.., "GL_EXT_shader_pixel_local_storage2";
    Multiview: Es300.., "GL_OVR_multiview" | "GL_OVR_multiview2";

    // GLSL ES 3.20 has these features without an `#extension`.
    AdvancedBlending: Es300.., "GL_KHR_blend_equation_advanced";
    BoundingBox: Es310.., "GL_EXT_primitive_bounding_box" | "GL_OES_primitive_bounding_box";
    CubeMapArray: Es310.., "GL_EXT_texture_cube_map_array" | "GL_OES_texture_cube_map_array";
    ExtensionPack: Es310.., "GL_ANDROID_extension_pack_es31a";
    Geometry: Es310.., "GL_EXT_geometry_shader" | "GL_OES_geometry_shader";
    GpuShader5: Es310.., "GL_EXT_gpu_shader5" | "GL_OES_gpu_shader5";
    ImageAtomics: Es310.., "GL_OES_shader_image_atomic";
    IntegerMix: Es300.., "GL_EXT_shader_integer_mix";
    IoBlocks: Es310.., "GL_EXT_shader_io_blocks" | "GL_OES_shader_io_blocks";
    MultisampleArray: Es310.., "GL_OES_texture_storage_multisample_2d_array";
    SampleInterpolation: Es300.., "GL_OES_shader_multisample_interpolation";
    SampleVariables: Es300.., "GL_OES_sample_variables";
    Tessellation: Es310.., "GL_EXT_tessellation_shader" | "GL_OES_tessellation_shader";
    TextureBuffer: Es310.., "GL_EXT_texture_buffer" | "GL_OES_texture_buffer";

    BlendFuncExtended: Es100.., "GL_EXT_blend_func_extended";
    ClipCullDistance: Es300.., "GL_EXT_clip_cull_distance";
    ConservativeDepth: Es300.., "GL_EXT_conservative_depth";
    ExternalImage: Es100.., "GL_OES_EGL_image_external";
    ExternalImageEs3: Es300.., "GL_OES_EGL_image_external_essl3";
    GeometryPointSize: Es310.., "GL_EXT_geometry_point_size" | "GL_OES_geometry_point_size";
    ImplicitConversions: Es310.., "GL_EXT_shader_implicit_conversions";
    ShadowLod: Es300.., "GL_EXT_texture_shadow_lod";
    TessellationPointSize: Es310.., "GL_EXT_tessellation_point_size" | "GL_OES_tessellation_point_size";
}

impl Extension {
    /// Returns the name that messages use, which is the first of [`Extension::names`].
    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    /// Returns the extensions that enable this one along with themselves.
    pub(crate) fn implied_by(self) -> &'static [Extension] {
        use Extension::*;
        match self {
            IoBlocks => &[Geometry, Tessellation, ExtensionPack],
            AdvancedBlending | BoundingBox | CubeMapArray | Geometry | GpuShader5
            | ImageAtomics | MultisampleArray | SampleInterpolation | SampleVariables
            | Tessellation | TextureBuffer => &[ExtensionPack],
            _ => &[],
        }
    }

    pub(crate) fn all_in(version: Version) -> impl Iterator<Item = Extension> {
        Self::ALL.iter().copied().filter(move |extension| extension.exists_in(version))
    }
}
