//! Draw-time validation of the program against the primitive type and the framebuffer.

use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::limits::MAX_DUAL_SOURCE_DRAW_BUFFERS;
use crate::program::{GeometryPrimitives, GraphicsCode};
use crate::typed_enum::GlEnum;
use tegula_raster::{Framebuffer, Layers, Topology};
use tegula_shader::ir::GeometryInput as Primitive;

/// Returns the kind of primitive that reaches the rasterizer, after checking that each stage
/// accepts what the stage before it emits.
#[inline]
pub fn rasterized_primitive(code: &GraphicsCode, topology: Topology) -> Result<Primitive> {
    use Topology::*;
    let assembled = match (topology, code.tessellated) {
        (Patches(_), Some(tessellated)) => tessellated,
        (Patches(_), None) => bail!(InvalidOperation, "patches need tessellation shaders"),
        (_, Some(_)) => bail!(InvalidOperation, "tessellation shaders need GL_PATCHES"),
        (Points, _) => Primitive::Points,
        (Lines | LineLoop | LineStrip, _) => Primitive::Lines,
        (Triangles | TriangleStrip | TriangleFan, _) => Primitive::Triangles,
        (LinesAdjacency | LineStripAdjacency, _) => Primitive::LinesAdjacency,
        (TrianglesAdjacency | TriangleStripAdjacency, _) => Primitive::TrianglesAdjacency,
    };
    let Some(GeometryPrimitives { input, output }) = code.geometry else { return Ok(assembled) };
    ensure!(
        assembled == input,
        InvalidOperation,
        "the geometry shader takes {input:?}, not {assembled:?}"
    );
    Ok(output)
}

impl Context {
    /// Checks the rules of multiview, pixel local storage, dual-source and advanced blending.
    #[inline]
    pub(super) fn check_against_framebuffer(
        &self,
        code: &GraphicsCode,
        framebuffer: &Framebuffer,
        is_capturing: bool,
    ) -> Result {
        let views = framebuffer.layers.views();
        ensure!(
            code.views == views,
            InvalidOperation,
            "the program is for {} views, and the framebuffer has {views}",
            code.views
        );
        if let Layers::Views(_) = framebuffer.layers {
            ensure!(!is_capturing, InvalidOperation, "multiview draws cannot be captured");
            ensure!(
                !code.amplifies(),
                InvalidOperation,
                "multiview draws cannot tessellate or use a geometry shader"
            );
        }
        ensure!(
            !code.uses_local_storage || self.state.uses_local_storage(),
            InvalidOperation,
            "the program uses pixel local storage, which is disabled"
        );
        ensure!(
            !self.state.is_dual_source()
                || !self.selected_draw_buffers()[MAX_DUAL_SOURCE_DRAW_BUFFERS as usize..]
                    .contains(&true),
            InvalidOperation,
            "a blend factor of the second source colour needs draw buffer 0 alone"
        );
        self.check_advanced_blending(code)
    }

    /// Applies the rules of advanced blend equations (ES 3.2, section 15.1.5.5).
    fn check_advanced_blending(&self, code: &GraphicsCode) -> Result {
        for (index, equation) in self.state.advanced_equations() {
            let is_selected = self.selected_draw_buffers();
            if is_selected[index] {
                let is_alone = !is_selected[1..].contains(&true);
                ensure!(is_alone, InvalidOperation, "advanced blending needs draw buffer 0 alone");
                ensure!(
                    code.blend_support >> equation as u32 & 1 != 0,
                    InvalidOperation,
                    "the fragment shader does not declare support for {}",
                    gl::Name(equation.to_gl())
                );
            }
        }
        Ok(())
    }
}
