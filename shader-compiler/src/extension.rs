//! The extensions that a shader can name in `#extension`.

use crate::Version::{self, Es100};

macro_rules! extensions {
    ($($variant:ident: $versions:expr, $($name:literal)|+;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Extension {
            $($variant,)*
        }

        impl Extension {
            pub const ALL: &[Extension] = &[$(Extension::$variant,)*];

            /// Every name that enables it. Each is also a predefined macro.
            pub fn names(self) -> &'static [&'static str] {
                match self {
                    $(Extension::$variant => &[$($name),+],)*
                }
            }

            pub fn exists_in(self, version: Version) -> bool {
                match self {
                    $(Extension::$variant => ($versions).contains(&version),)*
                }
            }
        }
    };
}

extensions! {
    DrawBuffers: ..=Es100, "GL_EXT_draw_buffers";
    FragDepth: ..=Es100, "GL_EXT_frag_depth";
    ShaderTextureLod: ..=Es100, "GL_EXT_shader_texture_lod";
    ShadowSamplers: ..=Es100, "GL_EXT_shadow_samplers";
    StandardDerivatives: ..=Es100, "GL_OES_standard_derivatives";
    Texture3d: ..=Es100, "GL_OES_texture_3D";
}

impl Extension {
    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    pub(crate) fn all_in(version: Version) -> impl Iterator<Item = Extension> {
        Self::ALL.iter().copied().filter(move |extension| extension.exists_in(version))
    }
}
