//! Sequences of GL calls with many draws, whose pixels must not depend on the SIMD level or tier.

use crate::calls::{Caller, MAX_SMALL};
use crate::choices::{Choices, noise};
use crate::session::Session;
use crate::settings::same_at_all;
use glow::*;

const MAX_STEPS: usize = 60;
const SIZE: i32 = MAX_SMALL as i32;
/// This program draws in more states than the others do, so it comes up more often.
const TINTED: &str = include_str!("../seeds/tinted.glsl");

pub fn seeds() -> Vec<Vec<u8>> {
    (0..48).map(|seed| noise(seed, 256 << (seed % 3))).collect()
}

/// Gives all the pixels that were looked at, as four words each.
pub fn run(input: &[u8]) -> Vec<u32> {
    same_at_all("the pixels", || {
        let (mut caller, mut words) = (Caller::new(Session::new(), Choices(input)), Vec::new());
        // The order of atomic operations is left open.
        caller.programs.retain(|program| !program.contains("atomic"));
        caller.programs.extend([TINTED; 8]);
        caller.open();
        caller.paint_texture();
        for _ in 0..MAX_STEPS {
            match caller.choices.below(8) {
                _ if caller.choices.is_spent() => break,
                0 | 1 => {
                    caller.draw();
                    words.extend(look(&caller.gl));
                }
                2 => caller.draw(),
                3 if caller.choices.one_in(2) => caller.paint_texture(),
                3 => caller.scene(),
                _ => _ = caller.step(),
            }
        }
        words.extend(look(&caller.gl));
        words
    })
}

/// The read buffer of the framebuffer that is drawn to, if it can be read.
fn look(gl: &Session) -> Vec<u32> {
    let mut words = vec![0_u32; (4 * SIZE * SIZE) as usize];
    unsafe {
        let drawn = gl.integer(DRAW_FRAMEBUFFER_BINDING) as u32;
        gl.bind_framebuffer(READ_FRAMEBUFFER, drawn.try_into().ok().map(NativeFramebuffer));
        gl.pack_tightly();
        let layouts = [
            (RGBA, FLOAT),
            (RGBA, UNSIGNED_BYTE),
            (RGBA_INTEGER, UNSIGNED_INT),
            (RGBA_INTEGER, INT),
        ];
        let read = layouts.into_iter().find(|&(format, ty)| {
            gl.succeeded();
            let pixels = PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut words)));
            gl.read_pixels(0, 0, SIZE, SIZE, format, ty, pixels);
            gl.succeeded()
        });
        if read == Some((RGBA, FLOAT)) {
            // Which NaN an operation gives is left open.
            words.iter_mut().filter(|it| f32::from_bits(**it).is_nan()).for_each(|it| *it = !0);
        }
        read.map_or(Vec::new(), |_| words)
    }
}
