//! Builds naive lane IR, for lowering and for the built-in functions.
//!
//! A [`Builder`] collects the statements of one shader. A [`Word`] is one scalar, on which
//! arithmetic either folds constants or adds statements to its builder. [`operators`] applies
//! GLSL's operators and conversions to whole values.

mod operators;
mod word;

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use operators::{binary, convert, scalar_binary};
pub use word::{Argument, Word, Words, float};

use crate::headroom;
use crate::ir::{self, Block, Expression, Statement, Uniformity};
use crate::limits::MAX_INLINED_SIZE;
use crate::options::Stage;

/// A shader under construction. The methods take `&self`, so that every [`Word`] can refer to it.
#[derive(Debug, Default)]
pub struct Builder {
    block: RefCell<Block>,
    values: Cell<u32>,
    variables: Cell<u32>,
    labels: Cell<u32>,
    arrays: RefCell<Vec<u32>>,
    constants: RefCell<Vec<u32>>,
    /// The first word of each distinct table in `constants`.
    tables: RefCell<FxHashMap<Arc<[u32]>, u32>>,
    /// The same tables by address, which avoids hashing a table's contents at every access.
    tables_by_address: RefCell<FxHashMap<*const u32, Table>>,
    work: Cell<usize>,
}

/// A constant table that the shader already holds.
#[derive(Debug)]
struct Table {
    first_word: u32,
    /// Holding the words keeps their address from being reused for another table.
    _words: Arc<[u32]>,
}

fn take(counter: &Cell<u32>, count: u32) -> u32 {
    counter.replace(counter.get().saturating_add(count))
}

impl Builder {
    /// Counts `work` towards the limit on a shader's size.
    pub fn charge(&self, work: usize) {
        let before = self.work.replace(self.work.get().saturating_add(work));
        // Past the limit, lowering is about to fail and needs no more memory.
        if self.work.get() <= MAX_INLINED_SIZE {
            headroom::expect_growth(before, self.work.get(), headroom::LOWERED_OPERATION);
        }
    }

    pub fn work(&self) -> usize {
        self.work.get()
    }

    pub fn indexed_words(&self) -> u32 {
        self.arrays.borrow().iter().fold(0, |sum, &length| sum.saturating_add(length))
    }

    pub fn push(&self, statement: Statement) {
        self.charge(1);
        self.block.borrow_mut().push(statement);
    }

    pub fn extend(&self, statements: Block) {
        self.block.borrow_mut().extend(statements);
    }

    /// Returns the statements that `fill` pushes, instead of keeping them.
    pub fn nested<T>(&self, fill: impl FnOnce() -> T) -> (Block, T) {
        let outer = self.block.take();
        let result = fill();
        (self.block.replace(outer), result)
    }

    pub fn new_value(&self) -> ir::Value {
        ir::Value(take(&self.values, 1))
    }

    pub fn new_label(&self) -> ir::Label {
        ir::Label(take(&self.labels, 1))
    }

    /// Allocates `count` consecutive variables, and returns the first.
    pub fn new_variables(&self, count: u32) -> ir::Variable {
        self.charge(count as usize);
        ir::Variable(take(&self.variables, count))
    }

    pub fn new_array(&self, length: u32) -> ir::Array {
        let mut arrays = self.arrays.borrow_mut();
        arrays.push(length);
        ir::Array(arrays.len() as u32 - 1)
    }

    /// Adds a table to [`ir::Buffer::Constants`] unless it is there, and returns its first word.
    pub fn table(&self, words: &Arc<[u32]>) -> u32 {
        let mut tables = self.tables_by_address.borrow_mut();
        let table = tables.entry(words.as_ptr()).or_insert_with(|| {
            self.charge(words.len() / 64);
            Table { first_word: self.table_by_content(words), _words: words.clone() }
        });
        table.first_word
    }

    fn table_by_content(&self, words: &Arc<[u32]>) -> u32 {
        *self.tables.borrow_mut().entry(words.clone()).or_insert_with(|| {
            let mut constants = self.constants.borrow_mut();
            let start = constants.len() as u32;
            constants.extend_from_slice(words);
            start
        })
    }

    pub fn compute(&self, expression: Expression) -> Word<'_> {
        match expression {
            Expression::Constant(bits) => Word::Constant(bits),
            _ => Word::Value(self, self.define(expression)),
        }
    }

    pub fn value(&self, word: Word) -> ir::Value {
        match word {
            Word::Constant(bits) => self.define(Expression::Constant(bits)),
            Word::Value(_, value) => value,
        }
    }

    fn define(&self, expression: Expression) -> ir::Value {
        let value = self.new_value();
        self.push(Statement::Let(value, expression));
        value
    }

    pub fn finish(&self, stage: Stage, outputs: Vec<(ir::Output, ir::Value)>) -> ir::Shader {
        ir::Shader {
            stage,
            preamble: Vec::new(),
            body: self.block.take(),
            outputs,
            values: vec![Uniformity::Varying; self.values.get() as usize],
            variables: vec![Uniformity::Varying; self.variables.get() as usize],
            arrays: self.arrays.take(),
            label_count: self.labels.get(),
            constants: self.constants.take(),
        }
    }
}
