//! The formats of vertex attributes.

use crate::error::Result;
use crate::gl;
use crate::typed_enum::GlEnum;
use tegula_raster::{AttributeFormat, ComponentType, Conversion};

gl_enum! {
    pub enum ElementType {
        Byte = BYTE,
        UnsignedByte = UNSIGNED_BYTE,
        Short = SHORT,
        UnsignedShort = UNSIGNED_SHORT,
        Int = INT,
        UnsignedInt = UNSIGNED_INT,
        HalfFloat = HALF_FLOAT,
        HalfFloatOes = HALF_FLOAT_OES,
        Float = FLOAT,
        Fixed = FIXED,
        PackedInt = INT_2_10_10_10_REV,
        PackedUnsignedInt = UNSIGNED_INT_2_10_10_10_REV,
    }
}

#[derive(Clone, Copy)]
pub struct VertexFormat {
    pub(super) components: u8,
    pub(super) ty: ElementType,
    pub(super) conversion: Conversion,
}

impl Default for VertexFormat {
    fn default() -> Self {
        Self { components: 4, ty: ElementType::Float, conversion: Conversion::ToFloat }
    }
}

impl VertexFormat {
    /// The format of an attribute that shaders read as floats.
    pub fn float(size: i32, ty: ElementType, normalized: bool) -> Result<Self> {
        let components = components(size)?;
        let is_packed = matches!(ty, ElementType::PackedInt | ElementType::PackedUnsignedInt);
        ensure!(
            !is_packed || size == 4,
            InvalidOperation,
            "a packed type needs size 4, not {size}"
        );
        let conversion = if normalized { Conversion::Normalize } else { Conversion::ToFloat };
        Ok(Self { components, ty, conversion })
    }

    pub fn integer(size: i32, ty: ElementType) -> Result<Self> {
        use ElementType::*;
        let is_integer =
            matches!(ty, Byte | UnsignedByte | Short | UnsignedShort | Int | UnsignedInt);
        ensure!(is_integer, InvalidEnum, "{} is not a plain integer type", gl::Name(ty.to_gl()));
        Ok(Self { components: components(size)?, ty, conversion: Conversion::KeepInteger })
    }

    #[inline]
    pub fn layout(self) -> AttributeFormat {
        let ty = match self.ty {
            ElementType::Byte => ComponentType::I8,
            ElementType::UnsignedByte => ComponentType::U8,
            ElementType::Short => ComponentType::I16,
            ElementType::UnsignedShort => ComponentType::U16,
            ElementType::Int => ComponentType::I32,
            ElementType::UnsignedInt => ComponentType::U32,
            ElementType::HalfFloat | ElementType::HalfFloatOes => ComponentType::F16,
            ElementType::Float => ComponentType::F32,
            ElementType::Fixed => ComponentType::Fixed,
            ElementType::PackedInt => ComponentType::I2_10_10_10,
            ElementType::PackedUnsignedInt => ComponentType::U2_10_10_10,
        };
        AttributeFormat { ty, components: self.components, conversion: self.conversion }
    }
}

fn components(size: i32) -> Result<u8> {
    ensure!((1..=4).contains(&size), InvalidValue, "size {size} is not from 1 to 4");
    Ok(size as u8)
}
