//! Unloading, exiting, forking and quotas, as a C program meets them.

use std::path::Path;
use tegula_conformance::{Caps, compile_c, tegula_run};

fn play(scenario: &str) {
    Caps { seconds: 40, ..Caps::default() }.run(&[], || {
        let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(scenario);
        let program =
            compile_c(&directory, include_str!("life_cycle.c"), &["-pthread", "-ldl", "-rdynamic"]);
        let output = tegula_run(program.to_str().unwrap())
            .arg(scenario)
            .current_dir(&directory)
            .output()
            .unwrap();
        assert!(output.status.success() && output.stdout == b"done\n", "{output:?}");
    });
}

#[test]
fn the_libraries_can_be_closed_while_they_draw_and_opened_again() {
    play("reload");
}

#[test]
fn exit_handlers_can_draw_while_other_threads_do() {
    play("exit");
}

#[test]
fn a_child_can_draw_whatever_its_parent_was_doing() {
    play("fork");
}

#[test]
fn a_cgroup_quota_of_one_processor_means_no_threads() {
    play("quota");
}

#[test]
fn a_cgroup_without_a_quota_leaves_the_affinity_mask_to_decide() {
    play("no-quota");
}
