//! Subscripts, members and swizzles.

use naga::{Expression as E, SwizzleComponent};

use super::{Checker, Operand, OperandKind, Place, Result, Root, Swizzle, ensure, naga_types};
use crate::builtins::{BuiltIn, GPU_SHADER5};
use crate::options::Stage;
use crate::reflection::{BasicType, Scalar};
use crate::types::layout::Layout;
use crate::types::{Storage, Type, UNSIZED};

impl Checker<'_> {
    /// Selects a member, element, column or component by an index that is known to be valid.
    pub(super) fn part(&mut self, base: Operand, index: u32) -> Result<Operand> {
        let (ty, precision) = match &base.ty {
            Type::Struct(structure) => {
                let member = &structure.members[index as usize];
                (member.ty.clone(), member.decorations.precision)
            }
            ty => (ty.element().ok_or_else(|| format!("`{ty}` has no parts"))?.0, base.precision),
        };
        let is_member_value =
            base.ty.as_struct().is_some() && matches!(base.kind, OperandKind::Value(_));
        let kind = match base.kind {
            OperandKind::Constant(words) => {
                let start = Layout::TIGHT.part(&base.ty, index).0 as usize;
                let words = &words[start..][..ty.words() as usize];
                return Ok(self.folded(ty, words)?.with_precision(precision));
            }
            OperandKind::Value(base) => {
                OperandKind::Value(self.function.add(E::AccessIndex { base, index }, &ty))
            }
            OperandKind::Place(mut place) => {
                let is_block = self
                    .global_of(&place)
                    .is_some_and(|global| global.is_block && *global.ty.innermost() == base.ty);
                match &base.ty {
                    Type::Struct(block) if is_block => {
                        place.decorations = block.members[index as usize].decorations
                    }
                    ty => place.is_selected |= !ty.is_array(),
                }
                let index =
                    place.swizzle.as_ref().map_or(index, |it| it.components[index as usize].into());
                let pointer = self.function.add(E::AccessIndex { base: place.pointer, index }, &ty);
                OperandKind::Place(Place { pointer, swizzle: None, ..place })
            }
            OperandKind::Nothing => OperandKind::Nothing,
        };
        let part = Operand { ty, kind, precision };
        if is_member_value { self.rounded(part, precision) } else { Ok(part) }
    }

    pub(super) fn subscript(&mut self, base: Operand, mut index: Operand) -> Result<Operand> {
        let base = self.size_by_index(base, &index)?;
        let Some((ty, count)) = base.ty.element() else {
            return Err(format!("`{}` cannot be indexed", base.ty));
        };
        ensure!(index.ty.is_integer_scalar(), "an index must be an integer, not `{}`", index.ty);
        if let Some(known) = index.integer() {
            ensure!(
                known >= 0 && (known < count.into() || count == UNSIZED),
                "index {known} is outside `{}`",
                base.ty
            );
            if count != UNSIZED {
                return self.part(base, known as u32);
            }
            // The index goes through a variable, because naga would check a constant against the
            // length that stands in for the missing one.
            let value = Operand::value(index.ty.clone(), self.emit(&index)?);
            index.kind = OperandKind::Place(self.spill(value)?);
        }
        if let Some(what) = self.needs_constant_index(&base) {
            return Err(format!("an array of {what} takes only constant indices"));
        }
        let (is_component, precision) = (!base.ty.is_array(), base.precision);
        let mut place = self.spill(base)?;
        place.is_selected |= is_component;
        if let Some(Swizzle { components, .. }) = &place.swizzle {
            let table: Vec<u32> = components.iter().map(|&component| component.into()).collect();
            let table = Operand::constant(Type::vector(Scalar::Uint, table.len() as u8), table);
            index = self.subscript(table, index)?;
        }
        match place.root {
            Root::Global(global) => self.module.globals[global.index()].indexed = true,
            Root::Local(variable) => _ = self.function.indexed.insert(variable),
        }
        let access = E::Access { base: place.pointer, index: self.emit(&index)? };
        let pointer = self.function.add(access, &ty);
        Ok(Operand {
            ty,
            kind: OperandKind::Place(Place { pointer, swizzle: None, ..place }),
            precision,
        })
    }

    /// Names the array's elements for an error message, if it cannot be indexed at run time.
    fn needs_constant_index(&self, array: &Operand) -> Option<&'static str> {
        if self.is_es100() || !array.ty.is_array() {
            return None;
        }
        let is_dynamic = self.has(GPU_SHADER5);
        match array.ty.innermost() {
            Type::Basic(BasicType::Sampler(_)) if !is_dynamic => return Some("samplers"),
            Type::Basic(BasicType::Image(_)) => return Some("images"),
            _ => {}
        }
        let global = self.global_of(array.place()?).filter(|global| global.ty == array.ty)?;
        match global.storage {
            Storage::UniformBlock if !is_dynamic => Some("uniform blocks"),
            Storage::BufferBlock => Some("storage blocks"),
            Storage::Output if self.stage == Stage::Fragment && global.built_in.is_none() => {
                Some("fragment outputs")
            }
            _ => None,
        }
    }

    pub(super) fn field(&mut self, base: Operand, name: &str) -> Result<Operand> {
        let missing = || format!("`{}` has no field `{name}`", base.ty);
        if let Type::Struct(structure) = &base.ty {
            let index = structure.position(name).ok_or_else(missing)?;
            if let Some(global) = base.place().and_then(|place| self.global_of(place))
                && global.built_in == Some(BuiltIn::PerVertex)
            {
                let storage = global.storage;
                self.ensure_per_vertex_member(storage, name)?;
                let member = self.part(base, index as u32)?;
                return Ok(self.as_declared(member, storage, name));
            }
            return self.part(base, index as u32);
        }
        let vector = base.ty.shape().filter(|shape| !shape.is_scalar() && !shape.is_matrix());
        let components = vector.and_then(|vector| swizzle_components(name, vector.rows));
        let components = components.ok_or_else(missing)?;
        self.select_components(base, &components)
    }

    pub(super) fn select_components(
        &mut self,
        base: Operand,
        components: &[u8],
    ) -> Result<Operand> {
        let scalar = base.ty.shape().map_or(Scalar::Float, |shape| shape.scalar);
        let ty = Type::vector(scalar, components.len() as u8);
        if let [component] = *components {
            return self.part(base, component.into());
        }
        let kind = match base.kind {
            OperandKind::Constant(words) => OperandKind::Constant(
                components.iter().map(|&index| words[usize::from(index)]).collect(),
            ),
            OperandKind::Value(vector) => {
                let size = naga_types::vector_size(components.len() as u8);
                let pattern = std::array::from_fn(|index| {
                    SwizzleComponent::XYZW[components.get(index).map_or(0, |&x| usize::from(x))]
                });
                OperandKind::Value(self.function.add(E::Swizzle { size, vector, pattern }, &ty))
            }
            OperandKind::Place(place) => {
                let identity = Swizzle { components: vec![0, 1, 2, 3], vector: base.ty };
                let Swizzle { components: previous, vector } = place.swizzle.unwrap_or(identity);
                let repeats =
                    (1..components.len()).any(|n| components[..n].contains(&components[n]));
                let components = components.iter().map(|&index| previous[usize::from(index)]);
                OperandKind::Place(Place {
                    swizzle: Some(Swizzle { components: components.collect(), vector }),
                    is_selected: true,
                    read_only: place.read_only.or(repeats.then_some("a swizzle that repeats")),
                    ..place
                })
            }
            OperandKind::Nothing => OperandKind::Nothing,
        };
        Ok(Operand { ty, kind, precision: base.precision })
    }
}

/// Parses a swizzle: one to four letters from one set, all within a vector of this size.
fn swizzle_components(name: &str, size: u8) -> Option<Vec<u8>> {
    let in_set = |set: &str| -> Option<Vec<u8>> {
        name.chars().map(|letter| Some(set[..size.into()].find(letter)? as u8)).collect()
    };
    ["xyzw", "rgba", "stpq"].into_iter().find_map(in_set).filter(|found| found.len() <= 4)
}
