//! Every scene of ours has its checked-in hash, at each SIMD level, tier and thread count.

use std::process::Command;

const BENCH: &str = env!("CARGO_BIN_EXE_tegula-bench");

#[test]
fn scenes_have_the_same_pixels_everywhere() {
    let list =
        String::from_utf8(Command::new(BENCH).arg("--list").output().unwrap().stdout).unwrap();
    let ours = list.lines().filter_map(|line| line.split_once('/')).filter(|it| it.0 != "glmark2");
    let scenes = Vec::from_iter(ours.map(|(_, name)| name).chain(["deferred-local-storage"]));

    let hashes = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/hashes.txt");
    let picture = concat!(env!("CARGO_TARGET_TMPDIR"), "/same-pixels.rgba");
    tegula_conformance::assert_same_pixels(hashes, BENCH, &scenes, |command, scene| {
        let output =
            command.args(["play", scene, "--shrink=10", "--picture", picture]).output().unwrap();
        let is_ours = output.stdout.starts_with(b"GL_RENDERER: Tegula");
        assert!(output.status.success() && is_ours, "{command:?}: {output:?}");
        std::fs::read(picture).unwrap()
    });
}
