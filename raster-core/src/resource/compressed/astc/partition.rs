//! Which partition a texel belongs to (C.2.21).
//!
//! Each partition has a sawtooth wave across the block, and a texel goes to the highest.

use crate::simd::{I32, Simd};

/// Blocks with fewer texels get waves of twice the frequency.
const LARGE_BLOCK: u32 = 31;

#[derive(Clone, Copy, Debug)]
struct Wave {
    slope: [i32; 3],
    phase: i32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct PartitionPattern {
    pub count: usize,
    waves: [Wave; 4],
}

impl PartitionPattern {
    pub fn new(seed: u32, count: usize, footprint: [u32; 3]) -> Self {
        let random = hash((count as u32 - 1) << 10 | seed);
        let mut damping = [if count == 3 { 6 } else { 5 }, if seed & 2 != 0 { 4 } else { 5 }];
        if seed & 1 != 0 {
            damping.reverse();
        }
        let z_damping = damping[usize::from(seed & 0x10 == 0)];
        let scale = if footprint.iter().product::<u32>() < LARGE_BLOCK { 2 } else { 1 };
        let slope = |nibble: u32, damping: u32| {
            ((random.rotate_right(nibble) & 0xf).pow(2) >> damping) as i32 * scale
        };
        // Where in the random bits each wave's x and y slopes, z slope and phase are.
        let waves =
            [(0, 26, 14), (8, 30, 10), (16, 18, 6), (24, 22, 2)].map(|(xy, z, phase)| Wave {
                slope: [slope(xy, damping[0]), slope(xy + 4, damping[1]), slope(z, z_damping)],
                phase: (random >> phase) as i32,
            });
        Self { count, waves }
    }

    /// The first partition wins a tie.
    #[inline(always)]
    pub fn partition<S: Simd>(&self, [x, y, z]: [I32<S>; 3]) -> I32<S> {
        let (mut winner, mut highest) = (I32::splat(0), I32::splat(0));
        for (index, Wave { slope, phase }) in self.waves[..self.count].iter().enumerate() {
            let height = (x * slope[0] + y * slope[1] + z * slope[2] + *phase) & 0x3f;
            winner = winner.when(height.le(highest), index as i32);
            highest = highest.max(height);
        }
        winner
    }
}

/// The two factors are what the shifts and sums of `hash52` multiply by.
fn hash(seed: u32) -> u32 {
    let fold = |value: u32, shift: u32| value ^ value >> shift;
    let first = fold(seed, 15).wrapping_mul(0xeede_0891);
    let second = fold(fold(fold(first, 5).wrapping_mul(0x1_0001), 7), 3);
    fold(second ^ second << 6, 17)
}
