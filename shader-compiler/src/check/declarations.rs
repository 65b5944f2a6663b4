//! Declarations of variables and of default precisions.

use glsl_lang::ast::{self, DeclarationData};
use naga::Statement;

use super::constructors::sized_like;
use super::emit::ensure_fits;
use super::qualifiers::{self, Qualifier, Qualifiers};
use super::scope::{Symbol, local_place};
use super::specifiers::{ensure_valid_precision, precision_key};
use super::{Checker, Operand, Result, ensure};
use crate::module::Global;
use crate::types::{Decorations, Storage, Type};

/// The qualifiers that make a global variable part of the shader's interface.
const INTERFACE: [Qualifier; 9] = [
    Qualifier::Buffer,
    Qualifier::Shared,
    Qualifier::PixelLocal,
    Qualifier::Attribute,
    Qualifier::Varying,
    Qualifier::Uniform,
    Qualifier::In,
    Qualifier::Out,
    Qualifier::InOut,
];

impl Checker<'_> {
    pub(super) fn declaration(&mut self, declaration: &DeclarationData) -> Result {
        match declaration {
            DeclarationData::InitDeclaratorList(list) => self.declarators(list),
            DeclarationData::Precision(precision, specifier) => {
                let ty = self.specified_type(specifier)?;
                ensure!(
                    precision_key(&ty).as_ref() == Some(&ty),
                    "`{ty}` cannot have a default precision"
                );
                let precision = qualifiers::precision(precision).0;
                ensure_valid_precision(&ty, Some(precision))?;
                self.scopes.set_precision(ty, precision);
                Ok(())
            }
            DeclarationData::TypeOnly(qualifiers) => self.qualifiers_alone(qualifiers),
            _ if !self.scopes.is_global() => {
                Err("this declaration is allowed only outside functions".into())
            }
            DeclarationData::FunctionPrototype(prototype) => self.prototype(prototype),
            DeclarationData::Block(block) => self.interface_block(block),
            DeclarationData::Invariant(name) => self.make_invariant(&name.0),
        }
    }

    fn declarators(&mut self, list: &ast::InitDeclaratorList) -> Result {
        let head = &list.head;
        let mut qualifiers = self.qualifiers(head.ty.qualifier.as_ref())?;
        let base = self.specified_type(&head.ty.ty)?;
        ensure!(head.name.is_some() || !base.is_unsized(), "`{base}` needs a size");
        if qualifiers.has(Qualifier::Precision)
            && self.module.policy.checks_precision_without_variable
        {
            self.precision(&base, &qualifiers)?;
        }
        if head.name.is_none() && base == Type::ATOMIC_COUNTER {
            self.place_counters(&qualifiers, 0)?;
        }
        let first = head.name.iter().map(|name| (name, &head.array_specifier, &head.initializer));
        let rest = list
            .tail
            .iter()
            .map(|next| (&next.ident.ident, &next.ident.array_spec, &next.initializer));
        for (name, sizes, initializer) in first.chain(rest) {
            self.at(name.span, |this| {
                let ty = this.arrayed(base.clone(), sizes.as_ref())?;
                this.declare_variable(&name.0, ty, &qualifiers, initializer.as_ref())
            })?;
            // Further atomic counters follow the first.
            qualifiers.decorations.offset = None;
        }
        Ok(())
    }

    pub(super) fn declare_variable(
        &mut self,
        name: &str,
        ty: Type,
        qualifiers: &Qualifiers,
        initializer: Option<&ast::Initializer>,
    ) -> Result {
        ensure!(ty != Type::Void, "`{name}` cannot be `void`");
        if self.scopes.is_global() && name.starts_with("gl_") && initializer.is_none() {
            return self.redeclare(name, &ty, qualifiers);
        }
        if self.scopes.is_global() && INTERFACE.iter().any(|&storage| qualifiers.has(storage)) {
            ensure!(initializer.is_none(), "`{name}` gets its value from outside the shader");
            return self.interface_variable(name, ty, qualifiers);
        }
        let precision = self.precision(&ty, qualifiers)?;
        let subject =
            if self.scopes.is_global() { "a private variable" } else { "a local variable" };
        qualifiers
            .permit(&[Qualifier::Const, Qualifier::Precision, Qualifier::Precise], subject)?;
        ensure!(!ty.contents().opaque, "`{name}` is of an opaque type, so it must be a uniform");
        let value =
            initializer.map(|initializer| self.initial_value(&ty, initializer)).transpose()?;
        let ty = value.as_ref().map_or(ty, |value| value.ty.clone());
        ensure!(!ty.is_unsized(), "`{name}` needs a size");

        let constant = value.as_ref().and_then(Operand::words).cloned();
        let symbol = if qualifiers.has(Qualifier::Const) {
            let words = constant.ok_or_else(|| format!("`{name}` needs a constant initializer"))?;
            Symbol::Operand(Operand::constant(ty, words).with_precision(precision))
        } else if self.scopes.is_global() {
            ensure!(
                value.is_none() || constant.is_some(),
                "the initializer of the global `{name}` must be a constant expression"
            );
            ensure_fits(&ty)?;
            let decorations = Decorations { precision, ..Decorations::default() };
            let global = Global::new(name, ty, Storage::Private, decorations);
            Symbol::Global(self.add_global(Global { initial: constant, ..global }))
        } else {
            let pointer = self.local(Some(name), &ty);
            if let Some(value) = value {
                let value = self.emit(&value)?;
                self.function.push(Statement::Store { pointer, value });
            }
            Symbol::Operand(local_place(ty, pointer, None).with_precision(precision))
        };
        self.scopes.declare(name, symbol)
    }

    fn initial_value(&mut self, ty: &Type, initializer: &ast::Initializer) -> Result<Operand> {
        let ast::InitializerData::Simple(expression) = &initializer.content else {
            return Err("GLSL ES has no initializer lists".into());
        };
        self.ensure_copyable(ty)?;
        let value = self.rvalue(expression)?;
        let value = self.convert_implicitly(value, ty)?;
        ensure!(sized_like(ty, &value.ty) == value.ty, "`{}` cannot initialize `{ty}`", value.ty);
        Ok(value)
    }
}
