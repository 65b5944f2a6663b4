//! Triangle set-up with one triangle in each lane: culling for all triangles, and the whole set-up
//! for small ones.
//!
//! A large triangle's set-up is nothing beside its pixels, so it takes the scalar path in
//! `triangle.rs`. Both paths give the same primitive.

use super::clip::OUTSIDE;
use super::setup::Setup;
use super::triangle::Winding;
use crate::base::{Grow, SUBPIXEL_BITS, SUBPIXELS};
use crate::scene::{CompactEdges, PlaneEquations, Primitive, Shape};
use crate::simd::{F32, I32, LANES, Mask, Quad, Simd, Vector, unroll};
use bytemuck::cast;

/// How many triangles are culled before their survivors are set up.
const ROUND: usize = 16 * LANES;

/// The window position of one corner of the triangle in each lane.
#[derive(Clone, Copy)]
struct CornerLanes<S> {
    /// The snapped x and y, in subpixels. A vertex that needs clipping has [`OUTSIDE`] and its
    /// outcode here.
    at: [I32<S>; 2],
    depth: F32<S>,
    reciprocal_w: F32<S>,
}

/// One triangle in each lane.
struct TriangleLanes<S>([CornerLanes<S>; 3]);

/// The [`Rect`](crate::Rect) of the pixels whose samples each lane's triangle may cover.
struct BoundsLanes<S> {
    left: I32<S>,
    bottom: I32<S>,
    right: I32<S>,
    top: I32<S>,
}

/// The [`PlaneEquations`] of each lane's triangle, as bits.
struct PlaneLanes<S> {
    per_x: [S; 4],
    per_y: [S; 4],
    at_origin: [S; 4],
    origin: [S; 2],
}

/// Four words for each lane, transposed so that one load gives the words of one triangle.
struct Transposed([Vector; 4]);

/// The fields of the primitive of each lane's triangle. Only those of the `lanes` mean anything.
struct SmallTriangles {
    /// One bit for each lane that holds a small triangle to draw as it is.
    lanes: u16,
    per_x: Transposed,
    per_y: Transposed,
    at_origin: Transposed,
    origin_and_bounds: Transposed,
    first_two_edges: Transposed,
    last_edge_and_facing: Transposed,
}

impl Setup<'_> {
    /// Culls and sets up a segment's triangles. Each round gathers its survivors first, so that
    /// set-up works on full vectors.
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
                let survives = self.survive_culling(&loaded).bits() & !culled;
                let visible = u32::from(survives) & ((1 << chunk.len()) - 1);
                // A culled lane is written and then overwritten, which needs no branch.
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

    /// Gathers the window positions of the vertices that `triangle` gives for each lane.
    #[inline(always)]
    fn load<'a, S: Simd>(&self, triangle: impl Fn(usize) -> &'a [u32; 3]) -> TriangleLanes<S> {
        let window = self.positions.window();
        TriangleLanes(unroll!(corner in [0, 1, 2] => {
            let rows = unroll!(row in [0, 1, 2, 3] => {
                let positions = unroll!(quad in [0, 1, 2, 3] => {
                    window[triangle(quad * 4 + row)[corner] as usize]
                });
                S::from_quads(positions)
            });
            let [x, y, depth, reciprocal_w] = S::transpose_in_quads(rows);
            CornerLanes { at: [I32(x), I32(y)], depth: F32(depth), reciprocal_w: F32(reciprocal_w) }
        }))
    }

    /// Clears the lanes of triangles that surely lie outside, face away or cover no sample.
    #[inline(always)]
    fn survive_culling<S: Simd>(&self, triangles: &TriangleLanes<S>) -> Mask<S> {
        let scissor = self.constants.bounds;
        let BoundsLanes { left, bottom, right, top } =
            triangles.bounds(self.constants.sample_reach());
        let mut visible = left.max(scissor.left).lt(right.min(scissor.right))
            & bottom.max(scissor.bottom).lt(top.min(scissor.top));

        // The doubled area is `forward - backward`, which may not fit 32 bits. The factors are
        // exact as floats and rounding keeps order, so a strict inequality is certain.
        let [to_b, to_c] = triangles.sides();
        let forward = to_b[0].to_float() * to_c[1].to_float();
        let backward = to_c[0].to_float() * to_b[1].to_float();
        if self.culls(Winding::CounterClockwise) {
            visible &= forward.le(backward);
        }
        if self.culls(Winding::Clockwise) {
            visible &= forward.ge(backward);
        }

        // The tests above mean nothing for a triangle that needs clipping.
        let [a, b, c] = triangles.outcodes();
        let may_reach_inside = (a & b & c).eq(0);
        let needs_clipping = (a | b | c).gt(0);
        may_reach_inside & (needs_clipping | visible)
    }

    /// Sets up the triangles at `indices`, at most one for each lane, and emits them in order.
    #[inline(always)]
    fn set_up<S: Simd>(&mut self, triangles: &[[u32; 3]], indices: &[u32]) {
        let triangle = |lane: usize| &triangles[indices[lane.min(indices.len() - 1)] as usize];
        let loaded = self.load::<S>(triangle);
        let small = self.set_up_small(&loaded);
        let template = Primitive {
            planes: PlaneEquations::default(),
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
            if small.lanes >> lane & 1 == 0 {
                self.scalar_triangle(index as usize, vertices);
                continue;
            }
            let vertices = unroll!(corner in [0, 1, 2] => self.first_group(vertices[corner]));
            self.survivors += 1;
            self.output.reserve_or_fault(1);
            // The primitive is filled in place: a copy through the stack would stall on its stores.
            let primitive = self.output.push_mut(template);
            small.write_lane(lane, primitive);
            primitive.vertices = vertices;
            primitive.id = self.ids.get(index as usize).copied().unwrap_or(0);
        }
    }

    /// Sets up every lane as a small triangle, and finds the lanes for which that is right.
    #[inline(always)]
    fn set_up_small<S: Simd>(&self, triangles: &TriangleLanes<S>) -> SmallTriangles {
        let bounds = triangles.bounds(self.constants.sample_reach());
        let [to_b, to_c] = triangles.sides();
        let doubled_area = to_b[0] * to_c[1] - to_c[0] * to_b[1];
        let is_counter_clockwise = doubled_area.gt(0);
        let is_front = is_counter_clockwise
            ^ Mask::from_bits(all_lanes_if(self.constants.raster.front_is_clockwise));
        let lanes = self.small_lanes(triangles, &bounds, doubled_area);

        let PlaneLanes { per_x, per_y, at_origin, origin: [x, y] } = triangles.planes(doubled_area);
        let [ab, bc, ca] = triangles.compact_edges(&bounds, is_counter_clockwise);
        let left_and_bottom = (bounds.left | bounds.bottom.shift_left(16)).0;
        let right_and_top = (bounds.right | bounds.top.shift_left(16)).0;
        SmallTriangles {
            lanes,
            per_x: Transposed::new(per_x),
            per_y: Transposed::new(per_y),
            at_origin: Transposed::new(at_origin),
            origin_and_bounds: Transposed::new([x, y, left_and_bottom, right_and_top]),
            first_two_edges: Transposed::new([ab[0], ab[1], bc[0], bc[1]]),
            last_edge_and_facing: Transposed::new([ca[0], ca[1], is_front.0, is_front.0]),
        }
    }

    /// The lanes whose triangles are small, unclipped, wholly within the scissor and not culled.
    /// Polygon offset and layered rendering are left to the scalar path.
    #[inline(always)]
    fn small_lanes<S: Simd>(
        &self,
        triangles: &TriangleLanes<S>,
        &BoundsLanes { left, bottom, right, top }: &BoundsLanes<S>,
        doubled_area: I32<S>,
    ) -> u16 {
        let (width, height, scissor) = (right - left, top - bottom, self.constants.bounds);
        let [a, b, c] = triangles.outcodes();
        let is_simple =
            self.constants.raster.polygon_offset.is_none() && self.positions.layer(0).is_none();
        let fits = (a | b | c).eq(0)
            & width.max(height).le(CompactEdges::MAX_SIDE)
            & (width * height).le(CompactEdges::MAX_AREA)
            & left.ge(scissor.left)
            & right.le(scissor.right)
            & bottom.ge(scissor.bottom)
            & top.le(scissor.top);
        let unculled = self.unless_culled(Winding::CounterClockwise, doubled_area.gt(0))
            | self.unless_culled(Winding::Clockwise, doubled_area.lt(0));
        fits.bits() & unculled & all_lanes_if(is_simple)
    }

    #[inline(always)]
    fn unless_culled<S: Simd>(&self, winding: Winding, lanes: Mask<S>) -> u16 {
        if self.culls(winding) { 0 } else { lanes.bits() }
    }
}

impl<S: Simd> TriangleLanes<S> {
    /// The outcode of each corner, which is zero if the corner needs no clipping.
    #[inline(always)]
    fn outcodes(&self) -> [I32<S>; 3] {
        unroll!(corner in [0, 1, 2] => {
            let [x, y] = self.0[corner].at;
            y.when(x.eq(OUTSIDE), 0)
        })
    }

    /// The vectors from the first corner to the second and to the third, in subpixels.
    #[inline(always)]
    fn sides(&self) -> [[I32<S>; 2]; 2] {
        let [a, b, c] = &self.0;
        [offset_from(a.at, b.at), offset_from(a.at, c.at)]
    }

    /// `reach` is how far a sample can lie from its pixel's centre, in subpixels.
    #[inline(always)]
    fn bounds(&self, reach: i32) -> BoundsLanes<S> {
        let [a, b, c] = &self.0;
        let [left, bottom] = unroll!(axis in [0, 1] => {
            let lowest = a.at[axis].min(b.at[axis]).min(c.at[axis]);
            (lowest + (SUBPIXELS / 2 - 1 - reach)).shift_right_signed(SUBPIXEL_BITS)
        });
        let [right, top] = unroll!(axis in [0, 1] => {
            let highest = a.at[axis].max(b.at[axis]).max(c.at[axis]);
            (highest + (SUBPIXELS / 2 + reach)).shift_right_signed(SUBPIXEL_BITS)
        });
        BoundsLanes { left, bottom, right, top }
    }

    /// Solves for the planes by Cramer's rule, with the same roundings as the scalar path.
    #[inline(always)]
    fn planes(&self, doubled_area: I32<S>) -> PlaneLanes<S> {
        let ([a, b, c], zero) = (&self.0, F32::splat(0.0));
        let at_a = [a.depth, a.reciprocal_w, zero, zero];
        let at_b = [b.depth, b.reciprocal_w, b.reciprocal_w, zero];
        let at_c = [c.depth, c.reciprocal_w, zero, c.reciprocal_w];

        let scale = F32::splat(SUBPIXELS as f32) / doubled_area.to_float();
        let [side_b, side_c] = self.sides();
        let [b_x, b_y] = unroll!(axis in [0, 1] => side_b[axis].to_float() * scale);
        let [c_x, c_y] = unroll!(axis in [0, 1] => side_c[axis].to_float() * scale);
        let to_b = unroll!(value in [0, 1, 2, 3] => at_b[value] - at_a[value]);
        let to_c = unroll!(value in [0, 1, 2, 3] => at_c[value] - at_a[value]);
        PlaneLanes {
            per_x: unroll!(value in [0, 1, 2, 3] => (to_b[value] * c_y - to_c[value] * b_y).0),
            per_y: unroll!(value in [0, 1, 2, 3] => (to_c[value] * b_x - to_b[value] * c_x).0),
            at_origin: unroll!(value in [0, 1, 2, 3] => at_a[value].0),
            origin: unroll!(axis in [0, 1] => {
                ((a.at[axis] - SUBPIXELS / 2).to_float() * (1.0 / SUBPIXELS as f32)).0
            }),
        }
    }

    /// The [`CompactEdges`] of each lane, going counter-clockwise.
    #[inline(always)]
    fn compact_edges(&self, bounds: &BoundsLanes<S>, is_counter_clockwise: Mask<S>) -> [[S; 2]; 3] {
        let [a, b, c] = &self.0;
        let first_block = unroll!(pixel in [bounds.left, bounds.bottom] => {
            (pixel & !3).shift_left(SUBPIXEL_BITS)
        });
        let second = unroll!(axis in [0, 1] => b.at[axis].when(is_counter_clockwise, c.at[axis]));
        let third = unroll!(axis in [0, 1] => c.at[axis].when(is_counter_clockwise, b.at[axis]));
        let [first, second, third] =
            unroll!(corner in [a.at, second, third] => offset_from(first_block, corner));
        [compact_edge(first, second), compact_edge(second, third), compact_edge(third, first)]
    }
}

impl SmallTriangles {
    /// Fills in the planes, the bounds, the edges and the facing of one lane's primitive.
    #[inline(always)]
    fn write_lane(&self, lane: usize, primitive: &mut Primitive) {
        primitive.planes.per_x = cast(self.per_x.get(lane));
        primitive.planes.per_y = cast(self.per_y.get(lane));
        primitive.planes.at_origin = cast(self.at_origin.get(lane));
        let [x, y, left_and_bottom, right_and_top] = self.origin_and_bounds.get(lane);
        let [ab_steps, ab_value, bc_steps, bc_value] = self.first_two_edges.get(lane);
        let [ca_steps, ca_value, is_front, _] = self.last_edge_and_facing.get(lane);
        primitive.planes.origin = cast([x, y]);
        primitive.bounds = cast([left_and_bottom, right_and_top]);
        primitive.points = cast([ab_steps, ab_value, bc_steps, bc_value, ca_steps, ca_value]);
        primitive.is_front = is_front != 0;
    }
}

impl Transposed {
    #[inline(always)]
    fn new<S: Simd>(words: [S; 4]) -> Self {
        let rows = S::transpose_in_quads(words);
        Self(unroll!(row in [0, 1, 2, 3] => rows[row].to_vector()))
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> Quad {
        self.0[lane % 4].quads()[lane / 4 % 4]
    }
}

#[inline(always)]
fn offset_from<S: Simd>(origin: [I32<S>; 2], point: [I32<S>; 2]) -> [I32<S>; 2] {
    [point[0] - origin[0], point[1] - origin[1]]
}

#[inline(always)]
fn all_lanes_if(condition: bool) -> u16 {
    u16::from(condition).wrapping_neg()
}

/// One edge of [`CompactEdges`], with the fill rule of the scalar `Edge::through`.
#[inline(always)]
fn compact_edge<S: Simd>(from: [I32<S>; 2], to: [I32<S>; 2]) -> [S; 2] {
    let (per_x, per_y) = (from[1] - to[1], to[0] - from[0]);
    let owns_line = per_x.gt(0) | (per_x.eq(0) & per_y.gt(0));
    let at_origin = I32::splat(0).when(owns_line, -1) - per_x * from[0] - per_y * from[1];
    [(per_x & 0xffff | per_y.shift_left(16)).0, at_origin.0]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::positions::Positions;
    use crate::scene::{DrawState, Framebuffer, SetupConstants, Surfaces, Viewport};
    use crate::simd::{Kernel, Quad, SimdLevel, kernel_entry};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    struct Both<'a>(&'a SetupConstants, &'a Positions, &'a [[u32; 3]]);

    impl Kernel for Both<'_> {
        type Output = [String; 2];

        kernel_entry!();

        fn run<S: Simd>(self) -> [String; 2] {
            let Self(constants, positions, triangles) = self;
            [true, false].map(|together| {
                let output = &mut Vec::new();
                let mut setup = Setup {
                    constants,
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
                        .for_each(|(index, &corners)| setup.scalar_triangle(index, corners));
                }
                format!("{output:?}")
            })
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            cases: 32,
            ..ProptestConfig::default()
        })]

        #[test]
        fn simd_and_scalar_set_up_give_the_same_primitives(
            corners in prop::collection::vec(
                (-600..7000, -600..7000, 0.0..1.0_f32, 0.1..9.0_f32),
                16,
            ),
            triangles in prop::collection::vec([0..16_u32, 0..16_u32, 0..16_u32], 1..300),
            samples in prop::sample::select(vec![1, 4]),
            cull_back: bool,
        ) {
            let viewport = Viewport { width: 24, height: 99, ..Viewport::default() };
            let mut state = DrawState { viewport, ..DrawState::default() };
            state.raster.cull_back = cull_back;
            let framebuffer =
                Framebuffer { width: 99, height: 99, samples, ..Framebuffer::default() };
            let constants = SetupConstants::new(&state, &Surfaces::new(&framebuffer));
            let window: Vec<Quad> = corners
                .iter()
                .map(|&(x, y, z, w)| [x as u32, y as u32, z.to_bits(), w.to_bits()])
                .collect();
            let positions = Positions::in_window(&window);
            for level in SimdLevel::for_tests() {
                let [together, one_by_one] = level.run(Both(&constants, &positions, &triangles));
                prop_assert_eq!(together, one_by_one);
            }
        }
    }
}
