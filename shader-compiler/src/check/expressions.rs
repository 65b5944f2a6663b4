//! Checks expressions. This file has the dispatch, the assignments and the operators that branch.

use glsl_lang::ast::{self, AssignmentOpData, BinaryOpData, ExprData, UnaryOpData};
use naga::Statement;

use super::scope::local_place;
use super::{Checker, Operand, OperandKind, Place, Result, Root, ensure};
use crate::options::Version;
use crate::reflection::Scalar;
use crate::types::{Storage, Type};

/// The values of a variable on either side of a `++` or `--`.
struct Increment {
    before: Operand,
    after: Operand,
}

fn boolean(value: bool) -> Operand {
    Operand::constant(Type::BOOL, [u32::from(value).wrapping_neg()])
}

pub(super) fn one(scalar: Scalar) -> Operand {
    let bits = if scalar == Scalar::Float { 1.0_f32.to_bits() } else { 1 };
    Operand::constant(Type::vector(scalar, 1), [bits])
}

impl Checker<'_> {
    /// Checks an expression. If it names a variable, the variable is not read yet.
    pub(super) fn expression(&mut self, expression: &ast::Expr) -> Result<Operand> {
        self.at(expression.span, |this| this.expression_data(expression))
    }

    pub(super) fn rvalue(&mut self, expression: &ast::Expr) -> Result<Operand> {
        self.at(expression.span, |this| {
            let operand = this.expression_data(expression)?;
            this.read(operand)
        })
    }

    /// Evaluates a constant integer expression. `what` is the subject of the error.
    pub(super) fn constant_integer(&mut self, expression: &ast::Expr, what: &str) -> Result<i64> {
        let value = self.expression(expression)?.integer();
        value.ok_or_else(|| format!("{what} must be a constant integer expression"))
    }

    pub(super) fn condition(&mut self, expression: &ast::Expr) -> Result<Operand> {
        let condition = self.rvalue(expression)?;
        ensure!(condition.ty == Type::BOOL, "a condition must be `bool`, not `{}`", condition.ty);
        Ok(condition)
    }

    fn expression_data(&mut self, expression: &ExprData) -> Result<Operand> {
        match expression {
            ExprData::Variable(name) => self.variable(&name.0),
            ExprData::IntConst(value) => Ok(Operand::constant(Type::INT, [value.cast_unsigned()])),
            ExprData::UIntConst(value) => Ok(Operand::constant(Type::UINT, [*value])),
            ExprData::FloatConst(value) => Ok(Operand::constant(Type::FLOAT, [value.to_bits()])),
            ExprData::BoolConst(value) => Ok(boolean(*value)),
            ExprData::DoubleConst(_) => Err("GLSL ES has no double precision".into()),
            ExprData::Unary(operator, operand) => match operator.content {
                UnaryOpData::Inc => Ok(self.increment(operand, &BinaryOpData::Add)?.after),
                UnaryOpData::Dec => Ok(self.increment(operand, &BinaryOpData::Sub)?.after),
                _ => self.rvalue(operand).and_then(|operand| self.unary(operator, operand)),
            },
            ExprData::PostInc(operand) => Ok(self.increment(operand, &BinaryOpData::Add)?.before),
            ExprData::PostDec(operand) => Ok(self.increment(operand, &BinaryOpData::Sub)?.before),
            ExprData::Binary(operator, left, right) => match operator.content {
                BinaryOpData::And | BinaryOpData::Or => self.short_circuit(operator, left, right),
                _ => {
                    let operands = [self.rvalue(left)?, self.rvalue(right)?];
                    self.binary(operator, operands)
                }
            },
            ExprData::Ternary(condition, accept, reject) => {
                let condition = self.condition(condition)?;
                self.choose(
                    condition,
                    |this| this.expression(accept),
                    |this| this.expression(reject),
                )
            }
            ExprData::Assignment(target, operator, value) => self.assign(target, operator, value),
            ExprData::Bracket(base, index) => self.bracket(base, index),
            ExprData::Dot(base, name) => {
                self.expression(base).and_then(|base| self.field(base, &name.0))
            }
            ExprData::FunCall(callee, arguments) => self.call(callee, arguments),
            ExprData::Comma(first, second) => self.sequence(first, second),
        }
    }

    fn bracket(&mut self, base: &ast::Expr, index: &ast::Expr) -> Result<Operand> {
        let mut base = self.expression(base)?;
        // An invocation of a control shader writes only its own vertex.
        if let OperandKind::Place(place) = &mut base.kind
            && matches!(&index.content, ExprData::Variable(name) if name.0 == "gl_InvocationID")
            && self
                .global_of(place)
                .is_some_and(|global| global.storage == Storage::Output && global.ty == base.ty)
        {
            place.read_only = None;
        }
        let index = self.rvalue(index)?;
        self.subscript(base, index)
    }

    fn sequence(&mut self, first: &ast::Expr, second: &ast::Expr) -> Result<Operand> {
        let (first, second) = (self.expression(first)?, self.expression(second)?);
        // Only GLSL ES 1.00 lets a sequence be a constant expression.
        let stays_constant = self.is_es100() && first.words().is_some() && second.words().is_some();
        if stays_constant || second.ty == Type::Void {
            return Ok(second);
        }
        Ok(Operand::value(second.ty.clone(), self.emit(&second)?).with_precision(second.precision))
    }

    /// Returns the place that an operand names, or fails if it cannot be assigned to.
    pub(super) fn writable(&mut self, operand: &Operand) -> Result<Place> {
        let what = match &operand.kind {
            _ if operand.ty.contents().opaque => "a value of an opaque type",
            _ if operand.ty.contents().open_ended => "an array without a size",
            OperandKind::Place(Place { read_only: Some(what), .. }) => what,
            OperandKind::Place(place) if place.decorations.access.read_only => {
                "a read-only variable"
            }
            OperandKind::Place(place) => {
                if let Root::Global(global) = place.root {
                    self.module.globals[global.index()].written = true;
                }
                return Ok(place.clone());
            }
            OperandKind::Constant(_) => "a constant",
            OperandKind::Value(_) | OperandKind::Nothing => "the value of an expression",
        };
        Err(format!("{what} cannot be written"))
    }

    /// Checks that values of this type can be an operand as a whole.
    pub(super) fn ensure_copyable(&self, ty: &Type) -> Result {
        let contents = ty.contents();
        ensure!(!contents.opaque, "`{ty}` is opaque, and cannot be an operand");
        if contents.arrays {
            self.require(Version::Es300, "an operation on a whole array")?;
        }
        Ok(())
    }

    fn assign(
        &mut self,
        target: &ast::Expr,
        operator: &AssignmentOpData,
        value: &ast::Expr,
    ) -> Result<Operand> {
        let target = self.expression(target)?;
        let place = self.writable(&target)?;
        self.ensure_copyable(&target.ty)?;
        let mut value = self.rvalue(value)?;
        if let Some(operator) = compound_operator(operator) {
            let current = self.read(target.clone())?;
            value = self.binary(&operator, [current, value])?;
        }
        let value = self.convert_implicitly(value, &target.ty)?;
        ensure!(value.ty == target.ty, "`{}` cannot be assigned to `{}`", value.ty, target.ty);
        let value = Operand::value(target.ty, self.emit(&value)?);
        let value = self.rounded(value, target.precision)?;
        self.store(&place, &value)?;
        Ok(value)
    }

    /// Checks `++` or `--`.
    fn increment(&mut self, target: &ast::Expr, operator: &BinaryOpData) -> Result<Increment> {
        let target = self.expression(target)?;
        let place = self.writable(&target)?;
        let Some(shape) = target.ty.shape().filter(|shape| shape.scalar != Scalar::Bool) else {
            return Err(format!("`{}` cannot be incremented or decremented", target.ty));
        };
        let before = self.read(target)?;
        let after = self.binary(operator, [before.clone(), one(shape.scalar)])?;
        self.store(&place, &after)?;
        Ok(Increment { before, after })
    }

    /// Checks `&&` or `||`, whose right side is skipped when the left side decides the result.
    fn short_circuit(
        &mut self,
        operator: &BinaryOpData,
        left: &ast::Expr,
        right: &ast::Expr,
    ) -> Result<Operand> {
        let decisive = *operator == BinaryOpData::Or;
        let left = self.condition(left)?;
        let decided = |_: &mut Self| Ok(boolean(decisive));
        let right = |this: &mut Self| this.condition(right);
        if decisive { self.choose(left, decided, right) } else { self.choose(left, right, decided) }
    }

    /// Checks `?:`, which evaluates only the side that it chooses.
    fn choose(
        &mut self,
        condition: Operand,
        accept: impl FnOnce(&mut Self) -> Result<Operand>,
        reject: impl FnOnce(&mut Self) -> Result<Operand>,
    ) -> Result<Operand> {
        let (mut accept_block, mut accept) = self.nested(accept)?;
        let (mut reject_block, mut reject) = self.nested(reject)?;
        let other_types = [reject.ty.clone(), accept.ty.clone()];
        let sides = [(&mut accept_block, &mut accept), (&mut reject_block, &mut reject)];
        for ((block, operand), other) in sides.into_iter().zip(&other_types) {
            let (conversion, converted) =
                self.nested(|this| this.convert_implicitly(operand.clone(), other))?;
            block.extend_block(conversion);
            *operand = converted;
        }
        let ty = accept.ty.clone();
        ensure!(ty == reject.ty, "`?:` cannot choose between `{ty}` and `{}`", reject.ty);
        self.ensure_copyable(&ty)?;
        let precision = accept.precision.max(reject.precision);
        if let (Some(words), Some(_), Some(_)) = (condition.words(), accept.words(), reject.words())
        {
            return Ok(if words[0] != 0 { accept } else { reject }.with_precision(precision));
        }
        let result = (ty != Type::Void).then(|| self.local(None, &ty));
        let mut finish = |mut block: naga::Block, operand: Operand| -> Result<naga::Block> {
            if let Some(pointer) = result {
                let (rest, value) = self.nested(|this| this.emit(&operand))?;
                block.extend_block(rest);
                block.push(Statement::Store { pointer, value }, naga::Span::UNDEFINED);
            }
            Ok(block)
        };
        let (accept, reject) = (finish(accept_block, accept)?, finish(reject_block, reject)?);
        let condition = self.emit(&condition)?;
        self.function.push(Statement::If { condition, accept, reject });
        match result {
            Some(pointer) => self.read(local_place(ty, pointer, None).with_precision(precision)),
            None => Ok(Operand::new(ty, OperandKind::Nothing)),
        }
    }
}

fn compound_operator(operator: &AssignmentOpData) -> Option<BinaryOpData> {
    Some(match operator {
        AssignmentOpData::Equal => return None,
        AssignmentOpData::Mult => BinaryOpData::Mult,
        AssignmentOpData::Div => BinaryOpData::Div,
        AssignmentOpData::Mod => BinaryOpData::Mod,
        AssignmentOpData::Add => BinaryOpData::Add,
        AssignmentOpData::Sub => BinaryOpData::Sub,
        AssignmentOpData::LShift => BinaryOpData::LShift,
        AssignmentOpData::RShift => BinaryOpData::RShift,
        AssignmentOpData::And => BinaryOpData::BitAnd,
        AssignmentOpData::Xor => BinaryOpData::BitXor,
        AssignmentOpData::Or => BinaryOpData::BitOr,
    })
}
