//! Checks that a lookup gives the same bits, whatever the path, the other lanes or the SIMD level.

use super::harness::*;
use crate::format::Format;
use crate::resource::{Dimension, Filter, Sampler, Texture, Wrap};
use crate::sampling::batch::BatchWords;
use crate::simd::SimdLevel;
use tegula_shader::ir::{Lod, Lookup};

const FORMATS: [Format; 6] = [
    Format::Rgba8Unorm,
    Format::Rgba8Unorm,
    Format::Bgrx8Unorm,
    Format::Rg8Unorm,
    Format::Rgba8Srgb,
    Format::Rgba32Float,
];

/// A texture drawn on a square of pixels, often at 1:1 and often across an edge.
fn drawn(random: &mut Random) -> (Texture, Sampler, Lookup<BatchWords>) {
    let dimension = if random.below(2) == 0 { Dimension::D2 } else { random.choose(&DIMENSIONS) };
    let (format, size) = (random.choose(&FORMATS), [random.choose(&[32, 41]), 32, 3]);
    let texture = random.texture(dimension, format, size);
    let coordinates = [0, 1, 2].map(|axis| {
        let mut slopes = [random.choose(&[0.0, 0.0, 0.0, 0.3]); 2];
        slopes[axis % 2] = random.choose(&[1.0, 1.0, -1.0, 0.4, 1.3, -2.5, 7.0]);
        let start = random.below(40) as f32 - 8.0 + random.choose(&[0.5, 0.5, 0.1]);
        floats(|lane| {
            let [x, y] = pixel(lane);
            (start + x * slopes[0] + y * slopes[1]) / size[axis] as f32
        })
    });
    let sampler = Sampler { max_anisotropy: random.choose(&[1.0, 1.0, 16.0]), ..random.sampler() };
    (texture, sampler, lookup(dimension, coordinates, Lod::Implicit))
}

/// Scattering the quads takes every vector off the paths for lanes that lie close together.
#[test]
fn a_lane_depends_only_on_its_quad() {
    let mut random = Random(7);
    for round in 0..600 {
        let (texture, sampler, lookup) = drawn(&mut random);
        let texture = bind(&texture, sampler);
        let expected = Sampling::of(&texture, &lookup).results();
        let quads = [(); BATCH_LANES / 4].map(|()| random.below(80) as usize);
        let source =
            |lane: usize| Some(quads[lane / 4] * 4 + lane % 4).filter(|&at| at < BATCH_LANES);
        let scattered = lookup.map(|batch| {
            words(|lane| source(lane).map_or_else(|| random.bits(), |lane| word(&batch, lane)))
        });
        let sampling = Sampling {
            live: random.bits() | random.bits(),
            active: [(); 16].map(|()| (random.bits() | random.bits()) as u16),
            wanted: [(); 4].map(|()| random.below(3) != 0),
            ..Sampling::of(&texture, &scattered)
        };
        let found = sampling.results();
        for lane in 0..BATCH_LANES {
            let is_live = sampling.live >> (lane / 16) & 1 != 0;
            let is_active = is_live && sampling.active[lane / 16] >> (lane % 16) & 1 != 0;
            let Some(from) = source(lane).filter(|_| is_active) else { continue };
            for channel in (0..4).filter(|&channel| sampling.wanted[channel]) {
                let (found, expected) = (&found[channel], &expected[channel]);
                assert_eq!(word(found, lane), word(expected, from), "round {round} {sampler:?}");
            }
        }
    }
}

#[test]
fn a_plain_texture_samples_as_any_other() {
    let mut random = Random(10);
    let formats = [Format::Rgba8Unorm, Format::Bgrx8Unorm, Format::R32Float, Format::Rg16Float];
    for round in 0..400 {
        let (_, sampler, mut lookup) = drawn(&mut random);
        let format = random.choose(&formats);
        let size = [random.choose(&[5, 32, 41]), random.choose(&[3, 32]), 1];
        let mut texture = random.texture(Dimension::D2, format, size);
        texture.levels.truncate(random.choose(&[1, 1, 2]));
        if round % 4 == 0 {
            lookup = lookup.map(|batch| words(|lane| (float(&batch, lane) * 32.0) as i32 as u32));
            lookup.lod = Lod::Fetch(words(|lane| u32::from(lane % 50 == 49)));
        }
        let filter = random.choose(&[Filter::Nearest, Filter::Nearest, Filter::Linear]);
        let wrap = [random.choose(&[Wrap::Repeat, Wrap::ClampToEdge, sampler.wrap[0]]); 3];
        let sampler = Sampler { magnify: filter, minify: filter, wrap, ..BILINEAR };
        (lookup.dimension, lookup.layer, lookup.offset) =
            (Dimension::D2, None, [round as i8 % 3 - 1; 3]);
        let mut texture = bind(&texture, sampler);
        let plain = Sampling::of(&texture, &lookup).results();
        assert!(std::mem::take(&mut texture.is_plain));
        assert!(plain == Sampling::of(&texture, &lookup).results(), "round {round} {sampler:?}");
    }
}

fn assert_levels_agree(sampling: Sampling) {
    let expected = sampling.results();
    for level in SimdLevel::for_tests() {
        assert!(level.run(sampling) == expected, "{level:?}");
    }
}

#[test]
fn every_simd_level_samples_alike() {
    let mut random = Random(8);
    for _ in 0..200 {
        let (texture, sampler, lookup) = drawn(&mut random);
        assert_levels_agree(Sampling::of(&bind(&texture, sampler), &lookup));
    }
}

#[test]
fn any_bits_give_a_colour_in_range() {
    let mut random = Random(9);
    let odd = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, -1e-30, -0.0, 1.0, 3e9, 1e-42];
    for round in 0..500 {
        let (dimension, format) = (random.choose(&DIMENSIONS), random.choose(&FORMATS[..5]));
        let texture = random.small_texture(dimension, format);
        let sampler = Sampler {
            min_lod: random.choose(&[-1000.0, f32::NAN, f32::INFINITY]),
            max_lod: random.choose(&[1000.0, 1000.0, f32::NAN, f32::NEG_INFINITY]),
            max_anisotropy: random.choose(&[1.0, 16.0, f32::NAN, f32::INFINITY]),
            ..random.sampler()
        };
        let [a, b, c, d] = [(); 4].map(|()| {
            words(|_| [random.choose(&odd).to_bits(), random.bits(), random.below(3)][round % 3])
        });
        let gradient = Lod::Gradient { x: [d, a, b], y: [c, d, d] };
        let lod = random.choose(&[
            Lod::Implicit,
            Lod::Bias(d),
            Lod::Explicit(d),
            gradient,
            Lod::Fetch(d),
            Lod::Gather { component: 1, offset: Some([c, d]) },
        ]);
        let mut lookup = lookup(dimension, [a, b, c], lod);
        lookup.offset = [(); 3].map(|()| random.bits() as i8);
        let texture = bind(&texture, sampler);
        let sampling = Sampling::of(&texture, &lookup);
        for batch in sampling.results() {
            assert!((0..BATCH_LANES).all(|lane| (0.0..1.001).contains(&float(&batch, lane))));
        }
        assert_levels_agree(sampling);
    }
}
