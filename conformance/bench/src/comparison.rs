//! The comparisons, each of which prints a Markdown table.

use crate::driver::Driver;
use crate::rounds::alternate;
use crate::scenes::{self, LOCAL_STORAGE, RENDER_TARGETS};
use crate::table::{self, Row};
use crate::workload::{Group, MISMATCH_LIMIT, Workload};
use anyhow::{Context, Result, ensure};
use std::path::PathBuf;
use std::{env, fs, process};

/// A start is short and varies much, so it is repeated more often than a scene.
const STARTS_A_ROUND: usize = 5;

pub struct Comparison {
    /// Tegula and llvmpipe.
    pub drivers: [Driver; 2],
    pub rounds: usize,
    pub seconds: f64,
    pub pictures: Option<PathBuf>,
}

impl Comparison {
    /// The rows of the scenes that ran and look as they do on llvmpipe.
    pub fn group(&self, group: &Group) -> Vec<Row> {
        println!("{}", table::HEADER);
        let mut rows = Vec::new();
        for scene in &group.workloads {
            match self.scene(scene.as_ref()) {
                Ok(row) => println!("{}", rows.push_mut(row)),
                Err(error) => println!("| {:22} | FAILED: {error:#} |", scene.name()),
            }
        }
        rows.retain(Row::pictures_match);
        println!();
        if let Some(summary) = table::summary(&rows) {
            println!("{}: {summary}\n", group.name);
        }
        if let bad @ 1.. = group.workloads.len() - rows.len() {
            println!("{}: {bad} scenes FAILED or do not look like llvmpipe's\n", group.name);
        }
        rows
    }

    fn scene(&self, scene: &dyn Workload) -> Result<Row> {
        let mismatch =
            self.mismatch(scene.name(), self.drivers.each_ref().map(|driver| (scene, driver)))?;
        if self.rounds > 0 {
            scene.warm_up(&self.drivers[1])?;
        }
        let time = |index: usize| Ok([scene.frame_time(&self.drivers[index], self.seconds)?]);
        let times = alternate(self.rounds, time)?.map(|times| times.map(|[time]| time));
        Ok(Row { scene: scene.name().to_owned(), times, mismatch })
    }

    fn mismatch(&self, name: &str, runs: [(&dyn Workload, &Driver); 2]) -> Result<f64> {
        let scratch = env::temp_dir().join(format!("tegula-bench-{}.rgba", process::id()));
        let [first, second] = runs.map(|(scene, driver)| scene.picture(driver, &scratch));
        let (first, second) = (first?, second?);
        if let Some(directory) = &self.pictures {
            fs::create_dir_all(directory).with_context(|| directory.display().to_string())?;
            first.save_beside(&second, &directory.join(format!("{name}.png")))?;
        }
        first.mismatch(&second).context("both pictures are blank")
    }

    /// Deferred shading on Tegula, with pixel local storage and with render targets.
    pub fn local_storage(&self) -> Result<()> {
        let (tegula, scenes) = (&self.drivers[0], [LOCAL_STORAGE, RENDER_TARGETS]);
        let mismatch =
            self.mismatch("local-storage", scenes.each_ref().map(|scene| (scene as _, tegula)))?;
        ensure!(mismatch <= MISMATCH_LIMIT, "{:.2}% of the pixels differ", 100.0 * mismatch);
        let measure = |index: usize| {
            Ok([
                scenes[index].traffic(tegula)? / 1e6,
                scenes[index].frame_time(tegula, self.seconds)?,
            ])
        };
        let titles = ["deferred shading", "local storage", "render targets"];
        print_figures(titles, ["MB moved a frame", "ms a frame"], alternate(self.rounds, measure)?);
        Ok(())
    }

    pub fn start_up(&self) -> Result<()> {
        let measure = |index: usize| scenes::first_pixel(&self.drivers[index]);
        let figures = alternate(STARTS_A_ROUND * self.rounds, measure)?;
        print_figures(
            ["start-up", "Tegula", "llvmpipe"],
            ["ms to a first pixel", "peak resident MB"],
            figures,
        );
        Ok(())
    }
}

/// Two figures of two contenders, with the second's as a multiple of the first's.
fn print_figures(
    [subject, first, second]: [&str; 3],
    labels: [&str; 2],
    figures: Option<[[f64; 2]; 2]>,
) {
    let Some([firsts, seconds]) = figures else { return };
    println!("| {subject:22} | {first:>14} | {second:>14} |  ratio |");
    println!("| {0:-<22} | {0:-<13}: | {0:-<13}: | -----: |", "");
    for ((label, first), second) in labels.into_iter().zip(firsts).zip(seconds) {
        println!("| {label:22} | {first:14.2} | {second:14.2} | {:5.2}x |", second / first);
    }
    println!();
}
