//! Gathers, borders, and the textures that only `texelFetch` reads.

use super::harness::*;
use super::reference::{Reference, texel_bits};
use crate::format::Format;
use crate::resource::{
    Buffer, Compare, Dimension, Filter, Image, ImageLayout, Sampler, Swizzle, Texture,
    TextureBinding, Wrap,
};
use crate::sampling::BoundTexture;
use crate::sampling::batch::ZEROS;
use tegula_shader::ir::{Lod, Lookup};

const NEAREST: Sampler = Sampler { magnify: Filter::Nearest, minify: Filter::Nearest, ..BILINEAR };

fn look_up_once(texture: &BoundTexture, coordinates: [u32; 3], lod: Lod<u32>) -> [u32; 4] {
    let lookup = Lookup {
        dimension: Dimension::D2,
        coordinates,
        layer: None,
        lod,
        reference: None,
        offset: [0; 3],
    };
    let results = Sampling::of(texture, &lookup.map(|operand| words(|_| operand))).results();
    results.map(|batch| word(&batch, 0))
}

#[test]
fn a_gather_returns_the_four_texels_of_a_linear_lookup() {
    let mut random = Random(10);
    for _ in 0..120 {
        let dimension = random.choose(&[
            Dimension::D2,
            Dimension::D2Array,
            Dimension::Cube,
            Dimension::CubeArray,
        ]);
        let format = random.choose(&[Format::Bgra8Unorm, Format::Rg32Float, Format::Depth16]);
        let texture = random.small_texture(dimension, format);
        let is_depth = format == Format::Depth16;
        let sampler = Sampler { compare: is_depth.then_some(Compare::Less), ..random.sampler() };
        let is_flat = matches!(dimension, Dimension::D2 | Dimension::D2Array);
        let reach = if is_flat { 32 } else { 0 };
        let offsets = [(); 2].map(|()| words(|_| random.below(2 * reach).wrapping_sub(reach)));
        let component = if is_depth { 0 } else { random.below(4) as u8 };
        let coordinates = [(); 3].map(|()| floats(|_| random.between(-3.0, 3.0)));
        let mut lookup =
            lookup(dimension, coordinates, Lod::Gather { component, offset: Some(offsets) });
        lookup.reference = is_depth.then(|| floats(|_| random.between(0.0, 1.0)));
        let found = Sampling::of(&bind(&texture, sampler), &lookup).results();
        let mismatches = (0..BATCH_LANES).filter(|&lane| {
            let offset = [word(&offsets[0], lane) as i8, word(&offsets[1], lane) as i8, 0];
            let reference =
                Reference { offset, ..Reference::of_lane(&texture, sampler, &lookup, lane) };
            let expected = reference.gather(coordinates.each_ref().map(|batch| float(batch, lane)));
            (0..4).any(|at| {
                (float(&found[at], lane) - expected[at][usize::from(component)]).abs() > 1e-5
            })
        });
        // One lookup in 256 lies so near a texel's centre that rounding takes it across.
        assert!(mismatches.count() <= 5, "{dimension:?} {format:?} {sampler:?}");
    }
}

#[test]
fn a_border_colour_is_clamped_to_its_format() {
    let float = |values: [f32; 4]| values.map(f32::to_bits);
    let (floats, integers) = (float([-3.0, 0.25, 1e6, 0.5]), [-200_i32 as u32, 7, 300, 70000]);
    for (format, border, expected) in [
        (Format::Bgra8Unorm, floats, float([0.0, 0.25, 1.0, 0.5])),
        (Format::Rg8Snorm, floats, float([-1.0, 0.25, 0.0, 1.0])),
        (Format::Rgba16Float, floats, float([-3.0, 0.25, 65504.0, 0.5])),
        (Format::Rg11B10Float, floats, float([0.0, 0.25, 64512.0, 1.0])),
        (Format::Rgba8Sint, integers, [-128_i32 as u32, 7, 127, 127]),
        (Format::Rgba16Uint, integers, [65535, 7, 300, 65535]),
        (Format::Stencil8, integers, [255, 0, 0, 1]),
    ] {
        let texture = Random(11).texture(Dimension::D2, format, [2, 2, 1]);
        let texture = bind(&texture, Sampler { wrap: [Wrap::ClampToBorder; 3], border, ..NEAREST });
        assert_eq!(
            look_up_once(&texture, [2.0_f32.to_bits(); 3], Lod::Implicit),
            expected,
            "{format:?}"
        );
    }
}

#[test]
fn stencil_reads_as_an_integer_in_red() {
    for format in [Format::Stencil8, Format::Depth24Stencil8, Format::Depth32FloatStencil8] {
        let texture =
            Texture { reads_stencil: true, ..Random(12).texture(Dimension::D2, format, [1; 3]) };
        let stencil =
            texture.levels[0].read().bytes()[usize::from(format.info().stencil.offset / 8)];
        let found = look_up_once(&bind(&texture, NEAREST), [0; 3], Lod::Implicit);
        assert_eq!(found, [stencil.into(), 0, 0, 1], "{format:?}");
    }
}

#[test]
fn skipping_the_srgb_curve_spares_only_fetches() {
    let texture = Random(13).texture(Dimension::D2, Format::Rgba8Srgb, [1; 3]);
    let image = &texture.levels[0];
    let bound = bind(&texture, Sampler { skips_srgb_decode: true, ..BILINEAR });
    let plain =
        [0, 1, 2, 3].map(|at| (f32::from(image.read().bytes()[at]) * (1.0 / 255.0)).to_bits());
    assert_eq!(look_up_once(&bound, [0; 3], Lod::Implicit), plain);
    assert_eq!(look_up_once(&bound, [0; 3], Lod::Fetch(0)), texel_bits(image, [0; 3]));
}

#[test]
fn a_multisample_fetch_reads_one_sample_of_one_layer() {
    let layout = ImageLayout { format: Format::R8Uint, width: 3, height: 2, layers: 2, samples: 4 };
    let image = Image::new(layout).unwrap();
    (1..).zip(image.write().unwrap().bytes_mut()).for_each(|(number, byte)| *byte = number);
    let red = |dimension, point, sample| {
        let (levels, swizzle) = (vec![image.clone()], Swizzle::IDENTITY);
        let texture = bind(
            &Texture { dimension, levels, layers: 0..u32::MAX, swizzle, reads_stencil: false },
            NEAREST,
        );
        look_up_once(&texture, point, Lod::Fetch(sample))[0]
    };
    assert_eq!(red(Dimension::D2Multisample, [2, 1, 2], 3), 1 + 3 * 6 + 5);
    assert_eq!(red(Dimension::D2MultisampleArray, [1, 0, 1], 2), 1 + 24 + 2 * 6 + 1);
    assert_eq!(red(Dimension::D2MultisampleArray, [1, 0, 0], 4), 0);
    assert_eq!(red(Dimension::D2MultisampleArray, [1, 0, 2], 0), 0);
}

#[test]
fn a_buffer_texture_has_only_the_whole_texels_of_its_range() {
    let buffer = Buffer::copy_of(bytemuck::cast_slice(&Vec::from_iter(1..20_u32))).unwrap();
    let bind = |range| {
        BoundTexture::new(&TextureBinding::Buffer {
            view: buffer.view(range),
            format: Format::Rgb32Uint,
        })
    };
    let texture = bind(8..40);
    assert_eq!(texture.size(0, 0), 2);
    for (texel, expected) in
        [(1, [6, 7, 8, 1]), (2, [0, 0, 0, 1]), (1 << 30, [0, 0, 0, 1]), (!0, [0, 0, 0, 1])]
    {
        assert_eq!(look_up_once(&texture, [texel; 3], Lod::Fetch(0)), expected);
    }
    let lookup = lookup(Dimension::Buffer, [ZEROS; 3], Lod::Fetch(ZEROS));
    assert!(Sampling::of(&bind(76..76), &lookup).results()[0] == ZEROS);
}
