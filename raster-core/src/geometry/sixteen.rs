//! Sixteen triangles at a time: culling for all, and the whole set-up for small ones.
//!
//! A large triangle's set-up is nothing beside its pixels, so it goes one by one. Both ways give
//! the same primitive.

use super::clip::OUTSIDE;

use super::primitive::{CompactEdges, Planes, Primitive, Shape};
use super::setup::{SUBPIXELS, Setup};
use crate::base::SUBPIXEL_BITS;
use crate::base::grow::Grow;
use crate::simd::{F32, I32, LANES, Mask, Simd, Vector, unroll};
use bytemuck::cast;

/// How many triangles are culled before their survivors are set up.
const ROUND: usize = 16 * LANES;

/// The window x, y, depth and 1/w of each corner.
struct Triangles<S>([[I32<S>; 4]; 3]);

/// What a small triangle's primitive holds, as six quads.
struct Records([[Vector; 4]; 6]);

impl Setup<'_> {
    #[inline(always)]
    pub fn triangles<S: Simd>(&mut self, triangles: &[[u32; 3]]) {
        let mut survivors = [0_u32; ROUND + LANES];
        for round in (0..triangles.len()).step_by(ROUND) {
            let mut count = 0;
            for first in (round..triangles.len().min(round + ROUND)).step_by(LANES) {
                let chunk = &triangles[first..triangles.len().min(first + LANES)];
                let loaded = self.load::<S>(
                    #[inline(always)]
                    |lane| &chunk[lane.min(chunk.len() - 1)],
                );
                let culled = self.positions.distances.culled_from(first);
                let visible = u32::from(self.survive_culling(&loaded).bits() & !culled)
                    & ((1 << chunk.len()) - 1);
                for lane in 0..LANES {
                    survivors[count] = (first + lane) as u32;
                    count += (visible >> lane & 1) as usize;
                }
            }
            for indices in survivors[..count].chunks(LANES) {
                self.set_up::<S>(triangles, indices);
            }
        }
    }

    #[inline(always)]
    fn load<'a, S: Simd>(&self, triangle: impl Fn(usize) -> &'a [u32; 3]) -> Triangles<S> {
        let window = self.positions.window();
        Triangles(unroll!(corner in [0, 1, 2] => {
            let rows = unroll!(lane in [0, 1, 2, 3] => {
                S::from_quads(unroll!(quad in [0, 1, 2, 3] => window[triangle(quad * 4 + lane)[corner] as usize]))
            });
            let words = S::transpose_in_quads(rows);
            unroll!(word in [0, 1, 2, 3] => I32(words[word]))
        }))
    }

    /// False only for triangles that surely lie outside, face away or hold no sample.
    #[inline(always)]
    fn survive_culling<S: Simd>(&self, triangles: &Triangles<S>) -> Mask<S> {
        let ([a, b, c], scissor) = (&triangles.0, self.plan.bounds);
        let [left, bottom, right, top] = triangles.bounds(self.plan.sample_reach());
        let mut visible = left.max(scissor.left).lt(right.min(scissor.right))
            & bottom.max(scissor.bottom).lt(top.min(scissor.top));
        // The factors are exact and rounding keeps order, so a strict inequality is certain.
        let forward = (b[0] - a[0]).to_float() * (c[1] - a[1]).to_float();
        let backward = (c[0] - a[0]).to_float() * (b[1] - a[1]).to_float();
        if self.culls(true) {
            visible &= forward.le(backward);
        }
        if self.culls(false) {
            visible &= forward.ge(backward);
        }
        let [a, b, c] = triangles.outcodes();
        (a & b & c).eq(0) & ((a | b | c).gt(0) | visible)
    }

    #[inline(always)]
    fn set_up<S: Simd>(&mut self, triangles: &[[u32; 3]], indices: &[u32]) {
        let triangle = |lane: usize| &triangles[indices[lane.min(indices.len() - 1)] as usize];
        let loaded = self.load::<S>(triangle);
        let (small, records) = self.set_up_small(&loaded);
        let template = Primitive {
            planes: Planes::default(),
            bounds: [0; 4],
            points: [[0; 2]; 3],
            vertices: [0; 3],
            draw: self.draw,
            id: 0,
            layer: self.layer,
            shape: Shape::SmallTriangle,
            is_front: false,
            is_large: false,
        };
        for (lane, &index) in indices.iter().enumerate() {
            let vertices = *triangle(lane);
            if small >> lane & 1 == 0 {
                self.one_triangle(index as usize, vertices);
                continue;
            }
            let vertices = unroll!(corner in [0, 1, 2] => self.first_group(vertices[corner]));
            let quad = |which: usize| records.0[which][lane % 4].quads()[lane / 4 % 4];
            self.survivors += 1;
            self.output.make_room(1);
            // Filled in place: a copy through the stack would stall on its own stores.
            let primitive = self.output.push_mut(template);
            let planes = &mut primitive.planes;
            (planes.per_x, planes.per_y, planes.at_origin) =
                (cast(quad(0)), cast(quad(1)), cast(quad(2)));
            let ([x, y, low, high], [p0, p1, p2, p3], [p4, p5, is_front, _]) =
                (quad(3), quad(4), quad(5));
            (planes.origin, primitive.bounds) = (cast([x, y]), cast([low, high]));
            primitive.points = cast([p0, p1, p2, p3, p4, p5]);
            (primitive.vertices, primitive.is_front) = (vertices, is_front != 0);
            primitive.id = self.ids.get(index as usize).copied().unwrap_or(0);
        }
    }

    /// The lanes that hold a small triangle to draw as it is, and their records.
    #[inline(always)]
    fn set_up_small<S: Simd>(&self, triangles: &Triangles<S>) -> (u16, Records) {
        let ([a, b, c], plan) = (&triangles.0, self.plan);
        let [left, bottom, right, top] = triangles.bounds(plan.sample_reach());
        let (width, height) = (right - left, top - bottom);
        let area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
        let is_counter_clockwise = area.gt(0);
        let is_front = is_counter_clockwise
            ^ Mask::from_bits(u16::from(plan.raster.front_is_clockwise).wrapping_neg());

        let [a_code, b_code, c_code] = triangles.outcodes();
        let kept =
            |winding: bool, lanes: Mask<S>| if self.culls(winding) { 0 } else { lanes.bits() };
        let is_plain = plan.raster.polygon_offset.is_none() && self.positions.layer(0).is_none();
        let fits = (a_code | b_code | c_code).eq(0)
            & width.max(height).le(CompactEdges::MAX_SIDE)
            & (width * height).le(CompactEdges::MAX_AREA)
            & left.ge(plan.bounds.left)
            & right.le(plan.bounds.right)
            & bottom.ge(plan.bounds.bottom)
            & top.le(plan.bounds.top);
        let small = fits.bits()
            & (kept(true, is_counter_clockwise) | kept(false, area.lt(0)))
            & u16::from(is_plain).wrapping_neg();

        let zero = F32::splat(0.0);
        let [at_a, at_b, at_c] = [
            [a[2].as_float(), a[3].as_float(), zero, zero],
            [b[2].as_float(), b[3].as_float(), b[3].as_float(), zero],
            [c[2].as_float(), c[3].as_float(), zero, c[3].as_float()],
        ];
        let scale = F32::splat(SUBPIXELS as f32) / area.to_float();
        let [to_b, to_c] = unroll!(to in [b, c] => unroll!(axis in [0, 1] => (to[axis] - a[axis]).to_float() * scale));
        let per_x = unroll!(v in [0, 1, 2, 3] => ((at_b[v] - at_a[v]) * to_c[1] - (at_c[v] - at_a[v]) * to_b[1]).0);
        let per_y = unroll!(v in [0, 1, 2, 3] => ((at_c[v] - at_a[v]) * to_b[0] - (at_b[v] - at_a[v]) * to_c[0]).0);
        let origin = unroll!(axis in [0, 1] => ((a[axis] - SUBPIXELS / 2).to_float() * (1.0 / SUBPIXELS as f32)).0);

        let corner =
            [(left & !3).shift_left(SUBPIXEL_BITS), (bottom & !3).shift_left(SUBPIXEL_BITS)];
        let first = unroll!(axis in [0, 1] => a[axis] - corner[axis]);
        let second =
            unroll!(axis in [0, 1] => b[axis].when(is_counter_clockwise, c[axis]) - corner[axis]);
        let third =
            unroll!(axis in [0, 1] => c[axis].when(is_counter_clockwise, b[axis]) - corner[axis]);
        let [[p0, p1], [p2, p3], [p4, p5]] =
            [compact_edge(first, second), compact_edge(second, third), compact_edge(third, first)];

        let quads = [
            per_x,
            per_y,
            unroll!(v in [0, 1, 2, 3] => at_a[v].0),
            [
                origin[0],
                origin[1],
                (left | bottom.shift_left(16)).0,
                (right | top.shift_left(16)).0,
            ],
            [p0, p1, p2, p3],
            [p4, p5, is_front.0, is_front.0],
        ];
        let records = unroll!(quad in [0, 1, 2, 3, 4, 5] => {
            let rows = S::transpose_in_quads(quads[quad]);
            unroll!(row in [0, 1, 2, 3] => rows[row].to_vector())
        });
        (small, Records(records))
    }
}

impl<S: Simd> Triangles<S> {
    #[inline(always)]
    fn outcodes(&self) -> [I32<S>; 3] {
        unroll!(corner in [0, 1, 2] => self.0[corner][1].when(self.0[corner][0].eq(OUTSIDE), 0))
    }

    /// Left, bottom, right and top of the pixels whose samples they may hold.
    #[inline(always)]
    fn bounds(&self, reach: i32) -> [I32<S>; 4] {
        let [a, b, c] = &self.0;
        let [left, bottom] = unroll!(axis in [0, 1] => a[axis].min(b[axis]).min(c[axis]) + (SUBPIXELS / 2 - 1 - reach));
        let [right, top] =
            unroll!(axis in [0, 1] => a[axis].max(b[axis]).max(c[axis]) + (SUBPIXELS / 2 + reach));
        unroll!(side in [left, bottom, right, top] => side.shift_right_signed(SUBPIXEL_BITS))
    }
}

/// One edge of [`CompactEdges`].
#[inline(always)]
fn compact_edge<S: Simd>(from: [I32<S>; 2], to: [I32<S>; 2]) -> [S; 2] {
    let (per_x, per_y) = (from[1] - to[1], to[0] - from[0]);
    let owns_line = per_x.gt(0) | (per_x.eq(0) & per_y.gt(0));
    let at_origin = I32::splat(0).when(owns_line, -1) - per_x * from[0] - per_y * from[1];
    [(per_x & 0xffff | per_y.shift_left(16)).0, at_origin.0]
}

#[cfg(test)]
mod tests {
    use super::super::positions::Positions;
    use super::super::setup::SetupPlan;
    use super::*;
    use crate::scene::{DrawState, Framebuffer, Viewport};
    use crate::simd::{Kernel, Quad, SimdLevel, kernel_entry};
    use crate::tile::Surfaces;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    struct Both<'a>(&'a SetupPlan, &'a Positions, &'a [[u32; 3]]);

    impl Kernel for Both<'_> {
        type Output = [String; 2];

        kernel_entry!();

        fn run<S: Simd>(self) -> [String; 2] {
            let Self(plan, positions, triangles) = self;
            [true, false].map(|together| {
                let output = &mut Vec::new();
                let mut setup = Setup {
                    plan,
                    positions,
                    draw: 0,
                    ids: &[],
                    layer: 0,
                    id: 0,
                    survivors: 0,
                    first_quad: 0,
                    groups: 2,
                    output,
                };
                if together {
                    setup.triangles::<S>(triangles);
                } else {
                    triangles
                        .iter()
                        .enumerate()
                        .for_each(|(index, &corners)| setup.one_triangle(index, corners));
                }
                format!("{output:?}")
            })
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 32, ..ProptestConfig::default() })]

        #[test]
        fn sixteen_at_once_give_what_one_by_one_does(
            corners in prop::collection::vec((-600..7000, -600..7000, 0.0..1.0_f32, 0.1..9.0_f32), 16),
            triangles in prop::collection::vec([0..16_u32, 0..16_u32, 0..16_u32], 1..300),
            samples in prop::sample::select(vec![1, 4]),
            cull_back: bool,
        ) {
            let mut state = DrawState { viewport: Viewport { width: 24, height: 99, ..Viewport::default() }, ..DrawState::default() };
            state.raster.cull_back = cull_back;
            let framebuffer = Framebuffer { width: 99, height: 99, samples, ..Framebuffer::default() };
            let plan = SetupPlan::new(&state, &Surfaces::new(&framebuffer));
            let window: Vec<Quad> = corners.iter().map(|&(x, y, z, w)| [x as u32, y as u32, z.to_bits(), w.to_bits()]).collect();
            let positions = Positions::in_window(&window);
            for level in SimdLevel::for_tests() {
                let [together, one_by_one] = level.run(Both(&plan, &positions, &triangles));
                prop_assert_eq!(together, one_by_one);
            }
        }
    }
}
