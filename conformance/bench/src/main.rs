//! Runs each scene on Tegula and on llvmpipe in turn, and compares their pictures and speeds.

mod driver;
mod glmark2;
mod picture;
mod table;
mod workload;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use driver::Driver;
use std::path::PathBuf;
use std::process::{self, ExitCode};
use std::{env, fs};
use table::Row;
use workload::{Group, Workload};

/// Compares the speed and the pictures of Tegula and llvmpipe.
#[derive(Parser)]
#[command(name = "run-benchmark")]
struct Cli {
    /// Run only the scenes for which GROUP/SCENE contains one of these
    filters: Vec<String>,
    /// Seconds for which each driver draws a scene, in each round
    #[arg(long, default_value = "2", value_name = "SECONDS")]
    duration: f64,
    /// Turns that each driver gets at a scene; 0 compares only the pictures
    #[arg(long, default_value = "3", value_name = "N")]
    rounds: usize,
    /// Save a PNG of each scene here: Tegula, llvmpipe, and eight times their difference
    #[arg(long, value_name = "DIR")]
    pictures: Option<PathBuf>,
    /// The directory with Tegula's libraries [default: that of this program]
    #[arg(long, value_name = "DIR")]
    libraries: Option<PathBuf>,
    /// List the scenes
    #[arg(long)]
    list: bool,
}

fn main() -> ExitCode {
    match Cli::parse().execute() {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

impl Cli {
    fn execute(&self) -> Result<bool> {
        ensure!(self.duration > 0.0, "--duration must be positive");
        let groups = self.chosen_groups();
        ensure!(!groups.is_empty(), "no scene matches; --list names them");
        if self.list {
            for group in &groups {
                group
                    .workloads
                    .iter()
                    .for_each(|scene| println!("{}/{}", group.name, scene.name()));
            }
            return Ok(true);
        }
        let libraries = self.libraries.clone().unwrap_or(env::current_exe()?.with_file_name(""));
        let drivers = [Driver::Tegula(libraries), Driver::Llvmpipe];
        Ok(groups.iter().filter(|group| !self.compare_group(group, &drivers)).count() == 0)
    }

    fn chosen_groups(&self) -> Vec<Group> {
        let mut groups = vec![glmark2::group()];
        for Group { name, workloads } in &mut groups {
            workloads.retain(|scene| {
                let path = format!("{name}/{}", scene.name());
                self.filters.is_empty() || self.filters.iter().any(|filter| path.contains(filter))
            });
        }
        groups.retain(|group| !group.workloads.is_empty());
        groups
    }

    /// Prints the group's table. Tells whether every scene ran, with matching pictures.
    fn compare_group(&self, group: &Group, drivers: &[Driver; 2]) -> bool {
        println!("{}", table::HEADER);
        let mut rows = Vec::new();
        for scene in &group.workloads {
            match self.compare(scene.as_ref(), drivers) {
                Ok(row) => println!("{}", rows.push_mut(row)),
                Err(error) => println!("| {:22} | FAILED: {error:#} |", scene.name()),
            }
        }
        if let Some(summary) = table::summary(&rows) {
            println!("\n{}: {summary}", group.name);
        }
        let bad = group.workloads.len() - rows.iter().filter(|row| row.pictures_match()).count();
        if bad > 0 {
            println!("{}: {bad} scenes failed or do not look like llvmpipe's", group.name);
        }
        println!();
        bad == 0
    }

    fn compare(&self, scene: &dyn Workload, drivers: &[Driver; 2]) -> Result<Row> {
        // Pictures come first: they also fill llvmpipe's cache of compiled shaders.
        let scratch = env::temp_dir().join(format!("tegula-bench-{}.rgba", process::id()));
        let ours = scene.picture(&drivers[0], &scratch)?;
        let theirs = scene.picture(&drivers[1], &scratch)?;
        if let Some(directory) = &self.pictures {
            fs::create_dir_all(directory).with_context(|| directory.display().to_string())?;
            ours.save_beside(&theirs, &directory.join(format!("{}.png", scene.name())))?;
        }

        let mut times = [Vec::new(), Vec::new()];
        for round in 0..self.rounds {
            // The drivers take turns at going first, so that a drift in clock speed is shared.
            for index in [round % 2, 1 - round % 2] {
                times[index].push(scene.frame_time(&drivers[index], self.duration)?);
            }
        }
        let [tegula, llvmpipe] = times.map(table::median);
        let times = tegula.zip(llvmpipe).map(Into::into);
        Ok(Row { scene: scene.name().to_owned(), times, mismatch: ours.mismatch(&theirs) })
    }
}
