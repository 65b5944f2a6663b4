//! HDR and 3D ASTC, its decode modes, and paletted textures. The decoders have tests of their own.

use super::*;
use tegula_conformance::{BLACK, BLUE, GREEN, RED, Rgba, WHITE};

const DECODE_PRECISION: u32 = 0x8f69;
const ASTC_4X4: u32 = COMPRESSED_RGBA_ASTC_4x4_KHR;
/// From a linear ASTC format to its sRGB one.
const TO_SRGB: u32 = 0x20;
const PALETTE4_RGB8: u32 = 0x8b90;

/// A block of one colour: half floats if it is HDR, or else 16-bit fractions.
fn void_extent(is_hdr: bool, color: [u16; 4]) -> [u8; 16] {
    bytemuck::cast([[0xfdfc | u16::from(is_hdr) << 9, !0, !0, !0], color])
}

/// 4, 0.5, 1000 and 2.
const BRIGHT: [u16; 4] = [0x4400, 0x3800, 0x63d0, 0x4000];

/// What `lookup` gives for each pixel of a row, from the bound texture `image`.
fn sampled(gl: &Canvas, sampler: &str, lookup: &str) -> Vec<[f32; 4]> {
    gl.attach(COLOR_ATTACHMENT0, RGBA32F, 0);
    gl.fragment_program(&format!(
        "uniform highp {sampler} image; void main() {{ result = {lookup}; }}"
    ));
    gl.cover();
    gl.read_as(RGBA, FLOAT)
}

fn decoded(format: u32, mode: u32, block: [u8; 16]) -> [f32; 4] {
    let gl = Canvas::new(1, 1);
    new_texture(&gl, TEXTURE_2D);
    unsafe {
        gl.tex_parameter_i32(TEXTURE_2D, DECODE_PRECISION, mode as i32);
        gl.compressed_tex_image_2d(TEXTURE_2D, 0, format as i32, 4, 4, 0, 16, &block);
    }
    sampled(&gl, "sampler2D", "texture(image, uv)")[0]
}

#[test]
fn an_hdr_block_keeps_its_range_except_in_an_srgb_format() {
    let block = void_extent(true, BRIGHT);
    assert_eq!(decoded(ASTC_4X4, RGBA16F, block), [4.0, 0.5, 1000.0, 2.0]);
    assert_eq!(decoded(ASTC_4X4 + TO_SRGB, RGBA16F, block), [1.0, 0.0, 1.0, 1.0]);
}

#[test]
fn each_decode_mode_has_its_own_rounding() {
    let block = void_extent(false, [0xffff, 0x80ff, 0x0101, 0x4000]);
    // Half floats round toward zero; bytes are the top eight bits; the shared exponent keeps nine.
    assert_eq!(decoded(ASTC_4X4, RGBA16F, block), [1.0, 1031.0 / 2048.0, 257.0 / 65536.0, 0.25]);
    assert_eq!(decoded(ASTC_4X4, RGBA8, block), [255.0, 128.0, 1.0, 64.0].map(|it| it / 255.0));
    assert_eq!(decoded(ASTC_4X4, RGB9_E5, block), [1.0, 0.5, 1.0 / 256.0, 1.0]);

    let with_negative = void_extent(true, [0x4400, 0xc400, 0x3c00, 0]);
    assert_eq!(decoded(ASTC_4X4, RGB9_E5, with_negative), [4.0, 0.0, 1.0, 1.0]);
    // An sRGB format ignores the mode.
    assert_eq!(
        decoded(ASTC_4X4 + TO_SRGB, RGB9_E5, block),
        decoded(ASTC_4X4 + TO_SRGB, RGBA8, block)
    );
}

#[test]
fn the_decode_mode_is_a_parameter_of_textures_and_not_of_samplers() {
    let gl = Canvas::new(1, 1);
    new_texture(&gl, TEXTURE_2D);
    unsafe {
        let mode = || gl.get_tex_parameter_i32(TEXTURE_2D, DECODE_PRECISION) as u32;
        assert_eq!(mode(), RGBA16F);
        gl.tex_parameter_f32(TEXTURE_2D, DECODE_PRECISION, RGBA8 as f32);
        gl.tex_parameter_i32(TEXTURE_2D, DECODE_PRECISION, RGBA32F as i32);
        gl.assert_error(INVALID_ENUM);
        assert_eq!(mode(), RGBA8);
        gl.sampler_parameter_i32(gl.create_sampler().unwrap(), DECODE_PRECISION, RGBA8 as i32);
        gl.assert_error(INVALID_ENUM);
    }
}

#[test]
fn flat_blocks_make_slices_of_3d_textures_and_layers_of_arrays() {
    let gl = Canvas::new(2, 1);
    let blocks = [void_extent(true, BRIGHT), void_extent(false, [0, 0xffff, 0, 0xffff])];
    for (target, sampler) in [(TEXTURE_3D, "sampler3D"), (TEXTURE_2D_ARRAY, "sampler2DArray")] {
        new_texture(&gl, target);
        let format = COMPRESSED_RGBA_ASTC_12x10_KHR as i32;
        unsafe {
            gl.compressed_tex_image_3d(target, 0, format, 11, 7, 2, 0, 32, blocks.as_flattened())
        };
        let texels = sampled(&gl, sampler, "texelFetch(image, ivec3(10, 6, gl_FragCoord.x), 0)");
        assert_eq!(texels, [[4.0, 0.5, 1000.0, 2.0], [0.0, 1.0, 0.0, 1.0]]);
    }
}

#[test]
fn each_3d_format_has_its_block_size_and_needs_a_3d_texture() {
    let gl = Canvas::new(8, 1);
    let mut listed = vec![0; integer(&gl, NUM_COMPRESSED_TEXTURE_FORMATS) as usize];
    unsafe { gl.get_parameter_i32_slice(COMPRESSED_TEXTURE_FORMATS, &mut listed) };
    let sizes = [333, 433, 443, 444, 544, 554, 555, 655, 665, 666]
        .map(|it| [it / 100, it / 10 % 10, it % 10]);
    // Eight blocks, whose colours are the bits of their indices.
    let bits = |index: usize| [0, 1, 2, 3].map(|bit| ((index | 8) >> bit & 1) as u16);
    let blocks: Vec<u8> =
        (0..8).flat_map(|it| void_extent(false, bits(it).map(|bit| bit * !0))).collect();
    for (linear, [x, y, z]) in (0x93c0..).zip(sizes) {
        for format in [linear, linear + TO_SRGB as i32] {
            assert!(listed.contains(&format), "{format:#x}");
            for (target, bytes, error) in [
                (TEXTURE_2D_ARRAY, 128, INVALID_OPERATION),
                (TEXTURE_3D, 112, INVALID_VALUE),
                (TEXTURE_3D, 128, NO_ERROR),
            ] {
                new_texture(&gl, target);
                unsafe {
                    gl.compressed_tex_image_3d(
                        target,
                        0,
                        format,
                        x + 1,
                        y + 1,
                        z + 1,
                        0,
                        bytes,
                        &blocks,
                    )
                };
                gl.assert_error(error);
            }
            let corner =
                format!("ivec3({x}, {y}, {z}) - 1 + (ivec3(gl_FragCoord.x) >> ivec3(0, 1, 2) & 1)");
            let texels = sampled(&gl, "sampler3D", &format!("texelFetch(image, {corner}, 0)"));
            assert_eq!(
                texels,
                (0..8).map(|it| bits(it).map(f32::from)).collect::<Vec<_>>(),
                "{format:#x}"
            );

            unsafe { gl.compressed_tex_image_2d(TEXTURE_2D, 0, format, x, y, 0, 16, &blocks) };
            gl.assert_error(INVALID_OPERATION);
        }
    }
}

#[test]
fn each_paletted_format_has_its_entries_and_indices() {
    let gl = Canvas::new(3, 2);
    let packed = |color: Rgba, widths: [u32; 4]| {
        let fields = color.iter().zip(widths);
        fields
            .fold(0u16, |bits, (&byte, width)| bits << width | u16::from(byte) >> (8 - width))
            .to_ne_bytes()
            .into()
    };
    let encodings: [&dyn Fn(Rgba) -> Vec<u8>; 5] = [
        &|color| color[..3].into(),
        &|color| color.into(),
        &|color| packed(color, [5, 6, 5, 0]),
        &|color| packed(color, [4, 4, 4, 4]),
        &|color| packed(color, [5, 5, 5, 1]),
    ];
    // The first of two 4-bit indices is in the high bits, and rows are not padded.
    let indexings: [(usize, &[u8]); 2] = [(16, &[0x12, 0x30, 0xf1]), (256, &[1, 2, 3, 0, 255, 1])];
    let formats = indexings.iter().flat_map(|indexing| encodings.map(|encode| (indexing, encode)));
    gl.fragment_program("uniform sampler2D image; void main() { result = texture(image, uv); }");
    for (format, (&(entries, indices), encode)) in (PALETTE4_RGB8 as i32..).zip(formats) {
        let mut palette = vec![WHITE; entries];
        palette[..4].copy_from_slice(&[BLACK, RED, GREEN, BLUE]);
        let data: Vec<u8> =
            palette.into_iter().flat_map(encode).chain(indices.iter().copied()).collect();
        new_texture(&gl, TEXTURE_2D);
        unsafe {
            gl.compressed_tex_image_2d(TEXTURE_2D, 0, format, 3, 2, 0, data.len() as i32, &data)
        };
        gl.cover();
        gl.read().assert_art("KWR RGB");
    }
}

#[test]
fn a_paletted_texture_is_defined_whole_and_only_by_the_compressed_call() {
    let gl = Canvas::new(2, 1);
    let (format, data) = (PALETTE4_RGB8 as i32, [0; 49]);
    new_texture(&gl, TEXTURE_2D);
    unsafe {
        gl.compressed_tex_image_2d(TEXTURE_2D, 0, format, 2, 1, 0, 49, &data);
        gl.assert_error(NO_ERROR);
        let update = CompressedPixelUnpackData::Slice(&data);
        gl.compressed_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 2, 1, PALETTE4_RGB8, update);
        gl.assert_error(INVALID_OPERATION);
        gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 0, 0, 1, 1);
        gl.assert_error(INVALID_OPERATION);
        gl.tex_image_2d(
            TEXTURE_2D,
            0,
            format,
            2,
            1,
            0,
            RGB,
            UNSIGNED_BYTE,
            PixelUnpackData::Slice(None),
        );
        gl.assert_error(INVALID_OPERATION);
    }
}
