//! Runs each scene on Tegula and on llvmpipe in turn, and compares their pictures and speeds.

mod chart;
mod comparison;
mod driver;
mod glmark2;
mod growth;
mod picture;
mod rounds;
mod scenes;
mod table;
mod workload;

use anyhow::{Context, Result, ensure};
use clap::{Parser, Subcommand};
use comparison::Comparison;
use driver::Driver;
use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs};
use workload::Group;

/// The comparisons that are not a table of scenes.
type Extra = (&'static str, fn(&Comparison) -> Result<()>);
const EXTRAS: [Extra; 4] = [
    ("local-storage", Comparison::local_storage),
    ("start-up", Comparison::start_up),
    ("threads", Comparison::threads),
    ("tenfold", Comparison::tenfold),
];

/// Compares the speed and the pictures of Tegula and llvmpipe.
#[derive(Parser)]
#[command(
    name = "run-benchmark",
    args_conflicts_with_subcommands = true,
    disable_help_subcommand = true
)]
struct Cli {
    /// Run only what --list names with one of these in it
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
    /// Draw the ratios as an SVG chart
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// The directory with Tegula's libraries [default: that of this program]
    #[arg(long, value_name = "DIR")]
    libraries: Option<PathBuf>,
    /// List the scenes
    #[arg(long)]
    list: bool,
    #[command(subcommand)]
    child: Option<Child>,
}

#[derive(Subcommand)]
enum Child {
    /// Play one of the project's scenes on the driver that the environment selects
    Play(scenes::Play),
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let outcome = match &cli.child {
        Some(Child::Play(play)) => play.execute().map(|()| true),
        None => cli.execute(),
    };
    outcome.map(|passed| ExitCode::from(u8::from(!passed))).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}

impl Cli {
    fn execute(&self) -> Result<bool> {
        ensure!(self.duration > 0.0, "--duration must be positive");
        let groups = self.chosen_groups();
        let extras: Vec<_> = EXTRAS.into_iter().filter(|(name, _)| self.wants(name)).collect();
        ensure!(!groups.is_empty() || !extras.is_empty(), "no scene matches; --list names them");
        if !self.list {
            return self.compare(&groups, &extras);
        }
        for Group { name, workloads } in &groups {
            workloads.iter().for_each(|scene| println!("{name}/{}", scene.name()));
        }
        extras.iter().for_each(|(name, _)| println!("{name}"));
        Ok(true)
    }

    fn wants(&self, name: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| name.contains(filter))
    }

    fn chosen_groups(&self) -> Vec<Group> {
        let mut groups: Vec<_> = [glmark2::group()].into_iter().chain(scenes::groups()).collect();
        for Group { name, workloads } in &mut groups {
            workloads.retain(|scene| self.wants(&format!("{name}/{}", scene.name())));
        }
        groups.retain(|group| !group.workloads.is_empty());
        groups
    }

    /// Tells whether everything ran, with matching pictures.
    fn compare(&self, groups: &[Group], extras: &[Extra]) -> Result<bool> {
        let libraries = self.libraries.clone().unwrap_or(env::current_exe()?.with_file_name(""));
        let comparison = Comparison {
            drivers: [Driver::Tegula(libraries), Driver::Llvmpipe],
            rounds: self.rounds,
            seconds: self.duration,
            pictures: self.pictures.clone(),
        };
        let tables: Vec<_> = groups.iter().map(|group| (group, comparison.group(group))).collect();
        let mut passed = tables.iter().all(|(group, rows)| rows.len() == group.workloads.len());
        for (name, compare) in extras {
            if let Err(error) = compare(&comparison) {
                println!("{name} FAILED: {error:#}\n");
                passed = false;
            }
        }
        if let Some(path) = &self.chart {
            ensure!(self.rounds > 0, "a chart needs times: --rounds must not be 0");
            let several = tables.iter().filter(|(_, rows)| rows.len() > 1);
            let panels: Vec<_> = several.map(|(group, rows)| (group.name, &rows[..])).collect();
            fs::write(path, chart::draw(&panels)).with_context(|| path.display().to_string())?;
        }
        Ok(passed)
    }
}
