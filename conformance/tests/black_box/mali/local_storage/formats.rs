//! How variables are packed: the first component in the least significant bits.

use super::*;

/// A format, its type, a value that it holds exactly, and that value's words.
type Packing = (&'static str, &'static str, &'static str, &'static [u32]);

const OF_THE_FIRST: [Packing; 12] = [
    ("r11f_g11f_b10f", "vec3", "1, 0.5, 2", &[0x3c0 | 0x380 << 11 | 0x200 << 22]),
    ("r32f", "float", "-1.5", &[0xbfc0_0000]),
    ("rg16f", "vec2", "1, -2", &[0xc000_3c00]),
    ("rgb10_a2", "vec4", "vec4(3, 0, 1, 2) / 3.0", &[1023 | 341 << 20 | 2 << 30]),
    ("rgba8", "vec4", "vec4(1, 2, 3, 255) / 255.0", &[0xff03_0201]),
    ("rg16", "vec2", "vec2(1, 65535) / 65535.0", &[0xffff_0001]),
    ("rgba8i", "ivec4", "-1, 2, -128, 127", &[0x7f80_02ff]),
    ("rg16i", "ivec2", "-2, 32767", &[0x7fff_fffe]),
    ("rgb10_a2ui", "uvec4", "1, 2, 1023, 3", &[1 | 2 << 10 | 1023 << 20 | 3 << 30]),
    ("rgba8ui", "uvec4", "1, 128, 3, 255", &[0xff03_8001]),
    ("rg16ui", "uvec2", "32768, 65535", &[0xffff_8000]),
    ("r32ui", "uint", "0xfedcba98u", &[0xfedc_ba98]),
];

const OF_THE_SECOND: [Packing; 10] = [
    ("rg32f", "vec2", "1, -2", &[0x3f80_0000, 0xc000_0000]),
    ("rgba32f", "vec4", "1, -2, 0, 0.5", &[0x3f80_0000, 0xc000_0000, 0, 0x3f00_0000]),
    ("rgba16f", "vec4", "1, -2, 0, 0.5", &[0xc000_3c00, 0x3800_0000]),
    ("rgba16i", "ivec4", "-1, 2, 3, -32768", &[0x0002_ffff, 0x8000_0003]),
    ("r32i", "int", "-2", &[0xffff_fffe]),
    ("rg32i", "ivec2", "-2, 7", &[0xffff_fffe, 7]),
    ("rgba32i", "ivec4", "1, 2, 3, -1", &[1, 2, 3, u32::MAX]),
    ("rg32ui", "uvec2", "0x80000001u, 7", &[0x8000_0001, 7]),
    ("rgba16ui", "uvec4", "1, 2, 3, 65535", &[0x0002_0001, 0xffff_0003]),
    ("rgba32ui", "uvec4", "1, 2, 3, 0xffffffffu", &[1, 2, 3, u32::MAX]),
];

fn packings() -> impl Iterator<Item = (Language, Packing)> {
    OF_THE_FIRST.map(|it| (FIRST, it)).into_iter().chain(OF_THE_SECOND.map(|it| (SECOND, it)))
}

/// The words of a pixel after `value` is written to a variable that another word follows.
fn packed(language: Language, format: &str, kind: &str, value: &str) -> Vec<u32> {
    let gl = with_storage(1, 1);
    let write = format!(
        "__pixel_local_outEXT Pixel {{ layout({format}) {kind} x; uint next; }};
        void main() {{ x = {kind}({value}); next = 77u; }}"
    );
    language.program(&gl, &write);
    gl.cover();
    [words(&gl, 0)[0], words(&gl, 4)[0]].concat().into_iter().take_while(|&it| it != 77).collect()
}

#[test]
fn a_write_packs_the_value() {
    for (language, (format, kind, value, expected)) in packings() {
        assert_eq!(packed(language, format, kind, value), expected, "{format}");
    }
}

#[test]
fn a_read_unpacks_the_words() {
    for (language, (format, kind, value, packed)) in packings() {
        let gl = with_storage(1, 1);
        let values = std::array::from_fn(|index| packed.get(index).copied().unwrap_or(0));
        clear_local_storage(0, 8, Some(&values));
        let same = match kind.starts_with(['i', 'u']) {
            true => format!("x == {kind}({value})"),
            false => format!("distance(x, {kind}({value})) < 1e-6"),
        };
        let compare = format!(
            "__pixel_localEXT Pixel {{ layout({format}) {kind} x; uint same; }};
            void main() {{ same = {same} ? 1u : 2u; }}"
        );
        language.program(&gl, &compare);
        gl.cover();
        assert_eq!(words(&gl, packed.len())[0][0], 1, "{format}");
    }
}

#[test]
fn values_are_rounded_and_clamped_as_in_a_colour_buffer() {
    for (format, kind, value, expected) in [
        ("rgba8", "vec4", "-3, 7, 10.4 / 255.0, 10.6 / 255.0", 0x0b0a_ff00),
        ("rgb10_a2", "vec4", "2, -1, 0, 0.4", 1023 | 1 << 30),
        ("rg16", "vec2", "-0.1, 1.1", 0xffff_0000),
        // No negative values; the largest finite ones are 65024 and 64512.
        ("r11f_g11f_b10f", "vec3", "-1, 1e9, 1e9", 0x7bf << 11 | 0x3df << 22),
        // The least denormals.
        ("r11f_g11f_b10f", "vec3", "1.0 / 1048576.0, 0, 1.0 / 524288.0", 1 | 1 << 22),
    ] {
        assert_eq!(packed(FIRST, format, kind, value), [expected], "{format} of {value}");
    }
}

#[test]
fn an_integer_that_is_out_of_range_leaves_its_neighbours_alone() {
    for (format, kind) in [("rgba8ui", "uvec4"), ("rgba8i", "ivec4")] {
        let word = packed(FIRST, format, kind, "0x12345, 0, -1, 0")[0];
        assert_eq!(word & 0xff00_ff00, 0, "{format}");
    }
}

#[test]
fn a_format_is_inherited_from_the_block_and_from_the_qualifier_s_default() {
    let gl = with_storage(1, 1);
    FIRST.program(
        &gl,
        "layout(rg16ui) __pixel_local_outEXT;
        layout(rgba8) __pixel_local_inEXT;
        __pixel_local_outEXT Pixel { uvec2 a; layout(rgba8, r32f) float b; uvec2 c; } pixel;
        void main() { pixel.a = uvec2(1, 2); pixel.b = 1.0; pixel.c = uvec2(3, 4); }",
    );
    gl.cover();
    assert_eq!(words(&gl, 0)[0][..3], [0x0002_0001, 0x3f80_0000, 0x0004_0003]);

    FIRST.program(
        &gl,
        "layout(rg16ui) __pixel_localEXT;
        layout(rgba8ui) __pixel_localEXT Pixel { uvec4 a; layout(r32ui) uint b; uvec4 c; };
        void main() { a = a.wzyx; b++; c.y = 9u; }",
    );
    gl.cover();
    assert_eq!(words(&gl, 0)[0][..3], [0x0100_0200, 0x3f80_0001, 0x0004_0903]);
}

#[test]
fn an_array_takes_a_word_an_element_and_any_index() {
    let gl = with_storage(8, 1);
    FIRST.program(
        &gl,
        "__pixel_localEXT Pixel { uint first; layout(rg16ui) uvec2 rest[7]; };
        void main() { rest[int(gl_FragCoord.x) % rest.length()].y += 5u; }",
    );
    gl.cover();
    let (low, high) = (words(&gl, 0), words(&gl, 4));
    for x in 0..8 {
        let expected: [u32; 8] =
            std::array::from_fn(|word| u32::from(word == 1 + x % 7) * (5 << 16));
        assert_eq!([low[x], high[x]].concat(), expected, "{x}");
    }
}

#[test]
fn an_input_and_an_output_block_are_two_views_that_do_not_meet_within_a_shader() {
    let gl = with_storage(1, 1);
    clear_local_storage(0, 2, Some(&[0x0403_0201, 0x4000_0000, 0, 0, 0, 0, 0, 0]));
    FIRST.program(
        &gl,
        "__pixel_local_inEXT Before { layout(rgba8ui) uvec4 bytes; layout(r32f) float two; } before;
        __pixel_local_outEXT After { uint a; uint b; } after;
        void main() {
            after.a = uint(before.two);
            after.b = before.bytes.x + 10u * before.bytes.w;
        }",
    );
    gl.cover();
    assert_eq!(words(&gl, 0)[0][..2], [2, 41]);
}

#[test]
fn a_variable_that_is_not_written_keeps_its_very_bits() {
    let gl = with_storage(2, 1);
    // None of these would survive being unpacked and packed again: they are NaNs and denormals.
    let odd = [0xffff_ffff, 0x7f80_0001, 0x7c01_0001, 0x7e01_fc01, 0, 0, 0, 0];
    clear_local_storage(0, 4, Some(&odd));
    FIRST.program(
        &gl,
        "__pixel_localEXT Pixel {
            layout(r11f_g11f_b10f) vec3 a; layout(r32f) float b; layout(rg16f) vec2 c; uint d;
        };
        void main() { d = uint(a.x > b) + 3u; if (gl_FragCoord.x > 1.0) c = vec2(0); }",
    );
    gl.cover();
    assert_eq!(words(&gl, 0), [[odd[0], odd[1], odd[2], 3], [odd[0], odd[1], 0, 3]]);
}
