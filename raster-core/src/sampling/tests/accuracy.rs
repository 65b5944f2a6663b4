//! Holds filtered lookups close to the scalar reference.

use super::harness::*;
use super::reference::{self, Reference};
use crate::format::Encoding;
use crate::format::Format;
use crate::resource::{Compare, Dimension, Filter, Sampler, Swizzle, Texture, TextureBinding};
use crate::sampling::BoundTexture;
use crate::sampling::batch::{BatchWords, ZEROS};
use tegula_shader::ir::{Lod, Lookup};

/// Compares every lane with the reference at the given levels of detail.
fn check(texture: &Texture, sampler: Sampler, lookup: &Lookup<BatchWords>, lods: &BatchWords) {
    let found = Sampling::of(&bind(texture, sampler), lookup).results();
    let format = texture.levels[0].layout().format;
    let range = match format.info().encoding {
        Encoding::SharedExponent => 65536.0,
        Encoding::Float => 4.0,
        _ => 2.0,
    };
    for lane in 0..BATCH_LANES {
        let reference = Reference::of_lane(texture, sampler, lookup, lane);
        let point = lookup.coordinates.each_ref().map(|batch| float(batch, lane));
        let expected = reference.sample(point, float(lods, lane));
        let found = found.each_ref().map(|batch| float(batch, lane));
        assert!(
            (0..4).all(|channel| (found[channel] - expected[channel]).abs() < range / 256.0),
            "{format:?} {:?} {sampler:?} at {point:?}: {found:?}, not {expected:?}",
            texture.dimension,
        );
    }
}

fn scattered(random: &mut Random, dimension: Dimension) -> (Lookup<BatchWords>, BatchWords) {
    let lods = floats(|_| random.below(48) as f32 / 8.0 - 2.0);
    let coordinates = [(); 3].map(|()| floats(|_| random.between(-3.0, 3.0)));
    let mut lookup = lookup(dimension, coordinates, Lod::Explicit(lods));
    if DIMENSIONS[..3].contains(&dimension) {
        lookup.offset = [(); 3].map(|()| random.choose(&[0, 0, -8, 1, 7]));
    }
    (lookup, lods)
}

#[test]
fn every_format_filters_as_the_reference_does() {
    let mut random = Random(1);
    let common = [Format::Rgba8Unorm, Format::R8Unorm, Format::Rgba16Float].repeat(10);
    for format in formats().filter(|format| !format.is_integer()).chain(common) {
        for dimension in DIMENSIONS {
            let texture = random.small_texture(dimension, format);
            let (lookup, lods) = scattered(&mut random, dimension);
            check(&texture, random.sampler(), &lookup, &lods);
        }
    }
}

#[test]
fn depths_are_compared_before_they_are_filtered() {
    use Compare::*;
    let mut random = Random(2);
    for compare in [Never, Less, Equal, LessEqual, Greater, NotEqual, GreaterEqual, Always] {
        for dimension in [Dimension::D2, Dimension::D2Array, Dimension::Cube, Dimension::CubeArray]
        {
            let format = random.choose(&[Format::Depth16, Format::Depth24Stencil8]);
            let texture = random.small_texture(dimension, format);
            let (mut lookup, lods) = scattered(&mut random, dimension);
            lookup.reference = Some(floats(|_| random.between(-0.2, 1.2)));
            check(&texture, Sampler { compare: Some(compare), ..random.sampler() }, &lookup, &lods);
        }
    }
}

#[test]
fn a_quad_has_the_level_of_its_first_row_and_column() {
    let texture = Random(11).texture(Dimension::D2, Format::Rgba8Unorm, [32, 32, 1]);
    let sampler = Sampler { mipmap: Some(Filter::Linear), ..BILINEAR };
    // Two texels a pixel, but for the last lane of each quad.
    let coordinates = [[0.0, 2.0, 0.0, 19.0], [0.0, 0.0, 2.0, 13.0], [0.0; 4]]
        .map(|texels| floats(|lane| (3.25 + texels[lane % 4]) / 32.0));
    check(&texture, sampler, &lookup(Dimension::D2, coordinates, Lod::Implicit), &floats(|_| 1.0));
}

#[test]
fn derivatives_and_bias_choose_the_level() {
    let mut random = Random(3);
    let sampler = Sampler { magnify: Filter::Nearest, mipmap: Some(Filter::Linear), ..BILINEAR };
    for &dimension in &DIMENSIONS[..4] {
        let texture = random.texture(dimension, Format::Rgba8Unorm, [32, 16, 8]);
        for lod in [-1.0_f32, 0.3, 1.0, 2.7, 9.0] {
            // The window's y runs 3 to 4 along the first two axes; its x runs less far.
            let texels = lod.exp2();
            let (across, up) = match dimension {
                Dimension::Cube => ([0.5 / 16.0, 0.0, 0.0], [0.6 / 16.0, 0.8 / 16.0, 0.0]),
                Dimension::D3 => ([0.5 / 32.0, 0.0, 0.0], [0.6 / 32.0, 0.0, 0.8 / 8.0]),
                _ => ([0.5 / 32.0, 0.0, 0.4], [0.6 / 32.0, 0.8 / 16.0, 0.0]),
            };
            let (across, up) = (across.map(|d: f32| d * texels), up.map(|d: f32| d * texels));
            if dimension == Dimension::Cube && lod > 3.0 {
                continue;
            }
            let origin = [-0.513, -0.437, 1.0];
            let coordinates = [0, 1, 2].map(|axis| {
                floats(|lane| {
                    let [x, y] = pixel(lane % 4);
                    origin[axis] + x * across[axis] + y * up[axis]
                })
            });
            let [x, y] = [across, up].map(|gradient| gradient.map(|part| floats(|_| part)));
            let lods = [
                (Lod::Implicit, lod),
                (Lod::Gradient { x, y }, lod),
                (Lod::Bias(floats(|_| 0.5)), lod + 0.5),
            ];
            for (source, lod) in lods {
                check(&texture, sampler, &lookup(dimension, coordinates, source), &floats(|_| lod));
            }
        }
    }
}

#[test]
fn an_anisotropic_lookup_averages_along_its_long_axis() {
    let mut random = Random(4);
    let texture = random.texture(Dimension::D2, Format::Rgba8Unorm, [64, 64, 1]);
    let coordinates = [(); 3].map(|()| floats(|_| random.between(0.0, 1.0)));
    let (x, y) = ([ZEROS, floats(|_| 2.0 / 64.0), ZEROS], [floats(|_| 0.25), ZEROS, ZEROS]);
    let lookup = lookup(Dimension::D2, coordinates, Lod::Gradient { x, y });
    for (max_anisotropy, probes, lod) in [(16.0, 8, 1.0), (4.0, 4, 2.0), (1.0, 1, 4.0)] {
        let sampler = Sampler { mipmap: Some(Filter::Linear), max_anisotropy, ..BILINEAR };
        let found = Sampling::of(&bind(&texture, sampler), &lookup).results();
        let reference = Reference::of_lane(&texture, sampler, &lookup, 0);
        for lane in 0..BATCH_LANES {
            let [s, t, _] = coordinates.each_ref().map(|batch| float(batch, lane));
            let along = |probe| 0.25 * ((f64::from(probe) + 0.5) / f64::from(probes) - 0.5);
            let reds =
                (0..probes).map(|probe| reference.sample([s + along(probe), t, 0.0], lod)[0]);
            assert!((float(&found[0], lane) - reds.sum::<f64>() / f64::from(probes)).abs() < 0.005);
        }
    }
}

#[test]
fn a_fetch_reads_the_exact_texel_or_zeros() {
    let mut random = Random(5);
    for format in formats() {
        let dimension = random.choose(&DIMENSIONS[..3]);
        let texture = random.texture(dimension, format, [7, 6, 3]);
        let [x, y, z, levels] =
            [8, 7, 4, 5].map(|end| words(|_| random.below(end).wrapping_sub(1)));
        let mut lookup = lookup(dimension, [x, y, z], Lod::Fetch(levels));
        lookup.offset = [1, -1, 0];
        let found = Sampling::of(&bind(&texture, random.sampler()), &lookup).results();
        for lane in 0..BATCH_LANES {
            let [x, y, z] = [&x, &y, &z].map(|batch| i64::from(word(batch, lane) as i32));
            let at = [x + 1, y - 1, if dimension == Dimension::D2 { 0 } else { z }];
            let found = found.each_ref().map(|batch| word(batch, lane));
            match texture.levels.get(word(&levels, lane) as usize) {
                Some(image) if (0..3).all(|i| (0..reference::size(image)[i]).contains(&at[i])) => {
                    assert_eq!(found, reference::texel_bits(image, at), "{format:?}");
                }
                _ => assert_eq!(found[..3], [0; 3], "{format:?}"),
            }
        }
    }
}

#[test]
fn a_swizzle_routes_channels_and_constants() {
    use Swizzle::*;
    let mut random = Random(6);
    let sampler = Sampler { magnify: Filter::Nearest, minify: Filter::Nearest, ..BILINEAR };
    for format in formats() {
        let mut texture = random.texture(Dimension::D2, format, [1, 1, 1]);
        texture.swizzle = [(); 4].map(|()| random.choose(&[Red, Green, Blue, Alpha, Zero, One]));
        let [r, g, b, a] = reference::texel_bits(&texture.levels[0], [0; 3]);
        let choices = [r, g, b, a, 0, if format.is_integer() { 1 } else { 1.0_f32.to_bits() }];
        let lookup = lookup(Dimension::D2, [ZEROS; 3], Lod::Implicit);
        let found = Sampling::of(&bind(&texture, sampler), &lookup).results();
        let expected = texture.swizzle.map(|swizzle| words(|_| choices[swizzle as usize]));
        assert!(found == expected, "{format:?} {:?}", texture.swizzle);
    }
}

#[test]
fn an_incomplete_texture_is_opaque_black_and_has_no_size() {
    for (integer, one) in [(false, 1.0_f32.to_bits()), (true, 1)] {
        let texture = BoundTexture::new(&TextureBinding::Incomplete { integer });
        let lookup = lookup(Dimension::Cube, [ZEROS; 3], Lod::Implicit);
        assert!(Sampling::of(&texture, &lookup).results() == [ZEROS, ZEROS, ZEROS, words(|_| one)]);
        assert_eq!(texture.size(0, 0), 0);
    }
}
