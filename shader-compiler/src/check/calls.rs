//! Calls: finding the overload, and passing the arguments.

use glsl_lang::ast::{self, ExprData, FunIdentifierData};
use naga::{Handle, Statement};

use super::scope::{Symbol, local_place};
use super::{Checker, Operand, Result, ensure};
use crate::Version;
use crate::builtins::{self, Direction, Overload};
use crate::limits::{MAX_TEXEL_OFFSET, MIN_TEXEL_OFFSET};
use crate::module::{Callee, Operation};
use crate::types::Type;

/// An argument as it was written, and its value then, if it has one.
struct Argument {
    operand: Operand,
    value: Operand,
}

fn accepts(parameters: &[(Direction, Type)], types: &[&Type]) -> bool {
    parameters.iter().map(|(_, ty)| ty).eq(types.iter().copied())
}

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        callee: &FunIdentifierData,
        arguments: &[ast::Expr],
    ) -> Result<Operand> {
        let ty = match callee {
            FunIdentifierData::TypeSpecifier(specifier) => {
                ensure!(
                    !matches!(specifier.ty.content, ast::TypeSpecifierNonArrayData::Struct(_)),
                    "a structure cannot be defined in a constructor"
                );
                match &specifier.ty.content {
                    ast::TypeSpecifierNonArrayData::TypeName(name)
                        if specifier.array_specifier.is_none() =>
                    {
                        return self.call_name(&name.0, arguments);
                    }
                    _ => self.specified_type(specifier)?,
                }
            }
            FunIdentifierData::Expr(callee) => match &callee.content {
                ExprData::Variable(name) => return self.call_name(&name.0, arguments),
                ExprData::Dot(array, method) if method.0 == "length" && arguments.is_empty() => {
                    return self.length(array);
                }
                _ => return Err("only a function, a constructor or `.length` can be called".into()),
            },
        };
        self.call_constructor(ty, arguments)
    }

    fn call_constructor(&mut self, ty: Type, arguments: &[ast::Expr]) -> Result<Operand> {
        let arguments = arguments.iter().map(|argument| self.rvalue(argument));
        let arguments = arguments.collect::<Result<Vec<_>>>()?;
        self.construct(ty, &arguments)
    }

    fn length(&mut self, array: &ast::Expr) -> Result<Operand> {
        self.require(Version::Es300, "`.length()`")?;
        let ty = self.expression(array)?.ty;
        let length = ty.array_length().ok_or_else(|| format!("`{ty}` has no `.length()`"))?;
        Ok(Operand::constant(Type::INT, [length]))
    }

    fn call_name(&mut self, name: &str, expressions: &[ast::Expr]) -> Result<Operand> {
        let declared = match self.scopes.find(name) {
            Some(Symbol::Struct(ty)) => return self.call_constructor(ty.clone(), expressions),
            Some(Symbol::Functions(signatures)) => signatures.clone(),
            Some(_) => return Err(format!("`{name}` is not a function")),
            None => Vec::new(),
        };
        // Which arguments are read is known only from the overload, but each must be read before
        // the next has its effects. Reading one that is only written does no harm.
        let mut arguments = Vec::with_capacity(expressions.len());
        for expression in expressions {
            let operand = self.expression(expression)?;
            arguments.push(Argument { value: self.read(operand.clone())?, operand });
        }
        self.call_overload(name, &declared, &arguments)
    }

    fn call_overload(
        &mut self,
        name: &str,
        declared: &[usize],
        arguments: &[Argument],
    ) -> Result<Operand> {
        let types: Vec<&Type> = arguments.iter().map(|argument| &argument.value.ty).collect();
        if let Some(&index) =
            declared.iter().find(|&&n| accepts(&self.signatures[n].parameters, &types))
        {
            self.function.calls.push((index, !self.function.unreachable));
            let signature = &self.signatures[index];
            let (callee, result) = (signature.callee, signature.result.clone());
            return self.pass(callee, &signature.parameters.clone(), arguments, result);
        }
        if let Some(overload) = self.built_in_overload(name, &types) {
            return self.call_built_in(name, overload, arguments);
        }
        ensure!(
            !declared.is_empty() || self.is_built_in_function(name),
            "function `{name}` is not declared"
        );
        let types: Vec<String> = types.iter().map(ToString::to_string).collect();
        Err(format!("no overload of `{name}` takes ({})", types.join(", ")))
    }

    pub(super) fn is_built_in_function(&self, name: &str) -> bool {
        builtins::overloads(name).iter().any(|overload| self.has(overload.availability))
    }

    pub(super) fn built_in_overload(
        &self,
        name: &str,
        types: &[&Type],
    ) -> Option<&'static Overload> {
        let mut overloads = builtins::overloads(name).iter();
        overloads.find(|overload| {
            accepts(&overload.parameters, types) && self.has(overload.availability)
        })
    }

    fn call_built_in(
        &mut self,
        name: &str,
        overload: &Overload,
        arguments: &[Argument],
    ) -> Result<Operand> {
        let Overload { parameters, result, definition, .. } = overload;
        for (argument, _) in
            arguments.iter().zip(parameters).filter(|pair| pair.1.0 == Direction::Constant)
        {
            let Some(offsets) = argument.value.words() else {
                return Err(format!("the offset of `{name}` must be a constant expression"));
            };
            let range = MIN_TEXEL_OFFSET..=MAX_TEXEL_OFFSET;
            ensure!(
                offsets.iter().all(|offset| range.contains(&offset.cast_signed())),
                "the offset of `{name}` must be from {MIN_TEXEL_OFFSET} to {MAX_TEXEL_OFFSET}"
            );
        }
        let operation = Operation::BuiltIn(definition);
        if !parameters.iter().any(|(direction, _)| direction.writes()) {
            let values: Vec<Operand> =
                arguments.iter().map(|argument| argument.value.clone()).collect();
            return self.apply(operation, &values, result.clone());
        }
        let types = parameters.iter().map(|(direction, ty)| (ty, direction.writes()));
        let callee = self.declare_callee(Some(name), types, result, Callee::Intrinsic(operation));
        self.pass(callee, parameters, arguments, result.clone())
    }

    /// Calls by value and result: what the callee writes is a temporary, copied back afterwards.
    fn pass(
        &mut self,
        callee: Handle<naga::Function>,
        parameters: &[(Direction, Type)],
        arguments: &[Argument],
        result: Type,
    ) -> Result<Operand> {
        let (mut passed, mut written) = (Vec::new(), Vec::new());
        for ((direction, ty), argument) in parameters.iter().zip(arguments) {
            let value = self.emit(&argument.value)?;
            if !direction.writes() {
                passed.push(value);
                continue;
            }
            let pointer = self.local(None, ty);
            if *direction == Direction::InOut {
                self.function.push(Statement::Store { pointer, value });
            }
            passed.push(pointer);
            written
                .push((self.writable(&argument.operand)?, local_place(ty.clone(), pointer, None)));
        }
        let result = self.emit_call(callee, passed, result);
        for (place, temporary) in written {
            self.store(&place, &temporary)?;
        }
        Ok(result)
    }
}
