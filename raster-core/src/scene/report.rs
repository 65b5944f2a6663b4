//! What each render pass did. Counting is cheap enough to stay on.

use std::ops::AddAssign;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct PassReport {
    pub width: u32,
    pub height: u32,
    pub end: PassEnd,
    pub counters: Counters,
}

/// Why a pass ran when it did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum PassEnd {
    /// A flush, a swap, a fence or a query's result.
    Flush,
    FramebufferChanged,
    /// A shader samples an image that the pass renders to.
    Sampled,
    /// An image that the pass renders to is read, copied or updated.
    ImageAccessed,
    /// Its geometry, or the data that it keeps alive, outgrew the budget.
    MemoryBudget,
    /// A shader writes buffers or images.
    SideEffects,
}

macro_rules! counters {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[repr(C)]
        pub struct Counters {
            $($(#[$doc])* pub $name: u64,)*
        }

        impl AddAssign for Counters {
            fn add_assign(&mut self, other: Self) {
                $(self.$name += other.$name;)*
            }
        }
    };
}

counters! {
    /// Points, lines and triangles that reached clipping and culling.
    primitives_in,
    /// Those that faced away, lay outside, or covered no sample.
    primitives_culled,
    /// What the tiles received. Clipping can make several of one.
    primitives_binned,
    /// Not counting the helpers that complete a quad.
    fragments_shaded,
    /// Failed the depth or stencil test before shading.
    fragments_killed_early,
    /// From attachments into tile memory, with any samples that they keep.
    bytes_loaded,
    bytes_stored,
    /// By fragment shaders: the texels that each lookup's filters name, whether cached or not.
    texel_bytes,
}
