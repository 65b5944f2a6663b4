//! A short run of every fuzz target, on its seeds and on seeded changes to them.

use std::collections::BTreeSet;
use tegula_fuzz::{binaries, calls, compiler, decoders, egl, noise, pixels, tiers};

/// Copies of each seed in which a few short runs of bytes are replaced by others of the seed.
fn mutations(seeds: Vec<Vec<u8>>, copies: usize) -> Vec<Vec<u8>> {
    let mutate = |(number, seed): (usize, &Vec<u8>)| {
        let mut input = seed.clone();
        for edit in noise(number as u64, 6 + number % 2 * 6).chunks(6) {
            let run = |bytes: &[u8], length: usize| {
                let start = usize::from(u16::from_le_bytes([bytes[0], bytes[1]])) % (length - 8);
                start..start + usize::from(bytes[2]) % 8
            };
            input.splice(run(edit, input.len()), seed[run(&edit[3..], seed.len())].iter().copied());
        }
        input
    };
    seeds.iter().cycle().take(copies * seeds.len()).enumerate().map(mutate).collect()
}

fn check_seeds_and_mutations(seeds: Vec<Vec<u8>>, run: fn(&[u8]) -> Result<(), String>) {
    for seed in &seeds {
        assert_eq!(run(seed), Ok(()), "{}", String::from_utf8_lossy(seed));
    }
    let outcomes = BTreeSet::from_iter(mutations(seeds, 10).iter().map(|it| run(it).is_ok()));
    assert_eq!(outcomes.len(), 2, "some mutations must link, and some must not");
}

#[test]
fn damaged_programs_link_or_say_why_not() {
    check_seeds_and_mutations(compiler::seeds(), compiler::run);
}

#[test]
fn damaged_binaries_load_or_say_why_not() {
    check_seeds_and_mutations(binaries::seeds(), binaries::run);
}

#[test]
fn any_blocks_decode_alike_whole_and_cut() {
    let shown = Vec::from_iter(decoders::seeds().iter().filter_map(|seed| decoders::run(seed)));
    for family in
        ["ETC1", "ETC2", "EAC", "ASTC_4x4", "ASTC_6x6x6", "PALETTE", "S3TC", "RGTC", "BPTC"]
    {
        assert!(shown.iter().any(|name| name.contains(family)), "{family} is not in {shown:?}");
    }
}

#[test]
fn generated_shaders_and_draws_give_the_same_bits_at_every_level_and_tier() {
    // One test, since the level and the tier are the whole process's.
    check_that_most_vary(tiers::seeds(), tiers::run);
    check_that_most_vary(pixels::seeds(), pixels::run);
}

fn check_that_most_vary(seeds: Vec<Vec<u8>>, run: fn(&[u8]) -> Vec<u32>) {
    let varies = |seed: &&Vec<u8>| BTreeSet::from_iter(run(seed)).len() > 4;
    let varied = seeds.iter().filter(varies).count();
    assert!(varied > seeds.len() / 2, "only {varied} of {}", seeds.len());
}

#[test]
fn random_calls_keep_the_context() {
    let accepted = BTreeSet::from_iter(calls::seeds().iter().flat_map(|seed| calls::run(seed)));
    let refused = Vec::from_iter(calls::command_names().filter(|name| !accepted.contains(name)));
    assert!(
        refused.len() < accepted.len(),
        "most commands must succeed; these never do: {refused:?}"
    );
}

#[test]
fn random_egl_calls_take_only_objects_that_exist() {
    let accepted = BTreeSet::from_iter(egl::seeds().iter().flat_map(|seed| egl::run(seed)));
    let refused = Vec::from_iter(egl::command_names().filter(|name| !accepted.contains(name)));
    assert!(refused.is_empty(), "these never succeed: {refused:?}");
}
