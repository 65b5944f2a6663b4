//! The constants of the depth and stencil tests.

use crate::format::{Channel, Encoding, FormatInfo};
use crate::resource::Compare;
use crate::scene::state::{DepthState, DrawState, StencilOp, StencilState, Viewport};
use crate::scene::surfaces::{PlaneRange, SurfaceSet, Surfaces};

#[derive(Clone, Copy)]
pub(crate) struct DepthStencilConstants {
    pub depth: Option<DepthConstants>,
    pub stencil: Option<(BitField, [StencilState; 2])>,
}

#[derive(Clone, Copy)]
pub(crate) struct DepthConstants {
    pub field: BitField,
    pub state: DepthState,
    /// The lowest and highest depth that a fragment can have.
    pub range: [f32; 2],
    /// The largest stored value, or `None` for floats, whose bits compare as integers do.
    pub scale: Option<f32>,
}

/// The place of the depth or the stencil value in a surface's texels.
#[derive(Clone, Copy)]
pub(crate) struct BitField {
    pub surface: usize,
    pub planes: PlaneRange,
    pub word: usize,
    pub shift: u32,
    pub max: u32,
}

impl BitField {
    fn new(surfaces: &Surfaces, surface: usize, pick: fn(&FormatInfo) -> Channel) -> Self {
        let planes = surfaces.list[surface].planes;
        let channel = pick(planes.format.info());
        Self { surface, planes, word: channel.word(), shift: channel.shift(), max: channel.max() }
    }
}

impl DepthStencilConstants {
    pub fn new(state: &DrawState, surfaces: &Surfaces) -> Option<Self> {
        let Viewport { near, far, .. } = state.viewport;
        let range =
            if state.raster.clamps_depth { [near.min(far), near.max(far)] } else { [0.0, 1.0] };
        let matters = |state: &DepthState| state.write || state.compare != Compare::Always;
        let depth = surfaces.depth.zip(state.depth.filter(matters)).map(|(surface, state)| {
            let field = BitField::new(surfaces, surface, |info| info.channels[0]);
            let is_float = field.planes.format.info().encoding == Encoding::Float;
            DepthConstants { field, state, range, scale: (!is_float).then_some(field.max as f32) }
        });
        let stencil =
            surfaces.stencil.map(|surface| BitField::new(surfaces, surface, |info| info.stencil));
        let stencil = stencil.zip(state.stencil);
        (depth.is_some() || stencil.is_some()).then_some(Self { depth, stencil })
    }

    /// A test that writes nothing, and fails only what this one will, even if it runs before
    /// earlier fragments have written their depth.
    pub fn conservative_version(&self) -> Option<Self> {
        let mut depth = self.depth.filter(|_| self.stencil.is_none())?;
        let wrote = std::mem::take(&mut depth.state.write);
        (!wrote || depth.state.compare != Compare::NotEqual)
            .then_some(Self { depth: Some(depth), stencil: None })
    }

    #[inline(always)]
    pub fn depth_alone(&self) -> Option<&DepthConstants> {
        self.depth.as_ref().filter(|_| self.stencil.is_none())
    }

    pub fn used(&self) -> SurfaceSet {
        let fields = [self.depth.map(|depth| depth.field), self.stencil.map(|(field, _)| field)];
        fields.into_iter().flatten().map(|field| field.surface).collect()
    }

    pub fn written(&self) -> SurfaceSet {
        let depth = self.depth.filter(|depth| depth.state.write);
        let stencil = self.stencil.filter(|(_, faces)| faces.iter().any(StencilState::writes));
        Self { depth, stencil }.used()
    }
}

impl StencilState {
    #[inline(always)]
    pub(crate) fn writes(&self) -> bool {
        self.write_mask != 0
            && [self.on_stencil_fail, self.on_depth_fail, self.on_pass] != [StencilOp::Keep; 3]
    }
}
