//! Pointers, and the loads and stores through them.

use std::rc::Rc;
use std::sync::Arc;

use super::local_storage::LocalBlock;
use crate::builder::{Builder, Word, Words};
use crate::ir::{self, Access, Buffer, Expression, Space, Statement};
use crate::reflection::Scalar;
use crate::types::Type;
use crate::types::layout::Layout;

/// The memory in which a variable lives.
#[derive(Clone, Debug)]
pub enum AddressSpace {
    /// Consecutive variables of the IR, one for each word, starting with this one.
    Variables(ir::Variable),
    Array(ir::Array),
    Constants(Arc<[u32]>),
    /// Inputs, which are evaluated where they are used. `copy` serves indices at run time.
    Inputs {
        words: Rc<[Expression]>,
        copy: Option<ir::Array>,
    },
    /// The input primitive or patch.
    StageInput,
    /// A variable of the default uniform block. If it holds opaque types, `handles` has the handle
    /// for each of its words.
    Uniform {
        first_word: u32,
        handles: Option<Arc<[u32]>>,
    },
    UniformBlock(u32),
    /// A storage block, or the memory of a work group or patch.
    Writable(Space<u32>),
    PixelLocal(Rc<LocalBlock>),
}

/// An outermost array whose elements do not simply follow each other.
#[derive(Clone, Copy, Debug)]
pub enum OuterArray {
    /// Each element is a block of its own.
    Blocks,
    /// Each element is in the record of a vertex, which has this many words.
    Vertices(u32),
}

/// How a private variable is indexed, which decides where it is kept.
#[derive(Clone, Copy)]
pub enum Indexing {
    /// Every index is a constant, so each word can be a variable of the IR.
    Constant,
    /// Some index is known only at run time, so the words form an array of the IR.
    Dynamic,
}

impl Indexing {
    pub fn dynamic_if(is_indexed_at_run_time: bool) -> Self {
        if is_indexed_at_run_time { Self::Dynamic } else { Self::Constant }
    }
}

/// A run-time index into an array of uniform blocks.
#[derive(Clone, Copy, Debug)]
struct BlockIndex<'b> {
    index: Word<'b>,
    /// The length of the array.
    count: u32,
}

/// The address of a variable, or of a part of one.
#[derive(Clone, Debug)]
pub struct Pointer<'b> {
    pub memory: AddressSpace,
    layout: Layout,
    /// The part of the offset that is constant, in words.
    offset: u32,
    /// The part of the offset that is known only at run time, in the memory's own unit.
    dynamic_offset: Option<Word<'b>>,
    /// How the outermost array is laid out, until it has been indexed.
    outer: Option<OuterArray>,
    /// The block, if an array of uniform blocks has been indexed at run time.
    block: Option<BlockIndex<'b>>,
}

impl<'b> Pointer<'b> {
    pub fn new(memory: AddressSpace) -> Self {
        Self::with_layout(memory, Layout::TIGHT, 0, None)
    }

    pub fn with_layout(
        memory: AddressSpace,
        layout: Layout,
        offset: u32,
        outer: Option<OuterArray>,
    ) -> Self {
        Self { memory, layout, offset, dynamic_offset: None, outer, block: None }
    }

    /// Allocates private memory for a value of type `ty`, and points to it.
    pub fn allocate(builder: &Builder, ty: &Type, indexing: Indexing) -> Self {
        Self::new(match indexing {
            Indexing::Dynamic => AddressSpace::Array(builder.new_array(ty.words())),
            Indexing::Constant => AddressSpace::Variables(builder.new_variables(ty.words())),
        })
    }

    /// Points to a member, element, column or component of the `ty` that this pointer points to.
    pub fn part(mut self, ty: &Type, index: u32) -> Self {
        let (offset, layout) = match (self.outer.take(), &mut self.memory) {
            (Some(OuterArray::Vertices(stride)), _) => (stride.saturating_mul(index), self.layout),
            (
                Some(OuterArray::Blocks),
                AddressSpace::UniformBlock(first) | AddressSpace::Writable(Space::Storage(first)),
            ) => {
                *first += index;
                return self;
            }
            _ => self.layout.part(ty, index),
        };
        Self { offset: self.offset.saturating_add(offset), layout, ..self }
    }

    /// Does what [`Pointer::part`] does, for an index that need not be constant. An index out of
    /// range stays inside the same address space.
    pub fn element(mut self, ty: &Type, mut index: Word<'b>) -> Self {
        let count = ty.element().map_or(1, |(_, count)| count);
        // The index is clamped for opaque types, so that it cannot yield a handle of another type.
        if index.constant().is_some() || ty.contents().opaque {
            index = index.umin(count.wrapping_sub(1));
        }
        if let Some(index) = index.constant() {
            return self.part(ty, index);
        }
        let (stride, layout) = match self.outer.take() {
            Some(OuterArray::Blocks) => {
                return Self { block: Some(BlockIndex { index, count }), ..self };
            }
            Some(OuterArray::Vertices(stride)) => (stride, self.layout),
            None => self.layout.elements(ty),
        };
        let step = index.imul(stride.wrapping_mul(self.unit()));
        Self {
            dynamic_offset: Some(
                self.dynamic_offset.map_or(step, |dynamic_offset| dynamic_offset.iadd(step)),
            ),
            layout,
            ..self
        }
    }

    /// Returns the address units in a word: 4 where addresses count bytes, and otherwise 1.
    fn unit(&self) -> u32 {
        use AddressSpace::*;
        if matches!(self.memory, Constants(_) | Uniform { .. } | UniformBlock(_) | Writable(_)) {
            4
        } else {
            1
        }
    }

    fn address(&self, builder: &Builder, word: u32) -> ir::Value {
        let fixed = word.saturating_mul(self.unit()) & !(self.unit() - 1);
        builder.value(
            self.dynamic_offset
                .map_or(Word::Constant(fixed), |dynamic_offset| dynamic_offset.iadd(fixed)),
        )
    }

    /// Enumerates the possible addresses in memory of `size` words that cannot be indexed. Returns
    /// each word at which `count` words may start, with the condition under which they do.
    pub fn candidates(&self, size: usize, count: usize) -> Vec<(usize, Word<'b>)> {
        let first = self.offset as usize;
        match self.dynamic_offset {
            None => vec![(first, Word::TRUE)],
            Some(dynamic_offset) => (first..=size - count)
                .map(|at| (at, dynamic_offset.ieq((at - first) as u32)))
                .collect(),
        }
    }

    /// Reads memory that cannot be indexed by selecting among its words, which `word` supplies. An
    /// address out of range reads zero.
    pub fn choose(&self, size: usize, count: usize, word: impl Fn(usize) -> Word<'b>) -> Words<'b> {
        let candidates = self.candidates(size, count);
        let choose = |index| {
            let pick =
                |rest, &(at, holds): &(usize, Word<'b>)| holds.choose(word(at + index), rest);
            candidates.iter().fold(Word::ZERO, pick)
        };
        (0..count).map(choose).collect()
    }

    /// Adds a statement for the word at `offset`, if this is writable memory.
    fn access_word(&self, builder: &Builder, offset: u32, access: Access<1>) {
        if let AddressSpace::Writable(space) = self.memory {
            let space = space.map(|slot| builder.value(slot.into()));
            builder.push(Statement::Memory {
                space,
                offset: self.address(builder, offset),
                access,
            });
        }
    }

    /// Accesses the word that this points to.
    pub fn access(&self, builder: &Builder, access: Access<1>) {
        self.access_word(builder, self.offset, access);
    }

    /// Returns how many elements of the unsized array at this pointer fit in the bound buffer.
    pub fn array_length(&self, builder: &'b Builder, ty: &Type) -> Option<Word<'b>> {
        let AddressSpace::Writable(Space::Storage(slot)) = self.memory else { return None };
        let words = (builder.compute(Expression::StorageSize(slot)) >> 2)
            .umax(self.offset)
            .isub(self.offset);
        Some(Word::apply(ir::Op::UDiv, &[words, self.layout.elements(ty).0.into()]))
    }

    pub fn load(&self, builder: &'b Builder, ty: &Type) -> Words<'b> {
        if let (Some(_), Some((element, count))) = (self.outer, ty.element()) {
            return (0..count)
                .flat_map(|index| self.clone().part(ty, index).load(builder, &element))
                .collect();
        }
        if let AddressSpace::PixelLocal(block) = &self.memory {
            return self
                .choose(block.size(), ty.words() as usize, |word| block.load(builder, word));
        }
        let opaque = if ty.contents().opaque { opaque_words(ty) } else { Vec::new() };
        let load = |(index, (word, scalar))| {
            let loaded = self.load_word(builder, word, opaque.get(index) == Some(&true));
            if scalar == Scalar::Bool && self.is_visible_to_api() { loaded.ine(0) } else { loaded }
        };
        self.layout
            .word_offsets(ty, self.offset)
            .into_iter()
            .zip(ty.scalars())
            .enumerate()
            .map(load)
            .collect()
    }

    /// Returns whether the application can access the memory. In such memory any word but zero is a
    /// true boolean, and true is written as 1.
    fn is_visible_to_api(&self) -> bool {
        use AddressSpace::*;
        matches!(self.memory, Uniform { .. } | UniformBlock(_) | Writable(Space::Storage(_)))
    }

    fn load_word(&self, builder: &'b Builder, word: u32, is_handle: bool) -> Word<'b> {
        let from_buffer = |buffer, word| {
            builder.compute(Expression::Load { buffer, offset: self.address(builder, word) })
        };
        let from_table = |table: &Arc<[u32]>| match self.dynamic_offset {
            None => Word::Constant(table.get(word as usize).copied().unwrap_or(0)),
            Some(_) => from_buffer(Buffer::Constants, builder.table(table) + word),
        };
        let from_array = |array| {
            builder.compute(Expression::GetElement { array, index: self.address(builder, word) })
        };
        match &self.memory {
            AddressSpace::Variables(first) => {
                builder.compute(Expression::Get(ir::Variable(first.0 + word)))
            }
            &AddressSpace::Array(array) => from_array(array),
            &AddressSpace::Inputs { copy: Some(array), .. } if self.dynamic_offset.is_some() => {
                from_array(array)
            }
            AddressSpace::Inputs { words, .. } => builder.compute(words[word as usize]),
            AddressSpace::StageInput => {
                builder.compute(Expression::StageInput(self.address(builder, word)))
            }
            AddressSpace::Constants(table) => from_table(table),
            AddressSpace::Uniform { handles: Some(table), .. } if is_handle => from_table(table),
            AddressSpace::Uniform { first_word, .. } => {
                from_buffer(Buffer::DefaultUniforms, first_word + word)
            }
            AddressSpace::UniformBlock(first) => {
                let only_block = BlockIndex { index: Word::ZERO, count: 1 };
                let BlockIndex { index, count } = self.block.unwrap_or(only_block);
                let from_block = |block| from_buffer(Buffer::UniformBlock(first + block), word);
                (1..count).fold(from_block(0), |rest, block| {
                    index.ieq(block).select(from_block(block), rest)
                })
            }
            AddressSpace::PixelLocal(block) => block.load(builder, word as usize),
            AddressSpace::Writable(_) => {
                let result = builder.new_value();
                self.access_word(builder, word, Access::Load([Some(result)]));
                Word::Value(builder, result)
            }
        }
    }

    /// Stores a value. The checker has already refused every write to read-only memory.
    pub fn store(&self, builder: &'b Builder, ty: &Type, words: &[Word<'b>]) {
        if let AddressSpace::PixelLocal(block) = &self.memory {
            for (start, holds) in self.candidates(block.size(), words.len()) {
                block.store(builder, start, words, holds);
            }
            return;
        }
        let offsets = self.layout.word_offsets(ty, self.offset);
        for ((word, scalar), &value) in offsets.into_iter().zip(ty.scalars()).zip(words) {
            let value = builder.value(if scalar == Scalar::Bool && self.is_visible_to_api() {
                value & 1
            } else {
                value
            });
            match self.memory {
                AddressSpace::Variables(first) => {
                    builder.push(Statement::Set(ir::Variable(first.0 + word), value))
                }
                AddressSpace::Array(array) => {
                    builder.push(Statement::SetElement {
                        array,
                        index: self.address(builder, word),
                        value,
                    });
                }
                _ => self.access_word(builder, word, Access::Store([value])),
            }
        }
    }
}

/// Returns, for each word of a value, whether it is the handle of an opaque type.
fn opaque_words(ty: &Type) -> Vec<bool> {
    match ty {
        Type::Array(element, length) => opaque_words(element).repeat(*length as usize),
        Type::Struct(structure) => {
            structure.members.iter().flat_map(|member| opaque_words(&member.ty)).collect()
        }
        _ => vec![ty.contents().opaque; ty.words() as usize],
    }
}
