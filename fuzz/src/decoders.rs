//! Any bytes as a texture of any compressed format that the driver takes.
//!
//! An input is a format, a decode mode and an extent, and then the blocks. A texture of whole
//! blocks must show the same texels as one that ends inside its last blocks.

use crate::choices::{Choices, noise};
use crate::registry;
use crate::session::{SIZE, Session};
use crate::sources::COVER;
use glow::{CompressedPixelUnpackData::Slice, HasContext};
use std::sync::LazyLock;
use tegula_gles::gl;

/// The most texels along any axis.
const MAX_EXTENT: usize = SIZE as usize;

struct Format {
    name: &'static str,
    value: u32,
    block: [i32; 3],
    /// Of one block. A paletted format has no blocks.
    bytes: i32,
}

/// The driver is asked, so that a new format needs no change here.
static FORMATS: LazyLock<Vec<Format>> = LazyLock::new(|| {
    let session = Session::new();
    let named = registry::enums("COMPRESSED_* ETC1_* PALETTE*").into_iter();
    let candidates = named.flat_map(|(name, value)| {
        let sides = name.split(['_', 'x']).filter_map(|part| part.parse().ok());
        let mut block = [4, 4, 1];
        block.iter_mut().zip(sides).for_each(|(side, named)| *side = named);
        [8, 16].map(|bytes| Format { name, value, block, bytes })
    });
    let mut formats = Vec::from_iter(candidates.filter(|it| it.upload(&session, it.block, &[0])));
    formats.dedup_by_key(|format| format.value);
    formats
});

impl Format {
    /// The bits of an index, and the bytes of a colour.
    fn palette(&self) -> Option<[i32; 2]> {
        let index_bits = self.name.strip_prefix("PALETTE")?[..1].parse().ok()?;
        let sizes = [("RGBA8", 4), ("RGB8", 3)];
        Some([index_bits, sizes.iter().find(|it| self.name.contains(it.0)).map_or(2, |it| it.1)])
    }

    fn target(&self) -> u32 {
        if self.block[2] > 1 { glow::TEXTURE_3D } else { glow::TEXTURE_2D }
    }

    fn blocks(&self, extent: [i32; 3]) -> [i32; 3] {
        std::array::from_fn(|axis| (extent[axis] + self.block[axis] - 1) / self.block[axis])
    }

    /// Makes a new texture from `data`, repeated. Gives whether the driver took it.
    fn upload(&self, session: &Session, extent: [i32; 3], data: &[u8]) -> bool {
        let ([width, height, depth], target, format) = (extent, self.target(), self.value as i32);
        let size = match self.palette() {
            Some([bits, color]) => (color << bits) + (width * height * bits + 7) / 8,
            None => self.blocks(extent).iter().product::<i32>() * self.bytes,
        };
        let data = &Vec::from_iter(data.iter().copied().cycle().take(size as usize));
        session.texture(target);
        unsafe {
            session.tex_parameter_i32(target, glow::TEXTURE_MIN_FILTER, glow::NEAREST as i32);
            if target == glow::TEXTURE_3D {
                session.compressed_tex_image_3d(
                    target, 0, format, width, height, depth, 0, size, data,
                );
            } else {
                session.compressed_tex_image_2d(target, 0, format, width, height, 0, size, data);
            }
        }
        session.succeeded()
    }

    /// Sends the first block again, which must change nothing, even where it is refused.
    fn repeat_first_block(&self, session: &Session, data: &[u8]) {
        let data = Vec::from_iter(data.iter().copied().cycle().take(self.bytes as usize));
        let ([width, height, _], target, data) = (self.block, self.target(), Slice(&data));
        unsafe {
            session.compressed_tex_sub_image_2d(target, 0, 0, 0, width, height, self.value, data);
        }
        session.succeeded();
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    let seed = |index: usize| [&(index as u16).to_be_bytes(), &*noise(index as u64, 132)].concat();
    (0..FORMATS.len()).map(seed).collect()
}

/// Gives the name of the format, if any texel is not zero.
pub fn run(input: &[u8]) -> Option<&'static str> {
    let mut choices = Choices(input);
    let format =
        &FORMATS[usize::from(u16::from_be_bytes([0; 2].map(|_| choices.byte()))) % FORMATS.len()];
    let mode = choices.pick(&[glow::RGBA16F, glow::RGBA8, glow::RGB9_E5]);
    let [width, height, depth] = [0; 3].map(|_| 1 + choices.below(MAX_EXTENT) as i32);
    let extent = [width, height, if format.block[2] > 1 { depth } else { 1 }];
    let data = Some(choices.0).filter(|data| !data.is_empty())?;

    let session = Session::new();
    let sampler = if format.block[2] > 1 { "sampler3D" } else { "sampler2D" };
    let place = if format.block[2] > 1 { format!("ivec3(at, {depth} - 1)") } else { "at".into() };
    session.install(&format!(
        "{COVER}@fragment
        #version 320 es
        precision highp int;
        uniform highp {sampler} image;
        out uvec4 bits;
        void main() {{
            ivec2 at = ivec2(gl_FragCoord) % ivec2({width}, {height});
            bits = floatBitsToUint(texelFetch(image, {place}, 0));
        }}"
    ));
    let show = |extent| {
        assert!(format.upload(&session, extent, data), "{} refuses {extent:?}", format.name);
        let parameter = gl::TEXTURE_ASTC_DECODE_PRECISION_EXT;
        unsafe { session.tex_parameter_i32(format.target(), parameter, mode as i32) };
        format.repeat_first_block(&session, data);
        session.render_words(|| unsafe { session.draw_arrays(glow::TRIANGLES, 0, 3) })
    };
    let texels = show(extent);
    if format.palette().is_none() {
        let blocks = format.blocks(extent);
        let whole = show(std::array::from_fn(|axis| blocks[axis] * format.block[axis]));
        assert!(texels == whole, "{} decodes differently at {extent:?}", format.name);
    }
    texels.iter().any(|&word| word != 0).then_some(format.name)
}
