//! Checks calls: resolves the overload, and passes the arguments.

use glsl_lang::ast::{self, ExprData, FunIdentifierData};
use naga::{Handle, Statement};

use super::functions::CallSite;
use super::precision::declared_precision;
use super::scope::{Symbol, local_place};
use super::{Checker, Operand, Result, ensure};
use crate::builtins::{self, Definition, Direction, Effect, Overload};
use crate::module::{Callee, Operation};
use crate::options::Version;
use crate::reflection::BasicType;
use crate::types::{MemoryQualifiers, Type, UNSIZED};

/// An argument as it was written, and its value at that point if any overload reads it.
struct Argument {
    operand: Operand,
    value: Option<Operand>,
}

#[derive(Clone, Copy)]
enum Candidate {
    /// An index into [`Checker::signatures`].
    Declared(usize),
    BuiltIn(&'static Overload),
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
        let (evaluation, array) = self.nested(|this| this.expression(array))?;
        // The operand is not evaluated unless it must be, so a variable that is only measured needs
        // no memory.
        let is_pure = evaluation.iter().all(|statement| matches!(statement, Statement::Emit(_)));
        if !is_pure || array.ty.is_unsized() {
            self.function.naga.body.extend_block(evaluation);
        }
        ensure!(self.unsized_distances(&array).is_none(), "distances need a size for `.length()`");
        match (array.ty.array_length(), array.place()) {
            (Some(UNSIZED), Some(place)) => {
                let parameter = [(Direction::InPlace, &array.ty)].into_iter();
                let callee = self.declare_callee(
                    None,
                    parameter,
                    &Type::INT,
                    Callee::Intrinsic(Operation::ArrayLength),
                );
                Ok(self.emit_call(callee, vec![place.pointer], Type::INT))
            }
            (Some(length), _) => Ok(Operand::constant(Type::INT, [length])),
            // Vectors and matrices have a length too (GLSL ES 3.10, sections 5.5 and 5.6).
            (None, _) => match array.ty.element().filter(|_| self.version >= Version::Es310) {
                Some((_, length)) => Ok(Operand::constant(Type::INT, [length])),
                None => Err(format!("`{}` has no `.length()`", array.ty)),
            },
        }
    }

    fn parameters_of(&self, candidate: Candidate) -> &[(Direction, Type)] {
        match candidate {
            Candidate::Declared(index) => &self.signatures[index].parameters,
            Candidate::BuiltIn(overload) => &overload.parameters,
        }
    }

    fn call_name(&mut self, name: &str, expressions: &[ast::Expr]) -> Result<Operand> {
        let mut candidates: Vec<Candidate> = match self.scopes.find(name) {
            Some(Symbol::Struct(ty)) => return self.call_constructor(ty.clone(), expressions),
            Some(Symbol::Functions(signatures)) => {
                signatures.iter().copied().map(Candidate::Declared).collect()
            }
            Some(_) => return Err(format!("`{name}` is not a function")),
            None => Vec::new(),
        };
        candidates.extend(self.built_in_overloads(name).map(Candidate::BuiltIn));
        if candidates.is_empty() {
            if let Some(overload) = builtins::overloads(name).first() {
                self.ensure_available(overload.availability, format_args!("`{name}`"))?;
            }
            return Err(format!("function `{name}` is not declared"));
        }
        // The overload is known only at the end, but an argument must be read before the next one
        // has its effects. So it is read if any overload would.
        let mut arguments = Vec::with_capacity(expressions.len());
        for (index, expression) in expressions.iter().enumerate() {
            let operand = self.expression(expression)?;
            let reads = |&candidate: &Candidate| {
                self.parameters_of(candidate).get(index).is_some_and(|found| found.0.reads())
            };
            let is_readable =
                operand.place().is_none_or(|place| !place.decorations.access.write_only);
            let value =
                (is_readable && candidates.iter().any(reads)).then(|| self.read(operand.clone()));
            arguments.push(Argument { value: value.transpose()?, operand });
        }
        match self.resolve(name, &candidates, &arguments)? {
            Candidate::Declared(index) => self.call_declared(index, &arguments),
            Candidate::BuiltIn(overload) => self.call_built_in(name, overload, &arguments),
        }
    }

    fn resolve(
        &self,
        name: &str,
        candidates: &[Candidate],
        arguments: &[Argument],
    ) -> Result<Candidate> {
        let types: Vec<&Type> = arguments.iter().map(|argument| &argument.operand.ty).collect();
        let overloads =
            candidates.iter().map(|&candidate| (candidate, self.parameters_of(candidate)));
        let exact = overloads.clone().find(|(_, parameters)| accepts(parameters, &types));
        exact.map(|found| found.0).or_else(|| self.best_conversion(overloads, &types)).ok_or_else(
            || {
                let types: Vec<String> = types.iter().map(ToString::to_string).collect();
                format!("no overload of `{name}` takes ({})", types.join(", "))
            },
        )
    }

    fn built_in_overloads(&self, name: &str) -> impl Iterator<Item = &'static Overload> {
        builtins::overloads(name).iter().filter(|overload| self.has(overload.availability))
    }

    /// Returns whether a declaration would replace a built-in function. GLSL ES 1.00 lets a shader
    /// add overloads to one, and later versions do not.
    pub(super) fn replaces_built_in(&self, name: &str, types: &[&Type]) -> bool {
        self.built_in_overloads(name)
            .any(|overload| !self.is_es100() || accepts(&overload.parameters, types))
    }

    fn call_declared(&mut self, index: usize, arguments: &[Argument]) -> Result<Operand> {
        self.function
            .calls
            .push(CallSite { callee: index, is_reachable: !self.function.unreachable });
        let signature = &self.signatures[index];
        for (Argument { operand, .. }, formal) in arguments.iter().zip(&signature.qualifiers) {
            if let (Type::Basic(BasicType::Image(_)), Some(place)) =
                (operand.ty.innermost(), operand.place())
            {
                let actual = MemoryQualifiers { restrict: false, ..place.decorations.access };
                ensure!(
                    formal.memory.union(actual) == formal.memory,
                    "a parameter lacks a memory qualifier of the image that is passed"
                );
            }
        }
        let (callee, result) = (signature.callee, signature.result.clone());
        let precision = signature.result_precision;
        let result =
            self.call_by_value_result(callee, &signature.parameters.clone(), arguments, result)?;
        self.result_at(result, precision)
    }

    fn call_built_in(
        &mut self,
        name: &str,
        overload: &Overload,
        arguments: &[Argument],
    ) -> Result<Operand> {
        let operands: Vec<&Operand> = arguments.iter().map(|argument| &argument.operand).collect();
        self.check_built_in_call(name, overload, &operands)?;
        let Overload { parameters, result, definition, .. } = overload;
        if let Definition::Effect(Effect::Interpolate(_)) = definition
            && operands[0].place().is_some_and(|place| place.decorations.flat)
        {
            return self.read(operands[0].clone());
        }
        if parameters
            .iter()
            .all(|(direction, _)| matches!(direction, Direction::In | Direction::Constant))
        {
            let values = parameters
                .iter()
                .zip(arguments)
                .map(|((_, ty), argument)| self.value_of(argument, ty));
            let values = values.collect::<Result<Vec<_>>>()?;
            return self.apply_built_in(name, definition, &values, result.clone());
        }
        let types = parameters.iter().map(|(direction, ty)| (*direction, ty));
        let intrinsic = Callee::Intrinsic(Operation::BuiltIn(definition));
        let callee = self.declare_callee(Some(name), types, result, intrinsic);
        let result = self.call_by_value_result(callee, parameters, arguments, result.clone())?;
        self.result_at(result, declared_precision(name).or(operands[0].precision))
    }

    fn value_of(&mut self, argument: &Argument, parameter: &Type) -> Result<Operand> {
        let value = self.read(argument.value.as_ref().unwrap_or(&argument.operand).clone())?;
        self.convert_implicitly(value, parameter)
    }

    /// Emits a call. The callee writes each `out` and `inout` parameter in a temporary, which is
    /// copied back afterwards.
    fn call_by_value_result(
        &mut self,
        callee: Handle<naga::Function>,
        parameters: &[(Direction, Type)],
        arguments: &[Argument],
        result: Type,
    ) -> Result<Operand> {
        let (mut passed, mut written) = (Vec::new(), Vec::new());
        for ((direction, ty), argument) in parameters.iter().zip(arguments) {
            let value = direction
                .reads()
                .then(|| self.value_of(argument, ty).and_then(|value| self.emit(&value)));
            let value = value.transpose()?;
            if !direction.writes() {
                passed.extend(value.or(argument.operand.place().map(|place| place.pointer)));
                continue;
            }
            let pointer = self.local(None, ty);
            if let Some(value) = value {
                self.function.push(Statement::Store { pointer, value });
            }
            passed.push(pointer);
            let temporary = local_place(ty.clone(), pointer, None);
            written.push((self.writable(&argument.operand)?, &argument.operand, temporary));
        }
        let result = self.emit_call(callee, passed, result);
        for (place, target, temporary) in written {
            let value = self.convert_implicitly(temporary, &target.ty)?;
            let value = self.rounded(value, target.precision)?;
            self.store(&place, &value)?;
        }
        Ok(result)
    }
}
