//! `glClear` and `glClearBuffer*`.

use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::value::Value;
use tegula_raster::{Clear, ColorClear, MAX_COLOR_TARGETS, StencilClear};

pub const ALL_BUFFER_BITS: u32 =
    gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT;

pub struct ClearValues {
    color: [f32; 4],
    depth: f32,
    stencil: i32,
}

impl Default for ClearValues {
    fn default() -> Self {
        Self { color: [0.0; 4], depth: 1.0, stencil: 0 }
    }
}

impl ClearValues {
    pub fn parameter(&self, name: u32) -> Option<Value> {
        Some(match name {
            gl::COLOR_CLEAR_VALUE => Value::normalized(self.color),
            gl::DEPTH_CLEAR_VALUE => Value::normalized([self.depth]),
            gl::STENCIL_CLEAR_VALUE => self.stencil.into(),
            _ => return None,
        })
    }
}

/// What a command clears, before the write masks and the scissor apply.
#[derive(Default)]
struct Request {
    colors: [Option<[u32; 4]>; MAX_COLOR_TARGETS],
    depth: Option<f32>,
    stencil: Option<i32>,
}

impl Request {
    fn color(draw_buffer: usize, bits: [u32; 4]) -> Result<Self> {
        let mut request = Self::default();
        let Some(color) = request.colors.get_mut(draw_buffer) else {
            bail!(InvalidValue, "draw buffer {draw_buffer} is not below {MAX_COLOR_TARGETS}");
        };
        *color = Some(bits);
        Ok(request)
    }

    fn depth_stencil(draw_buffer: usize, depth: Option<f32>, stencil: Option<i32>) -> Result<Self> {
        ensure!(draw_buffer == 0, InvalidValue, "depth and stencil have no buffer {draw_buffer}");
        Ok(Self { depth, stencil, ..Self::default() })
    }

    fn wrong_buffer(buffer: u32) -> Result<Self> {
        bail!(InvalidEnum, "{} cannot be cleared with values of this type", Name(buffer))
    }
}

fn clamp_depth(depth: f32) -> f32 {
    if depth > 0.0 { depth.min(1.0) } else { 0.0 }
}

impl Context {
    pub fn clear_color(&mut self, red: f32, green: f32, blue: f32, alpha: f32) {
        self.images.clear_values.color = [red, green, blue, alpha];
    }

    pub fn clear_depthf(&mut self, depth: f32) {
        self.images.clear_values.depth = clamp_depth(depth);
    }

    pub fn clear_stencil(&mut self, stencil: i32) {
        self.images.clear_values.stencil = stencil;
    }

    fn submit_clear(&mut self, request: Request) -> Result {
        let target = self.draw_target()?;
        if self.state.discards_rasterization() {
            return Ok(());
        }
        let (color_masks, stencil_mask) =
            (self.state.color_masks(), self.state.stencil_write_mask());
        let clear = Clear {
            scissor: self.state.scissor(),
            colors: std::array::from_fn(|index| {
                let write_mask = Some(color_masks[index]).filter(|mask| mask.contains(&true))?;
                Some(ColorClear { value: request.colors[index]?, write_mask })
            }),
            depth: request.depth.filter(|_| self.state.depth_mask()).map(clamp_depth),
            stencil: request
                .stencil
                .filter(|_| stencil_mask != 0)
                .map(|value| StencilClear { value: value as u8, write_mask: stencil_mask }),
        };
        Ok(self.renderer.clear(&target, &clear)?)
    }

    pub fn clear(&mut self, mask: u32) -> Result {
        ensure!(mask & !ALL_BUFFER_BITS == 0, InvalidValue, "mask {mask:#x} has unknown bits");
        let ClearValues { color, depth, stencil } = self.images.clear_values;
        let has = |bit| mask & bit != 0;
        self.submit_clear(Request {
            colors: [has(gl::COLOR_BUFFER_BIT).then(|| color.map(f32::to_bits)); MAX_COLOR_TARGETS],
            depth: has(gl::DEPTH_BUFFER_BIT).then_some(depth),
            stencil: has(gl::STENCIL_BUFFER_BIT).then_some(stencil),
        })
    }

    pub fn clear_bufferfv(&mut self, buffer: u32, index: usize, value: Input<f32>) -> Result {
        self.submit_clear(match buffer {
            gl::COLOR => Request::color(index, value.array()?.map(f32::to_bits)),
            gl::DEPTH => Request::depth_stencil(index, Some(value.array::<1>()?[0]), None),
            _ => Request::wrong_buffer(buffer),
        }?)
    }

    pub fn clear_bufferiv(&mut self, buffer: u32, index: usize, value: Input<i32>) -> Result {
        self.submit_clear(match buffer {
            gl::COLOR => Request::color(index, value.array()?.map(i32::cast_unsigned)),
            gl::STENCIL => Request::depth_stencil(index, None, Some(value.array::<1>()?[0])),
            _ => Request::wrong_buffer(buffer),
        }?)
    }

    pub fn clear_bufferuiv(&mut self, buffer: u32, index: usize, value: Input<u32>) -> Result {
        self.submit_clear(match buffer {
            gl::COLOR => Request::color(index, value.array()?),
            _ => Request::wrong_buffer(buffer),
        }?)
    }

    pub fn clear_bufferfi(
        &mut self,
        buffer: u32,
        index: usize,
        depth: f32,
        stencil: i32,
    ) -> Result {
        self.submit_clear(match buffer {
            gl::DEPTH_STENCIL => Request::depth_stencil(index, Some(depth), Some(stencil)),
            _ => Request::wrong_buffer(buffer),
        }?)
    }
}
