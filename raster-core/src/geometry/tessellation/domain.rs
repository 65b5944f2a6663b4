//! The primitive generator (ES 3.2 section 11.2.2): tessellation levels in, a mesh out.
//!
//! Triangles and quads are an inner mesh, which depends on the inner levels alone, and a strip from
//! each of its sides to an outer edge. That is what the invariance rules of appendix A ask for.

use super::spacing::{Division, ONE};
use crate::scene::Tessellator;
use std::array::from_fn;
use tegula_shader::ir::{Spacing, TessellationMode};

/// Everything that decides one patch's mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TessellationLevels {
    tessellator: Tessellator,
    outer: [Division; 4],
    inner: [Division; 2],
    /// Whether the patch stays whole.
    is_plain: bool,
}

impl TessellationLevels {
    /// Takes the four outer levels and the two inner ones. Returns `None` if they discard the
    /// patch.
    pub fn new(tessellator: Tessellator, levels: [f32; 6]) -> Option<Self> {
        let Tessellator { mode, spacing, .. } = tessellator;
        let (outer_count, inner_count) = match mode {
            TessellationMode::Isolines => (2, 0),
            TessellationMode::Triangles => (3, 1),
            TessellationMode::Quads => (4, 2),
        };
        let whole = Division::new(1.0, Spacing::Equal);
        let division = |index: usize, is_relevant: bool| match mode {
            _ if !is_relevant => whole,
            TessellationMode::Isolines if index == 0 => Division::new(levels[0], Spacing::Equal),
            _ => Division::new(levels[index], spacing),
        };
        let outer = from_fn(|index| division(index, index < outer_count));
        let inner = from_fn(|index| division(4 + index, index < inner_count));
        let is_plain = outer == [whole; 4] && inner == [whole; 2];
        let inner = inner.map(|division| division.split(spacing));
        let is_kept = levels[..outer_count].iter().all(|&level| level > 0.0);
        is_kept.then_some(Self { tessellator, outer, inner, is_plain })
    }

    /// The number of primitives that [`Mesh::build`] makes.
    pub fn primitives(&self) -> u32 {
        let [a, b, c, d] = self.outer.map(|edge| edge.segments);
        let [across, up] = self.inner.map(|inner| inner.segments - 2);
        let (points, others) = match (self.tessellator.mode, self.is_plain) {
            (TessellationMode::Isolines, _) => (a * (b + 1), a * b),
            (TessellationMode::Triangles, true) => (3, 1),
            (TessellationMode::Quads, true) => (4, 2),
            (TessellationMode::Triangles, false) => {
                let inside = (3 * (across + 1).pow(2)).div_ceil(4);
                (a + b + c + inside, a + b + c + 3 * across + 3 * across * across / 2)
            }
            (TessellationMode::Quads, false) => {
                let (rim, inside) = (a + b + c + d, (across + 1) * (up + 1));
                (rim + inside, rim + 2 * (inside - 1))
            }
        };
        if self.tessellator.point_mode { points } else { others }
    }
}

#[derive(Default)]
pub(super) struct Mesh {
    built_for: Option<TessellationLevels>,
    /// `gl_TessCoord` of each vertex.
    pub coordinates: Vec<[f32; 3]>,
    /// The vertices of each primitive. Points and lines repeat their last corner.
    pub corners: Vec<[u32; 3]>,
}

/// Vertices in a line: the first, the step to the next, and the last, which closes a ring.
#[derive(Clone, Copy)]
struct Side {
    first: u32,
    step: i32,
    segments: u32,
    last: u32,
}

impl Side {
    fn straight(first: u32, step: i32, segments: u32) -> Self {
        Self { first, step, segments, last: first.wrapping_add_signed(step * segments as i32) }
    }

    fn vertex(self, index: u32) -> u32 {
        if index == self.segments {
            self.last
        } else {
            self.first.wrapping_add_signed(self.step * index as i32)
        }
    }
}

impl Mesh {
    /// Builds the mesh, unless the levels are those of the last call, as they often are.
    pub fn build(&mut self, levels: &TessellationLevels) {
        if self.built_for.replace(*levels).as_ref() == Some(levels) {
            return;
        }
        self.coordinates.clear();
        self.corners.clear();
        let Tessellator { mode, clockwise, point_mode, .. } = levels.tessellator;
        match mode {
            TessellationMode::Isolines => self.isolines(levels),
            TessellationMode::Triangles => self.triangle(levels),
            TessellationMode::Quads => self.quad(levels),
        }
        if point_mode {
            self.corners.clear();
            self.corners.extend((0..self.len()).map(|vertex| [vertex; 3]));
        } else if clockwise && mode != TessellationMode::Isolines {
            self.corners.iter_mut().for_each(|corners| corners.swap(0, 1));
        }
    }

    fn len(&self) -> u32 {
        self.coordinates.len() as u32
    }

    fn add(&mut self, coordinates: [u32; 3]) {
        self.coordinates.push(coordinates.map(|steps| steps as f32 / ONE as f32));
    }

    fn isolines(
        &mut self,
        &TessellationLevels { outer: [lines, along, ..], .. }: &TessellationLevels,
    ) {
        for line in 0..lines.segments {
            let first = self.len();
            (0..=along.segments)
                .for_each(|index| self.add([along.position(index), lines.position(line), 0]));
            self.corners
                .extend((first..first + along.segments).map(|start| [start, start + 1, start + 1]));
        }
    }

    /// Adds a counter-clockwise ring. `place` gives a vertex of a side.
    fn ring<const N: usize>(
        &mut self,
        segments: [u32; N],
        place: impl Fn(usize, u32) -> [u32; 3],
    ) -> [Side; N] {
        let start = self.len();
        from_fn(|side| {
            let first = self.len();
            (0..segments[side]).for_each(|index| self.add(place(side, index)));
            let last = if side == N - 1 { start } else { self.len() };
            Side { first, step: 1, segments: segments[side], last }
        })
    }

    /// Fills the band between two parallel sides, of which `inner` is on the left and ends a step
    /// short at both ends.
    fn stitch(&mut self, outer: Side, inner: Side) {
        let (mut out, mut inside) = (0, 0);
        for _ in 0..outer.segments + inner.segments {
            let (from, across) = (outer.vertex(out), inner.vertex(inside));
            // The segment whose middle comes first is next.
            let outer_is_behind =
                (2 * out + 1) * (inner.segments + 2) <= (2 * inside + 3) * outer.segments;
            if inside == inner.segments || (out < outer.segments && outer_is_behind) {
                out += 1;
                self.corners.push([from, outer.vertex(out), across]);
            } else {
                inside += 1;
                self.corners.push([from, inner.vertex(inside), across]);
            }
        }
    }

    fn triangle(&mut self, levels: &TessellationLevels) {
        let TessellationLevels { outer: [u, v, w, _], inner: [inner, _], is_plain, .. } = *levels;
        // Side `n` leaves the corner at which coordinate `n` is one.
        let turn =
            |side: usize, coordinates: [u32; 3]| from_fn(|axis| coordinates[(axis + 3 - side) % 3]);
        let edges = [w, u, v];
        let mut ring = self.ring(edges.map(|edge| edge.segments), |side, index| {
            let along = edges[side].position(index);
            turn(side, [ONE - along, along, 0])
        });
        for depth in (1..=inner.segments / 2).filter(|_| !is_plain) {
            // A ring's vertices lie straight inwards from those of a rim with the inner level.
            let setback = inner.position(depth) / 3;
            let inset = inner.position(depth) - setback;
            let place = |side, index| {
                let along = inner.position(depth + index) - setback;
                turn(side, [ONE - along - inset, along, inset])
            };
            let segments = inner.segments - 2 * depth;
            let next = self.ring([segments; 3], place);
            if segments == 0 {
                self.add(place(0, 0));
            }
            (0..3).for_each(|side| self.stitch(ring[side], next[side]));
            ring = next;
        }
        if ring[0].segments == 1 {
            self.corners.push(ring.map(|side| side.first));
        }
    }

    fn quad(&mut self, levels: &TessellationLevels) {
        let TessellationLevels { outer: [left, bottom, right, top], inner, is_plain, .. } = *levels;
        let edges = [bottom, right, top, left];
        let rim = self.ring(edges.map(|edge| edge.segments), |side, index| {
            let along = edges[side].position(index);
            [[along, 0, 0], [ONE, along, 0], [ONE - along, ONE, 0], [0, ONE - along, 0]][side]
        });
        if is_plain {
            return self.corners.extend([[0, 1, 2], [0, 2, 3]]);
        }
        let (first, [across, up]) = (self.len(), inner.map(|inner| inner.segments - 2));
        let row = across + 1;
        for y in 0..=up {
            (0..=across)
                .for_each(|x| self.add([inner[0].position(x + 1), inner[1].position(y + 1), 0]));
        }
        let mut corner = first;
        for (outer, (step, segments)) in
            rim.into_iter().zip([(1, across), (row as i32, up), (-1, across), (-(row as i32), up)])
        {
            let side = Side::straight(corner, step, segments);
            self.stitch(outer, side);
            corner = side.last;
        }
        // Diagonals point at the centre, so that a patch is the same whichever way it is turned.
        for (x, y) in (0..up).flat_map(|y| (0..across).map(move |x| (x, y))) {
            let [a, b, c, d] = [0, 1, row + 1, row].map(|step| first + y * row + x + step);
            let rises = (2 * x < across) == (2 * y < up);
            self.corners.extend(if rises {
                [[a, b, c], [a, c, d]]
            } else {
                [[a, b, d], [b, c, d]]
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use std::collections::HashSet;

    const SPACINGS: [Spacing; 3] =
        [Spacing::Equal, Spacing::FractionalEven, Spacing::FractionalOdd];

    fn mesh(mode: TessellationMode, spacing: Spacing, point_mode: bool, levels: [f32; 6]) -> Mesh {
        let tessellator = Tessellator { mode, spacing, clockwise: false, point_mode };
        let (levels, mut mesh) =
            (TessellationLevels::new(tessellator, levels).unwrap(), Mesh::default());
        mesh.build(&levels);
        assert_eq!(mesh.corners.len(), levels.primitives() as usize);
        mesh
    }

    fn level() -> impl Strategy<Value = f32> {
        prop_oneof![Just(1.0), Just(2.0), 0.1_f32..6.0, 1.0_f32..70.0]
    }

    #[test]
    fn only_relevant_outer_levels_discard_a_patch() {
        let tessellator = |mode| Tessellator {
            mode,
            spacing: Spacing::Equal,
            clockwise: false,
            point_mode: false,
        };
        let levels = [1.0, 1.0, 1.0, f32::NAN, -1.0, f32::NAN];
        assert_eq!(
            TessellationLevels::new(tessellator(TessellationMode::Triangles), levels)
                .unwrap()
                .primitives(),
            1
        );
        assert_eq!(TessellationLevels::new(tessellator(TessellationMode::Quads), levels), None);
    }

    #[test]
    fn fractional_spacing_has_two_short_segments() {
        let positions = |level, spacing| -> Vec<f32> {
            let line =
                mesh(TessellationMode::Isolines, spacing, true, [1.0, level, 0.0, 0.0, 0.0, 0.0]);
            line.coordinates.iter().map(|[u, ..]| (u * 40.0).round()).collect()
        };
        assert_eq!(positions(3.1, Spacing::Equal), [0.0, 10.0, 20.0, 30.0, 40.0]);
        assert_eq!(positions(2.5, Spacing::FractionalEven), [0.0, 16.0, 20.0, 24.0, 40.0]);
        assert_eq!(positions(4.0, Spacing::FractionalOdd), [0.0, 10.0, 15.0, 25.0, 30.0, 40.0]);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            cases: 64,
            ..ProptestConfig::default()
        })]

        #[test]
        fn triangles_tile_the_domain(levels in proptest::array::uniform6(level()), spacing in 0..3_usize) {
            for (mode, doubled_area) in [(TessellationMode::Triangles, 1.0), (TessellationMode::Quads, 2.0)] {
                let points = mesh(mode, SPACINGS[spacing], true, levels).corners.len();
                let Mesh { coordinates, corners, .. } = mesh(mode, SPACINGS[spacing], false, levels);
                let (mut edges, mut total) = (HashSet::new(), 0.0);
                for &[a, b, c] in &corners {
                    let [p, q, r] = [a, b, c].map(|vertex| coordinates[vertex as usize].map(f64::from));
                    let area = (q[0] - p[0]) * (r[1] - p[1]) - (r[0] - p[0]) * (q[1] - p[1]);
                    prop_assert!(area > -1e-7);
                    total += area;
                    prop_assert!([(a, b), (b, c), (c, a)].into_iter().all(|edge| edges.insert(edge)));
                }
                prop_assert!((total - doubled_area).abs() < 1e-9);
                // Euler's formula holds only if no vertex is unused and no edge inside is open.
                let open = edges.iter().filter(|&&(from, to)| !edges.contains(&(to, from))).count();
                prop_assert_eq!(points + corners.len(), (edges.len() + open) / 2 + 1);
            }
        }

        #[test]
        fn an_edge_is_the_same_from_both_ends(level in level(), spacing in 0..3_usize) {
            let edge = Division::new(level, SPACINGS[spacing]);
            for index in 0..=edge.segments {
                prop_assert_eq!(edge.position(index) + edge.position(edge.segments - index), ONE);
            }
        }
    }
}
