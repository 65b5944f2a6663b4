//! Each demo's picture shows what the demo is about.

use std::fs::File;
use std::io::BufReader;
use std::process::Command;

const WIDTH: usize = 320;
const HEIGHT: usize = 180;
const RED: usize = 0;
const GREEN: usize = 1;
const BLUE: usize = 2;

type Rgb = [u8; 3];

struct Demo {
    pixels: Vec<Rgb>,
    /// The last line of `--counters`.
    totals: Vec<u64>,
}

impl Demo {
    fn draw(name: &str) -> Self {
        let path = format!("{}/{name}.png", env!("CARGO_TARGET_TMPDIR"));
        let arguments = ["demo", name, "--counters", "--size=320x180", "--output", &path];
        let output = Command::new(env!("CARGO_BIN_EXE_tegula")).args(arguments).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        let printed = String::from_utf8(output.stdout).unwrap();
        let totals = printed.lines().find_map(|line| line.strip_prefix("total")).unwrap();
        let totals = totals.split_whitespace().map(|number| number.parse().unwrap()).collect();

        let png = png::Decoder::new(BufReader::new(File::open(path).unwrap()));
        let mut pixels = vec![[0; 3]; WIDTH * HEIGHT];
        png.read_info().unwrap().next_frame(pixels.as_flattened_mut()).unwrap();
        Self { pixels, totals }
    }

    /// `y` counts from the top.
    fn at(&self, x: usize, y: usize) -> Rgb {
        self.pixels[y * WIDTH + x]
    }

    /// The percentage of the picture in which this channel clearly leads the others.
    fn share_of(&self, channel: usize) -> usize {
        self.pixels.iter().filter(|&&pixel| leads(pixel, channel)).count() * 100 / self.pixels.len()
    }

    fn primitives(&self) -> u64 {
        self.totals[0]
    }

    /// Loaded, stored and sampled.
    fn bytes_moved(&self) -> u64 {
        self.totals[5..].iter().sum()
    }
}

fn leads(pixel: Rgb, channel: usize) -> bool {
    (0..3).all(|other| other == channel || pixel[channel].saturating_sub(pixel[other]) > 20)
}

fn difference(a: Rgb, b: Rgb) -> u32 {
    (0..3).map(|channel| a[channel].abs_diff(b[channel])).max().unwrap().into()
}

#[test]
fn rooftops_has_blue_sea_and_red_roofs() {
    let demo = Demo::draw("rooftops");
    assert!(leads(demo.at(20, 100), BLUE) && leads(demo.at(280, 168), RED));
}

#[test]
fn both_deferred_demos_agree_and_local_storage_moves_far_less() {
    let [local, targets] = ["deferred", "deferred-mrt"].map(Demo::draw);
    assert!(local.share_of(RED) >= 5 && local.share_of(BLUE) >= 1);
    let differences = local.pixels.iter().zip(&targets.pixels).map(|(&a, &b)| difference(a, b));
    // One step of the light's blue, which has five bits of mantissa, is up to two levels.
    assert!(differences.max() <= Some(2));
    assert_eq!(local.bytes_moved(), (WIDTH * HEIGHT * 4) as u64);
    assert!(targets.bytes_moved() >= 8 * local.bytes_moved());
}

#[test]
fn amber_is_darker_where_it_is_thicker() {
    let demo = Demo::draw("translucency");
    let (center, rim) = (demo.at(52, 92), demo.at(52, 120));
    assert!(leads(center, RED) && center[GREEN] + 20 < rim[GREEN], "{center:?} {rim:?}");
    assert!(demo.share_of(GREEN) >= 10);
}

#[test]
fn each_of_two_linked_rings_is_in_front_at_one_crossing() {
    let demo = Demo::draw("transparency");
    // Where the green and the blue ring cross.
    let [upper, lower] = [demo.at(186, 66), demo.at(186, 111)];
    assert!(upper[BLUE] > upper[GREEN] && lower[GREEN] > lower[BLUE], "{upper:?} {lower:?}");
}

#[test]
fn flames_add_up_and_stay_behind_the_logs() {
    let demo = Demo::draw("campfire");
    let (flame, log) = (demo.at(163, 80), demo.at(155, 136));
    assert!(flame[RED] > 240 && flame[GREEN] > 200 && log[GREEN] < 100, "{flame:?} {log:?}");
}

#[test]
fn near_things_differ_between_the_eyes_and_the_horizon_does_not() {
    let demo = Demo::draw("stereo");
    // How far to the left the right eye sees a band of rows.
    let parallax = |rows: std::ops::Range<usize>| {
        let mismatch = |shift: usize| {
            let places = rows.clone().flat_map(|y| (30..WIDTH / 2).map(move |x| (x, y)));
            places.map(|(x, y)| difference(demo.at(x, y), demo.at(WIDTH / 2 + x - shift, y))).sum()
        };
        (0..30).min_by_key::<u32, _>(|&shift| mismatch(shift)).unwrap()
    };
    assert_eq!(parallax(0..10), 0);
    assert!(parallax(165..175) >= 10);
}

#[test]
fn the_attractor_has_slow_and_fast_paths() {
    let demo = Demo::draw("attractor");
    assert!(demo.share_of(BLUE) >= 1 && demo.share_of(RED) >= 1);
    assert!(difference(demo.at(10, 90), [0; 3]) < 30);
}

#[test]
fn the_isosurface_shows_both_sides_of_its_sheet() {
    let demo = Demo::draw("isosurface");
    assert!(leads(demo.at(160, 55), RED) || leads(demo.at(180, 55), RED));
    assert!(demo.share_of(RED) >= 8 && demo.primitives() > 100_000);
}

#[test]
fn the_planet_is_tessellated_and_has_land_and_sea() {
    let demo = Demo::draw("planet");
    assert!(demo.share_of(BLUE) >= 15 && demo.share_of(GREEN) >= 1);
    let patches = 6 * 8 * 8 * 2;
    assert!(demo.primitives() > 4 * patches);
}
