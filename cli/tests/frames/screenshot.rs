use super::*;

#[test]
fn each_way_of_ending_frames() {
    for (options, steps, clears) in [
        ("", "cds cds", 1),
        ("--frame 3", "cds cds cds cds", 3),
        ("--frame 2", "cdf cdf cdf", 2),
        ("--frame 2", "cdr r cdr f cdr", 2),
        ("--frame 3", "cdfs cdrs cdfs cdfs", 3),
        ("--frame 3", "cdf cds cdf cds cds", 5),
        ("--frame 3", "cds n cds n cds", 3),
        ("--frame 2 --frame-end flush", "cdl cdl cdl", 2),
        ("--frame 1 --frame-end swap", "cdf cdr cds", 3),
    ] {
        let place = Place::new();
        place.succeed(&format!("--screenshot shot.png {options}"), &[&PUPPET, steps]);
        let picture = place.picture("shot.png");
        assert_eq!(
            (picture.size, picture.corners()),
            ([96, 64], puppet_corners(clears)),
            "{steps}"
        );
    }
}

#[test]
fn the_program_and_what_is_around_it_are_stopped() {
    let place = Place::new();
    let script = r#"trap '' TERM; sleep 100 & echo $!; "$0" 'cds cds pw'; wait; touch finished"#;
    let output = place.succeed("--screenshot shot.png --frame 2", &["sh", "-c", script, &PUPPET]);
    let sleeper: u32 = String::from_utf8(output.stdout).unwrap().trim().parse().unwrap();
    assert!(!Path::new(&format!("/proc/{sleeper}")).exists() && !place.join("finished").exists());
    assert_eq!(place.picture("shot.png").corners(), puppet_corners(2));
}

#[test]
fn a_program_that_ends_sooner_is_an_error() {
    let place = Place::new();
    for (steps, status, message) in [
        ("cds cds", 1, "ended with status 0 before frame 3: its last frame was 2"),
        ("cds x", 42, "ended with status 42 before frame 3"),
        ("cdl", 1, "finished no frame"),
    ] {
        assert_fails(
            &place.run("--screenshot shot.png --frame 3", &[&PUPPET, steps]),
            status,
            message,
        );
        assert!(!place.join("shot.png").exists());
    }
}

#[test]
fn a_multisampled_demo_gives_the_picture_that_it_saves_itself() {
    let place = Place::new();
    let demo = |file| [TEGULA, "demo", "planet", "--size=160x90", "--output", file];
    place.succeed("--screenshot shot.png", &demo("unfinished.png"));
    place.succeed("", &demo("own.png"));
    assert!(place.picture("shot.png") == place.picture("own.png"));
}

#[test]
fn glmark2_gives_the_same_picture_in_a_window_and_off_screen() {
    let place = Place::new();
    let still = "--benchmark=effect2d:duration=100";
    place.run_glmark2("--screenshot window.png --frame 5", still);
    place.run_glmark2("--screenshot hidden.png --frame 5", &format!("--off-screen {still}"));
    let (window, hidden) = (place.picture("window.png"), place.picture("hidden.png"));
    assert!(window == hidden && window.size == [200, 150]);
    // The scene is a logo with green squares, on white.
    let is_green = |&&[red, green, blue]: &&[u8; 3]| green > red && red / 2 > blue;
    assert!(
        window.corners() == [[255; 3]; 4] && window.pixels.iter().filter(is_green).count() > 1000
    );
}
