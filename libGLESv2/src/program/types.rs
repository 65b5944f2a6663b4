//! How the API names a shader's types and variables.

use crate::gl;
use std::borrow::Cow;
use tegula_shader::ir::Dimension;
use tegula_shader::reflection::{BasicType, Resource, SamplerType, Scalar};

pub fn type_enum(ty: BasicType) -> u32 {
    match ty {
        BasicType::Numeric { scalar, columns: 1, rows } => {
            let vectors = match scalar {
                Scalar::Float => [gl::FLOAT, gl::FLOAT_VEC2, gl::FLOAT_VEC3, gl::FLOAT_VEC4],
                Scalar::Int => [gl::INT, gl::INT_VEC2, gl::INT_VEC3, gl::INT_VEC4],
                Scalar::Bool => [gl::BOOL, gl::BOOL_VEC2, gl::BOOL_VEC3, gl::BOOL_VEC4],
                Scalar::Uint => [
                    gl::UNSIGNED_INT,
                    gl::UNSIGNED_INT_VEC2,
                    gl::UNSIGNED_INT_VEC3,
                    gl::UNSIGNED_INT_VEC4,
                ],
            };
            vectors[usize::from(rows) - 1]
        }
        BasicType::Numeric { columns, rows, .. } => {
            let matrices = [
                [gl::FLOAT_MAT2, gl::FLOAT_MAT2x3, gl::FLOAT_MAT2x4],
                [gl::FLOAT_MAT3x2, gl::FLOAT_MAT3, gl::FLOAT_MAT3x4],
                [gl::FLOAT_MAT4x2, gl::FLOAT_MAT4x3, gl::FLOAT_MAT4],
            ];
            matrices[usize::from(columns) - 2][usize::from(rows) - 2]
        }
        BasicType::Sampler(SamplerType { external: true, .. }) => gl::SAMPLER_EXTERNAL_OES,
        BasicType::Sampler(sampler) => sampler_enum(sampler),
        BasicType::Image(image) => image_enum(image),
        BasicType::AtomicCounter => gl::UNSIGNED_INT_ATOMIC_COUNTER,
    }
}

fn sampler_enum(SamplerType { dimension, result, shadow, .. }: SamplerType) -> u32 {
    let [float, int, uint, compared] = match dimension {
        Dimension::D2 => {
            [gl::SAMPLER_2D, gl::INT_SAMPLER_2D, gl::UNSIGNED_INT_SAMPLER_2D, gl::SAMPLER_2D_SHADOW]
        }
        Dimension::D2Array => [
            gl::SAMPLER_2D_ARRAY,
            gl::INT_SAMPLER_2D_ARRAY,
            gl::UNSIGNED_INT_SAMPLER_2D_ARRAY,
            gl::SAMPLER_2D_ARRAY_SHADOW,
        ],
        Dimension::D3 => {
            [gl::SAMPLER_3D, gl::INT_SAMPLER_3D, gl::UNSIGNED_INT_SAMPLER_3D, gl::NONE]
        }
        Dimension::Cube => [
            gl::SAMPLER_CUBE,
            gl::INT_SAMPLER_CUBE,
            gl::UNSIGNED_INT_SAMPLER_CUBE,
            gl::SAMPLER_CUBE_SHADOW,
        ],
        Dimension::CubeArray => [
            gl::SAMPLER_CUBE_MAP_ARRAY,
            gl::INT_SAMPLER_CUBE_MAP_ARRAY,
            gl::UNSIGNED_INT_SAMPLER_CUBE_MAP_ARRAY,
            gl::SAMPLER_CUBE_MAP_ARRAY_SHADOW,
        ],
        Dimension::Buffer => {
            [gl::SAMPLER_BUFFER, gl::INT_SAMPLER_BUFFER, gl::UNSIGNED_INT_SAMPLER_BUFFER, gl::NONE]
        }
        Dimension::D2Multisample => [
            gl::SAMPLER_2D_MULTISAMPLE,
            gl::INT_SAMPLER_2D_MULTISAMPLE,
            gl::UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE,
            gl::NONE,
        ],
        Dimension::D2MultisampleArray => [
            gl::SAMPLER_2D_MULTISAMPLE_ARRAY,
            gl::INT_SAMPLER_2D_MULTISAMPLE_ARRAY,
            gl::UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE_ARRAY,
            gl::NONE,
        ],
    };
    match result {
        _ if shadow => compared,
        Scalar::Int => int,
        Scalar::Uint => uint,
        Scalar::Float | Scalar::Bool => float,
    }
}

/// Returns an image type's enum. Those of integer images lie at a fixed distance from the float
/// ones.
fn image_enum(SamplerType { dimension, result, .. }: SamplerType) -> u32 {
    let float = match dimension {
        Dimension::D2 | Dimension::D2Multisample => gl::IMAGE_2D,
        Dimension::D2Array | Dimension::D2MultisampleArray => gl::IMAGE_2D_ARRAY,
        Dimension::D3 => gl::IMAGE_3D,
        Dimension::Cube => gl::IMAGE_CUBE,
        Dimension::CubeArray => gl::IMAGE_CUBE_MAP_ARRAY,
        Dimension::Buffer => gl::IMAGE_BUFFER,
    };
    match result {
        Scalar::Int => float + (gl::INT_IMAGE_2D - gl::IMAGE_2D),
        Scalar::Uint => float + (gl::UNSIGNED_INT_IMAGE_2D - gl::IMAGE_2D),
        Scalar::Float | Scalar::Bool => float,
    }
}

/// Returns the number of 32-bit words in a value of the type.
#[inline]
pub fn words_of(ty: BasicType) -> u32 {
    match ty {
        BasicType::Numeric { columns, rows, .. } => u32::from(columns * rows),
        BasicType::Sampler(_) | BasicType::Image(_) | BasicType::AtomicCounter => 1,
    }
}

pub fn element_count(resource: &Resource) -> u32 {
    resource.array_length.unwrap_or(1)
}

/// Returns the name that queries list, which for an array is that of its first element.
pub fn listed_name(resource: &Resource) -> Cow<'_, str> {
    match resource.array_length {
        Some(_) => format!("{}[0]", resource.name).into(),
        None => resource.name.as_str().into(),
    }
}

/// Returns the element of `resource` that `name` refers to, if any. An array's own name refers to
/// its first element.
pub fn element_named(resource: &Resource, name: &str) -> Option<u32> {
    let subscript = name.strip_prefix(&resource.name)?;
    if subscript.is_empty() {
        return Some(0);
    }
    let digits = subscript.strip_prefix('[')?.strip_suffix(']')?;
    let element: u32 = digits.parse().ok()?;
    // A subscript has no sign and no leading zeros (ES 3.2, section 7.3.1.1).
    (element < resource.array_length? && element.to_string() == digits).then_some(element)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_subscripts_in_range_name_an_element() {
        let ty = BasicType::Numeric { scalar: Scalar::Float, columns: 1, rows: 1 };
        let array = Resource {
            name: "s[1].a".into(),
            ty,
            array_length: Some(12),
            referenced_by: Vec::new(),
        };
        assert_eq!(element_named(&array, "s[1].a"), Some(0));
        assert_eq!(element_named(&array, "s[1].a[11]"), Some(11));
        for name in ["s[1].a[12]", "s[1].a[01]", "s[1].a[+1]", "s[1].a[]", "s[1].a[ 1]", "s[1].ab"]
        {
            assert_eq!(element_named(&array, name), None, "{name}");
        }
        assert_eq!(element_named(&Resource { array_length: None, ..array }, "s[1].a[0]"), None);
    }
}
