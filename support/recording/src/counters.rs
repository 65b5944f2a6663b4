//! Why a render pass ended, and what it counted.
//!
//! The rasterizer fills these types, `tegulaTakePassReports` hands them to C, and the frame report
//! prints them. Their layout and their names are therefore public interfaces.

use serde::{Deserialize, Serialize};
use std::ops::AddAssign;

/// Why a render pass ran when it did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[repr(u32)]
pub enum PassEnd {
    /// A flush, a swap, a fence or a query's result needed the rendering.
    Flush,
    /// A command rendered to another framebuffer.
    FramebufferChanged,
    /// A shader samples an image that the pass renders to.
    Sampled,
    /// An image that the pass renders to is read, copied or updated.
    ImageAccessed,
    /// The pass's geometry, or the data that the pass keeps alive, outgrew the budget.
    MemoryBudget,
    /// A shader writes buffers or images.
    SideEffects,
}

/// Declares [`Counters`] and [`ReportCounters`] from one list of names.
macro_rules! counters {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// The work of one render pass, or the sum over several. Counting is always on.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[repr(C)]
        pub struct Counters {
            $($(#[$doc])* pub $name: u64,)*
        }

        impl AddAssign for Counters {
            #[inline]
            fn add_assign(&mut self, other: Self) {
                $(self.$name += other.$name;)*
            }
        }

        /// The frame report's `counters` object: the number of draw calls, and then [`Counters`].
        ///
        /// The fields are not nested, since the JSON is flat and postcard cannot encode
        /// `#[serde(flatten)]`.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        pub struct ReportCounters {
            /// The application's draw calls. The rasterizer may split one call into several draws.
            pub draws: u64,
            $($(#[$doc])* pub $name: u64,)*
        }

        impl ReportCounters {
            /// Joins the state tracker's count of draw calls to the rasterizer's counters.
            pub fn new(draws: u64, counters: Counters) -> Self {
                Self { draws, $($name: counters.$name,)* }
            }
        }

        impl AddAssign for ReportCounters {
            fn add_assign(&mut self, other: Self) {
                self.draws += other.draws;
                $(self.$name += other.$name;)*
            }
        }
    };
}

counters! {
    /// The points, lines and triangles that reached clipping and culling.
    primitives_in,
    /// The primitives that faced away, lay outside the view, or covered no sample.
    primitives_culled,
    /// The primitives that the tiles received. Clipping can make several of one.
    primitives_binned,
    /// The fragments that were shaded, not counting the helper invocations that complete a quad.
    fragments_shaded,
    /// The fragments that failed the depth or stencil test before shading.
    fragments_killed_early,
    /// The bytes read from attachments into tile memory, with any samples that they keep.
    bytes_loaded,
    /// The bytes written from tile memory to attachments, with any samples that they keep.
    bytes_stored,
    /// The bytes of the texels that fragment shaders' lookups filter, whether cached or not.
    texel_bytes,
}
