//! One render pass of a frame that is recorded in detail.

use crate::{PassEnd, Picture, ReportCounters};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pass {
    /// Unique in its process.
    pub id: u64,
    /// Contexts count from 1, in the order of their creation.
    pub context: u32,
    /// With its label, if it has one.
    pub framebuffer: String,
    /// The debug groups that were open when it began, outermost first.
    pub groups: Vec<String>,
    pub width: u32,
    pub height: u32,
    pub layers: u32,
    pub samples: u32,
    pub end: PassEnd,
    /// The call in which it ran.
    pub ended_in: String,
    pub milliseconds: f32,
    pub counters: ReportCounters,
    /// The fragments of a pixel that passed the early tests.
    pub mean_overdraw: f32,
    pub max_overdraw: u16,
    pub attachments: Vec<Attachment>,
    pub shaders: Vec<ShaderWork>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Attachment {
    pub name: String,
    pub format: String,
    /// `clear`, `invalidate`, `load` or `unused`.
    pub start: String,
    /// `store`, `resolve`, `invalidate` or `unchanged`.
    pub finish: String,
    pub bytes_loaded: u64,
    pub bytes_stored: u64,
}

/// What one program did. Times are processor time, summed over threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ShaderWork {
    pub program: u64,
    /// Draws or dispatches.
    pub calls: u64,
    pub primitives: u64,
    /// Fragments, or the invocations of a compute shader.
    pub invocations: u64,
    pub texel_bytes: u64,
    /// All stages before the rasterizer, with culling and binning.
    pub geometry_milliseconds: f32,
    pub shading_milliseconds: f32,
}

impl ShaderWork {
    /// Adds this to the entry of its program.
    pub fn add_to(self, list: &mut Vec<Self>) {
        let Some(sum) = list.iter_mut().rfind(|sum| sum.program == self.program) else {
            return list.push(self);
        };
        sum.calls += self.calls;
        sum.primitives += self.primitives;
        sum.invocations += self.invocations;
        sum.texel_bytes += self.texel_bytes;
        sum.geometry_milliseconds += self.geometry_milliseconds;
        sum.shading_milliseconds += self.shading_milliseconds;
    }

    pub fn milliseconds(&self) -> f32 {
        self.geometry_milliseconds + self.shading_milliseconds
    }
}

/// They show the first layer.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PassPictures {
    /// Beside the attachments; `None` for those that were not stored.
    pub thumbnails: Vec<Option<Picture<[u8; 3]>>>,
    pub overdraw: Picture<u16>,
    pub tile_size: u32,
    pub tile_microseconds: Picture<f32>,
}
