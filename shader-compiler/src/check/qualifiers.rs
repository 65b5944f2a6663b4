//! Reads a list of qualifiers. Each kind of declaration then says which of them it permits.

use glsl_lang::ast::{
    self, SmolStr, StorageQualifierData as Keyword, TypeQualifierSpecData as Spec,
};

use super::{Checker, Result, ensure};
use crate::module::ShaderLayout;
use crate::options::Version;
use crate::types::{BlockPacking, Decorations, Precision};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Qualifier {
    Precise,
    Invariant,
    Interpolation,
    /// `centroid` or `sample`.
    Sampling,
    Patch,
    Const,
    Attribute,
    Varying,
    Uniform,
    Buffer,
    Shared,
    In,
    Out,
    InOut,
    PixelLocal,
    /// A memory qualifier, such as `readonly` or `coherent`.
    Memory,
    Precision,
    // Layout qualifiers.
    Location,
    Index,
    Binding,
    Offset,
    Packing,
    MatrixOrder,
    Format,
    NonCoherent,
    DepthRange,
    Views,
    LocalSize,
    Vertices,
    MaxVertices,
    Invocations,
    Primitive,
    /// An evaluation shader's spacing, vertex order or `point_mode`.
    Tessellation,
    EarlyFragmentTests,
    BlendSupport,
}

/// A group of qualifiers, of which a declaration has at most one. Before GLSL ES 3.10 the groups
/// must come in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Precise,
    Invariance,
    Layout,
    Interpolation,
    Auxiliary,
    Constness,
    Storage,
    Memory,
    Precision,
}

#[derive(Clone, Debug, Default)]
pub struct Qualifiers {
    /// The qualifiers that were written, each with its spelling.
    pub present: Vec<(Qualifier, SmolStr)>,
    pub decorations: Decorations,
    pub packing: Option<BlockPacking>,
    /// The qualifiers of the whole shader. A primitive is put in `input`, whichever side it is for.
    pub shader: ShaderLayout,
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

    fn add_keyword(&mut self, spec: &Spec) -> Option<(&'static str, Group)> {
        use Qualifier as Q;
        let Decorations { flat, centroid, sample, patch, invariant, access, .. } =
            &mut self.decorations;
        let (qualifier, spelling, group, flag) = match spec {
            Spec::Precise => (Q::Precise, "precise", Group::Precise, None),
            Spec::Invariant => (Q::Invariant, "invariant", Group::Invariance, Some(invariant)),
            Spec::Precision(inner) => {
                let (value, spelling) = precision(inner);
                self.decorations.precision = Some(value);
                (Q::Precision, spelling, Group::Precision, None)
            }
            Spec::Interpolation(inner) => match inner.content {
                ast::InterpolationQualifierData::Flat => {
                    (Q::Interpolation, "flat", Group::Interpolation, Some(flat))
                }
                _ => (Q::Interpolation, "smooth", Group::Interpolation, None),
            },
            Spec::Storage(inner) => match inner.content {
                Keyword::Centroid => (Q::Sampling, "centroid", Group::Auxiliary, Some(centroid)),
                Keyword::Sample => (Q::Sampling, "sample", Group::Auxiliary, Some(sample)),
                Keyword::Patch => (Q::Patch, "patch", Group::Auxiliary, Some(patch)),
                Keyword::Const => (Q::Const, "const", Group::Constness, None),
                Keyword::Attribute => (Q::Attribute, "attribute", Group::Storage, None),
                Keyword::Varying => (Q::Varying, "varying", Group::Storage, None),
                Keyword::Uniform => (Q::Uniform, "uniform", Group::Storage, None),
                Keyword::Buffer => (Q::Buffer, "buffer", Group::Storage, None),
                Keyword::Shared => (Q::Shared, "shared", Group::Storage, None),
                Keyword::In => (Q::In, "in", Group::Storage, None),
                Keyword::Out => (Q::Out, "out", Group::Storage, None),
                Keyword::InOut => (Q::InOut, "inout", Group::Storage, None),
                Keyword::Coherent => {
                    (Q::Memory, "coherent", Group::Memory, Some(&mut access.coherent))
                }
                Keyword::Volatile => {
                    (Q::Memory, "volatile", Group::Memory, Some(&mut access.volatile))
                }
                Keyword::Restrict => {
                    (Q::Memory, "restrict", Group::Memory, Some(&mut access.restrict))
                }
                Keyword::ReadOnly => {
                    (Q::Memory, "readonly", Group::Memory, Some(&mut access.read_only))
                }
                Keyword::WriteOnly => {
                    (Q::Memory, "writeonly", Group::Memory, Some(&mut access.write_only))
                }
                Keyword::Subroutine(_) => return None,
            },
            Spec::Layout(_) => return None,
        };
        if let Some(flag) = flag {
            *flag = true;
        }
        self.present.push((qualifier, SmolStr::new_static(spelling)));
        Some((spelling, group))
    }
}

pub fn precision(qualifier: &ast::PrecisionQualifierData) -> (Precision, &'static str) {
    match qualifier {
        ast::PrecisionQualifierData::Low => (Precision::Low, "lowp"),
        ast::PrecisionQualifierData::Medium => (Precision::Medium, "mediump"),
        ast::PrecisionQualifierData::High => (Precision::High, "highp"),
    }
}

impl Checker<'_> {
    pub(super) fn qualifiers(&mut self, list: Option<&ast::TypeQualifier>) -> Result<Qualifiers> {
        let mut qualifiers = Qualifiers::default();
        let mut groups: Vec<Group> = Vec::new();
        let any_order = self.version >= Version::Es310;
        for spec in list.iter().flat_map(|list| &list.qualifiers) {
            let (spelling, group) = match &spec.content {
                Spec::Layout(layout) => {
                    ensure!(!layout.ids.is_empty(), "`layout` needs at least one qualifier");
                    for id in &layout.ids {
                        self.layout_qualifier(id, &mut qualifiers)?;
                    }
                    // The lexer spells the storage qualifiers of pixel local storage as layouts.
                    match qualifiers.present.last() {
                        Some((Qualifier::PixelLocal, _)) => ("__pixel_localEXT", Group::Storage),
                        _ => ("layout", Group::Layout),
                    }
                }
                keyword => qualifiers.add_keyword(keyword).ok_or("unsupported qualifier")?,
            };
            let repeats = groups.contains(&group);
            ensure!(
                !repeats || (any_order && matches!(group, Group::Layout | Group::Memory)),
                "`{spelling}` follows another qualifier of its kind"
            );
            ensure!(
                any_order || groups.last().is_none_or(|&last| last < group),
                "`{spelling}` must come earlier among the qualifiers"
            );
            if !repeats {
                groups.push(group);
            }
        }
        self.module.precise |= qualifiers.has(Qualifier::Precise);
        Ok(qualifiers)
    }
}
