//! Lowers the expressions of one inlined call.

use naga::{Expression, Handle, Literal};

use super::Lowering;
use super::pointer::{Indexing, Pointer};
use crate::builder::{Argument, Word, Words};
use crate::builtins::Definition;
use crate::module::{Body, Operation};
use crate::types::Type;
use crate::types::layout::Layout;

/// The result of an expression.
#[derive(Clone, Debug)]
pub enum Lowered<'a> {
    Words(Words<'a>),
    Pointer(Pointer<'a>),
}

/// The arguments and the results so far of one inlined call.
pub struct Frame<'a, 'l> {
    pub lowering: &'l Lowering<'a>,
    pub function: &'a naga::Function,
    body: &'a Body,
    arguments: Vec<Lowered<'a>>,
    results: Vec<Option<Lowered<'a>>>,
}

/// Returns the error for input that the checker never produces.
pub fn malformed(what: impl std::fmt::Debug) -> String {
    format!("the compiler cannot lower {what:?}")
}

impl<'a, 'l> Frame<'a, 'l> {
    pub fn new(lowering: &'l Lowering<'a>, body: &'a Body, arguments: Vec<Lowered<'a>>) -> Self {
        let function = &lowering.module.naga.functions[body.function];
        lowering.builder.charge(1 + body.types.len() / 16);
        Self { lowering, function, body, arguments, results: vec![None; body.types.len()] }
    }

    pub fn ty(&self, expression: Handle<Expression>) -> &'a Type {
        &self.body.types[expression.index()]
    }

    pub fn set(&mut self, expression: Handle<Expression>, result: Lowered<'a>) {
        self.results[expression.index()] = Some(result);
    }

    /// Returns the result of an expression that was emitted, or that naga evaluates on entry.
    pub fn get(&mut self, expression: Handle<Expression>) -> Result<&Lowered<'a>, String> {
        if self.results[expression.index()].is_none() {
            self.emit(expression)?;
        }
        self.results[expression.index()].as_ref().ok_or_else(|| malformed(expression))
    }

    pub fn words(&mut self, expression: Handle<Expression>) -> Result<&[Word<'a>], String> {
        match self.get(expression)? {
            Lowered::Words(words) => Ok(words),
            Lowered::Pointer(pointer) => Err(malformed(pointer)),
        }
    }

    pub fn scalar(&mut self, expression: Handle<Expression>) -> Result<Word<'a>, String> {
        self.words(expression)?.first().copied().ok_or_else(|| malformed(expression))
    }

    pub fn pointer(&mut self, expression: Handle<Expression>) -> Result<Pointer<'a>, String> {
        match self.get(expression)? {
            Lowered::Pointer(pointer) => Ok(pointer.clone()),
            Lowered::Words(_) => Err(malformed(expression)),
        }
    }

    pub fn argument(&mut self, expression: Handle<Expression>) -> Result<Argument<'a>, String> {
        Ok(Argument { ty: self.ty(expression).clone(), words: self.words(expression)?.to_vec() })
    }

    pub fn emit(&mut self, expression: Handle<Expression>) -> Result<(), String> {
        let result = match self.address(expression)? {
            Some(pointer) => Lowered::Pointer(pointer),
            None => {
                let words = self.value(expression)?;
                self.lowering.builder.charge(words.len().div_ceil(4));
                Lowered::Words(words)
            }
        };
        self.set(expression, result);
        self.lowering.check_size()
    }

    /// Lowers an expression that is a pointer, and returns `None` for any other.
    fn address(&mut self, expression: Handle<Expression>) -> Result<Option<Pointer<'a>>, String> {
        Ok(match self.function.expressions[expression] {
            Expression::GlobalVariable(global) => self.lowering.globals[global.index()].clone(),
            Expression::LocalVariable(_) => {
                let indexed = self.body.indexed.contains(&expression);
                Some(Pointer::allocate(
                    self.lowering.builder,
                    self.ty(expression),
                    Indexing::dynamic_if(indexed),
                ))
            }
            Expression::FunctionArgument(index) => match &self.arguments[index as usize] {
                Lowered::Pointer(pointer) => Some(pointer.clone()),
                Lowered::Words(_) => None,
            },
            Expression::Access { base, index } => {
                Some(self.pointer(base)?.element(self.ty(base), self.scalar(index)?))
            }
            Expression::AccessIndex { base, index } => match self.get(base)? {
                Lowered::Pointer(pointer) => Some(pointer.clone().part(self.ty(base), index)),
                Lowered::Words(_) => None,
            },
            _ => None,
        })
    }

    fn value(&mut self, handle: Handle<Expression>) -> Result<Words<'a>, String> {
        let ty = self.ty(handle);
        let count = ty.words() as usize;
        let expression = &self.function.expressions[handle];
        Ok(match *expression {
            Expression::Literal(Literal::F32(value)) => vec![value.into()],
            Expression::Literal(Literal::I32(value)) => vec![value.cast_unsigned().into()],
            Expression::Literal(Literal::U32(value)) => vec![value.into()],
            Expression::Literal(Literal::Bool(true)) => vec![Word::TRUE],
            Expression::Literal(Literal::Bool(false)) | Expression::ZeroValue(_) => {
                vec![Word::ZERO; count]
            }
            Expression::FunctionArgument(index) => match &self.arguments[index as usize] {
                Lowered::Words(words) => words.clone(),
                Lowered::Pointer(pointer) => return Err(malformed(pointer)),
            },
            Expression::Compose { ref components, .. } => {
                let mut words = Vec::with_capacity(count);
                for &component in components {
                    words.extend_from_slice(self.words(component)?);
                }
                words
            }
            Expression::AccessIndex { base, index } => {
                let start = Layout::TIGHT.part(self.ty(base), index).0 as usize;
                self.words(base)?[start..start + count].to_vec()
            }
            Expression::Swizzle { vector, pattern, .. } => {
                let words = self.words(vector)?;
                pattern[..count].iter().map(|&component| words[component as usize]).collect()
            }
            Expression::Load { pointer } => self.pointer(pointer)?.load(self.lowering.builder, ty),
            Expression::Unary { op, expr } => self.apply(Operation::Unary(op), &[expr])?,
            Expression::Binary { op, left, right } => {
                self.apply(Operation::Binary(op), &[left, right])?
            }
            Expression::As { expr, .. } => {
                let to = ty.shape().ok_or_else(|| malformed(ty))?.scalar;
                self.apply(Operation::Convert(to), &[expr])?
            }
            _ => return Err(malformed(expression)),
        })
    }

    fn apply(
        &mut self,
        operation: Operation,
        operands: &[Handle<Expression>],
    ) -> Result<Words<'a>, String> {
        let arguments = operands.iter().map(|&operand| self.argument(operand));
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
        operation.evaluate(&arguments).ok_or_else(|| malformed(operation))
    }

    /// Calls an intrinsic. The words after its result go to its `out` parameters.
    pub fn intrinsic(
        &mut self,
        operation: Operation,
        operands: &[Handle<Expression>],
        result: Option<Handle<Expression>>,
    ) -> Result<Words<'a>, String> {
        let builder = self.lowering.builder;
        let (mut arguments, mut outputs) = (Vec::new(), Vec::new());
        for &operand in operands {
            match self.get(operand)? {
                Lowered::Pointer(pointer) => outputs.push((pointer.clone(), self.ty(operand))),
                Lowered::Words(_) => arguments.push(self.argument(operand)?),
            }
        }
        let words = match operation {
            Operation::ArrayLength => {
                outputs.pop().and_then(|(array, ty)| Some(vec![array.array_length(builder, ty)?]))
            }
            Operation::BuiltIn(&Definition::Effect(effect)) => {
                self.lowering.effect(effect, outputs.pop(), &arguments)
            }
            Operation::BuiltIn(definition) => {
                definition.lower(builder, self.lowering.module.stage, &arguments)
            }
            _ => operation.evaluate(&arguments),
        };
        let mut words = words.ok_or_else(|| malformed(operation))?.into_iter();
        let mut take = |ty: &Type| words.by_ref().take(ty.words() as usize).collect::<Words>();
        let value = result.map_or_else(Vec::new, |result| take(self.ty(result)));
        for (pointer, ty) in outputs {
            pointer.store(builder, ty, &take(ty));
        }
        Ok(value)
    }
}
