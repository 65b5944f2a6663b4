//! Lowers pixel local variables. The shader keeps the packed words, so a variable reads back as its
//! format has rounded it, and bits that are not written pass through unchanged.

use std::cell::Cell;

use crate::builder::{Builder, Word};
use crate::ir::{self, Expression, Input, Op, Output, Statement};
use crate::module::Global;
use crate::types::formats::Encoding;

/// The bit field that holds one component.
#[derive(Clone, Copy, Debug)]
struct Field {
    word: u32,
    shift: u32,
    bits: u32,
    encoding: Encoding,
}

#[derive(Debug)]
pub struct LocalBlock {
    /// The field of each scalar in the block.
    fields: Vec<Field>,
    first: ir::Variable,
    /// One bit for each packed word that some statement writes.
    written: Cell<u32>,
}

impl LocalBlock {
    /// Creates the block's variables, which start with the pixel's stored words.
    pub fn new(builder: &Builder, block: &Global) -> Self {
        let (mut fields, mut words) = (Vec::new(), 0);
        for member in block.ty.as_struct().iter().flat_map(|block| &block.members) {
            for format in (0..member.ty.elements()).filter_map(|_| member.decorations.format) {
                let mut bit = words * 32;
                for &bits in format.bits {
                    fields.push(Field {
                        word: bit / 32,
                        shift: bit % 32,
                        bits,
                        encoding: format.encoding,
                    });
                    bit += bits;
                }
                words += format.words();
            }
        }
        let block = Self { fields, first: builder.new_variables(words), written: Cell::new(0) };
        for word in 0..words {
            block.set(
                builder,
                word,
                builder.compute(Expression::Input(Input::LocalStorage(word as u8))),
            );
        }
        block
    }

    pub fn size(&self) -> usize {
        self.fields.len()
    }

    fn get<'b>(&self, builder: &'b Builder, word: u32) -> Word<'b> {
        builder.compute(Expression::Get(ir::Variable(self.first.0 + word)))
    }

    fn set(&self, builder: &Builder, word: u32, value: Word) {
        builder.push(Statement::Set(ir::Variable(self.first.0 + word), builder.value(value)));
    }

    pub fn load<'b>(&self, builder: &'b Builder, scalar: usize) -> Word<'b> {
        let field = self.fields[scalar];
        field.decode(self.get(builder, field.word))
    }

    /// Stores the scalars from `start` on, where `condition` holds.
    pub fn store<'b>(
        &self,
        builder: &'b Builder,
        start: usize,
        values: &[Word<'b>],
        condition: Word<'b>,
    ) {
        let stores: Vec<(&Field, &Word)> = self.fields[start..].iter().zip(values).collect();
        for stores in stores.chunk_by(|a, b| a.0.word == b.0.word) {
            let word = stores[0].0.word;
            let old = self.get(builder, word);
            let masks = stores.iter().map(|(field, _)| field.largest() << field.shift);
            let kept = !masks.fold(0, |all, mask| all | mask);
            let fields = stores.iter().map(|&(field, &value)| field.encode(value) << field.shift);
            let new = fields.chain((kept != 0).then(|| old & kept)).reduce(|a, b| a | b);
            self.set(builder, word, condition.choose(new.unwrap_or(old), old));
            self.written.set(self.written.get() | 1 << word);
        }
    }

    /// Returns an output for each word that some statement writes.
    pub fn outputs(&self, builder: &Builder) -> Vec<(Output, ir::Value)> {
        let written = (0..u32::BITS).filter(|word| self.written.get() >> word & 1 == 1);
        written
            .map(|word| (Output::LocalStorage(word as u8), builder.value(self.get(builder, word))))
            .collect()
    }
}

impl Field {
    fn largest(self) -> u32 {
        u32::MAX >> (32 - self.bits)
    }

    /// Returns how many low bits of a half float the field lacks. The floats of 11 and 10 bits are
    /// half floats without those bits and without the sign.
    fn dropped_bits(self) -> u32 {
        15_u32.saturating_sub(self.bits)
    }

    fn decode(self, word: Word) -> Word {
        let unsigned = || (word >> self.shift) & self.largest();
        let signed = || (word << (32 - self.bits - self.shift)).shift_right_signed(32 - self.bits);
        match self.encoding {
            _ if self.bits == 32 => word,
            Encoding::Uint => unsigned(),
            Encoding::Int => signed(),
            Encoding::Unorm => unsigned().int_to_float() / self.largest() as f32,
            Encoding::Snorm => (signed().int_to_float() / (self.largest() >> 1) as f32).max(-1.0),
            Encoding::Float => Word::apply(Op::HalfToFloat, &[unsigned() << self.dropped_bits()]),
        }
    }

    /// Encodes a value in the low bits. A value out of range becomes the nearest that the format
    /// has.
    fn encode(self, value: Word) -> Word {
        let (largest, half_range) = (self.largest(), self.largest() >> 1);
        let to_half = |value| Word::apply(Op::FloatToHalf, &[value]);
        match self.encoding {
            _ if self.bits == 32 => value,
            Encoding::Uint => value.umin(largest),
            Encoding::Int => value.imin(half_range).imax(!half_range) & largest,
            Encoding::Unorm => (value.clamp(0.0, 1.0) * largest as f32).round().to_int(),
            Encoding::Snorm => {
                (value.clamp(-1.0, 1.0) * half_range as f32).round().to_int() & largest
            }
            Encoding::Float if self.bits == 16 => to_half(value),
            Encoding::Float => {
                let dropped = self.dropped_bits();
                let infinity = 0x7c00_u32 >> dropped;
                // Round to nearest even in 32 bits first: rounding through a half is biased
                // upwards.
                let (bits, cut) = (value.max(0.0), 13 + dropped);
                let almost_half_up = bits.iadd((1 << (cut - 1)) - 1);
                let lowest_kept_bit = bits >> cut & 1_u32;
                let bits = almost_half_up.iadd(lowest_kept_bit) >> cut << cut;
                let rounded = to_half(bits).iadd(1 << (dropped - 1)) >> dropped;
                let number =
                    value.equals(f32::INFINITY).select(infinity, rounded.umin(infinity - 1));
                value.differs(value).select(largest, number)
            }
        }
    }
}
