//! Prototypes, definitions and the call graph: GLSL ES 3.00, section 6.1.

use glsl_lang::ast::{self, FunctionParameterDeclarationData as Declaration};
use naga::{Expression as E, Handle, Statement};

use super::emit::{FunctionBuilder, ensure_fits};
use super::qualifiers::Qualifier as Q;
use super::scope::Symbol;
use super::specifiers::defines_struct;
use super::{Checker, Operand, OperandKind, Place, Result, Root, ensure};
use crate::builtins::Direction;
use crate::diagnostic::Span;
use crate::module::{Body, Callee};
use crate::options::Version;
use crate::reflection::BasicType;
use crate::types::{Decorations, MemoryQualifiers, Precision, Type};

/// A call to a function that the shader declares.
#[derive(Clone, Copy)]
pub struct CallSite {
    /// An index into [`Checker::signatures`].
    pub callee: usize,
    /// Whether the call lies outside every branch that a constant condition rules out.
    pub is_reachable: bool,
}

/// The qualifiers of a parameter on which all declarations of its function must agree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ParameterQualifiers {
    is_const: bool,
    pub memory: MemoryQualifiers,
}

/// One overload of a function of the shader.
pub struct Signature {
    name: String,
    span: Option<Span>,
    pub parameters: Vec<(Direction, Type)>,
    pub result: Type,
    pub result_precision: Option<Precision>,
    /// The `const` and memory qualifiers of each parameter.
    pub qualifiers: Vec<ParameterQualifiers>,
    pub callee: Handle<naga::Function>,
    has_prototype: bool,
    used_globals: Vec<Handle<naga::GlobalVariable>>,
    calls: Vec<CallSite>,
}

struct Parameter<'t> {
    name: Option<&'t str>,
    direction: Direction,
    ty: Type,
    precision: Option<Precision>,
    constant: bool,
    access: MemoryQualifiers,
}

impl Checker<'_> {
    pub(super) fn prototype(&mut self, prototype: &ast::FunctionPrototype) -> Result {
        let (index, _) = self.signature(prototype)?;
        let repeated = std::mem::replace(&mut self.signatures[index].has_prototype, true);
        ensure!(!(repeated && self.is_es100()), "`{}` is already declared", prototype.name.0);
        Ok(())
    }

    pub(super) fn definition(&mut self, definition: &ast::FunctionDefinition) -> Result {
        let (index, parameters) = self.signature(&definition.prototype)?;
        let Signature { name, callee, result, .. } = &self.signatures[index];
        let (callee, result) = (*callee, result.clone());
        ensure!(
            matches!(self.module.callees[&callee], Callee::Undefined),
            "function `{name}` is already defined"
        );
        self.function = FunctionBuilder {
            naga: self.module.naga.functions[callee].clone(),
            result: Some(result.clone()),
            ..FunctionBuilder::default()
        };
        let body = |this: &mut Self| this.statements(&definition.statement.statement_list);
        self.scoped(|this| {
            for (position, parameter) in (0..).zip(parameters) {
                this.declare_parameter(position, parameter)?;
            }
            // In GLSL ES 1.00, a variable of the body can hide a parameter.
            if this.is_es100() { this.scoped(body) } else { body(this) }
        })?;
        if !matches!(self.function.naga.body.last(), Some(Statement::Return { .. })) {
            let zero = self.naga_result(&result).map(|result| E::ZeroValue(result.ty));
            let value = zero.map(|zero| self.function.add(zero, &result));
            self.function.push(Statement::Return { value });
        }
        let FunctionBuilder { naga, types, indexed, used_globals, calls, .. } =
            std::mem::take(&mut self.function);
        let function = self.module.naga.functions.append(naga, naga::Span::UNDEFINED);
        self.module.callees.insert(callee, Callee::Defined(Body { function, types, indexed }));
        let signature = &mut self.signatures[index];
        (signature.span, signature.used_globals, signature.calls) =
            (self.span, used_globals, calls);
        Ok(())
    }

    fn declare_parameter(&mut self, position: u32, parameter: Parameter) -> Result {
        let Parameter { name: Some(name), direction, ty, precision, constant, access } = parameter
        else {
            return Ok(());
        };
        let mut pointer = self.function.add(E::FunctionArgument(position), &ty);
        if !direction.writes() {
            let value = std::mem::replace(&mut pointer, self.local(Some(name), &ty));
            self.function.push(Statement::Store { pointer, value });
        }
        let read_only = constant.then_some("a `const` parameter");
        let place = Place::new(
            pointer,
            Root::Local(pointer),
            read_only,
            Decorations { access, ..Decorations::default() },
        );
        self.scopes.declare(
            name,
            Symbol::Operand(Operand::new(ty, OperandKind::Place(place)).with_precision(precision)),
        )
    }

    /// Finds the overload that a prototype names, or declares it.
    fn signature<'t>(
        &mut self,
        prototype: &'t ast::FunctionPrototype,
    ) -> Result<(usize, Vec<Parameter<'t>>)> {
        let name = &*prototype.name.0;
        let (result, result_precision) = self.result_type(&prototype.ty)?;
        let list = self.parameters(&prototype.parameters)?;
        let types: Vec<&Type> = list.iter().map(|parameter| &parameter.ty).collect();
        ensure!(
            name != "main" || (result == Type::Void && list.is_empty()),
            "`main` must return `void` and take no parameters"
        );
        ensure!(
            !self.replaces_built_in(name, &types),
            "the built-in function `{name}` cannot be redeclared"
        );

        let parameters: Vec<_> =
            list.iter().map(|each| (each.direction, each.ty.clone())).collect();
        let qualifiers: Vec<_> = list
            .iter()
            .map(|each| ParameterQualifiers { is_const: each.constant, memory: each.access })
            .collect();
        if let Some(Symbol::Functions(overloads)) = self.scopes.find(name) {
            for &index in overloads {
                let known = &self.signatures[index];
                if known.parameters.iter().map(|(_, ty)| ty).eq(types.iter().copied()) {
                    ensure!(
                        known.result == result,
                        "`{name}` was declared to return `{}`",
                        known.result
                    );
                    ensure!(
                        known.result_precision == result_precision
                            || !self.module.policy.checks_result_precision,
                        "`{name}` was declared with another precision on its result"
                    );
                    ensure!(
                        known.parameters == parameters && known.qualifiers == qualifiers,
                        "`{name}` was declared with other qualifiers on its parameters"
                    );
                    return Ok((index, list));
                }
            }
        }
        let passed = parameters.iter().map(|(direction, ty)| (*direction, ty));
        let callee = self.declare_callee(Some(name), passed, &result, Callee::Undefined);
        if name == "main" {
            self.module.main = Some(callee);
        }
        let index = self.signatures.len();
        self.scopes.declare_overload(name, index, self.module.policy.max_overloads)?;
        self.signatures.push(Signature {
            name: name.to_owned(),
            span: self.span,
            parameters,
            result,
            result_precision,
            qualifiers,
            callee,
            has_prototype: false,
            used_globals: Vec::new(),
            calls: Vec::new(),
        });
        Ok((index, list))
    }

    fn result_type(
        &mut self,
        specified: &ast::FullySpecifiedType,
    ) -> Result<(Type, Option<Precision>)> {
        let qualifiers = self.qualifiers(specified.qualifier.as_ref())?;
        qualifiers.permit(&[Q::Precision, Q::Precise], "the result of a function")?;
        ensure!(
            self.is_es100() || !defines_struct(&specified.ty),
            "a structure cannot be defined as the result of a function"
        );
        let ty = self.specified_type(&specified.ty)?;
        let precision = self.precision(&ty, &qualifiers)?;
        ensure!(!ty.is_unsized(), "the array that a function returns needs a size");
        ensure!(!ty.contents().opaque, "a function cannot return the opaque type `{ty}`");
        if ty.contents().arrays {
            self.require(Version::Es300, "returning an array")?;
        }
        ensure_fits(&ty)?;
        Ok((ty, precision))
    }

    fn parameters<'t>(
        &mut self,
        list: &'t [ast::FunctionParameterDeclaration],
    ) -> Result<Vec<Parameter<'t>>> {
        if let [only] = list
            && let Declaration::Unnamed(None, specifier) = &only.content
            && self.specified_type(specifier)? == Type::Void
        {
            return Ok(Vec::new());
        }
        list.iter().map(|each| self.at(each.span, |this| this.parameter(each))).collect()
    }

    fn parameter<'t>(&mut self, declaration: &'t Declaration) -> Result<Parameter<'t>> {
        let (list, specifier, declarator) = match declaration {
            Declaration::Named(list, declarator) => (list, &declarator.ty, Some(&declarator.ident)),
            Declaration::Unnamed(list, specifier) => (list, specifier, None),
        };
        let qualifiers = self.qualifiers(list.as_ref())?;
        qualifiers.permit(
            &[Q::Const, Q::In, Q::Out, Q::InOut, Q::Precision, Q::Precise, Q::Memory],
            "a parameter",
        )?;
        ensure!(!defines_struct(specifier), "a structure cannot be defined in a parameter");
        let ty = self.specified_type(specifier)?;
        let ty =
            self.arrayed(ty, declarator.and_then(|declarator| declarator.array_spec.as_ref()))?;
        let precision = self.precision(&ty, &qualifiers)?;
        ensure!(ty != Type::Void, "a parameter cannot be `void`");
        ensure!(!ty.is_unsized(), "an array parameter needs a size");
        ensure_fits(&ty)?;
        let is_image = matches!(ty.innermost(), Type::Basic(BasicType::Image(_)));
        ensure!(
            is_image || !qualifiers.has(Q::Memory),
            "only an image parameter can have memory qualifiers"
        );
        let direction = match (qualifiers.has(Q::Out), qualifiers.has(Q::InOut)) {
            (true, _) => Direction::Out,
            (_, true) => Direction::InOut,
            _ => Direction::In,
        };
        let constant = qualifiers.has(Q::Const);
        ensure!(
            !(direction.writes() && (constant || ty.contents().opaque)),
            "a parameter that is `const` or opaque cannot be `out` or `inout`"
        );
        let name = declarator.map(|declarator| &*declarator.ident.0);
        Ok(Parameter {
            name,
            direction,
            ty,
            precision,
            constant,
            access: qualifiers.decorations.access,
        })
    }

    /// Refuses recursion, and marks the variables that `main` can reach as active.
    pub(super) fn analyze_call_graph(&mut self) -> Result {
        if let Some(index) = find_recursion(&self.signatures) {
            self.span = self.signatures[index].span;
            return Err(format!("function `{}` is recursive", self.signatures[index].name));
        }
        let mut reached = vec![false; self.signatures.len()];
        let main = self.signatures.iter().position(|signature| signature.name == "main");
        let mut pending = Vec::from_iter(main);
        while let Some(index) = pending.pop() {
            if std::mem::replace(&mut reached[index], true) {
                continue;
            }
            let Signature { used_globals, calls, .. } = &self.signatures[index];
            for global in used_globals {
                self.module.globals[global.index()].active = true;
            }
            pending.extend(calls.iter().filter(|call| call.is_reachable).map(|call| call.callee));
        }
        Ok(())
    }
}

/// Returns a function that is part of a cycle of calls, if there is one. A chain of calls can be
/// long, so the search keeps its own stack.
fn find_recursion(signatures: &[Signature]) -> Option<usize> {
    let mut next_call = vec![0; signatures.len()];
    let mut on_path = vec![false; signatures.len()];
    for start in 0..signatures.len() {
        let mut path = vec![start];
        while let Some(&caller) = path.last() {
            let call = signatures[caller].calls.get(next_call[caller]);
            on_path[caller] = call.is_some();
            match call {
                Some(&CallSite { callee, .. }) if on_path[callee] => return Some(callee),
                Some(&CallSite { callee, .. }) => {
                    next_call[caller] += 1;
                    path.push(callee);
                }
                None => _ = path.pop(),
            }
        }
    }
    None
}
