//! Pointers, and the loads and stores through them.

use std::rc::Rc;
use std::sync::Arc;

use super::{Builder, Word, Words};
use crate::ir::{self, Buffer, Expression, Statement};
use crate::layout::Layout;
use crate::reflection::Scalar;
use crate::types::Type;

/// Where a variable lives.
#[derive(Clone, Debug)]
pub enum Memory {
    /// One variable a word, from this one on.
    Variables(ir::Variable),
    Array(ir::Array),
    Constants(Arc<[u32]>),
    /// Read-only words that are computed where they are used.
    Expressions(Rc<[Expression]>),
    /// A variable of the default block, from this word on. If it holds opaque types, the table has
    /// the handle for each of its words.
    Uniform {
        first_word: u32,
        handles: Option<Arc<[u32]>>,
    },
    /// One uniform block, or the first of an array of them.
    Block(u32),
}

#[derive(Clone, Debug)]
pub struct Pointer<'b> {
    memory: Memory,
    layout: Layout,
    /// In words.
    offset: u32,
    /// The part of the offset that is known only at run time, in the memory's own unit.
    moved: Option<Word<'b>>,
    /// Subscripts of this many array dimensions still choose among blocks.
    block_dimensions: u32,
}

impl<'b> Pointer<'b> {
    pub fn new(memory: Memory) -> Self {
        Self { memory, layout: Layout::TIGHT, offset: 0, moved: None, block_dimensions: 0 }
    }

    /// To a block, or to an array of blocks, of type `ty`.
    pub fn to_block(first: u32, ty: &Type, layout: Layout) -> Self {
        let block_dimensions = ty.contents().depth - ty.innermost().contents().depth;
        Self { layout, block_dimensions, ..Self::new(Memory::Block(first)) }
    }

    /// To new private memory.
    pub fn allocate(builder: &Builder, ty: &Type, indexed: bool) -> Self {
        Self::new(if indexed {
            Memory::Array(builder.new_array(ty.words()))
        } else {
            Memory::Variables(builder.new_variables(ty.words()))
        })
    }

    /// To a member, element, column or component of the `ty` that this points to.
    pub fn part(mut self, ty: &Type, index: u32) -> Self {
        if let (Memory::Block(first), Type::Array(element, _), 1..) =
            (&mut self.memory, ty, self.block_dimensions)
        {
            *first += index * (element.words() / element.innermost().words().max(1));
            self.block_dimensions -= 1;
            return self;
        }
        let (offset, layout) = self.layout.part(ty, index);
        Self { offset: self.offset.saturating_add(offset), layout, ..self }
    }

    /// As [`Pointer::part`], for any index. One out of range stays inside this kind of memory.
    pub fn element(self, ty: &Type, mut index: Word<'b>) -> Self {
        // A handle of another type must not come out.
        if index.constant().is_some() || ty.contents().opaque {
            index = index.umin(ty.element().map_or(0, |(_, count)| count.wrapping_sub(1)));
        }
        if let Some(index) = index.constant() {
            return self.part(ty, index);
        }
        let (stride, layout) = self.layout.elements(ty);
        let step = index.imul(stride.wrapping_mul(self.unit()));
        Self { moved: Some(self.moved.map_or(step, |moved| moved.iadd(step))), layout, ..self }
    }

    /// How many units of an address make a word.
    fn unit(&self) -> u32 {
        if matches!(self.memory, Memory::Variables(_) | Memory::Array(_)) { 1 } else { 4 }
    }

    fn address(&self, builder: &Builder, word: u32) -> ir::Value {
        let fixed = word.wrapping_mul(self.unit());
        builder.value(self.moved.map_or(Word::Constant(fixed), |moved| moved.iadd(fixed)))
    }

    pub fn load(&self, builder: &'b Builder, ty: &Type) -> Words<'b> {
        let from_buffer = |buffer, word| {
            builder.compute(Expression::Load { buffer, offset: self.address(builder, word) })
        };
        let from_table = |table: &Arc<[u32]>, word: u32| match self.moved {
            None => Word::Constant(table.get(word as usize).copied().unwrap_or(0)),
            Some(_) => from_buffer(Buffer::Constants, builder.table(table) + word),
        };
        let from_api = |buffer, word, scalar| match scalar {
            Scalar::Bool => from_buffer(buffer, word).ine(0),
            _ => from_buffer(buffer, word),
        };
        let opaque = if ty.contents().opaque { opaque_words(ty) } else { Vec::new() };
        let offsets = self.layout.word_offsets(ty, self.offset).into_iter();
        let load = |(index, (word, scalar)): (usize, (u32, Scalar))| match &self.memory {
            Memory::Variables(first) => {
                builder.compute(Expression::Get(ir::Variable(first.0 + word)))
            }
            &Memory::Array(array) => {
                let index = self.address(builder, word);
                builder.compute(Expression::GetElement { array, index })
            }
            Memory::Constants(table) => from_table(table, word),
            Memory::Expressions(expressions) => builder.compute(expressions[word as usize]),
            Memory::Uniform { handles: Some(table), .. } if opaque.get(index) == Some(&true) => {
                from_table(table, word)
            }
            Memory::Uniform { first_word, .. } => {
                from_api(Buffer::DefaultUniforms, first_word + word, scalar)
            }
            Memory::Block(block) => from_api(Buffer::UniformBlock(*block), word, scalar),
        };
        offsets.zip(ty.scalars()).enumerate().map(load).collect()
    }

    pub fn store(&self, builder: &Builder, words: &[Word]) {
        for (word, &value) in (self.offset..).zip(words) {
            let value = builder.value(value);
            match self.memory {
                Memory::Variables(first) => {
                    builder.push(Statement::Set(ir::Variable(first.0 + word), value));
                }
                Memory::Array(array) => {
                    let index = self.address(builder, word);
                    builder.push(Statement::SetElement { array, index, value });
                }
                // The checker lets nothing write to the rest.
                _ => {}
            }
        }
    }
}

/// Whether each word of a value is a handle.
fn opaque_words(ty: &Type) -> Vec<bool> {
    match ty {
        Type::Array(element, length) => opaque_words(element).repeat(*length as usize),
        Type::Struct(structure) => {
            structure.members.iter().flat_map(|member| opaque_words(&member.ty)).collect()
        }
        _ => vec![ty.contents().opaque; ty.words() as usize],
    }
}
