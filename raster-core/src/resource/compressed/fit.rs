//! What the encoders share: each puts a line through a block's texels, and picks points on it.

fn distance<const CHANNELS: usize>(from: [i32; CHANNELS], to: [i32; CHANNELS]) -> i64 {
    from.into_iter().zip(to).map(|(from, to)| i64::from(from - to).pow(2)).sum()
}

/// Returns the two texels that differ most, or zeros if there are none.
pub fn farthest_pair<const CHANNELS: usize>(texels: &[[i32; CHANNELS]]) -> [[i32; CHANNELS]; 2] {
    let pairs = (0..texels.len())
        .flat_map(|first| texels[first..].iter().map(move |&second| [texels[first], second]));
    pairs.max_by_key(|&[first, second]| distance(first, second)).unwrap_or([[0; CHANNELS]; 2])
}

/// Returns the index of the first entry that is closest to `texel`.
pub fn nearest<const CHANNELS: usize>(
    palette: &[[i32; CHANNELS]],
    texel: [i32; CHANNELS],
) -> usize {
    (0..palette.len()).min_by_key(|&index| distance(palette[index], texel)).unwrap_or(0)
}

/// Packs sixteen fields of `bits` bits each, with the first one lowest.
pub fn pack(fields: [usize; 16], bits: u32) -> u64 {
    fields.iter().rev().fold(0, |packed, &field| packed << bits | field as u64)
}
