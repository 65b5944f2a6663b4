//! Interface blocks: GLSL ES 3.20, sections 4.3.9 and 4.4.4.

use glsl_lang::ast;

use super::emit::ensure_fits;
use super::qualifiers::{Qualifier as Q, Qualifiers};
use super::scope::Symbol;
use super::specifiers::structure;
use super::uniforms::ensure_bindings;
use super::{Checker, Result, ensure};
use crate::builtins::IO_BLOCKS;
use crate::limits::{MAX_STORAGE_BUFFER_BINDINGS, MAX_UNIFORM_BUFFER_BINDINGS};
use crate::module::Global;
use crate::options::{Stage, Version};
use crate::types::formats::Format;
use crate::types::{BlockPacking, Decorations, Member, MemoryQualifiers, Storage, Type};

/// The key of the blocks that share a default layout. The three kinds of pixel local block differ
/// in their memory qualifiers.
pub type BlockKind = (Storage, MemoryQualifiers);

fn storage(qualifiers: &Qualifiers) -> Result<(Storage, Q)> {
    const KINDS: [(Storage, Q); 5] = [
        (Storage::UniformBlock, Q::Uniform),
        (Storage::BufferBlock, Q::Buffer),
        (Storage::PixelLocal, Q::PixelLocal),
        (Storage::Input, Q::In),
        (Storage::Output, Q::Out),
    ];
    let kind = KINDS.into_iter().find(|&(_, keyword)| qualifiers.has(keyword));
    kind.ok_or_else(|| {
        "a block or a default layout must be `uniform`, `buffer`, `in` or `out`".into()
    })
}

fn kind(storage: Storage, qualifiers: &Qualifiers) -> BlockKind {
    let is_local = storage == Storage::PixelLocal;
    (storage, if is_local { qualifiers.decorations.access } else { MemoryQualifiers::default() })
}

/// Returns the decorations of a member or a block, with those that it inherits from `outer`.
fn inherit(inner: Decorations, outer: &Decorations) -> Decorations {
    Decorations {
        flat: inner.flat || outer.flat,
        centroid: inner.centroid || outer.centroid,
        sample: inner.sample || outer.sample,
        patch: inner.patch || outer.patch,
        invariant: inner.invariant || outer.invariant,
        packing: outer.packing,
        row_major: inner.row_major.or(outer.row_major),
        format: inner.format.or(outer.format),
        access: inner.access.union(outer.access),
        ..inner
    }
}

impl Checker<'_> {
    /// Combines the qualifiers of a block, or of a new default layout, with the current default.
    fn block_decorations(&self, storage: Storage, qualifiers: &Qualifiers) -> Result<Decorations> {
        let initial = match storage {
            Storage::PixelLocal => {
                Decorations { format: Format::named("r32ui"), ..Default::default() }
            }
            Storage::Input | Storage::Output => Decorations::default(),
            _ => Decorations { row_major: Some(false), ..Default::default() },
        };
        let kind = kind(storage, qualifiers);
        let default = self
            .block_defaults
            .iter()
            .find(|entry| entry.0 == kind)
            .map_or(&initial, |entry| &entry.1);
        let packing = qualifiers.packing.unwrap_or(default.packing);
        ensure!(
            packing != BlockPacking::Std430 || storage == Storage::BufferBlock,
            "`std430` can qualify only a storage block"
        );
        Ok(Decorations { packing, ..inherit(qualifiers.decorations, default) })
    }

    /// Checks a declaration of a default layout, such as `layout(...) uniform;`.
    pub(super) fn block_defaults(&mut self, qualifiers: &Qualifiers) -> Result {
        let (storage, keyword) = storage(qualifiers)?;
        match storage {
            Storage::PixelLocal => qualifiers.permit(&[keyword, Q::Format], "a default layout")?,
            _ => qualifiers.permit(&[keyword, Q::Packing, Q::MatrixOrder], "a default layout")?,
        }
        let (kind, decorations) =
            (kind(storage, qualifiers), self.block_decorations(storage, qualifiers)?);
        self.block_defaults.retain(|entry| entry.0 != kind);
        self.block_defaults.push((kind, decorations));
        Ok(())
    }

    pub(super) fn interface_block(&mut self, block: &ast::Block) -> Result {
        self.require(Version::Es300, "an interface block")?;
        let name = &*block.name.0;
        let qualifiers = self.qualifiers(Some(&block.qualifier))?;
        let (storage, keyword) = storage(&qualifiers)?;
        self.permit_on_block(&qualifiers, storage)?;
        if name == "gl_PerVertex" {
            return self.redeclare_per_vertex(block, storage);
        }
        let mut decorations = self.block_decorations(storage, &qualifiers)?;
        let mut members = Vec::new();
        for field in &block.fields {
            let check =
                |this: &mut Self| this.block_members(field, (storage, keyword), &decorations);
            members.extend(self.at(field.span, check)?);
        }
        check_members(&members, storage, &decorations)?;
        decorations.patch = members.iter().all(|member| member.decorations.patch);
        let names: Vec<String> = members.iter().map(|member| member.name.clone()).collect();
        let instance = block.identifier.as_ref();
        let sizes = instance.and_then(|instance| instance.array_spec.as_ref());
        let ty = self.arrayed(structure(name, members)?, sizes)?;
        let instance = instance.map_or("", |instance| &instance.ident.0);
        let mut global =
            Global { is_block: true, ..Global::new(instance, ty, storage, decorations) };
        self.check_block(&mut global)?;

        self.scopes.declare_block(name, storage)?;
        let global = self.add_global(global);
        if !instance.is_empty() {
            return self.scopes.declare(instance, Symbol::Global(global));
        }
        let mut members = (0..).zip(names);
        members
            .try_for_each(|(index, name)| self.scopes.declare(&name, Symbol::Member(global, index)))
    }

    fn permit_on_block(&self, qualifiers: &Qualifiers, storage: Storage) -> Result {
        let permitted: &[Q] = match storage {
            Storage::UniformBlock => &[Q::Uniform, Q::Packing, Q::MatrixOrder, Q::Binding],
            Storage::BufferBlock => &[Q::Buffer, Q::Packing, Q::MatrixOrder, Q::Binding, Q::Memory],
            Storage::PixelLocal => &[Q::PixelLocal, Q::Format],
            _ => {
                self.ensure_available(IO_BLOCKS, "a block of inputs or outputs")?;
                let is_outermost = matches!(
                    (self.stage, storage),
                    (Stage::Vertex, Storage::Input)
                        | (Stage::Fragment, Storage::Output)
                        | (Stage::Compute, _)
                );
                ensure!(
                    !is_outermost,
                    "only what passes between shaders can be an `in` or `out` block"
                );
                self.permit_on_varying(qualifiers, storage)?;
                &[Q::In, Q::Out, Q::Location, Q::Patch, Q::Precise]
            }
        };
        qualifiers.permit(permitted, "this block")
    }

    fn check_block(&self, block: &mut Global) -> Result {
        self.size_per_vertex(block)?;
        let Global { ty, decorations, .. } = &*block;
        ensure!(!ty.is_unsized(), "the array of blocks `{ty}` needs a size");
        let dimensions = ty.contents().depth - ty.innermost().contents().depth;
        ensure!(
            dimensions <= 1 + u32::from(block.per_vertex),
            "blocks cannot form an array of arrays"
        );
        match block.storage {
            Storage::UniformBlock => {
                ensure_bindings(decorations, ty.elements(), MAX_UNIFORM_BUFFER_BINDINGS)
            }
            Storage::BufferBlock => {
                ensure_bindings(decorations, ty.elements(), MAX_STORAGE_BUFFER_BINDINGS)
            }
            Storage::PixelLocal => self.check_local_block(block),
            _ => ensure_fits(ty),
        }
    }

    fn block_members(
        &mut self,
        field: &ast::StructFieldSpecifier,
        (storage, keyword): (Storage, Q),
        block: &Decorations,
    ) -> Result<Vec<Member>> {
        let mut qualifiers = self.qualifiers(field.qualifier.as_ref())?;
        ensure!(
            !qualifiers.has(Q::PixelLocal) || qualifiers.decorations.access == block.access,
            "a member cannot have another storage qualifier than its block"
        );
        qualifiers.decorations = inherit(qualifiers.decorations, block);
        let members = self.members(field, &qualifiers)?;
        let more: &[Q] = match storage {
            Storage::UniformBlock => &[Q::MatrixOrder],
            Storage::BufferBlock => &[Q::MatrixOrder, Q::Memory],
            Storage::PixelLocal => &[Q::Format],
            _ => {
                members
                    .iter()
                    .try_for_each(|member| self.check_varying(&member.ty, &qualifiers, storage))?;
                return Ok(members);
            }
        };
        qualifiers.permit(
            &[&[keyword, Q::Precision, Q::Precise], more].concat(),
            "a member of this block",
        )?;
        for Member { name, ty, decorations } in &members {
            ensure!(!ty.contents().opaque, "member `{name}` of a block cannot be opaque");
            self.check_local_variable(name, ty, decorations.format)?;
        }
        Ok(members)
    }
}

fn check_members(members: &[Member], storage: Storage, block: &Decorations) -> Result {
    for (index, Member { name, ty, .. }) in members.iter().enumerate() {
        let sized_part = match ty {
            Type::Array(element, _)
                if storage == Storage::BufferBlock && index + 1 == members.len() =>
            {
                element
            }
            _ => ty,
        };
        ensure!(!sized_part.is_unsized(), "member `{name}` needs a size");
    }
    let agree = |has: fn(&Decorations) -> bool| {
        members.windows(2).all(|pair| has(&pair[0].decorations) == has(&pair[1].decorations))
    };
    ensure!(
        block.location.is_some() || agree(|member| member.location.is_some()),
        "in a block without a location, all members or none must have one"
    );
    ensure!(agree(|member| member.patch), "all members of a block or none must be `patch`");
    Ok(())
}
