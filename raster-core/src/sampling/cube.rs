//! Cube maps: choosing a face, and filtering across its edges (section 8.13).

use super::batch::{BatchWords, ZEROS};
use super::filter_step::Plane;
use super::general::Tap;
use crate::simd::{F32, I32, Mask, Simd, Vector, enter, set_bits};

/// One of the six faces for each lane.
#[derive(Clone, Copy)]
pub struct Face<S> {
    is_x: Mask<S>,
    /// This mask is ignored where `is_x` holds.
    is_y: Mask<S>,
    /// The sign bit of the major axis.
    sign: I32<S>,
}

impl<S: Simd> Face<S> {
    #[inline(always)]
    pub fn facing([x, y, z]: [F32<S>; 3]) -> Self {
        let (is_x, is_y) = (x.abs().ge(y.abs().max(z.abs())), y.abs().ge(z.abs()));
        Self { is_x, is_y, sign: x.when(is_x, y.when(is_y, z)).bits() & i32::MIN }
    }

    #[inline(always)]
    fn numbered(number: I32<S>) -> Self {
        Self { is_x: number.lt(2), is_y: number.lt(4), sign: number.shift_left(31) }
    }

    #[inline(always)]
    fn number(self) -> I32<S> {
        I32::splat(0).when(self.is_x, I32::splat(2).when(self.is_y, 4)) | self.sign.shift_right(31)
    }

    #[inline(always)]
    fn signed(self, value: F32<S>) -> F32<S> {
        (value.bits() ^ self.sign).as_float()
    }

    /// Returns a vector's parts along the face's s and t axes and its outward normal (table 8.20).
    #[inline(always)]
    pub fn to_local(self, [x, y, z]: [F32<S>; 3]) -> [F32<S>; 3] {
        let Self { is_x, is_y, .. } = self;
        [
            self.signed(-z).when(is_x, x.when(is_y, self.signed(x))),
            self.signed(z).when(is_y & !is_x, -y),
            self.signed(x.when(is_x, y.when(is_y, z))),
        ]
    }

    #[inline(always)]
    fn to_world(self, [s, t, normal]: [F32<S>; 3]) -> [F32<S>; 3] {
        let (Self { is_x, is_y, .. }, major) = (self, self.signed(normal));
        [
            major.when(is_x, s.when(is_y, self.signed(s))),
            major.when(is_y & !is_x, -t),
            self.signed(-s).when(is_x, self.signed(t).when(is_y, major)),
        ]
    }
}

#[inline(always)]
pub fn load_three<S: Simd>([x, y, z]: [&[Vector]; 3], index: usize) -> [F32<S>; 3] {
    [F32::load(&x[index]), F32::load(&y[index]), F32::load(&z[index])]
}

/// Returns each direction's two coordinates on its face, and the face's layer. For a cube map
/// array, `cubes` has each lane's cube.
pub fn project<S: Simd>(
    directions: [&[Vector]; 3],
    cubes: Option<&BatchWords>,
    live: u32,
) -> [BatchWords; 3] {
    enter!(
        S,
        #[inline(always)]
        move || {
            let mut projected = [ZEROS; 3];
            for index in set_bits(live) {
                let direction = load_three::<S>(directions, index);
                let face = Face::facing(direction);
                let [s, t, normal] = face.to_local(direction);
                let scale = F32::splat(0.5) / normal;
                projected[0][index] = s.mul_add(scale, 0.5).to_vector();
                projected[1][index] = t.mul_add(scale, 0.5).to_vector();
                let cube = I32::load(cubes.map_or(&Vector::ZERO, |cubes| &cubes[index]));
                projected[2][index] = (cube * 6 + face.number()).to_vector();
            }
            projected
        },
    )
}

/// Moves the taps that lie past an edge onto the neighbouring face. A tap that lies past a corner
/// has no texel: it gives its weight to the other three, and its lanes are returned.
#[inline(always)]
pub fn cross_edges<S: Simd>(
    plane: &Plane,
    [left, bottom, layer]: [I32<S>; 3],
    taps: &mut [Tap<S>; 4],
) -> [Mask<S>; 4] {
    enter!(
        S,
        #[inline(always)]
        move || {
            let last = plane.size[0] as i32 - 1;
            let first_face = ((layer.to_float() + 0.5) * (1.0 / 6.0)).truncate_to_int() * 6;
            let mut missing = [Mask::from_bits(0); 4];
            let mut missing_weight = F32::splat(0.0);
            for (corner, (tap, missing)) in (0..).zip(taps.iter_mut().zip(&mut missing)) {
                let (x, y) = (left + corner % 2, bottom + corner / 2);
                let (x_inside, y_inside) = (x.unsigned_le(last), y.unsigned_le(last));
                let [x, y, face] = neighbouring_texel([x, y, layer - first_face], last);
                tap.offset =
                    plane.offset(x, y, first_face + face).when(x_inside ^ y_inside, tap.offset);
                *missing = !(x_inside | y_inside);
                missing_weight = tap.weight.when(*missing, missing_weight);
            }
            for (tap, &missing) in taps.iter_mut().zip(&missing) {
                tap.weight =
                    F32::splat(0.0).when(missing, missing_weight.mul_add(1.0 / 3.0, tap.weight));
            }
            missing
        },
    )
}

/// Returns the column, row and face of the texel that stands for one just past an edge. Measured in
/// half texels from the cube's centre, it is the same point pulled in to the depth of the
/// neighbour's outermost texels.
#[inline(always)]
fn neighbouring_texel<S: Simd>([x, y, face]: [I32<S>; 3], last: i32) -> [I32<S>; 3] {
    let local = [(x + x - last).to_float(), (y + y - last).to_float(), F32::splat(last as f32)];
    let point = Face::numbered(face).to_world(local);
    let neighbour = Face::facing(point);
    let [s, t, _] = neighbour.to_local(point);
    let (x, y) = (s.truncate_to_int() + last, t.truncate_to_int() + last);
    [x.shift_right(1), y.shift_right(1), neighbour.number()]
}
