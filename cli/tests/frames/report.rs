use super::*;
use serde_json::json;
use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

fn length(list: &Value) -> usize {
    list.as_array().unwrap().len()
}

fn report_of(options: &str, steps: &str) -> Value {
    let place = Place::new();
    place.succeed(&format!("--report out {options}"), &[&PUPPET, steps]);
    place.report()
}

#[test]
fn the_chosen_frame_has_its_passes_shaders_and_advice() {
    let report = report_of("--frame 3", "cds cds cddr ds cds");
    assert_eq!(length(&report["frames"]), 4);
    let frame = &report["frame"];
    assert_eq!((&frame["number"], &frame["totals"]), (&json!(3), &report["frames"][2]["totals"]));
    assert_eq!(length(&frame["passes"]), 2);

    let [first, second] = [0, 1].map(|index| &frame["passes"][index]);
    let (quarter, left_tile) = (48 * 32, 64 * 64 * 4);
    assert_eq!(first["counters"]["draws"], 2);
    assert_eq!(first["counters"]["fragments_shaded"], 2 * quarter);
    assert_eq!((&first["max_overdraw"], &first["mean_overdraw"]), (&json!(2), &json!(0.5)));
    assert_eq!(
        (&first["end"], &first["ended_in"]),
        (&json!("image_accessed"), &json!("glReadPixels"))
    );
    assert_eq!(first["attachments"][0]["start"], "clear");
    assert_eq!(first["attachments"][0]["bytes_stored"], 96 * 64 * 4);
    assert_eq!(second["attachments"][0]["start"], "load");
    assert_eq!(second["attachments"][0]["bytes_loaded"], left_tile);
    assert_eq!(second["counters"]["bytes_loaded"], left_tile);
    assert_eq!(length(&second["tile_microseconds"][0]), 2);

    assert_eq!(length(&frame["shaders"]), 1);
    assert_eq!(frame["shaders"][0]["invocations"], 3 * quarter);
    assert_eq!(frame["shaders"][0]["stages"][1]["stage"], "fragment");
    let advice = &report["advice"][0];
    assert_eq!((&advice["kind"], &advice["call"]), (&json!("split_pass"), &json!("glReadPixels")));
    assert_eq!((&advice["first_frame"], &advice["passes"]), (&json!(3), &json!([second["id"]])));
}

#[test]
fn the_usual_frame_is_the_tenth_or_the_last() {
    for (steps, frames, shown, passes) in [
        ("cds".repeat(12), 12, 10, 1),
        ("cdf".repeat(20), 20, 10, 1),
        ("cds cds cds cdl".into(), 3, 3, 1),
        ("cdf cdf cds".into(), 1, 1, 3),
        ("cdl cdl".into(), 0, 1, 2),
        ("cdl".repeat(300), 0, 1, 200),
    ] {
        let report = report_of("", &steps);
        let frame = &report["frame"];
        assert_eq!(
            (length(&report["frames"]), length(&frame["passes"])),
            (frames, passes),
            "{steps}"
        );
        assert_eq!((&frame["number"], &frame["is_finished"]), (&json!(shown), &json!(frames > 0)));
    }
}

#[test]
fn all_contexts_and_the_busiest_process_are_shown() {
    let passes = &report_of("", "cd n cds")["frame"]["passes"];
    assert_eq!([&passes[0]["context"], &passes[1]["context"]], [1, 2]);

    let place = Place::new();
    place.succeed("--report out", &["sh", "-c", r#""$0" cds & "$0" cdscdscds; wait"#, &PUPPET]);
    let report = place.report();
    assert_eq!(
        (length(&report["frames"]), &report["process"]["command"][1]),
        (3, &json!("cdscdscds"))
    );
    assert_eq!(report["other_processes"][0]["frames"], 1);
}

#[test]
fn a_program_that_fails_keeps_its_status_and_gets_its_report() {
    let place = Place::new();
    assert_eq!(place.run("--report out", &[&PUPPET, "cds x"]).status.code(), Some(42));
    assert_eq!(place.report()["ending"], "ended with status 42");
    assert_eq!(place.run("--report out", &[&PUPPET, "cds cds cd k"]).status.signal(), Some(9));
    assert_eq!(place.report()["frame"]["number"], 2);

    assert_fails(&place.run("--report out --frame 9", &[&PUPPET, "cds"]), 1, "before frame 9");
    assert_eq!((length(&place.report()["frames"]), &place.report()["frame"]), (1, &Value::Null));
    assert_fails(&place.run("--report out", &["true"]), 0, "drew nothing");
}

#[test]
fn a_signal_reaches_the_program_and_the_report_is_still_written() {
    let place = Place::new();
    let mut command = place.command("--report out", &[&PUPPET, "cds cds pw"]);
    let mut tegula = command.stdout(Stdio::piped()).spawn().unwrap();
    BufReader::new(tegula.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    Command::new("sh").args(["-c", &format!("kill -TERM {}", tegula.id())]).status().unwrap();
    assert_eq!(tegula.wait().unwrap().signal(), Some(15));
    assert_eq!(length(&place.report()["frames"]), 2);
}

#[test]
fn a_report_can_end_with_a_screenshot() {
    let place = Place::new();
    place.succeed("--report out --screenshot shot.png --frame 2", &[&PUPPET, "cds cds w"]);
    assert_eq!(place.report()["frame"]["number"], 2);
    assert_eq!(place.picture("shot.png").corners(), puppet_corners(2));
}

#[test]
fn the_demos_agree_with_their_own_counters() {
    for name in ["deferred", "deferred-mrt", "stereo", "isosurface"] {
        let place = Place::new();
        let output =
            place.succeed("--report out", &[TEGULA, "demo", name, "--size=160x90", "--counters"]);
        let printed = String::from_utf8(output.stdout).unwrap();
        let totals = printed.lines().find_map(|line| line.strip_prefix("total")).unwrap();
        let totals = Vec::from_iter(totals.split_whitespace().map(|it| it.parse::<u64>().unwrap()));

        let frame = &place.report()["frame"];
        let each = |list: &Value| list.as_array().unwrap().clone();
        let attachments =
            each(&frame["passes"]).into_iter().flat_map(|it| each(&it["attachments"]));
        let stored: u64 = attachments.map(|it| it["bytes_stored"].as_u64().unwrap()).sum();
        let (compute, graphics): (Vec<_>, Vec<_>) = each(&frame["shaders"])
            .into_iter()
            .partition(|it| it["stages"][0]["stage"] == "compute");
        let shaded: u64 = graphics.iter().map(|it| it["invocations"].as_u64().unwrap()).sum();
        assert_eq!([shaded, stored], [totals[3], totals[6]], "{name}");
        assert_eq!(compute.len(), if name == "isosurface" { 2 } else { 0 });
    }
}

#[test]
fn glmark2_in_a_window_and_off_screen() {
    for (arguments, end) in [("--frame-end=swap", "swap"), ("--off-screen", "finish")] {
        let place = Place::new();
        place.run_glmark2("--report out", &format!("{arguments} --benchmark=texture:nframes=30"));
        let report = place.report();
        assert!(length(&report["frames"]) >= 30 && report["frames"][20]["ended_by"] == end);
        assert_eq!(report["frame"]["passes"][0]["counters"]["primitives_in"], 12);
        assert!(report["advice"].as_array().unwrap().iter().any(|it| it["kind"] == "no_mipmaps"));
    }
}
