//! Queries of the fixed-function state.

use super::blend::{DrawBufferState, draw_buffer_index};
use super::samples::check_mask_index;
use super::{PipelineState, ScissorBox};
use crate::error::Result;
use crate::gl;
use crate::value::Value;
use tegula_raster::Viewport;

impl PipelineState {
    pub fn parameter(&self, name: u32) -> Option<Value> {
        let settings = &self.settings;
        let [front, back] = &settings.stencil;
        Some(match name {
            gl::VIEWPORT => {
                let Viewport { x, y, width, height, .. } = settings.viewport;
                [x, y, width as i32, height as i32].into()
            }
            gl::SCISSOR_BOX => {
                let ScissorBox { x, y, width, height } = settings.scissor;
                [x, y, width as i32, height as i32].into()
            }
            gl::DEPTH_RANGE => Value::normalized([settings.viewport.near, settings.viewport.far]),
            gl::CLIP_ORIGIN_EXT => settings.clip_origin.into(),
            gl::CLIP_DEPTH_MODE_EXT => settings.clip_depth.into(),
            gl::FRONT_FACE => settings.front_face.into(),
            gl::CULL_FACE_MODE => settings.cull_face.into(),
            gl::LINE_WIDTH => settings.line_width.into(),
            gl::POLYGON_OFFSET_FACTOR => settings.polygon_offset.factor.into(),
            gl::POLYGON_OFFSET_UNITS => settings.polygon_offset.units.into(),
            gl::POLYGON_OFFSET_CLAMP_EXT => settings.polygon_offset.clamp.into(),
            gl::SAMPLE_COVERAGE_VALUE => settings.sample_coverage.value.into(),
            gl::SAMPLE_COVERAGE_INVERT => settings.sample_coverage.invert.into(),
            gl::MIN_SAMPLE_SHADING_VALUE => settings.min_sample_shading.into(),
            gl::PATCH_VERTICES => settings.patch_vertices.into(),
            gl::PRIMITIVE_BOUNDING_BOX => settings.bounding_box.into(),
            gl::DEPTH_FUNC => settings.depth.compare.into(),
            gl::DEPTH_WRITEMASK => settings.depth.write.into(),

            gl::STENCIL_FUNC => front.compare.into(),
            gl::STENCIL_REF => front.reference.into(),
            gl::STENCIL_VALUE_MASK => front.compare_mask.into(),
            gl::STENCIL_WRITEMASK => front.write_mask.into(),
            gl::STENCIL_FAIL => front.on_stencil_fail.into(),
            gl::STENCIL_PASS_DEPTH_FAIL => front.on_depth_fail.into(),
            gl::STENCIL_PASS_DEPTH_PASS => front.on_pass.into(),
            gl::STENCIL_BACK_FUNC => back.compare.into(),
            gl::STENCIL_BACK_REF => back.reference.into(),
            gl::STENCIL_BACK_VALUE_MASK => back.compare_mask.into(),
            gl::STENCIL_BACK_WRITEMASK => back.write_mask.into(),
            gl::STENCIL_BACK_FAIL => back.on_stencil_fail.into(),
            gl::STENCIL_BACK_PASS_DEPTH_FAIL => back.on_depth_fail.into(),
            gl::STENCIL_BACK_PASS_DEPTH_PASS => back.on_pass.into(),

            gl::BLEND_COLOR => Value::normalized(settings.blend_color),
            gl::GENERATE_MIPMAP_HINT => settings.mipmap_hint.into(),
            gl::FRAGMENT_SHADER_DERIVATIVE_HINT => settings.derivative_hint.into(),
            _ => return settings.targets[0].parameter(name),
        })
    }

    pub fn indexed_parameter(&self, name: u32, index: u32) -> Result<Option<Value>> {
        if name == gl::SAMPLE_MASK_VALUE {
            check_mask_index(index)?;
            return Ok(Some(self.settings.sample_mask.cast_signed().into()));
        }
        let targets = &self.settings.targets;
        if targets[0].parameter(name).is_none() {
            return Ok(None);
        }
        Ok(targets[draw_buffer_index(index)?].parameter(name))
    }
}

impl DrawBufferState {
    fn parameter(&self, name: u32) -> Option<Value> {
        Some(match name {
            gl::BLEND => self.blends.into(),
            gl::BLEND_EQUATION_RGB | gl::BLEND_EQUATION_ALPHA
                if let Some(equation) = self.advanced =>
            {
                equation.into()
            }
            gl::BLEND_EQUATION_RGB => self.blend.color.equation.into(),
            gl::BLEND_EQUATION_ALPHA => self.blend.alpha.equation.into(),
            gl::BLEND_SRC_RGB => self.blend.color.source.into(),
            gl::BLEND_SRC_ALPHA => self.blend.alpha.source.into(),
            gl::BLEND_DST_RGB => self.blend.color.destination.into(),
            gl::BLEND_DST_ALPHA => self.blend.alpha.destination.into(),
            gl::COLOR_WRITEMASK => self.write_mask.into(),
            _ => return None,
        })
    }
}
