//! The depth and stencil tests.

use super::raster::Face;
use crate::context::Context;
use tegula_raster::{Compare, StencilOp, StencilState};

gl_enum!(impl Compare {
    Never = NEVER,
    Less = LESS,
    Equal = EQUAL,
    LessEqual = LEQUAL,
    Greater = GREATER,
    NotEqual = NOTEQUAL,
    GreaterEqual = GEQUAL,
    Always = ALWAYS,
});

gl_enum!(impl StencilOp {
    Keep = KEEP,
    Zero = ZERO,
    Replace = REPLACE,
    Increment = INCR,
    Decrement = DECR,
    Invert = INVERT,
    IncrementWrap = INCR_WRAP,
    DecrementWrap = DECR_WRAP,
});

/// The stencil state of one face. The masks keep all 32 bits, for queries.
#[derive(Clone, Copy)]
pub struct StencilFace {
    pub compare: Compare,
    pub reference: u8,
    pub compare_mask: u32,
    pub write_mask: u32,
    pub on_stencil_fail: StencilOp,
    pub on_depth_fail: StencilOp,
    pub on_pass: StencilOp,
}

impl Default for StencilFace {
    fn default() -> Self {
        Self {
            compare: Compare::Always,
            reference: 0,
            compare_mask: u32::MAX,
            write_mask: u32::MAX,
            on_stencil_fail: StencilOp::Keep,
            on_depth_fail: StencilOp::Keep,
            on_pass: StencilOp::Keep,
        }
    }
}

impl StencilFace {
    pub fn state(self) -> StencilState {
        StencilState {
            compare: self.compare,
            reference: self.reference,
            compare_mask: self.compare_mask as u8,
            write_mask: self.write_mask as u8,
            on_stencil_fail: self.on_stencil_fail,
            on_depth_fail: self.on_depth_fail,
            on_pass: self.on_pass,
        }
    }
}

impl Context {
    pub fn depth_func(&mut self, compare: Compare) {
        self.state.edit().depth.compare = compare;
    }

    pub fn depth_mask(&mut self, write: bool) {
        self.state.edit().depth.write = write;
    }

    pub fn stencil_func(&mut self, compare: Compare, reference: i32, mask: u32) {
        self.stencil_func_separate(Face::Both, compare, reference, mask);
    }

    pub fn stencil_func_separate(
        &mut self,
        face: Face,
        compare: Compare,
        reference: i32,
        mask: u32,
    ) {
        let reference = reference.clamp(0, u8::MAX.into()) as u8;
        for stencil in self.stencil_faces(face) {
            *stencil = StencilFace { compare, reference, compare_mask: mask, ..*stencil };
        }
    }

    pub fn stencil_mask(&mut self, mask: u32) {
        self.stencil_mask_separate(Face::Both, mask);
    }

    pub fn stencil_mask_separate(&mut self, face: Face, mask: u32) {
        for stencil in self.stencil_faces(face) {
            stencil.write_mask = mask;
        }
    }

    pub fn stencil_op(&mut self, stencil_fail: StencilOp, depth_fail: StencilOp, pass: StencilOp) {
        self.stencil_op_separate(Face::Both, stencil_fail, depth_fail, pass);
    }

    pub fn stencil_op_separate(
        &mut self,
        face: Face,
        on_stencil_fail: StencilOp,
        on_depth_fail: StencilOp,
        on_pass: StencilOp,
    ) {
        for stencil in self.stencil_faces(face) {
            *stencil = StencilFace { on_stencil_fail, on_depth_fail, on_pass, ..*stencil };
        }
    }

    fn stencil_faces(&mut self, face: Face) -> &mut [StencilFace] {
        &mut self.state.edit().stencil[match face {
            Face::Front => 0..1,
            Face::Back => 1..2,
            Face::Both => 0..2,
        }]
    }
}
