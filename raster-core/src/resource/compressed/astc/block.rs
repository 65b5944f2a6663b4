//! The layout of a block (C.2.9, C.2.11, C.2.23).

use super::endpoints::Endpoints;
use super::mode::{BlockMode, MAX_WEIGHTS};
use super::partition::PartitionPattern;
use super::{Profile, sequence};
use crate::resource::compressed::field;

const VOID_EXTENT: i32 = 0x1fc;
const MAX_COLOR_VALUES: usize = 18;
/// Opaque magenta, in 16-bit unorms.
pub(super) const ERROR_COLOR: [u16; 4] = [0xffff, 0, 0xffff, 0xffff];

pub(super) enum Block<'a> {
    /// One colour, in half floats or in 16-bit unorms.
    Constant {
        color: [u16; 4],
        is_half: bool,
    },
    Weighted(Weighted<'a>),
}

pub(super) struct Weighted<'a> {
    pub grid: [i32; 3],
    /// For each point of the grid, the first plane in the low half and the second in the high half.
    pub weights: &'a [u32],
    /// The channel that follows the second plane.
    pub second_plane: Option<usize>,
    /// The pattern is `None` if the block has one partition.
    pub pattern: Option<PartitionPattern>,
    pub endpoints: [Endpoints; 4],
}

pub(super) fn parse(
    bits: u128,
    footprint: [u32; 3],
    profile: Profile,
    weights: &mut [u32; MAX_WEIGHTS],
) -> Block<'_> {
    let block = if field(bits as u64, 0, 9) == VOID_EXTENT {
        parse_void_extent(bits, footprint[2] == 1, profile)
    } else {
        parse_weighted(bits, footprint, profile, weights).map(Block::Weighted)
    };
    block.unwrap_or(Block::Constant { color: ERROR_COLOR, is_half: false })
}

/// The extent is only a hint, but a malformed one makes the block illegal.
fn parse_void_extent(bits: u128, is_2d: bool, profile: Profile) -> Option<Block<'static>> {
    let (header, is_half) = (bits as u64, bits >> 9 & 1 != 0);
    let (start, width, axes) = if is_2d { (12, 13, 2) } else { (10, 9, 3) };
    let coordinate = |index: u32| field(header, start + index * width, width);
    let is_legal = (!is_2d || field(header, 10, 2) == 3)
        && (!header >> start == 0
            || (0..axes).all(|axis| coordinate(2 * axis) < coordinate(2 * axis + 1)))
        && (!is_half || profile == Profile::Hdr);
    is_legal.then_some(Block::Constant {
        color: [64, 80, 96, 112].map(|low| (bits >> low) as u16),
        is_half,
    })
}

fn parse_weighted(
    bits: u128,
    footprint: [u32; 3],
    profile: Profile,
    weights: &mut [u32; MAX_WEIGHTS],
) -> Option<Weighted<'_>> {
    let header = bits as u64;
    let (mode, partitions) =
        (BlockMode::parse(header, footprint)?, field(header, 11, 2) as usize + 1);
    if partitions == 4 && mode.planes == 2 {
        return None;
    }

    // Fields that do not fit into the header grow downwards from the weights.
    let mut colors_end = 128 - mode.weight_bits;
    let mut take_from_end = |count: u32| {
        colors_end -= count;
        field((bits >> colors_end) as u64, 0, count)
    };
    let (colors_start, endpoint_modes) = match (partitions as u32, field(header, 23, 2)) {
        (1, _) => (17, [field(header, 13, 4); 4]),
        (_, 0) => (29, [field(header, 25, 4); 4]),
        (count, selector) => {
            // There is a bit for each partition's class, and then two for each partition's mode
            // within its class.
            let choices = take_from_end(3 * count - 4) << 4 | field(header, 25, 4);
            let class = |index: u32| selector - 1 + (choices >> index & 1);
            (29, [0, 1, 2, 3].map(|index| class(index) << 2 | choices >> (count + 2 * index) & 3))
        }
    };
    let second_plane = (mode.planes == 2).then(|| take_from_end(2) as usize);

    let endpoint_modes = &endpoint_modes[..partitions];
    let value_count = |endpoint_mode: &i32| 2 * (*endpoint_mode as usize / 4 + 1);
    // The array has room to take eight values from wherever a partition's values start.
    let mut values = [0; MAX_COLOR_VALUES + 8];
    let used =
        values[..MAX_COLOR_VALUES].get_mut(..endpoint_modes.iter().map(value_count).sum())?;
    sequence::decode_colors(bits >> colors_start, colors_end.checked_sub(colors_start)?, used)?;
    let (mut endpoints, mut values) = ([Endpoints::ERROR; 4], &values[..]);
    for (endpoints, endpoint_mode) in endpoints.iter_mut().zip(endpoint_modes) {
        *endpoints =
            Endpoints::decode(*endpoint_mode, values.first_chunk()?.map(i32::from), profile);
        values = &values[value_count(endpoint_mode)..];
    }

    let mut stored = [0; MAX_WEIGHTS];
    let stored = &mut stored[..mode.weight_count];
    sequence::decode_weights(bits.reverse_bits(), mode.quant_level, stored);
    if second_plane.is_some() {
        for (weight, &[first, second]) in weights.iter_mut().zip(stored.as_chunks().0) {
            *weight = u32::from(second) << 16 | u32::from(first);
        }
    } else {
        for (weight, &only) in weights.iter_mut().zip(&*stored) {
            *weight = only.into();
        }
    }

    let pattern = (partitions > 1)
        .then(|| PartitionPattern::new(field(header, 13, 10) as u32, partitions, footprint));
    Some(Weighted { grid: mode.grid, weights, second_plane, pattern, endpoints })
}
