//! Rust enums that stand for a set of GL enums.

use crate::error::Result;
use crate::gl;

/// A type whose values correspond to GL enums.
pub trait GlEnum: Copy {
    fn from_gl(value: u32) -> Option<Self>;

    fn to_gl(self) -> u32;

    /// Converts `value`, or fails with `GL_INVALID_ENUM`. `what` names the value in the message.
    #[inline]
    fn parse(value: u32, what: &str) -> Result<Self> {
        Self::from_gl(value)
            .ok_or_else(|| error!(InvalidEnum, "{} is not a valid {what}", gl::Name(value)))
    }
}

/// Declares an enum (`pub enum Face { Front = FRONT, .. }`), or maps one that exists
/// (`impl Compare { Never = NEVER, .. }`). An entry point's method may then take it as an argument.
macro_rules! gl_enum {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $name:ident {
            $($(#[$variant_attribute:meta])* $variant:ident = $value:ident $(| $alias:ident)*),+ $(,)?
        }
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        $(#[$attribute])*
        $visibility enum $name {
            $($(#[$variant_attribute])* $variant),+
        }

        gl_enum!(impl $name { $($variant = $value $(| $alias)*),+ });
    };
    (impl $name:ty { $($variant:ident $(($field:expr))? = $value:ident $(| $alias:ident)*),+ $(,)? }) => {
        impl $crate::typed_enum::GlEnum for $name {
            #[inline]
            fn from_gl(value: u32) -> Option<Self> {
                match value {
                    $($crate::gl::$value $(| $crate::gl::$alias)* => Some(Self::$variant $(($field))?),)+
                    _ => None,
                }
            }

            fn to_gl(self) -> u32 {
                match self {
                    $(Self::$variant { .. } => $crate::gl::$value),+
                }
            }
        }
    };
}
