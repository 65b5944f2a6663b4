//! Type specifiers: basic types, arrays, structures, and their precision.

use std::sync::Arc;

use glsl_lang::ast::{self, TypeSpecifierNonArrayData as Specifier};
use rustc_hash::FxHashSet;

use super::qualifiers::{Qualifier, Qualifiers};
use super::scope::{Symbol, ensure_unreserved};
use super::type_names::spelling;
use super::{Checker, Result, ensure};
use crate::limits::{MAX_TYPE_DEPTH, MAX_TYPE_FIELDS};
use crate::options::Version;
use crate::reflection::{BasicType, Scalar};
use crate::types::{Decorations, Member, Precision, Struct, Type, UNSIZED};

/// Returns the type whose default precision applies to `ty`, or `None` if `ty` has no precision.
pub fn precision_key(ty: &Type) -> Option<Type> {
    let ty = ty.innermost();
    match (ty, ty.shape().map(|shape| shape.scalar)) {
        (_, Some(Scalar::Float)) => Some(Type::FLOAT),
        (_, Some(Scalar::Int | Scalar::Uint)) => Some(Type::INT),
        (Type::Basic(_), None) => Some(ty.clone()),
        _ => None,
    }
}

pub fn ensure_valid_precision(ty: &Type, precision: Option<Precision>) -> Result {
    ensure!(
        *ty != Type::ATOMIC_COUNTER || precision == Some(Precision::High),
        "an atomic counter must be `highp`"
    );
    Ok(())
}

pub fn defines_struct(specifier: &ast::TypeSpecifier) -> bool {
    matches!(specifier.ty.content, Specifier::Struct(_))
}

fn within_limits(ty: Type) -> Result<Type> {
    let contents = ty.contents();
    ensure!(
        contents.depth <= MAX_TYPE_DEPTH,
        "types nest deeper than the limit of {MAX_TYPE_DEPTH}"
    );
    ensure!(
        contents.fields <= MAX_TYPE_FIELDS,
        "`{ty}` exceeds the limit of {MAX_TYPE_FIELDS} members"
    );
    Ok(ty)
}

impl Checker<'_> {
    /// Returns the type that a specifier names, and declares the structure that it defines, if any.
    pub(super) fn specified_type(&mut self, specifier: &ast::TypeSpecifier) -> Result<Type> {
        let ty = match &specifier.ty.content {
            Specifier::Struct(definition) => self.define_struct(definition)?,
            Specifier::TypeName(name) => match self.scopes.find(&name.0) {
                Some(Symbol::Struct(ty)) => ty.clone(),
                // The grammar has no token for this keyword.
                None if name.0 == "samplerExternalOES" => {
                    Type::named(&name.0).unwrap_or(Type::Void)
                }
                _ => return Err(format!("`{}` is not a type", name.0)),
            },
            basic => spelling(basic).and_then(Type::named).ok_or("GLSL ES has no such type")?,
        };
        self.arrayed(ty, specifier.array_specifier.as_ref())
    }

    /// Returns `ty` with the array dimensions that follow a name or a type.
    pub(super) fn arrayed(
        &mut self,
        mut ty: Type,
        sizes: Option<&ast::ArraySpecifier>,
    ) -> Result<Type> {
        for dimension in sizes.iter().flat_map(|sizes| sizes.dimensions.iter().rev()) {
            ensure!(ty != Type::Void, "an array cannot hold `void`");
            if ty.is_array() {
                self.require(Version::Es310, "an array of arrays")?;
            }
            let length = match &dimension.content {
                ast::ArraySpecifierDimensionData::Unsized => UNSIZED,
                ast::ArraySpecifierDimensionData::ExplicitlySized(length) => {
                    let length = self.constant_integer(length, "the size of an array")?;
                    ensure!(length > 0, "the size of an array must be positive, not {length}");
                    length as u32
                }
            };
            ty = within_limits(ty.array(length))?;
        }
        Ok(ty)
    }

    /// Returns the precision that a declaration of `ty` gets.
    pub(super) fn precision(
        &self,
        ty: &Type,
        qualifiers: &Qualifiers,
    ) -> Result<Option<Precision>> {
        let Some(key) = precision_key(ty) else {
            ensure!(qualifiers.decorations.precision.is_none(), "`{ty}` cannot have a precision");
            return Ok(None);
        };
        let precision = qualifiers.decorations.precision.or_else(|| self.scopes.precision(&key));
        ensure!(precision.is_some(), "`{ty}` needs a precision, as `{key}` has no default");
        ensure_valid_precision(&key, precision)?;
        Ok(precision)
    }

    fn define_struct(&mut self, definition: &ast::StructSpecifier) -> Result<Type> {
        if let Some(name) = &definition.name {
            let members = self.struct_members(definition)?;
            let ty = structure(&name.0, members)?;
            self.scopes.declare(&name.0, Symbol::Struct(ty.clone()))?;
            return Ok(ty);
        }
        structure("struct", self.struct_members(definition)?)
    }

    fn struct_members(&mut self, definition: &ast::StructSpecifier) -> Result<Vec<Member>> {
        let mut members = Vec::new();
        for field in &definition.fields {
            self.at(field.span, |this| {
                let qualifiers = this.qualifiers(field.qualifier.as_ref())?;
                qualifiers.permit(&[Qualifier::Precision], "a member of a structure")?;
                members.extend(this.members(field, &qualifiers)?);
                Ok(())
            })?;
        }
        if let Some(member) = members.iter().find(|member| member.ty.is_unsized()) {
            return Err(format!("member `{}` needs a size", member.name));
        }
        Ok(members)
    }

    /// Returns the members that one line of a structure or block declares.
    pub(super) fn members(
        &mut self,
        field: &ast::StructFieldSpecifier,
        qualifiers: &Qualifiers,
    ) -> Result<Vec<Member>> {
        ensure!(!defines_struct(&field.ty), "a structure cannot be defined inside another type");
        ensure!(!field.identifiers.is_empty(), "a member needs a name");
        let base = self.specified_type(&field.ty)?;
        let is_allowed = !matches!(
            base.innermost(),
            Type::Void | Type::Basic(BasicType::AtomicCounter | BasicType::Image(_))
        );
        ensure!(is_allowed, "a member cannot be `{base}`");
        let precision = self.precision(&base, qualifiers)?;
        let member = |declarator: &ast::ArrayedIdentifier| {
            ensure_unreserved(&declarator.ident.0)?;
            let ty = self.arrayed(base.clone(), declarator.array_spec.as_ref())?;
            let name = declarator.ident.0.to_string();
            Ok(Member {
                name,
                ty,
                decorations: Decorations { precision, ..qualifiers.decorations },
            })
        };
        field.identifiers.iter().map(member).collect()
    }
}

/// Builds the type of a structure or block from its members.
pub fn structure(name: &str, members: Vec<Member>) -> Result<Type> {
    ensure!(!members.is_empty(), "`{name}` needs at least one member");
    let mut names = FxHashSet::default();
    if let Some(member) = members.iter().find(|member| !names.insert(&member.name)) {
        return Err(format!("`{name}` has two members named `{}`", member.name));
    }
    within_limits(Type::Struct(Arc::new(Struct::new(name.to_owned(), members))))
}
