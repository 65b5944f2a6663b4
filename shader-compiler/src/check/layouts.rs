//! Layout qualifiers, and the declarations that have nothing else: GLSL ES 3.20, section 4.4.

use glsl_lang::ast;

use super::qualifiers::{Qualifier as Q, Qualifiers};
use super::{Checker, Result, ensure};
use crate::builtins::{self, Availability};
use crate::ir::Spacing;
use crate::limits::*;
use crate::module::{BLEND_EQUATIONS, Primitive, ShaderLayout};
use crate::options::{Stage, Version};
use crate::types::BlockPacking;
use crate::types::formats::Format;

const PACKINGS: [(&str, BlockPacking); 4] = [
    ("shared", BlockPacking::Shared),
    ("packed", BlockPacking::Packed),
    ("std140", BlockPacking::Std140),
    ("std430", BlockPacking::Std430),
];

const PRIMITIVES: [(&str, Primitive); 9] = [
    ("points", Primitive::Points),
    ("lines", Primitive::Lines),
    ("lines_adjacency", Primitive::LinesAdjacency),
    ("triangles", Primitive::Triangles),
    ("triangles_adjacency", Primitive::TrianglesAdjacency),
    ("quads", Primitive::Quads),
    ("isolines", Primitive::Isolines),
    ("line_strip", Primitive::LineStrip),
    ("triangle_strip", Primitive::TriangleStrip),
];

const SPACINGS: [(&str, Spacing); 3] = [
    ("equal_spacing", Spacing::Equal),
    ("fractional_even_spacing", Spacing::FractionalEven),
    ("fractional_odd_spacing", Spacing::FractionalOdd),
];

fn find<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
}

/// Records a layout qualifier that has no value, and returns its kind and its availability.
fn read_flag(name: &str, into: &mut Qualifiers) -> Option<(Q, Availability)> {
    use builtins::{ES300, ES310};
    let Qualifiers { decorations, shader, .. } = into;
    Some(if let Some(packing) = find(&PACKINGS, name) {
        into.packing = Some(packing);
        (Q::Packing, if packing == BlockPacking::Std430 { ES310 } else { ES300 })
    } else if let Some(primitive) = find(&PRIMITIVES, name) {
        shader.input = Some(primitive);
        (Q::Primitive, ES310)
    } else if let Some(spacing) = find(&SPACINGS, name) {
        shader.spacing = Some(spacing);
        (Q::Tessellation, ES310)
    } else if let Some(format) = Format::named(name) {
        decorations.format = Some(format);
        (Q::Format, ES300)
    } else if let Some(equation) = name.strip_prefix("blend_support_") {
        shader.blend_support |= match equation {
            "all_equations" => (1 << BLEND_EQUATIONS.len()) - 1,
            _ => 1 << BLEND_EQUATIONS.iter().position(|&known| known == equation)?,
        };
        (Q::BlendSupport, builtins::ADVANCED_BLENDING)
    } else {
        match name {
            "row_major" | "column_major" => {
                decorations.row_major = Some(name == "row_major");
                (Q::MatrixOrder, ES300)
            }
            "cw" | "ccw" => {
                shader.clockwise = Some(name == "cw");
                (Q::Tessellation, ES310)
            }
            "point_mode" => {
                shader.point_mode = true;
                (Q::Tessellation, ES310)
            }
            "implementation_defined" => {
                decorations.format = None;
                (Q::Format, builtins::LOCAL_STORAGE2)
            }
            "__pixel_localEXT" | "__pixel_local_inEXT" | "__pixel_local_outEXT" => {
                decorations.access.read_only = name.ends_with("_inEXT");
                decorations.access.write_only = name.ends_with("_outEXT");
                (Q::PixelLocal, builtins::LOCAL_STORAGE.fragment())
            }
            "early_fragment_tests" => (Q::EarlyFragmentTests, ES310),
            "noncoherent" => (Q::NonCoherent, builtins::NON_COHERENT_FETCH),
            "depth_any" | "depth_greater" | "depth_less" | "depth_unchanged" => {
                (Q::DepthRange, builtins::CONSERVATIVE_DEPTH)
            }
            _ => return None,
        }
    })
}

/// Records a layout qualifier that has a value, and returns its kind and its availability.
fn read_value(name: &str, value: u32, into: &mut Qualifiers) -> Result<(Q, Availability)> {
    use builtins::{ES300, ES310};
    let Qualifiers { decorations, shader, .. } = into;
    let (qualifier, availability, field, range) = match name {
        "location" => (Q::Location, ES300, &mut decorations.location, 0..=u32::MAX),
        "index" => (Q::Index, builtins::DUAL_SOURCE, &mut decorations.index, 0..=1),
        "binding" => (Q::Binding, ES310, &mut decorations.binding, 0..=u32::MAX),
        "offset" => (Q::Offset, ES310, &mut decorations.offset, 0..=u32::MAX),
        "num_views" => (Q::Views, builtins::MULTIVIEW, &mut shader.views, 1..=MAX_VIEWS),
        "vertices" => (Q::Vertices, ES310, &mut shader.output_vertices, 1..=MAX_PATCH_VERTICES),
        "max_vertices" => {
            (Q::MaxVertices, ES310, &mut shader.output_vertices, 0..=MAX_GEOMETRY_VERTICES)
        }
        "invocations" => {
            (Q::Invocations, ES310, &mut shader.invocations, 1..=MAX_GEOMETRY_INVOCATIONS)
        }
        _ => {
            let axis =
                ["local_size_x", "local_size_y", "local_size_z"].iter().position(|&x| x == name);
            let axis =
                axis.ok_or_else(|| format!("`{name}` is not a layout qualifier with a value"))?;
            let limit = MAX_WORK_GROUP_SIZE[axis];
            ensure!((1..=limit).contains(&value), "`{name}` must be from 1 to {limit}");
            shader.local_size.get_or_insert([1; 3])[axis] = value;
            return Ok((Q::LocalSize, ES310));
        }
    };
    ensure!(range.contains(&value), "`{name}` must be from {} to {}", range.start(), range.end());
    *field = Some(value);
    Ok((qualifier, availability))
}

/// Merges a layout value. A shader can repeat a layout, but not change it.
fn merge<T: PartialEq>(known: &mut Option<T>, new: Option<T>, what: &str) -> Result {
    if new.is_some() {
        ensure!(known.is_none() || *known == new, "{what} differs from an earlier declaration");
        *known = new;
    }
    Ok(())
}

impl Checker<'_> {
    /// Reads one layout qualifier. A later qualifier overrides an earlier one of its kind.
    pub(super) fn layout_qualifier(
        &mut self,
        id: &ast::LayoutQualifierSpecData,
        into: &mut Qualifiers,
    ) -> Result {
        let (name, value) = match id {
            ast::LayoutQualifierSpecData::Identifier(name, value) => (&*name.0, value.as_deref()),
            ast::LayoutQualifierSpecData::Shared => ("shared", None),
        };
        let (qualifier, availability) = match value.map(|value| &value.content) {
            None => read_flag(name, into)
                .ok_or_else(|| format!("`{name}` is not a layout qualifier without a value"))?,
            Some(&ast::ExprData::IntConst(value @ 0..)) => read_value(name, value as u32, into)?,
            Some(&ast::ExprData::UIntConst(value)) => read_value(name, value, into)?,
            Some(_) => {
                return Err(format!("`{name}` needs an integer literal that is not negative"));
            }
        };
        self.ensure_available(availability, format_args!("`{name}`"))?;
        into.present.push((qualifier, name.into()));
        Ok(())
    }

    /// Checks a declaration that has only qualifiers, such as `layout(...) uniform;`, `layout(...)
    /// in;` or `precise name;`.
    pub(super) fn qualifiers_alone(&mut self, list: &ast::TypeQualifier) -> Result {
        if let Some(name) = made_precise(list) {
            self.module.precise = true;
            let is_declared =
                self.scopes.find(name).is_some() || self.built_in_variable(name).is_some();
            ensure!(is_declared, "`{name}` is not declared");
            return Ok(());
        }
        ensure!(self.scopes.is_global(), "a layout can be declared only outside functions");
        self.require(Version::Es300, "a declaration of only qualifiers")?;
        let qualifiers = self.qualifiers(Some(list))?;
        if qualifiers.has(Q::In) || qualifiers.has(Q::Out) {
            self.shader_layout(&qualifiers)
        } else {
            self.block_defaults(&qualifiers)
        }
    }

    /// Reads the layouts that give per-vertex arrays their size, wherever they stand.
    pub(super) fn read_layouts_ahead(&mut self) -> Result {
        if !matches!(self.stage, Stage::TessControl | Stage::Geometry) {
            return Ok(());
        }
        for external in &self.parsed.unit.0 {
            if let ast::ExternalDeclarationData::Declaration(declaration) = &external.content
                && let ast::DeclarationData::TypeOnly(list) = &declaration.content
                && made_precise(list).is_none()
            {
                self.span = external.span;
                let qualifiers = self.qualifiers(Some(list))?;
                if qualifiers.has(Q::In) || qualifiers.has(Q::Out) {
                    self.shader_layout(&qualifiers)?;
                }
            }
        }
        Ok(())
    }

    fn shader_layout(&mut self, qualifiers: &Qualifiers) -> Result {
        use Primitive::*;
        let is_input = qualifiers.has(Q::In);
        let (permitted, primitives): (&[Q], &[Primitive]) = match (self.stage, is_input) {
            (Stage::Vertex, true) => (&[Q::In, Q::Views], &[]),
            (Stage::TessControl, false) => (&[Q::Out, Q::Vertices], &[]),
            (Stage::TessEvaluation, true) => {
                (&[Q::In, Q::Primitive, Q::Tessellation], &[Triangles, Quads, Isolines])
            }
            (Stage::Geometry, true) => (
                &[Q::In, Q::Primitive, Q::Invocations],
                &[Points, Lines, LinesAdjacency, Triangles, TrianglesAdjacency],
            ),
            (Stage::Geometry, false) => {
                (&[Q::Out, Q::Primitive, Q::MaxVertices], &[Points, LineStrip, TriangleStrip])
            }
            (Stage::Fragment, true) => (&[Q::In, Q::EarlyFragmentTests], &[]),
            (Stage::Fragment, false) => (&[Q::Out, Q::BlendSupport], &[]),
            (Stage::Compute, true) => (&[Q::In, Q::LocalSize], &[]),
            _ => (&[Q::In, Q::Out], &[]),
        };
        let side = if is_input { "inputs" } else { "outputs" };
        let subject = format!("the {side} of a {} shader", self.stage.name());
        qualifiers.permit(permitted, &subject)?;
        let (new, known): (_, &mut ShaderLayout) = (qualifiers.shader, &mut self.module.layout);
        ensure!(
            new.input.is_none_or(|primitive| primitives.contains(&primitive)),
            "this primitive cannot qualify {subject}"
        );
        ensure!(
            new.local_size
                .is_none_or(|size| size.iter().product::<u32>() <= MAX_WORK_GROUP_INVOCATIONS),
            "the local size exceeds the limit of {MAX_WORK_GROUP_INVOCATIONS} invocations"
        );
        merge(
            if is_input { &mut known.input } else { &mut known.output },
            new.input,
            "the primitive",
        )?;
        merge(&mut known.views, new.views, "`num_views`")?;
        merge(&mut known.local_size, new.local_size, "the local size")?;
        merge(&mut known.output_vertices, new.output_vertices, "the number of vertices")?;
        merge(&mut known.spacing, new.spacing, "the spacing")?;
        merge(&mut known.clockwise, new.clockwise, "the vertex order")?;
        merge(&mut known.invocations, new.invocations, "`invocations`")?;
        known.point_mode |= new.point_mode;
        known.early_fragment_tests |= qualifiers.has(Q::EarlyFragmentTests);
        known.blend_support |= new.blend_support;
        Ok(())
    }
}

/// Returns the name in `precise name;`, which the parser delivers as `precise layout(name);`.
fn made_precise(list: &ast::TypeQualifier) -> Option<&str> {
    use ast::TypeQualifierSpecData::{Layout, Precise};
    let [first, second] = &list.qualifiers[..] else { return None };
    let (Precise, Layout(layout)) = (&first.content, &second.content) else { return None };
    match &layout.ids.first()?.content {
        ast::LayoutQualifierSpecData::Identifier(name, None) => Some(&name.0),
        _ => None,
    }
}
