//! Checks which stages make a program, and the layouts that they must declare: OpenGL ES 3.2,
//! section 7.3.

use super::{LinkRequest, Result};
use crate::builtins::BuiltIn;
use crate::ir::{GeometryInput, GeometryOutput, Spacing, TessellationMode};
use crate::limits::{MAX_GEOMETRY_TOTAL_COMPONENTS, MAX_SHARED_BYTES};
use crate::module::{Module, Primitive, ShaderLayout};
use crate::options::Stage;
use crate::reflection::{GeometryLayout, ProgramLayout, TessellationLayout};
use crate::types::Storage;

/// Checks that the request's shaders form a program, and returns them in the order of the pipeline.
pub(super) fn sorted<'a>(request: &LinkRequest<'a>) -> Result<Vec<&'a Module>> {
    let mut modules: Vec<&Module> = request.shaders.iter().map(|shader| &shader.module).collect();
    modules.sort_by_key(|module| module.stage);
    for pair in modules.windows(2) {
        if pair[0].stage == pair[1].stage {
            return Err(format!("the program has more than one {} shader", pair[0].stage.name()));
        }
        let [first, second] = [pair[0], pair[1]].map(|module| module.version.number());
        if first != second {
            return Err(format!("shaders of versions {first} and {second} cannot be linked"));
        }
    }
    let has = |stage| modules.iter().any(|module| module.stage == stage);
    if has(Stage::Compute) && modules.len() > 1 {
        return Err("a compute shader cannot be linked with other stages".into());
    }
    let tessellates = has(Stage::TessControl) || has(Stage::TessEvaluation);
    let needed: &[Stage] = match modules[..] {
        [] => return Err("the program has no shaders".into()),
        _ if request.separable || has(Stage::Compute) => &[],
        _ if tessellates => {
            &[Stage::Vertex, Stage::TessControl, Stage::TessEvaluation, Stage::Fragment]
        }
        _ => &[Stage::Vertex, Stage::Fragment],
    };
    match needed.iter().find(|&&stage| !has(stage)) {
        Some(stage) => Err(format!("the program has no {} shader", stage.name())),
        None => Ok(modules),
    }
}

pub(super) fn layout(modules: &[&Module]) -> Result<ProgramLayout> {
    let mut layout = ProgramLayout::default();
    for module in modules {
        match module.stage {
            Stage::Vertex => layout.views = module.layout.views,
            Stage::TessControl => layout.patch_vertices = Some(patch_vertices(module)?),
            Stage::TessEvaluation => layout.tessellation = Some(tessellation(module)?),
            Stage::Geometry => layout.geometry = Some(geometry(module)?),
            Stage::Compute => layout.local_size = Some(local_size(module)?),
            Stage::Fragment => {
                use BuiltIn::{LastFragColor, LastFragDepth, LastFragStencil};
                layout.local_storage_bytes = module.local_storage_words() * 4;
                layout.blend_support = module.layout.blend_support;
                layout.reads_framebuffer =
                    uses_any(module, &[LastFragColor, LastFragDepth, LastFragStencil]);
            }
        }
    }
    Ok(layout)
}

pub(super) fn uses_any(module: &Module, variables: &[BuiltIn]) -> bool {
    variables.iter().any(|&it| module.built_in(it).is_some_and(|(_, global)| global.referenced))
}

fn missing(module: &Module, what: &str) -> String {
    format!("the {} shader does not declare {what}", module.stage.name())
}

pub(super) fn patch_vertices(control: &Module) -> Result<u32> {
    control.layout.output_vertices.ok_or_else(|| missing(control, "`layout(vertices = N) out`"))
}

pub(super) fn tessellation(evaluation: &Module) -> Result<TessellationLayout> {
    let ShaderLayout { input, spacing, clockwise, point_mode, .. } = evaluation.layout;
    let mode = match input {
        Some(Primitive::Triangles) => TessellationMode::Triangles,
        Some(Primitive::Quads) => TessellationMode::Quads,
        Some(Primitive::Isolines) => TessellationMode::Isolines,
        _ => return Err(missing(evaluation, "`triangles`, `quads` or `isolines`")),
    };
    let spacing = spacing.unwrap_or(Spacing::Equal);
    Ok(TessellationLayout { mode, spacing, clockwise: clockwise == Some(true), point_mode })
}

pub(super) fn geometry(module: &Module) -> Result<GeometryLayout> {
    let ShaderLayout { input, output, output_vertices, invocations, .. } = module.layout;
    let input = match input {
        Some(Primitive::Points) => GeometryInput::Points,
        Some(Primitive::Lines) => GeometryInput::Lines,
        Some(Primitive::LinesAdjacency) => GeometryInput::LinesAdjacency,
        Some(Primitive::Triangles) => GeometryInput::Triangles,
        Some(Primitive::TrianglesAdjacency) => GeometryInput::TrianglesAdjacency,
        _ => return Err(missing(module, "its input primitive")),
    };
    let output = match output {
        Some(Primitive::Points) => GeometryOutput::Points,
        Some(Primitive::LineStrip) => GeometryOutput::LineStrip,
        Some(Primitive::TriangleStrip) => GeometryOutput::TriangleStrip,
        _ => return Err(missing(module, "its output primitive")),
    };
    let max_vertices = output_vertices.ok_or_else(|| missing(module, "`max_vertices`"))?;
    let counted = module.variables(Storage::Output).filter(|(_, output)| {
        output.active && matches!(output.built_in, None | Some(BuiltIn::Position))
    });
    let words: u64 = counted.map(|(_, output)| u64::from(output.ty.words())).sum();
    if words.saturating_mul(max_vertices.into()) > MAX_GEOMETRY_TOTAL_COMPONENTS.into() {
        return Err(format!(
            "{max_vertices} vertices of {words} components exceed the geometry shader's limit of \
             {MAX_GEOMETRY_TOTAL_COMPONENTS} components"
        ));
    }
    Ok(GeometryLayout { input, output, max_vertices, invocations: invocations.unwrap_or(1) })
}

pub(super) fn local_size(compute: &Module) -> Result<[u32; 3]> {
    if compute.shared_words() > MAX_SHARED_BYTES / 4 {
        return Err(format!("the shared variables exceed the limit of {MAX_SHARED_BYTES} bytes"));
    }
    compute.layout.local_size.ok_or_else(|| missing(compute, "its `local_size`"))
}
