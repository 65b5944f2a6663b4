//! Reads a list of qualifiers. Each kind of declaration then says which of them it permits.

use glsl_lang::ast::{self, StorageQualifierData as Keyword, TypeQualifierSpecData as Spec};

use super::{Checker, Result, ensure};
use crate::Version;
use crate::module::BlockPacking;
use crate::types::Precision;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Qualifier {
    Invariant,
    Smooth,
    Flat,
    Centroid,
    Const,
    Attribute,
    Varying,
    Uniform,
    In,
    Out,
    InOut,
    Precision,
    Location,
    Packing,
    MatrixOrder,
}

/// A declaration has one qualifier of each group at most. Before GLSL ES 3.10 they go in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Invariance,
    Layout,
    Interpolation,
    Sampling,
    Constness,
    Storage,
    Precision,
}

#[derive(Clone, Debug, Default)]
pub struct Qualifiers {
    /// Each with its spelling.
    present: Vec<(Qualifier, &'static str)>,
    pub precision: Option<Precision>,
    pub location: Option<u32>,
    pub packing: Option<BlockPacking>,
    pub row_major: Option<bool>,
}

impl Qualifiers {
    pub fn has(&self, qualifier: Qualifier) -> bool {
        self.present.iter().any(|entry| entry.0 == qualifier)
    }

    /// Fails if any other qualifier is present. `subject` is what they qualify.
    pub fn permit(&self, permitted: &[Qualifier], subject: &str) -> Result {
        match self.present.iter().find(|entry| !permitted.contains(&entry.0)) {
            Some((_, spelling)) => Err(format!("`{spelling}` cannot qualify {subject}")),
            None => Ok(()),
        }
    }
}

pub fn precision(qualifier: &ast::PrecisionQualifierData) -> (Precision, &'static str) {
    match qualifier {
        ast::PrecisionQualifierData::Low => (Precision::Low, "lowp"),
        ast::PrecisionQualifierData::Medium => (Precision::Medium, "mediump"),
        ast::PrecisionQualifierData::High => (Precision::High, "highp"),
    }
}

fn keyword(spec: &Spec) -> Option<(Qualifier, &'static str, Group)> {
    use ast::InterpolationQualifierData::{Flat, Smooth};
    Some(match spec {
        Spec::Invariant => (Qualifier::Invariant, "invariant", Group::Invariance),
        Spec::Precision(inner) => (Qualifier::Precision, precision(inner).1, Group::Precision),
        Spec::Interpolation(inner) => match inner.content {
            Smooth => (Qualifier::Smooth, "smooth", Group::Interpolation),
            Flat => (Qualifier::Flat, "flat", Group::Interpolation),
            _ => return None,
        },
        Spec::Storage(inner) => match inner.content {
            Keyword::Centroid => (Qualifier::Centroid, "centroid", Group::Sampling),
            Keyword::Const => (Qualifier::Const, "const", Group::Constness),
            Keyword::Attribute => (Qualifier::Attribute, "attribute", Group::Storage),
            Keyword::Varying => (Qualifier::Varying, "varying", Group::Storage),
            Keyword::Uniform => (Qualifier::Uniform, "uniform", Group::Storage),
            Keyword::In => (Qualifier::In, "in", Group::Storage),
            Keyword::Out => (Qualifier::Out, "out", Group::Storage),
            Keyword::InOut => (Qualifier::InOut, "inout", Group::Storage),
            _ => return None,
        },
        Spec::Layout(_) | Spec::Precise => return None,
    })
}

impl Checker<'_> {
    pub(super) fn qualifiers(&mut self, list: Option<&ast::TypeQualifier>) -> Result<Qualifiers> {
        let mut qualifiers = Qualifiers::default();
        let mut groups: Vec<Group> = Vec::new();
        let any_order = self.version >= Version::Es310;
        for spec in list.iter().flat_map(|list| &list.qualifiers) {
            let (spelling, group) = if let Spec::Layout(layout) = &spec.content {
                ensure!(!layout.ids.is_empty(), "`layout` needs at least one qualifier");
                for id in &layout.ids {
                    self.layout_qualifier(id, &mut qualifiers)?;
                }
                ("layout", Group::Layout)
            } else {
                let (qualifier, spelling, group) = keyword(spec).ok_or("unsupported qualifier")?;
                qualifiers.present.push((qualifier, spelling));
                (spelling, group)
            };
            if let Spec::Precision(inner) = &spec.content {
                qualifiers.precision = Some(precision(inner).0);
            }
            ensure!(
                !groups.contains(&group) || (any_order && group == Group::Layout),
                "`{spelling}` follows another qualifier of its kind"
            );
            ensure!(
                any_order || groups.last().is_none_or(|&last| last < group),
                "`{spelling}` must come earlier among the qualifiers"
            );
            if !groups.contains(&group) {
                groups.push(group);
            }
        }
        Ok(qualifiers)
    }

    /// A later qualifier overrides an earlier one of its kind.
    fn layout_qualifier(
        &mut self,
        id: &ast::LayoutQualifierSpecData,
        into: &mut Qualifiers,
    ) -> Result {
        let (name, value) = match id {
            ast::LayoutQualifierSpecData::Identifier(name, value) => (&*name.0, value.as_deref()),
            ast::LayoutQualifierSpecData::Shared => ("shared", None),
        };
        let value = value.map(|value| self.layout_value(name, value)).transpose()?;
        let mut packing = |packing, spelling| {
            into.packing = Some(packing);
            (Qualifier::Packing, spelling)
        };
        let entry = match (name, value) {
            ("shared", None) => packing(BlockPacking::Shared, "shared"),
            ("packed", None) => packing(BlockPacking::Packed, "packed"),
            ("std140", None) => packing(BlockPacking::Std140, "std140"),
            ("row_major" | "column_major", None) => {
                let row_major = *into.row_major.insert(name == "row_major");
                (Qualifier::MatrixOrder, if row_major { "row_major" } else { "column_major" })
            }
            ("location", Some(_)) => {
                into.location = value;
                (Qualifier::Location, "location")
            }
            (_, None) => return Err(format!("`{name}` is not a layout qualifier without a value")),
            (_, Some(_)) => return Err(format!("`{name}` is not a layout qualifier with a value")),
        };
        into.present.push(entry);
        Ok(())
    }

    fn layout_value(&mut self, name: &str, value: &ast::Expr) -> Result<u32> {
        ensure!(
            matches!(value.content, ast::ExprData::IntConst(_) | ast::ExprData::UIntConst(_)),
            "the value of `{name}` must be an integer literal"
        );
        let value = self.constant_integer(value, "the value of a layout qualifier")?;
        u32::try_from(value).map_err(|_| format!("the value of `{name}` cannot be negative"))
    }
}
