//! The table of built-in functions that need no texture: GLSL ES 3.20, sections 8.1 to 8.8 and
//! 8.14.

use std::f32::consts::{LN_2, PI};

use naga::BinaryOperator as Operator;

use super::Definition::{self, Binary, Derivative, Ternary, Unary, Whole};
use super::features::{ALL, Availability, ES300, ES310, GPU_SHADER5};
use super::{Function, function as f, geometry, integer, math, power};
use crate::builder::Word;
use crate::extension::Extension;
use crate::ir::{Axis, Op};

const DERIVATIVES: Availability = ES300.or(&[Extension::StandardDerivatives]).fragment();

const fn componentwise(operator: Operator) -> Definition {
    Definition::Operator(operator)
}

#[rustfmt::skip]
pub static FUNCTIONS: &[Function] = &[
    // Angles and trigonometry.
    f(ALL, "vec# radians(vec#)", Unary(|x| x * (PI / 180.0))),
    f(ALL, "vec# degrees(vec#)", Unary(|x| x * (180.0 / PI))),
    f(ALL, "vec# sin(vec#)", Unary(|x| x.sin())),
    f(ALL, "vec# cos(vec#)", Unary(|x| x.cos())),
    f(ALL, "vec# tan(vec#)", Unary(|x| x.sin() / x.cos())),
    f(ALL, "vec# asin(vec#)", Unary(|x| math::atan2(x, math::sqrt_one_minus_square(x)))),
    f(ALL, "vec# acos(vec#)", Unary(|x| math::atan2(math::sqrt_one_minus_square(x), x))),
    f(ALL, "vec# atan(vec#, vec#)", Binary(math::atan2)),
    f(ALL, "vec# atan(vec#)", Unary(math::atan)),
    f(ES300, "vec# sinh(vec#)", Unary(|x| (math::exp(x) - math::exp(-x)) * 0.5)),
    f(ES300, "vec# cosh(vec#)", Unary(|x| (math::exp(x) + math::exp(-x)) * 0.5)),
    f(ES300, "vec# tanh(vec#)", Unary(math::tanh)),
    f(ES300, "vec# asinh(vec#)", Unary(math::asinh)),
    f(ES300, "vec# acosh(vec#)", Unary(math::acosh)),
    f(ES300, "vec# atanh(vec#)", Unary(math::atanh)),

    // Exponentials.
    f(ALL, "vec# pow(vec#, vec#)", Binary(power::pow)),
    f(ALL, "vec# exp(vec#)", Unary(math::exp)),
    f(ALL, "vec# log(vec#)", Unary(|x| x.log2() * LN_2)),
    f(ALL, "vec# exp2(vec#)", Unary(|x| x.exp2())),
    f(ALL, "vec# log2(vec#)", Unary(|x| x.log2())),
    f(ALL, "vec# sqrt(vec#)", Unary(|x| x.sqrt())),
    f(ALL, "vec# inversesqrt(vec#)", Unary(|x| x.inverse_sqrt())),

    // Common functions.
    f(ALL, "vec# abs(vec#)", Unary(|x| x.abs())),
    f(ES300, "ivec# abs(ivec#)", Unary(|x| x.imax(Word::ZERO.isub(x)))),
    f(ALL, "vec# sign(vec#)", Unary(math::sign)),
    f(ES300, "ivec# sign(ivec#)", Unary(|x| x.imin(1).imax(u32::MAX))),
    f(ALL, "vec# floor(vec#)", Unary(|x| x.floor())),
    f(ES300, "vec# trunc(vec#)", Unary(|x| x.trunc())),
    f(ES300, "vec# round(vec#); vec# roundEven(vec#)", Unary(|x| x.round())),
    f(ALL, "vec# ceil(vec#)", Unary(|x| Word::apply(Op::Ceil, &[x]))),
    f(ALL, "vec# fract(vec#)", Unary(|x| Word::apply(Op::Fract, &[x]))),
    f(ALL, "vec# mod(vec#, vec#); vec@ mod(vec@, float)",
        Binary(|x, y| y.subtract_product_from((x / y).floor(), x))),
    f(ES300, "vec# modf(vec#, out vec#)", Whole(math::modf)),
    f(ALL, "vec# min(vec#, vec#); vec@ min(vec@, float)", Binary(|x, y| x.min(y))),
    f(ES300, "ivec# min(ivec#, ivec#); ivec@ min(ivec@, int)", Binary(|x, y| x.imin(y))),
    f(ES300, "uvec# min(uvec#, uvec#); uvec@ min(uvec@, uint)", Binary(|x, y| x.umin(y))),
    f(ALL, "vec# max(vec#, vec#); vec@ max(vec@, float)", Binary(|x, y| x.max(y))),
    f(ES300, "ivec# max(ivec#, ivec#); ivec@ max(ivec@, int)", Binary(|x, y| x.imax(y))),
    f(ES300, "uvec# max(uvec#, uvec#); uvec@ max(uvec@, uint)", Binary(|x, y| x.umax(y))),
    f(ALL, "vec# clamp(vec#, vec#, vec#); vec@ clamp(vec@, float, float)",
        Ternary(|x, low, high| x.clamp(low, high))),
    f(ES300, "ivec# clamp(ivec#, ivec#, ivec#); ivec@ clamp(ivec@, int, int)",
        Ternary(|x, low, high| x.imax(low).imin(high))),
    f(ES300, "uvec# clamp(uvec#, uvec#, uvec#); uvec@ clamp(uvec@, uint, uint)",
        Ternary(|x, low, high| x.umax(low).umin(high))),
    // This form of `mix` gives exactly `x` at 0 and exactly `y` at 1.
    f(ALL, "vec# mix(vec#, vec#, vec#); vec@ mix(vec@, vec@, float)",
        Ternary(|x, y, a| a.fma(y, a.subtract_product_from(x, x)))),
    f(ES300, "vec# mix(vec#, vec#, bvec#)", Ternary(|x, y, a| a.select(y, x))),
    f(ALL, "vec# step(vec#, vec#); vec@ step(float, vec@)",
        Binary(|edge, x| x.less(edge).select(0.0, 1.0))),
    f(ALL, "vec# smoothstep(vec#, vec#, vec#); vec@ smoothstep(float, float, vec@)",
        Ternary(math::smoothstep)),
    f(ES300, "bvec# isnan(vec#)", Unary(|x| x.differs(x))),
    f(ES300, "bvec# isinf(vec#)", Unary(|x| x.abs().equals(f32::INFINITY))),
    f(ES300, "ivec# floatBitsToInt(vec#); uvec# floatBitsToUint(vec#); \
              vec# intBitsToFloat(ivec#); vec# uintBitsToFloat(uvec#)", Unary(|x| x)),
    f(ES310.or(&[Extension::IntegerMix]),
        "&vec# mix(&vec#, &vec#, bvec#); bvec# mix(bvec#, bvec#, bvec#)",
        Ternary(|x, y, a| a.select(y, x))),
    f(GPU_SHADER5, "vec# fma(vec#, vec#, vec#)", Ternary(|a, b, c| a.fma(b, c))),
    f(ES310, "vec# frexp(vec#, out ivec#)", Whole(integer::frexp)),
    f(ES310, "vec# ldexp(vec#, ivec#)", Binary(integer::ldexp)),

    // Bits.
    f(ES310, "&vec# bitfieldExtract(&vec#, int, int)", Whole(integer::extract)),
    f(ES310, "&vec# bitfieldInsert(&vec#, &vec#, int, int)", Whole(integer::insert)),
    f(ES310, "&vec# bitfieldReverse(&vec#)", Unary(integer::reverse)),
    f(ES310, "ivec# bitCount(&vec#)", Unary(integer::count)),
    f(ES310, "ivec# findLSB(&vec#)", Unary(|x| integer::highest_bit(x & Word::ZERO.isub(x)))),
    f(ES310, "ivec# findMSB(ivec#)", Unary(|x| integer::highest_bit(x ^ x.shift_right_signed(31)))),
    f(ES310, "ivec# findMSB(uvec#)", Unary(integer::highest_bit)),
    f(ES310, "uvec# uaddCarry(uvec#, uvec#, out uvec#)", Whole(integer::add_carry)),
    f(ES310, "uvec# usubBorrow(uvec#, uvec#, out uvec#)", Whole(integer::subtract_borrow)),
    f(ES310, "void imulExtended(ivec#, ivec#, out ivec#, out ivec#);
        void umulExtended(uvec#, uvec#, out uvec#, out uvec#)", Whole(integer::multiply_extended)),

    // Packing.
    f(ES310, "uint packSnorm4x8(vec4)", Whole(math::pack_snorm)),
    f(ES310, "vec4 unpackSnorm4x8(uint)", Whole(math::unpack_snorm::<8>)),
    f(ES310, "uint packUnorm4x8(vec4)", Whole(math::pack_unorm)),
    f(ES310, "vec4 unpackUnorm4x8(uint)", Whole(math::unpack_unorm::<8>)),
    f(ES300, "uint packSnorm2x16(vec2)", Whole(math::pack_snorm)),
    f(ES300, "vec2 unpackSnorm2x16(uint)", Whole(math::unpack_snorm::<16>)),
    f(ES300, "uint packUnorm2x16(vec2)", Whole(math::pack_unorm)),
    f(ES300, "vec2 unpackUnorm2x16(uint)", Whole(math::unpack_unorm::<16>)),
    f(ES300, "uint packHalf2x16(vec2)", Whole(math::pack_half)),
    f(ES300, "vec2 unpackHalf2x16(uint)", Whole(math::unpack_half)),

    // Geometry.
    f(ALL, "float length(vec#)", Whole(|a| vec![geometry::length(&a[0].words)])),
    f(ALL, "float distance(vec#, vec#)", Whole(geometry::distance)),
    f(ALL, "float dot(vec#, vec#)", Whole(|a| vec![geometry::dot(&a[0].words, &a[1].words)])),
    f(ALL, "vec3 cross(vec3, vec3)", Whole(geometry::cross)),
    f(ALL, "vec# normalize(vec#)", Whole(geometry::normalize)),
    f(ALL, "vec# faceforward(vec#, vec#, vec#)", Whole(geometry::face_forward)),
    f(ALL, "vec# reflect(vec#, vec#)", Whole(geometry::reflect)),
    f(ALL, "vec# refract(vec#, vec#, float)", Whole(geometry::refract)),

    // Matrices.
    f(ALL, "mat@x% matrixCompMult(mat@x%, mat@x%)", Binary(|x, y| x * y)),
    f(ES300, "mat@x% outerProduct(vec%, vec@)", Whole(geometry::outer_product)),
    f(ES300, "mat@x% transpose(mat%x@)", Whole(geometry::transpose)),
    f(ES300, "float determinant(mat@)", Whole(geometry::determinant)),
    f(ES300, "mat@ inverse(mat@)", Whole(geometry::inverse)),

    // Vector relations.
    f(ALL, "bvec@ lessThan($vec@, $vec@)", componentwise(Operator::Less)),
    f(ALL, "bvec@ lessThanEqual($vec@, $vec@)", componentwise(Operator::LessEqual)),
    f(ALL, "bvec@ greaterThan($vec@, $vec@)", componentwise(Operator::Greater)),
    f(ALL, "bvec@ greaterThanEqual($vec@, $vec@)", componentwise(Operator::GreaterEqual)),
    f(ALL, "bvec@ equal($vec@, $vec@); bvec@ equal(bvec@, bvec@)", componentwise(Operator::Equal)),
    f(ALL, "bvec@ notEqual($vec@, $vec@); bvec@ notEqual(bvec@, bvec@)",
        componentwise(Operator::NotEqual)),
    f(ALL, "bool any(bvec@)", Whole(geometry::any)),
    f(ALL, "bool all(bvec@)", Whole(geometry::all)),
    f(ALL, "bvec@ not(bvec@)", Unary(|x| !x)),

    // Fragment processing.
    f(DERIVATIVES, "vec# dFdx(vec#)", Derivative(Axis::X)),
    f(DERIVATIVES, "vec# dFdy(vec#)", Derivative(Axis::Y)),
    f(DERIVATIVES, "vec# fwidth(vec#)", Definition::Fwidth),
];
