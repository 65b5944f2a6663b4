//! No order of calls, with arguments good and bad, makes the driver lose its context.

use super::*;
use tegula_conformance::Random;

const TARGETS: [u32; 5] =
    [TEXTURE_2D, TEXTURE_CUBE_MAP, TEXTURE_3D, TEXTURE_2D_ARRAY, TEXTURE_CUBE_MAP_ARRAY];
const SAMPLERS: [&str; 5] = ["2D", "Cube", "3D", "2DArray", "CubeArray"];
const PLAIN: [[u32; 3]; 8] = [
    [COMPRESSED_RGBA_BPTC_UNORM, RGBA, UNSIGNED_BYTE],
    [RGBA8, RGBA, UNSIGNED_BYTE],
    [RGBA, RGBA, UNSIGNED_BYTE],
    [RGB565, RGB, UNSIGNED_BYTE],
    [LUMINANCE, LUMINANCE, UNSIGNED_BYTE],
    [RGBA32UI, RGBA_INTEGER, UNSIGNED_INT],
    [RG32F, RG, FLOAT],
    [DEPTH24_STENCIL8, DEPTH_STENCIL, UNSIGNED_INT_24_8],
];
/// Each has blocks of 16 bytes, of this width, height and depth.
const COMPRESSED: [(u32, [i32; 3]); 5] = [
    (COMPRESSED_RG_RGTC2, [4, 4, 1]),
    (COMPRESSED_SIGNED_RG_RGTC2, [4, 4, 1]),
    (COMPRESSED_RGBA8_ETC2_EAC, [4, 4, 1]),
    (COMPRESSED_RGBA_ASTC_5x4_KHR, [5, 4, 1]),
    (ASTC_3X3X3, [3, 3, 3]),
];

struct Caller {
    gl: Canvas,
    random: Random,
    /// One for each of [`TARGETS`].
    textures: [Texture; 5],
}

impl Caller {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.integer(0..choices.len() as i32) as usize]
    }

    /// Usually one of `usual`.
    fn number(&mut self, usual: &[i32]) -> i32 {
        let is_odd = self.random.integer(0..16) == 0;
        self.pick(if is_odd { &[-1, 0, 1, 7, 33, 1 << 20, i32::MAX, i32::MIN] } else { usual })
    }

    fn numbers<const N: usize>(&mut self, usual: &[i32]) -> [i32; N] {
        std::array::from_fn(|_| self.number(usual))
    }

    /// Pixels come from and go to buffers, whose bounds the driver checks.
    fn call(&mut self) {
        let (kind, other) = (self.pick(&[0, 1, 2, 3, 4]), self.pick(&[0, 1, 2, 3, 4]));
        let (ty, texture, source) = (TARGETS[kind], self.textures[kind], self.textures[other]);
        let face = TEXTURE_CUBE_MAP_POSITIVE_X + self.random.integer(0..6) as u32;
        let (target, is_flat) = (if ty == TEXTURE_CUBE_MAP { face } else { ty }, kind < 2);
        let [level, x, y, z, u, v] = self.numbers(&[0, 0, 0, 0, 1, 4]);
        let w = self.number(&[1, 2, 4, 6, 6]);
        let (h, d) = (self.number(&[w, w, w, 3]), self.number(&[1, 6]));
        let [internal, format, datum] = self.pick(&PLAIN);
        let (packed, block) = self.pick(&COMPRESSED);
        let blocks = std::iter::zip([w, h, if is_flat { 1 } else { d }], block);
        let size = blocks.fold(16, |size, (n, of)| size * ((n.clamp(0, 9) + of - 1) / of));
        let stored = self.pick(&[internal, packed]);
        let point = self.pick(&[COLOR_ATTACHMENT0, COLOR_ATTACHMENT0, DEPTH_STENCIL_ATTACHMENT]);
        let (name, value) = self.pick(&[
            (TEXTURE_BASE_LEVEL, level),
            (TEXTURE_MAX_LEVEL, w),
            (TEXTURE_MIN_FILTER, NEAREST as i32),
            (TEXTURE_MIN_FILTER, LINEAR_MIPMAP_LINEAR as i32),
            (DECODE_PRECISION, RGBA8 as i32),
            (DECODE_PRECISION, RGBA16F as i32),
        ]);
        let mode =
            self.pick(&[UNPACK_ROW_LENGTH, UNPACK_SKIP_ROWS, UNPACK_SKIP_IMAGES, PACK_ROW_LENGTH]);
        let (gl, data) = (&self.gl, PixelUnpackData::BufferOffset(0));
        let range = CompressedPixelUnpackData::BufferRange(0..size as u32);
        unsafe {
            match (self.random.integer(0..21), is_flat) {
                (0 | 1, true) => {
                    gl.tex_image_2d(target, level, internal as i32, w, h, 0, format, datum, data)
                }
                (0 | 1, _) => {
                    gl.tex_image_3d(ty, level, internal as i32, w, h, d, 0, format, datum, data)
                }
                (2, true) => gl.tex_sub_image_2d(target, level, x, y, w, h, format, datum, data),
                (2, _) => gl.tex_sub_image_3d(ty, level, x, y, z, w, h, d, format, datum, data),
                (3, true) => gl.tex_storage_2d(ty, d, stored, w, h),
                (3, _) => gl.tex_storage_3d(ty, level.saturating_add(1), stored, w, h, d),
                (4, true) => {
                    gl.compressed_tex_sub_image_2d(target, level, x, y, w, h, packed, range)
                }
                (4, _) => {
                    gl.compressed_tex_sub_image_3d(ty, level, x, y, z, w, h, d, packed, range)
                }
                (5, true) => gl.copy_tex_image_2d(target, level, internal, u, v, w, h, 0),
                (5, _) => gl.copy_tex_sub_image_3d(ty, level, x, y, z, u, v, w, h),
                (6, true) => {
                    gl.framebuffer_texture_2d(DRAW_FRAMEBUFFER, point, target, Some(texture), level)
                }
                (6, _) => {
                    gl.framebuffer_texture_layer(DRAW_FRAMEBUFFER, point, Some(texture), level, z)
                }
                (7, _) => gl.framebuffer_texture(DRAW_FRAMEBUFFER, point, Some(texture), level),
                (8, _) => gl.generate_mipmap(ty),
                (9, _) => gl.tex_parameter_i32(ty, name, value),
                (10, _) => gl.pixel_store_i32(mode, x),
                (11, _) => {
                    gl.read_pixels(u, v, w, h, RGBA, UNSIGNED_BYTE, PixelPackData::BufferOffset(0))
                }
                (12, _) => gl.blit_framebuffer(x, y, w, h, u, v, d, w, COLOR_BUFFER_BIT, LINEAR),
                (13, _) => gl.copy_image_sub_data(
                    source,
                    TARGETS[other],
                    0,
                    u,
                    v,
                    0,
                    texture,
                    ty,
                    level,
                    x,
                    y,
                    z,
                    w,
                    h,
                    1,
                ),
                (14, _) => gl.clear_all(),
                (15, _) => gl.draw_arrays(TRIANGLES, 0, 3),
                (16, _) => gl.bind_framebuffer(DRAW_FRAMEBUFFER, gl.create_framebuffer().ok()),
                (17, _) => paint_box(texture, level, [x, y, z], [w, h, d], [7; 4]),
                (18 | 19, _) => {
                    let view = gl.create_texture().unwrap();
                    let viewed = TARGETS[other];
                    let own = gl.get_tex_level_parameter_i32(
                        if viewed == TEXTURE_CUBE_MAP { face } else { viewed },
                        0,
                        TEXTURE_INTERNAL_FORMAT,
                    );
                    let format = if u == 0 { own as u32 } else { stored };
                    let [level, w, z, d] = [level, w, z, d].map(i32::cast_unsigned);
                    texture_view(view.0.get(), ty, source.0.get(), format, level, w, z, d);
                    if gl.is_texture(view) {
                        gl.delete_texture(std::mem::replace(&mut self.textures[kind], view));
                        bind_nearest(gl, ty, view);
                    }
                }
                _ => {
                    gl.delete_texture(texture);
                    self.textures[kind] = new_texture(gl, ty);
                }
            }
        }
    }
}

#[test]
fn image_commands_in_any_order() {
    let gl = Canvas::new(5, 5);
    let coordinates = ["uv", "uv.xyx", "uv.xyx", "uv.xyx", "uv.xyxy"];
    // Samplers of different types cannot share a unit, so each has a program.
    let programs = std::iter::zip(SAMPLERS, coordinates).map(|(sampler, coordinates)| {
        show(&gl, &format!("sampler{sampler}"), &format!("texture(image, {coordinates})"));
        unsafe { gl.get_parameter_program(CURRENT_PROGRAM) }
    });
    let programs: Vec<_> = programs.collect();
    gl.buffer(PIXEL_UNPACK_BUFFER, &[0x5a_u8; 8192]);
    gl.buffer(PIXEL_PACK_BUFFER, &[0_u8; 256]);
    let textures = TARGETS.map(|target| new_texture(&gl, target));
    let mut caller = Caller { gl, random: Random(1), textures };
    let (calls, mut accepted) = (50_000, 0);
    for call in 0..calls {
        let program = caller.pick(&programs);
        unsafe { caller.gl.use_program(program) };
        caller.call();
        let error = unsafe { caller.gl.get_error() };
        assert_ne!(error, CONTEXT_LOST, "call {call}");
        accepted += usize::from(error == NO_ERROR);
    }
    assert!(accepted > calls / 4, "only {accepted} calls got past validation");
}
