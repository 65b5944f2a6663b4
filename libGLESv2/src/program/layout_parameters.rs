//! Queries of the layouts that a program's stages declare.

use crate::error::Result;
use crate::gl;
use crate::value::Value;
use tegula_shader::ir::{GeometryInput, GeometryOutput, Spacing, TessellationMode};
use tegula_shader::reflection::ProgramLayout;

gl_enum!(impl GeometryInput {
    Points = POINTS,
    Lines = LINES,
    LinesAdjacency = LINES_ADJACENCY,
    Triangles = TRIANGLES,
    TrianglesAdjacency = TRIANGLES_ADJACENCY,
});

gl_enum!(impl GeometryOutput { Points = POINTS, LineStrip = LINE_STRIP, TriangleStrip = TRIANGLE_STRIP });

gl_enum!(impl TessellationMode { Triangles = TRIANGLES, Quads = QUADS, Isolines = ISOLINES });

gl_enum!(impl Spacing { Equal = EQUAL, FractionalEven = FRACTIONAL_EVEN, FractionalOdd = FRACTIONAL_ODD });

pub fn parameter(layout: &ProgramLayout, name: u32) -> Result<Value> {
    let (tessellation, geometry) = (layout.tessellation.as_ref(), layout.geometry.as_ref());
    let value = match name {
        gl::COMPUTE_WORK_GROUP_SIZE => layout.local_size.map(Value::from),
        gl::TESS_CONTROL_OUTPUT_VERTICES => layout.patch_vertices.map(Value::from),
        gl::TESS_GEN_MODE => tessellation.map(|stage| stage.mode.into()),
        gl::TESS_GEN_SPACING => tessellation.map(|stage| stage.spacing.into()),
        gl::TESS_GEN_POINT_MODE => tessellation.map(|stage| stage.point_mode.into()),
        gl::TESS_GEN_VERTEX_ORDER => {
            tessellation.map(|stage| if stage.clockwise { gl::CW } else { gl::CCW }.into())
        }
        gl::GEOMETRY_INPUT_TYPE => geometry.map(|stage| stage.input.into()),
        gl::GEOMETRY_OUTPUT_TYPE => geometry.map(|stage| stage.output.into()),
        gl::GEOMETRY_VERTICES_OUT => geometry.map(|stage| stage.max_vertices.into()),
        gl::GEOMETRY_SHADER_INVOCATIONS => geometry.map(|stage| stage.invocations.into()),
        _ => bail!(InvalidEnum, "{} is not a parameter of programs", gl::Name(name)),
    };
    value.ok_or_else(|| {
        error!(InvalidOperation, "the program has no linked stage with a {}", gl::Name(name))
    })
}
