//! One render pass of a frame that is recorded in detail.

use crate::{PassEnd, Picture, ReportCounters};
use serde::{Deserialize, Serialize};

/// One render pass, as the frame report describes it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pass {
    /// An id that is unique in the process.
    pub id: u64,
    /// The number of the context. Contexts count from 1, in the order of their creation.
    pub context: u32,
    /// The framebuffer's name for people, with its label if it has one.
    pub framebuffer: String,
    /// The debug groups that enclose all the pass's draws, outermost first.
    pub groups: Vec<String>,
    /// The framebuffer's width in pixels.
    pub width: u32,
    /// The framebuffer's height in pixels.
    pub height: u32,
    /// The number of layers or views that were rendered.
    pub layers: u32,
    /// The number of samples in a pixel, which is 1 without multisampling.
    pub samples: u32,
    /// Why the pass ran when it did.
    pub end: PassEnd,
    /// The GL or EGL call in which the pass ran.
    pub ended_in: String,
    /// The wall-clock time that the pass took to run.
    pub milliseconds: f32,
    /// The work that the pass did.
    pub counters: ReportCounters,
    /// The mean number of fragments in a pixel that passed the early depth and stencil tests.
    pub mean_overdraw: f32,
    /// The largest number of such fragments in a pixel.
    pub max_overdraw: u16,
    /// The attachments, with the colours first.
    pub attachments: Vec<Attachment>,
    /// The work of each program that the pass used.
    pub shaders: Vec<ShaderWork>,
}

/// What a render pass did with one attachment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Attachment {
    /// The attachment's role, such as `colour 0` or `depth and stencil`.
    pub name: String,
    /// The sized internal format, such as `GL_RGBA8`.
    pub format: String,
    /// The load operation: `clear`, `invalidate`, `load` or `unused`.
    pub start: String,
    /// The store operation: `store`, `resolve`, `invalidate` or `unchanged`.
    pub finish: String,
    /// The bytes read from the attachment into tile memory.
    pub bytes_loaded: u64,
    /// The bytes written from tile memory to the attachment.
    pub bytes_stored: u64,
}

/// The work of one program. Times are processor time, summed over threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ShaderWork {
    /// The [`Program::id`](crate::Program::id) of the program.
    pub program: u64,
    /// The number of draw calls or dispatches.
    pub calls: u64,
    /// The number of primitives drawn, before any geometry shader.
    pub primitives: u64,
    /// The number of fragments shaded, or of compute shader invocations.
    pub invocations: u64,
    /// The bytes of the texels that the fragment shader's lookups filter.
    pub texel_bytes: u64,
    /// The time of all stages before the rasterizer, with culling and binning.
    pub geometry_milliseconds: f32,
    /// The time of the fragment or compute shader.
    pub shading_milliseconds: f32,
}

impl ShaderWork {
    /// Adds this work to its program's entry in `list`, or appends it as a new entry.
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

    /// Returns the time of all stages together.
    pub fn milliseconds(&self) -> f32 {
        self.geometry_milliseconds + self.shading_milliseconds
    }
}

/// The pictures of a render pass, which show its first layer.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PassPictures {
    /// A thumbnail for each of [`Pass::attachments`], or `None` for one that was not stored.
    pub thumbnails: Vec<Option<Picture<[u8; 3]>>>,
    /// The number of fragments that passed the early tests, at evenly spaced pixels.
    pub overdraw: Picture<u16>,
    /// The width and height of a tile, in pixels of the framebuffer.
    pub tile_size: u32,
    /// The processor time of each tile.
    pub tile_microseconds: Picture<f32>,
}
