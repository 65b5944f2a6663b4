//! The multisample state: sample coverage, the sample mask and sample shading.

use super::saturate;
use crate::context::Context;
use crate::error::Result;
use crate::limits::{SAMPLE_MASK_WORDS, index_below};
use tegula_raster::SampleCoverage;

pub fn check_mask_index(index: u32) -> Result {
    index_below(index, SAMPLE_MASK_WORDS, "sample mask word").map(drop)
}

impl Context {
    pub fn sample_coverage(&mut self, value: f32, invert: bool) {
        self.state.edit().sample_coverage = SampleCoverage { value: saturate(value), invert };
    }

    pub fn sample_maski(&mut self, index: u32, mask: u32) -> Result {
        check_mask_index(index)?;
        self.state.edit().sample_mask = mask;
        Ok(())
    }

    pub fn min_sample_shading(&mut self, share: f32) {
        self.state.edit().min_sample_shading = saturate(share);
    }
}
