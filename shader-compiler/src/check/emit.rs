//! Adds expressions and statements to the function that is being checked.

use std::sync::Arc;

use naga::{Expression as E, Handle, Literal, Span, Statement};
use rustc_hash::FxHashSet;

use super::functions::CallSite;
use super::scope::local_place;
use super::{
    Checker, Expression, Operand, OperandKind, Place, Result, Swizzle, ensure, naga_types,
};
use crate::builder::{Argument, Word};
use crate::builtins::Direction;
use crate::headroom;
use crate::limits::{MAX_FOLDED_WORDS, MAX_VALUE_WORDS};
use crate::module::{Callee, Global, Operation};
use crate::reflection::Scalar;
use crate::types::{Decorations, Storage, Type};

#[derive(Default)]
pub struct FunctionBuilder {
    pub naga: naga::Function,
    pub types: Vec<Type>,
    pub indexed: FxHashSet<Expression>,
    pub result: Option<Type>,
    pub used_globals: Vec<Handle<naga::GlobalVariable>>,
    /// The calls that the function makes to other functions of the shader.
    pub calls: Vec<CallSite>,
    /// Whether the current statement is in a branch that a constant condition rules out.
    pub unreachable: bool,
    pub in_loop: bool,
    pub in_switch: bool,
    /// How many blocks of control flow are open.
    pub depth: u32,
    pub has_returned: bool,
}

impl FunctionBuilder {
    /// Adds an expression, and evaluates it here.
    pub fn add(&mut self, expression: E, ty: &Type) -> Expression {
        let needs_emit = !expression.needs_pre_emit() && !matches!(expression, E::CallResult(_));
        let handle = self.naga.expressions.append(expression, Span::UNDEFINED);
        headroom::expect_growth(
            self.types.len(),
            self.types.len() + 1,
            headroom::CHECKED_EXPRESSION,
        );
        self.types.push(ty.clone());
        if needs_emit {
            self.push(Statement::Emit(naga::Range::new_from_bounds(handle, handle)));
        }
        handle
    }

    /// Returns whether every invocation reaches the current statement exactly once.
    pub fn is_unconditional_in_main(&self) -> bool {
        self.naga.name.as_deref() == Some("main") && self.depth == 0 && !self.has_returned
    }

    pub fn push(&mut self, statement: Statement) {
        self.naga.body.push(statement, Span::UNDEFINED);
    }
}

impl Checker<'_> {
    /// Returns the statements that `check` adds, instead of keeping them.
    pub(super) fn nested<T>(
        &mut self,
        check: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(naga::Block, T)> {
        let outer = std::mem::take(&mut self.function.naga.body);
        self.function.depth += 1;
        let result = check(self)?;
        self.function.depth -= 1;
        Ok((std::mem::replace(&mut self.function.naga.body, outer), result))
    }

    /// Declares a local variable, and returns a pointer to it.
    pub(super) fn local(&mut self, name: Option<&str>, ty: &Type) -> Expression {
        let name = name.map(str::to_owned);
        let variable = naga::LocalVariable { name, ty: self.naga_type(ty), init: None };
        let variable = self.function.naga.local_variables.append(variable, Span::UNDEFINED);
        self.function.add(E::LocalVariable(variable), ty)
    }

    /// Reads a place now, so that later effects do not change the result.
    pub(super) fn read(&mut self, operand: Operand) -> Result<Operand> {
        let OperandKind::Place(place) = &operand.kind else {
            ensure!(operand.ty != Type::Void, "an expression of type `void` has no value");
            return Ok(operand);
        };
        ensure_fits(&operand.ty)?;
        let contents = operand.ty.contents();
        ensure!(
            !contents.open_ended,
            "`{}` has no size, so it cannot be read as a whole",
            operand.ty
        );
        ensure!(
            !place.decorations.access.write_only || contents.opaque,
            "a write-only variable cannot be read"
        );
        let load = E::Load { pointer: place.pointer };
        let value = match &place.swizzle {
            None => Operand::value(operand.ty.clone(), self.function.add(load, &operand.ty)),
            Some(Swizzle { components, vector }) => {
                let vector = Operand::value(vector.clone(), self.function.add(load, vector));
                self.select_components(vector, components)?
            }
        };
        self.rounded(value, operand.precision)
    }

    /// Returns the operand's value as one of naga's expressions.
    pub(super) fn emit(&mut self, operand: &Operand) -> Result<Expression> {
        match &operand.kind {
            OperandKind::Value(value) => Ok(*value),
            OperandKind::Constant(words) => match self.literal(&operand.ty, words) {
                Some(literal) => Ok(literal),
                None => {
                    let place = self.constant_place(&operand.ty, words);
                    self.emit(&place)
                }
            },
            OperandKind::Place(_) | OperandKind::Nothing => {
                let value = self.read(operand.clone())?;
                self.emit(&value)
            }
        }
    }

    /// Emits a constant as naga's literals. Returns `None` for arrays and structures, which may be
    /// large, and for the floats that naga refuses.
    fn literal(&mut self, ty: &Type, words: &[u32]) -> Option<Expression> {
        let scalar = ty.shape()?.scalar;
        let expression = match (ty.element(), scalar) {
            (Some((part, _)), _) => {
                let parts = words.chunks(part.words() as usize);
                let components =
                    parts.map(|words| self.literal(&part, words)).collect::<Option<_>>()?;
                E::Compose { ty: self.naga_type(ty), components }
            }
            (_, Scalar::Float) => {
                E::Literal(Literal::F32(Some(f32::from_bits(words[0])).filter(|x| x.is_finite())?))
            }
            (_, Scalar::Int) => E::Literal(Literal::I32(words[0].cast_signed())),
            (_, Scalar::Uint) => E::Literal(Literal::U32(words[0])),
            (_, Scalar::Bool) => E::Literal(Literal::Bool(words[0] != 0)),
        };
        Some(self.function.add(expression, ty))
    }

    fn constant_place(&mut self, ty: &Type, words: &Arc<[u32]>) -> Operand {
        let known = self.constants.get(&words.as_ptr()).copied();
        let global = known.filter(|global| self.module.globals[global.index()].ty == *ty);
        let global = global.unwrap_or_else(|| {
            let global = Global::new("", ty.clone(), Storage::Constant, Decorations::default());
            self.add_global(Global { initial: Some(words.clone()), ..global })
        });
        self.constants.insert(words.as_ptr(), global);
        self.global_place(global)
    }

    /// Puts a value in memory, where it can be indexed at run time.
    pub(super) fn spill(&mut self, operand: Operand) -> Result<Place> {
        let operand = match &operand.kind {
            OperandKind::Place(place) => return Ok(place.clone()),
            OperandKind::Constant(words) => self.constant_place(&operand.ty, words),
            OperandKind::Value(_) | OperandKind::Nothing => {
                let (pointer, value) = (self.local(None, &operand.ty), self.emit(&operand)?);
                self.function.push(Statement::Store { pointer, value });
                local_place(operand.ty, pointer, Some("the value of an expression"))
            }
        };
        self.spill(operand)
    }

    pub(super) fn store(&mut self, place: &Place, operand: &Operand) -> Result {
        let value = self.emit(operand)?;
        let Some(Swizzle { components, .. }) = &place.swizzle else {
            self.function.push(Statement::Store { pointer: place.pointer, value });
            return Ok(());
        };
        let scalar = operand.ty.element().map_or(operand.ty.clone(), |(scalar, _)| scalar);
        for (index, &component) in (0..).zip(components) {
            let mut part = |base, index| self.function.add(E::AccessIndex { base, index }, &scalar);
            let pointer = part(place.pointer, component.into());
            let value = if components.len() == 1 { value } else { part(value, index) };
            self.function.push(Statement::Store { pointer, value });
        }
        Ok(())
    }

    /// Returns a constant that the checker has computed, and counts it towards the limit on
    /// folding.
    pub(super) fn folded(&mut self, ty: Type, words: impl Into<Arc<[u32]>>) -> Result<Operand> {
        let before = self.folded_words;
        self.folded_words += ty.words() as usize;
        ensure!(
            self.folded_words <= MAX_FOLDED_WORDS,
            "constant expressions exceed the limit of {MAX_FOLDED_WORDS} scalars"
        );
        headroom::expect_growth(before, self.folded_words, headroom::FOLDED_WORD);
        Ok(Operand::constant(ty, words))
    }

    /// Builds a value from `parts`, which have the types of its members, elements or columns.
    pub(super) fn compose(&mut self, ty: Type, parts: &[Operand]) -> Result<Operand> {
        ensure_fits(&ty)?;
        if let Some(words) = parts.iter().map(Operand::words).collect::<Option<Vec<_>>>() {
            let words: Vec<u32> = words.into_iter().flat_map(|part| part.iter().copied()).collect();
            return self.folded(ty, words);
        }
        let components = parts.iter().map(|part| self.emit(part)).collect::<Result<_>>()?;
        let composed = E::Compose { ty: self.naga_type(&ty), components };
        let value = self.function.add(composed, &ty);
        Ok(Operand::value(ty, value))
    }

    /// Folds the operation if it can, and otherwise adds it to the function. Precision is ignored.
    pub(super) fn apply_exactly(
        &mut self,
        operation: Operation,
        operands: &[Operand],
        result: Type,
    ) -> Result<Operand> {
        if let Some(words) = fold(operation, operands) {
            self.folded_words += operands.iter().map(|x| x.ty.words() as usize).sum::<usize>();
            return self.folded(result, words);
        }
        let values =
            operands.iter().map(|operand| self.emit(operand)).collect::<Result<Vec<_>>>()?;
        if let Some(expression) = as_naga_expression(operation, operands, &values) {
            let value = self.function.add(expression, &result);
            return Ok(Operand::value(result, value));
        }
        let parameters = operands.iter().map(|operand| (Direction::In, &operand.ty));
        let callee = self.declare_callee(None, parameters, &result, Callee::Intrinsic(operation));
        Ok(self.emit_call(callee, values, result))
    }

    /// Adds the empty placeholder function that stands for `callee` in calls.
    pub(super) fn declare_callee<'t>(
        &mut self,
        name: Option<&str>,
        parameters: impl Iterator<Item = (Direction, &'t Type)>,
        result: &Type,
        callee: Callee,
    ) -> Handle<naga::Function> {
        let function = naga::Function {
            name: name.map(str::to_owned),
            arguments: parameters
                .map(|(direction, ty)| self.naga_parameter(ty, direction))
                .collect(),
            result: self.naga_result(result),
            ..Default::default()
        };
        let handle = self.module.naga.functions.append(function, Span::UNDEFINED);
        self.module.callees.insert(handle, callee);
        handle
    }

    pub(super) fn emit_call(
        &mut self,
        function: Handle<naga::Function>,
        arguments: Vec<Expression>,
        ty: Type,
    ) -> Operand {
        let result = (ty != Type::Void).then(|| self.function.add(E::CallResult(function), &ty));
        self.function.push(Statement::Call { function, arguments, result });
        Operand::new(ty, result.map_or(OperandKind::Nothing, OperandKind::Value))
    }
}

pub fn ensure_fits(ty: &Type) -> Result {
    ensure!(
        ty.words() <= MAX_VALUE_WORDS,
        "`{ty}` exceeds the limit of {MAX_VALUE_WORDS} scalars in one value"
    );
    Ok(())
}

fn fold(operation: Operation, operands: &[Operand]) -> Option<Vec<u32>> {
    let constants = operands.iter().map(Operand::words).collect::<Option<Vec<_>>>()?;
    let arguments = operands.iter().zip(constants).map(|(operand, words)| Argument {
        ty: operand.ty.clone(),
        words: words.iter().copied().map(Word::Constant).collect(),
    });
    let words = operation.evaluate(&arguments.collect::<Vec<_>>())?;
    words.into_iter().map(Word::constant).collect()
}

/// Returns naga's expression for an operation, or `None` where naga lacks it for such operands or
/// would evaluate it by other rules.
fn as_naga_expression(
    operation: Operation,
    operands: &[Operand],
    values: &[Expression],
) -> Option<E> {
    use naga::BinaryOperator::*;
    let shape = operands.first()?.ty.shape()?;
    match (operation, operands) {
        (Operation::Unary(op), _) if !shape.is_matrix() && shape.scalar != Scalar::Uint => {
            Some(E::Unary { op, expr: values[0] })
        }
        (Operation::Convert(to), _) => {
            Some(E::As { expr: values[0], target: naga_types::scalar(to) })
        }
        (Operation::Binary(op), [left, right]) => {
            let alike = left.ty == right.ty;
            let has_zero = |words: &Arc<[u32]>| words.iter().any(|word| word << 1 == 0);
            let exists = match op {
                Multiply => true,
                Add | Subtract => alike,
                Divide | Modulo => {
                    alike && !shape.is_matrix() && !right.words().is_some_and(has_zero)
                }
                Equal | NotEqual => shape.is_scalar(),
                ShiftLeft | ShiftRight => false,
                _ => alike,
            };
            exists.then_some(E::Binary { op, left: values[0], right: values[1] })
        }
        _ => None,
    }
}
