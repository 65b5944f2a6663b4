//! Interface blocks: GLSL ES 3.00, sections 4.3.7 and 4.3.8.3.

use glsl_lang::ast;

use super::qualifiers::Qualifier as Q;
use super::scope::Symbol;
use super::specifiers::structure;
use super::{Checker, Result, ensure};
use crate::Version;
use crate::module::{Decorations, Global, Storage};
use crate::types::Member;

const BLOCK_QUALIFIERS: &[Q] = &[Q::Uniform, Q::Packing, Q::MatrixOrder];

impl Checker<'_> {
    /// `layout(...) uniform;`
    pub(super) fn default_layout(&mut self, list: &ast::TypeQualifier) -> Result {
        self.require(Version::Es300, "a declaration of only qualifiers")?;
        let qualifiers = self.qualifiers(Some(list))?;
        qualifiers.permit(BLOCK_QUALIFIERS, "a default layout")?;
        ensure!(qualifiers.has(Q::Uniform), "a default layout must be for `uniform`");
        let (packing, row_major) = self.block_defaults;
        self.block_defaults =
            (qualifiers.packing.unwrap_or(packing), qualifiers.row_major.unwrap_or(row_major));
        Ok(())
    }

    pub(super) fn interface_block(&mut self, block: &ast::Block) -> Result {
        self.require(Version::Es300, "an interface block")?;
        let name = &*block.name.0;
        let qualifiers = self.qualifiers(Some(&block.qualifier))?;
        qualifiers.permit(BLOCK_QUALIFIERS, "a block")?;
        ensure!(qualifiers.has(Q::Uniform), "block `{name}` must be `uniform`");
        let row_major = qualifiers.row_major.unwrap_or(self.block_defaults.1);
        let mut members = Vec::new();
        for field in &block.fields {
            members.extend(self.at(field.span, |this| this.block_members(field, row_major))?);
        }
        let names: Vec<String> = members.iter().map(|member| member.name.clone()).collect();
        let instance = block.identifier.as_ref();
        let sizes = instance.and_then(|instance| instance.array_spec.as_ref());
        let ty = self.arrayed(structure(name, members)?, sizes)?;
        ensure!(!ty.is_unsized(), "the array of blocks `{name}` needs a size");
        self.scopes.declare(name, Symbol::Block)?;

        let packing = qualifiers.packing.unwrap_or(self.block_defaults.0);
        let decorations = Decorations { packing, ..Decorations::default() };
        let instance = instance.map_or("", |instance| &instance.ident.0);
        let global = self.add_global(Global::new(instance, ty, Storage::UniformBlock, decorations));
        if !instance.is_empty() {
            return self.scopes.declare(instance, Symbol::Global(global));
        }
        let mut members = (0..).zip(names);
        members
            .try_for_each(|(index, name)| self.scopes.declare(&name, Symbol::Member(global, index)))
    }

    fn block_members(
        &mut self,
        field: &ast::StructFieldSpecifier,
        row_major: bool,
    ) -> Result<Vec<Member>> {
        let mut qualifiers = self.qualifiers(field.qualifier.as_ref())?;
        qualifiers
            .permit(&[Q::Uniform, Q::MatrixOrder, Q::Precision], "a member of a uniform block")?;
        qualifiers.row_major.get_or_insert(row_major);
        let members = self.members(field, &qualifiers)?;
        for Member { name, ty, .. } in &members {
            ensure!(!ty.contents().opaque, "member `{name}` of a block cannot be opaque");
            ensure!(!ty.is_unsized(), "member `{name}` needs a size");
        }
        Ok(members)
    }
}
