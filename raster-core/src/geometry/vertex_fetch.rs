//! Vertex fetch: one 16-byte load for each vertex, a transposition, and conversion in SIMD.

use crate::scene::{AttributeArray, AttributeFormat, ComponentType, Conversion};
use crate::simd::{F32, I32, LANES, Mask, Quad, Simd};

/// The components of the elements that sixteen vertices use.
#[inline(always)]
pub(super) fn fetch<S: Simd>(
    array: &AttributeArray,
    ids: &[u32; LANES],
    instances: &[u32; LANES],
) -> [S; 4] {
    let elements = match array.divisor {
        0 => *ids,
        1 => *instances,
        divisor => instances.map(|instance| instance / divisor),
    };
    let elements = I32(S::from_array(elements)) - I32::from_bits(array.first_element);
    let (present, last) = match last_element(array) {
        Some(last) => (elements.unsigned_le(I32::from_bits(last)), last),
        None => (Mask::from_bits(0), 0),
    };
    let elements = elements.unsigned_min(I32::from_bits(last)).to_vector().0;

    let bytes = array.buffer.padded();
    let mut loaded = [[Quad::default(); 4]; 4];
    for (lane, element) in elements.into_iter().enumerate() {
        let offset = element as usize * array.stride as usize;
        loaded[lane % 4][lane / 4] = bytemuck::pod_read_unaligned(&bytes[offset..offset + 16]);
    }
    let [a, b, c, d] = loaded;
    let [a, b, c, d] = S::transpose_in_quads([
        S::from_quads(a),
        S::from_quads(b),
        S::from_quads(c),
        S::from_quads(d),
    ]);
    let words = [
        I32(a).when(present, 0),
        I32(b).when(present, 0),
        I32(c).when(present, 0),
        I32(d).when(present, 0),
    ];

    let format = array.format;
    let one = if format.conversion == Conversion::KeepInteger { 1 } else { 1.0_f32.to_bits() };
    let mut components = [S::splat(0), S::splat(0), S::splat(0), S::splat(one)];
    for (index, component) in components.iter_mut().enumerate() {
        if index < usize::from(format.components) {
            *component = convert(format, &words, index);
        }
    }
    components
}

/// The last element that lies wholly inside the buffer.
#[inline(always)]
fn last_element(array: &AttributeArray) -> Option<u32> {
    let room = array.buffer.bytes().len().checked_sub(array.format.bytes())?;
    let last = room.checked_div(array.stride as usize).unwrap_or(usize::MAX);
    Some(u32::try_from(last).unwrap_or(u32::MAX))
}

/// ES 3.2 section 2.3.5.1 gives the normalised conversions.
#[inline(always)]
fn convert<S: Simd>(format: AttributeFormat, words: &[I32<S>; 4], index: usize) -> S {
    use ComponentType::*;
    let (offset, bits) = match format.ty {
        F32 => return words[index].0,
        Fixed => return (words[index].to_float() * (1.0 / 65536.0)).0,
        I8 | U8 => (index as u32 * 8, 8),
        I16 | U16 | F16 => (index as u32 * 16, 16),
        I32 | U32 => (index as u32 * 32, 32),
        I2_10_10_10 | U2_10_10_10 => (index as u32 * 10, if index == 3 { 2 } else { 10 }),
    };
    let is_signed = matches!(format.ty, I8 | I16 | I32 | I2_10_10_10);
    let word = match offset / 32 {
        0 => words[0],
        1 => words[1],
        _ => words[index],
    };
    let top = word.shift_left(32 - bits - offset % 32);
    let value =
        if is_signed { top.shift_right_signed(32 - bits) } else { top.shift_right(32 - bits) };
    match (format.ty, format.conversion) {
        (F16, _) => value.half_to_float().0,
        (_, Conversion::KeepInteger) => value.0,
        (ty, Conversion::ToFloat) => to_float(value, ty).0,
        (ty, Conversion::Normalize) => {
            let largest = u32::MAX >> (32 - bits + u32::from(is_signed));
            (to_float(value, ty) / largest as f32).max(-1.0).0
        }
    }
}

#[inline(always)]
fn to_float<S: Simd>(value: I32<S>, ty: ComponentType) -> F32<S> {
    if ty == ComponentType::U32 {
        value.shift_right(16).to_float().mul_add(65536.0, (value & 0xffff).to_float())
    } else {
        value.to_float()
    }
}
