use super::*;
use crate::base::{FloatMode, Rect};
use crate::format::Format::{self, *};
use crate::resource::row::Columns;
use crate::resource::{Filter, Image, ImageLayout, Swizzle, TexelConversion};
use crate::scene::Attachment;
use bytemuck::{cast_slice, pod_collect_to_vec};

fn noise(len: usize) -> Vec<u8> {
    (1..=len as u64)
        .map(|index| (index.wrapping_pow(3).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8)
        .collect()
}

fn image(format: Format, [width, height, layers, samples]: [u32; 4], bytes: &[u8]) -> Image {
    let image = Image::new(ImageLayout { format, width, height, layers, samples }).unwrap();
    image.write().unwrap().bytes_mut()[..bytes.len()].copy_from_slice(bytes);
    image
}

fn contents(image: &Image) -> Vec<u8> {
    image.read().bytes().to_vec()
}

fn converted(from: Format, bytes: &[u8], to: Format, swizzle: [Swizzle; 4]) -> Vec<u8> {
    let width = bytes.len() / from.texel_bytes();
    let mut result = vec![0; width * to.texel_bytes()];
    let target = PixelsMut::packed(&mut result, to, width as u32, 1);
    convert(Pixels::packed(bytes, from, width as u32, 1), target, swizzle);
    result
}

fn stretch(source: [i32; 4], target: [i32; 4], filter: Filter) -> Blit {
    let clip = Rect::sized(0, 0, 1000, 1000);
    Blit { source, target, clip, filter, aspect: Aspect::Color, convert_srgb: true }
}

fn blitted(source: &Image, target: &Image, how: Blit) -> Vec<u8> {
    let first_layer = |image: &Image| Attachment { image: image.clone(), layer: 0 };
    blit(&first_layer(source), &first_layer(target), &how).unwrap();
    contents(target)
}

#[test]
fn short_cuts_give_the_values_of_the_general_route() {
    let _mode = FloatMode::enter();
    let through = |conversion: TexelConversion, bytes: &[u8], to: Format| {
        let mut row = vec![0; 37 * to.texel_bytes()];
        conversion.copy_row(bytes, &Columns::Consecutive(0), &mut row);
        row
    };
    let general = |from, bytes: &[u8], to| {
        through(TexelConversion::through_rgba(from, to, Swizzle::IDENTITY), bytes, to)
    };
    for &from in Format::ALL.iter().filter(|format| !format.info().is_depth) {
        // One round trip first normalises NaNs, padding and the second spelling of -1.
        let bytes = general(from, &noise(37 * from.texel_bytes()), from);
        for &to in Format::ALL.iter().filter(|to| to.info().encoding == from.info().encoding) {
            let quick = through(TexelConversion::new(from, to, Swizzle::IDENTITY), &bytes, to);
            assert_eq!(quick, general(from, &bytes, to), "{from:?} to {to:?}");
        }
    }
}

#[test]
fn odd_sized_texels_gain_and_lose_their_padding() {
    for (tight, padded) in
        [(Rgb8Unorm, Rgbx8Unorm), (Rgb16Sint, Rgbx16Sint), (Rgb32Uint, Rgbx32Uint)]
    {
        for width in [1, 16, 17, 32] {
            let bytes = noise(width * tight.texel_bytes());
            let wide = converted(tight, &bytes, padded, Swizzle::IDENTITY);
            let texels =
                wide.chunks(padded.texel_bytes()).map(|texel| &texel[..tight.texel_bytes()]);
            assert!(texels.eq(bytes.chunks(tight.texel_bytes())));
            assert_eq!(converted(padded, &wide, tight, Swizzle::IDENTITY), bytes);
        }
    }
}

#[test]
fn conversion_swizzles_rescales_and_ignores_the_srgb_curve() {
    use Swizzle::*;
    assert_eq!(converted(Rgba8Unorm, &[1, 2, 3, 4], Bgra8Unorm, Swizzle::IDENTITY), [3, 2, 1, 4]);
    assert_eq!(converted(Bgrx8Unorm, &[1, 2, 3, 4], Rgba8Unorm, Swizzle::IDENTITY), [3, 2, 1, 255]);
    assert_eq!(
        converted(Rgba8Srgb, &[1, 2, 3, 4], Rgba8Unorm, [Alpha, Red, Zero, One]),
        [4, 1, 0, 255]
    );
    assert_eq!(converted(Rgb565Unorm, &[0x10, 0xf8], Rgb8Unorm, Swizzle::IDENTITY), [255, 0, 132]);
}

#[test]
fn float_depth_is_clamped_and_keeps_its_stencil() {
    let texels = [2.0_f32.to_bits(), 7, (-1.0_f32).to_bits(), 9];
    let to = |format| -> Vec<u32> {
        pod_collect_to_vec(&converted(
            Depth32FloatStencil8,
            cast_slice(&texels),
            format,
            Swizzle::IDENTITY,
        ))
    };
    assert_eq!(to(Depth32FloatStencil8), [1.0_f32.to_bits(), 7, 0, 9]);
    assert_eq!(to(Depth24Stencil8), [0xffff_ff07, 9]);
}

#[test]
fn a_large_flipped_copy_leaves_the_gaps_between_rows() {
    let (source, mut target) = (noise(500 * 300), vec![7; 503 * 299 + 500]);
    let view = PixelsMut { row_stride: 503, ..PixelsMut::packed(&mut target, R8Unorm, 500, 300) };
    convert_flipped(Pixels::packed(&source, R8Unorm, 500, 300), view);
    for (row, expected) in target.chunks(503).zip(source.chunks(500).rev()) {
        assert_eq!(&row[..500], expected);
        assert!(row[500..].iter().all(|&byte| byte == 7));
    }
}

#[test]
fn blits_stretch_mirror_and_clip() {
    let source = image(R8Unorm, [2, 1, 1, 1], &[40, 200]);
    let run = |how| blitted(&source, &image(R8Unorm, [4, 1, 1, 1], &[1; 4]), how);
    assert_eq!(run(stretch([0, 0, 2, 1], [4, 0, 0, 1], Filter::Nearest)), [200, 200, 40, 40]);
    assert_eq!(run(stretch([0, 0, 2, 1], [0, 0, 4, 1], Filter::Linear)), [40, 80, 160, 200]);
    assert_eq!(run(stretch([-1, 0, 3, 1], [0, 0, 4, 1], Filter::Linear)), [1, 40, 200, 1]);
    assert_eq!(run(stretch([0, 0, 2, 1], [2, 0, 2, 1], Filter::Linear)), [1; 4]);
    let everything = [i32::MIN, i32::MIN, i32::MAX, i32::MAX];
    assert_eq!(run(stretch(everything, everything, Filter::Linear)), [40, 200, 1, 1]);
    let clip = Rect::sized(1, 0, 2, 1);
    assert_eq!(
        run(Blit { clip, ..stretch([0, 0, 2, 1], [0, 0, 4, 1], Filter::Linear) }),
        [1, 80, 160, 1]
    );
}

#[test]
fn a_blit_within_one_image_reads_the_old_texels() {
    let both = image(R8Unorm, [1, 4, 1, 1], &[1, 2, 3, 4]);
    assert_eq!(
        blitted(&both, &both, stretch([0, 0, 1, 3], [0, 1, 1, 4], Filter::Nearest)),
        [1, 1, 2, 3]
    );
}

#[test]
fn a_blit_of_depth_or_stencil_keeps_the_other() {
    let run = |aspect| {
        let [source, target] = [1, 2].map(|byte| image(Depth24Stencil8, [1; 4], &[byte; 4]));
        blitted(
            &source,
            &target,
            Blit { aspect, ..stretch([0, 0, 1, 1], [0, 0, 1, 1], Filter::Nearest) },
        )
    };
    assert_eq!(run(Aspect::Depth), [2, 1, 1, 1]);
    assert_eq!(run(Aspect::Stencil), [1, 2, 2, 2]);
    assert_eq!(run(Aspect::DepthStencil), [1; 4]);
}

#[test]
fn a_resolve_averages_light_and_picks_one_integer() {
    let run = |format| {
        let source = image(format, [1, 1, 1, 4], &[[255; 4], [255; 4], [0; 4], [0; 4]].concat());
        blitted(
            &source,
            &image(format, [1; 4], &[]),
            stretch([0, 0, 1, 1], [0, 0, 1, 1], Filter::Nearest),
        )
    };
    assert_eq!(run(Rgba8Unorm), [128; 4]);
    assert_eq!(run(Rgba8Srgb), [188, 188, 188, 128]);
    assert_eq!(run(Rgba8Uint), [255; 4]);
}

#[test]
fn a_mipmap_of_even_extents_is_the_mean_of_each_box() {
    for (format, slices) in [(R8Unorm, 1), (Rg8Unorm, 2), (Rgba8Unorm, 1), (Rgba8Unorm, 2)] {
        let size = format.texel_bytes();
        let bytes = noise(38 * 2 * slices * size);
        let target = image(format, [19, 1, 1, 1], &[]);
        downsample(&image(format, [38, 2, slices as u32, 1], &bytes), &target, 0..1).unwrap();
        for (index, mean) in contents(&target).into_iter().enumerate() {
            let left = index / size * 2 * size + index % size;
            let sum: usize = bytes
                .chunks(38 * size)
                .map(|row| usize::from(row[left]) + usize::from(row[left + size]))
                .sum();
            assert_eq!(usize::from(mean), (sum + 2 * slices) / (4 * slices), "{format:?}");
        }
    }
}

#[test]
fn a_mipmap_of_odd_extents_follows_a_ramp_and_keeps_layers_apart() {
    let ramp: Vec<f32> = (0..10_u8).map(|x| f32::from(x) + 0.5).collect();
    let target = image(R32Float, [2, 1, 2, 1], &[]);
    downsample(&image(R32Float, [5, 1, 2, 1], cast_slice(&ramp)), &target, 0..2).unwrap();
    assert_eq!(pod_collect_to_vec::<u8, f32>(&contents(&target)), [1.25, 3.75, 6.25, 8.75]);
}
