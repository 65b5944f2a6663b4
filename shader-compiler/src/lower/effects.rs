//! Lowers the built-in functions that touch memory, images, other invocations or the primitive.

use super::pointer::{AddressSpace, Pointer};
use super::{COUNTER_OFFSET_BITS, Lowering};
use crate::builder::{Argument, Builder, Word, Words};
use crate::builtins::{Atomic, Effect, InterpolateAt};
use crate::ir::{
    self, Access, AtomicOp, Axis, Dimension, DrawValue, Expression, Input, Op, Space, Statement,
};
use crate::limits::MAX_SAMPLES;
use crate::reflection::BasicType;
use crate::types::Type;

/// Returns an atomic access with these operands, and the word that holds its result.
fn atomic<'b, const N: usize>(
    builder: &'b Builder,
    atomic: Atomic,
    operands: &[Argument<'b>],
) -> Option<(Access<N>, Word<'b>)> {
    let data = operands.last()?;
    let signed = data.ty == Type::INT;
    let op = match atomic {
        Atomic::Add => AtomicOp::Add,
        Atomic::Min if signed => AtomicOp::IMin,
        Atomic::Max if signed => AtomicOp::IMax,
        Atomic::Min => AtomicOp::UMin,
        Atomic::Max => AtomicOp::UMax,
        Atomic::And => AtomicOp::And,
        Atomic::Or => AtomicOp::Or,
        Atomic::Xor => AtomicOp::Xor,
        Atomic::Exchange => AtomicOp::Exchange,
        Atomic::CompareExchange => AtomicOp::CompareExchange(builder.value(operands[0].at(0))),
    };
    let (operand, result) = (builder.value(data.at(0)), builder.new_value());
    Some((Access::Atomic { op, operand, result }, Word::Value(builder, result)))
}

impl<'a> Lowering<'a> {
    /// Lowers a call. `place` is the argument that is passed by reference, and `arguments` are the
    /// others.
    pub(super) fn effect(
        &self,
        effect: Effect,
        place: Option<(Pointer<'a>, &Type)>,
        arguments: &[Argument<'a>],
    ) -> Option<Words<'a>> {
        let builder = self.builder;
        match effect {
            Effect::Atomic(kind) => {
                let (access, result) = atomic(builder, kind, arguments)?;
                place?.0.access(builder, access);
                return Some(vec![result]);
            }
            Effect::Counter(step) => {
                return Some(vec![self.counter(arguments.first()?.at(0), step)]);
            }
            Effect::ImageLoad | Effect::ImageStore | Effect::ImageAtomic(_) => {
                return self.image(effect, arguments);
            }
            Effect::ImageSize => return Some(self.image_size(arguments.first()?)),
            Effect::Interpolate(position) => {
                let (pointer, ty) = place?;
                return Some(self.interpolate(&pointer, ty, self.offset(position, arguments)?));
            }
            Effect::Barrier => builder.push(Statement::Barrier),
            // A memory barrier needs no code, as accesses keep their order and are coherent.
            Effect::MemoryBarrier => {}
            Effect::EmitVertex => builder.push(Statement::Emit(self.read_outputs())),
            Effect::EndPrimitive => builder.push(Statement::EndPrimitive),
        }
        Some(Vec::new())
    }

    /// Adds `step` to an atomic counter. Returns the value before an increment, or after a
    /// decrement.
    fn counter(&self, handle: Word<'a>, step: i32) -> Word<'a> {
        let builder = self.builder;
        let space = Space::Storage(builder.value(handle >> COUNTER_OFFSET_BITS));
        let offset = builder.value(handle & ((1 << COUNTER_OFFSET_BITS) - 1));
        let (operand, result) = (builder.value(step.cast_unsigned().into()), builder.new_value());
        let access = match step {
            0 => Access::Load([Some(result)]),
            _ => Access::Atomic { op: AtomicOp::Add, operand, result },
        };
        builder.push(Statement::Memory { space, offset, access });
        Word::Value(builder, result).iadd(step.min(0).cast_unsigned())
    }

    fn image(&self, effect: Effect, arguments: &[Argument<'a>]) -> Option<Words<'a>> {
        let builder = self.builder;
        let [image, position, data @ ..] = arguments else { return None };
        let (access, results) = match effect {
            Effect::ImageAtomic(kind) => {
                atomic(builder, kind, data).map(|(access, result)| (access, vec![result]))?
            }
            Effect::ImageStore => (
                Access::Store([0, 1, 2, 3].map(|index| builder.value(data[0].at(index)))),
                Vec::new(),
            ),
            _ => {
                let results: [ir::Value; 4] = std::array::from_fn(|_| builder.new_value());
                (
                    Access::Load(results.map(Some)),
                    results.map(|value| Word::Value(builder, value)).into(),
                )
            }
        };
        let coordinates =
            [0, 1, 2].map(|axis| builder.value(*position.words.get(axis).unwrap_or(&Word::ZERO)));
        builder.push(Statement::Image { slot: builder.value(image.at(0)), coordinates, access });
        Some(results)
    }

    /// Returns three extents, of which the caller takes as many as its result type has.
    fn image_size(&self, image: &Argument<'a>) -> Words<'a> {
        let slot = self.builder.value(image.at(0));
        let [width, height, mut layers] = [0, 1, 2]
            .map(|component| self.builder.compute(Expression::ImageSize { slot, component }));
        if matches!(image.ty, Type::Basic(BasicType::Image(image)) if image.dimension == Dimension::CubeArray)
        {
            layers = Word::apply(Op::UDiv, &[layers, Word::Constant(6)]);
        }
        vec![width, height, layers]
    }

    /// Returns the offset from the pixel's centre at which an input is interpolated.
    fn offset(&self, position: InterpolateAt, arguments: &[Argument<'a>]) -> Option<[Word<'a>; 2]> {
        let builder = self.builder;
        let along = |axis: Axis| {
            Some(match position {
                InterpolateAt::Centroid => {
                    builder.compute(Expression::Input(Input::CentroidOffset(axis)))
                }
                InterpolateAt::Offset => arguments.first()?.at(axis as usize),
                InterpolateAt::Sample => {
                    let wanted = arguments.first()?.at(0);
                    (0..MAX_SAMPLES).fold(Word::ZERO, |rest, sample| {
                        let offset = DrawValue::SampleOffset { sample: sample as u8, axis };
                        wanted
                            .ieq(sample)
                            .choose(builder.compute(Expression::DrawValue(offset)), rest)
                    })
                }
            })
        };
        Some([along(Axis::X)?, along(Axis::Y)?])
    }

    fn interpolate(&self, pointer: &Pointer<'a>, ty: &Type, [dx, dy]: [Word<'a>; 2]) -> Words<'a> {
        let AddressSpace::Inputs { words, .. } = &pointer.memory else {
            return pointer.load(self.builder, ty);
        };
        let input = |input| self.builder.compute(Expression::Input(input));
        let [inverse_w, second, third] = [0, 1, 2].map(|plane| {
            let [centre, per_x, per_y] =
                [0, 1, 2].map(|part| input(Input::WeightPlane { plane, part }));
            dy.fma(per_y, dx.fma(per_x, centre))
        });
        let (second, third) = (second / inverse_w, third / inverse_w);
        pointer.choose(words.len(), ty.words() as usize, |index| match words[index] {
            Expression::Input(Input::Varying(word)) => {
                let [a, b, c] =
                    [0, 1, 2].map(|vertex| input(Input::VertexVarying { word, vertex }));
                third.fma(c - a, second.fma(b - a, a))
            }
            other => self.builder.compute(other),
        })
    }
}
