//! Every demo has its checked-in hash, at each SIMD level, tier and thread count.

use std::fs::File;
use std::io::BufReader;
use std::process::Command;

const TEGULA: &str = env!("CARGO_BIN_EXE_tegula");

#[test]
fn demos_have_the_same_pixels_everywhere() {
    let help = Command::new(TEGULA).args(["demo", "--help"]).output().unwrap().stdout;
    let help = String::from_utf8(help).unwrap();
    let (demos, _) = help.split_once("Options:").unwrap();
    let demos = demos.lines().filter_map(|line| line.trim().strip_prefix("- ")?.split_once(':'));
    let demos = Vec::from_iter(demos.map(|(name, _)| name));
    assert!(demos.contains(&"rooftops"), "{help}");

    let hashes = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/hashes.txt");
    let picture = concat!(env!("CARGO_TARGET_TMPDIR"), "/same-pixels.png");
    tegula_conformance::assert_same_pixels(hashes, TEGULA, &demos, |command, demo| {
        let output =
            command.args(["demo", demo, "--size=192x108", "-o", picture]).output().unwrap();
        assert!(output.status.success(), "{command:?}: {output:?}");
        let png = png::Decoder::new(BufReader::new(File::open(picture).unwrap()));
        let mut pixels = vec![0; 3 * 192 * 108];
        png.read_info().unwrap().next_frame(&mut pixels).unwrap();
        pixels
    });
}
