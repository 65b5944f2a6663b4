//! The table of built-in functions that have effects, or that take a variable by reference: GLSL ES
//! 3.20, sections 8.10 to 8.16.

use super::features::*;
use super::{Availability, Definition, Function, function};
use crate::options::Stage;

#[derive(Clone, Copy, Debug)]
pub enum Effect {
    Atomic(Atomic),
    /// Adds this step to an atomic counter. A step of zero only reads the counter.
    Counter(i32),
    ImageLoad,
    ImageStore,
    ImageAtomic(Atomic),
    ImageSize,
    Interpolate(InterpolateAt),
    Barrier,
    MemoryBarrier,
    EmitVertex,
    EndPrimitive,
}

#[derive(Clone, Copy, Debug)]
pub enum Atomic {
    Add,
    Min,
    Max,
    And,
    Or,
    Xor,
    Exchange,
    CompareExchange,
}

#[derive(Clone, Copy, Debug)]
pub enum InterpolateAt {
    Centroid,
    Sample,
    Offset,
}

const fn f(availability: Availability, prototypes: &'static str, effect: Effect) -> Function {
    function(availability, prototypes, Definition::Effect(effect))
}

/// Builds the prototypes of one image function for every dimension. A type that needs an extension
/// cannot be named without it, so the prototypes need no availability of their own.
macro_rules! for_images {
    ($head:expr, $prefix:literal, $tail:expr) => {
        concat!(
            $head,
            "(",
            $prefix,
            "imageBuffer, int",
            $tail,
            ");",
            $head,
            "(",
            $prefix,
            "image2D, ivec2",
            $tail,
            ");",
            $head,
            "(",
            $prefix,
            "image3D, ivec3",
            $tail,
            ");",
            $head,
            "(",
            $prefix,
            "imageCube, ivec3",
            $tail,
            ");",
            $head,
            "(",
            $prefix,
            "image2DArray, ivec3",
            $tail,
            ");",
            $head,
            "(",
            $prefix,
            "imageCubeArray, ivec3",
            $tail,
            ")",
        )
    };
}

/// `atomicNAME`, for both integer types.
macro_rules! atomic {
    ($name:literal, $operands:literal, $kind:ident) => {
        f(
            ES310,
            concat!("&vec1 atomic", $name, "(place &vec1", $operands, ")"),
            Effect::Atomic(Atomic::$kind),
        )
    };
}

/// `imageAtomicNAME`, for both integer types.
macro_rules! image_atomic {
    ($name:literal, $operands:literal, $kind:ident) => {
        f(
            IMAGE_ATOMICS,
            for_images!(concat!("&vec1 imageAtomic", $name), "&", $operands),
            Effect::ImageAtomic(Atomic::$kind),
        )
    };
}

const INTERPOLATION: Availability = SAMPLE_INTERPOLATION.fragment();

#[rustfmt::skip]
pub(super) static FUNCTIONS: &[Function] = &[
    f(ES310, "uint atomicCounter(atomic_uint)", Effect::Counter(0)),
    f(ES310, "uint atomicCounterIncrement(atomic_uint)", Effect::Counter(1)),
    f(ES310, "uint atomicCounterDecrement(atomic_uint)", Effect::Counter(-1)),

    atomic!("Add", ", &vec1", Add),
    atomic!("Min", ", &vec1", Min),
    atomic!("Max", ", &vec1", Max),
    atomic!("And", ", &vec1", And),
    atomic!("Or", ", &vec1", Or),
    atomic!("Xor", ", &vec1", Xor),
    atomic!("Exchange", ", &vec1", Exchange),
    atomic!("CompSwap", ", &vec1, &vec1", CompareExchange),

    f(ES310, for_images!("$vec4 imageLoad", "$", ""), Effect::ImageLoad),
    f(ES310, for_images!("void imageStore", "$", ", $vec4"), Effect::ImageStore),
    f(ES310, "int imageSize($imageBuffer); ivec2 imageSize($image2D); ivec3 imageSize($image3D);
        ivec2 imageSize($imageCube); ivec3 imageSize($image2DArray);
        ivec3 imageSize($imageCubeArray)", Effect::ImageSize),
    image_atomic!("Add", ", &vec1", Add),
    image_atomic!("Min", ", &vec1", Min),
    image_atomic!("Max", ", &vec1", Max),
    image_atomic!("And", ", &vec1", And),
    image_atomic!("Or", ", &vec1", Or),
    image_atomic!("Xor", ", &vec1", Xor),
    image_atomic!("CompSwap", ", &vec1, &vec1", CompareExchange),
    f(IMAGE_ATOMICS, for_images!("$vec1 imageAtomicExchange", "$", ", $vec1"),
        Effect::ImageAtomic(Atomic::Exchange)),

    f(INTERPOLATION, "vec# interpolateAtCentroid(place vec#)", Effect::Interpolate(InterpolateAt::Centroid)),
    f(INTERPOLATION, "vec# interpolateAtSample(place vec#, int)", Effect::Interpolate(InterpolateAt::Sample)),
    f(INTERPOLATION, "vec# interpolateAtOffset(place vec#, vec2)", Effect::Interpolate(InterpolateAt::Offset)),

    f(ES310.only(&[Stage::TessControl, Stage::Compute]), "void barrier()", Effect::Barrier),
    f(ES310, "void memoryBarrier(); void memoryBarrierAtomicCounter(); void memoryBarrierBuffer();
        void memoryBarrierImage()", Effect::MemoryBarrier),
    f(COMPUTE, "void memoryBarrierShared(); void groupMemoryBarrier()", Effect::MemoryBarrier),
    f(GEOMETRY.only(&[Stage::Geometry]), "void EmitVertex()", Effect::EmitVertex),
    f(GEOMETRY.only(&[Stage::Geometry]), "void EndPrimitive()", Effect::EndPrimitive),
];
