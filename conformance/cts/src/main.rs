//! Runs outside test suites on the driver that the environment selects.

mod batch;
mod expected;
mod glcts;
mod glob;
mod markup;
mod outcome;
mod piglit;
mod report;
mod schedule;
mod suite;
mod test_log;

use anyhow::{Context, Result, ensure};
use batch::BatchRunner;
use clap::{Args, Parser, Subcommand};
use expected::ExpectedFailures;
use glcts::Glcts;
use piglit::Piglit;
use report::Report;
use schedule::Runner;
use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{env, fs, thread};
use suite::Suite;

/// Runs the must-pass lists of a built VK-GL-CTS, and the OpenGL ES tests of piglit.
#[derive(Parser)]
#[command(name = "run-cts")]
struct Cli {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Run a suite, or a part of it
    Run(Run),
    /// Run one case, print its log and save its images
    Case(Case),
    /// List the suites of the CTS
    Suites(Build),
}

#[derive(Args)]
struct Build {
    /// The build directory of VK-GL-CTS
    #[arg(long, env = "CTS_BUILD", value_name = "DIR")]
    cts: Option<PathBuf>,
}

#[derive(Args)]
struct Setup {
    #[command(flatten)]
    build: Build,
    /// Where piglit is installed [default: where Debian has it]
    #[arg(long, value_name = "DIR")]
    piglit: Option<PathBuf>,
    /// Refuse to run unless GL_RENDERER starts with this
    #[arg(long, default_value = "Tegula")]
    renderer: String,
    /// Which of the suite's configurations in mustpass.xml to use
    #[arg(long, default_value = "1", value_name = "N")]
    configuration: NonZeroUsize,
    /// Draw to a window instead of a pbuffer
    #[arg(long)]
    window: bool,
    /// Where to write results, logs and images
    #[arg(long, default_value = "target/cts", value_name = "DIR")]
    output: PathBuf,
}

#[derive(Args)]
struct Run {
    /// A must-pass list, such as gles2, gles3-multisample, gles31-khr or egl; or piglit
    suite: String,
    /// Run only the cases that match one of these; `*` stands for any text
    globs: Vec<String>,
    /// Leave out the cases that match this
    #[arg(long, short = 'x', value_name = "GLOB")]
    exclude: Vec<String>,
    /// Run only the cases that start a line of this file, such as an earlier failures.txt
    #[arg(long, value_name = "FILE")]
    cases: Option<PathBuf>,
    /// Run one in every N of the chosen cases
    #[arg(long, default_value = "1", value_name = "N")]
    fraction: NonZeroUsize,
    /// Which of those N parts to run
    #[arg(long, default_value = "1", value_name = "K")]
    part: NonZeroUsize,
    /// Processes to run at once [default: one a core]
    #[arg(long, short)]
    jobs: Option<NonZeroUsize>,
    /// Seconds after which a case counts as hung
    #[arg(long, default_value = "60", value_name = "SECONDS")]
    timeout: u64,
    /// Stop once this many cases have failed
    #[arg(long, value_name = "N")]
    max_failures: Option<usize>,
    /// Failures to print
    #[arg(long, default_value = "20", value_name = "N")]
    show: usize,
    /// Components of a case's name that make a group [default: one more than all share]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// A list of expected failures to use instead of the project's
    #[arg(long, value_name = "FILE")]
    expected: Option<PathBuf>,
    #[command(flatten)]
    setup: Setup,
}

#[derive(Args)]
struct Case {
    /// The case's full name
    name: String,
    /// Take the configuration of this suite [default: the largest that lists the case]
    #[arg(long)]
    suite: Option<String>,
    /// Print the whole log, with shader sources
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    setup: Setup,
}

fn main() -> ExitCode {
    let result = match Cli::parse().action {
        Action::Run(run) => run.execute(),
        Action::Case(case) => case.execute(),
        Action::Suites(build) => list_suites(&build),
    };
    match result {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

fn list_suites(build: &Build) -> Result<bool> {
    for suite in Suite::all(build.directory()?)? {
        let (cases, configurations) = (suite.cases()?.len(), suite.configurations.len());
        println!("{:32} {cases:6} cases, {configurations} configuration(s)", suite.name);
    }
    Ok(true)
}

impl Build {
    fn directory(&self) -> Result<&Path> {
        self.cts.as_deref().context("name the CTS's build directory with --cts or CTS_BUILD")
    }
}

impl Setup {
    fn glcts(&self, suite: &Suite) -> Result<Glcts> {
        let arguments = suite.arguments(self.configuration, self.window)?;
        let glcts = Glcts::new(self.build.directory()?, arguments, &self.output)?;
        let renderer = glcts.probe()?.renderer().context("the CTS did not report GL_RENDERER")?;
        self.check_renderer(&renderer)?;
        Ok(glcts)
    }

    fn piglit(&self, timeout: Duration) -> Result<Piglit> {
        let debian = PathBuf::from(format!("/usr/lib/{}-linux-gnu/piglit", env::consts::ARCH));
        let piglit = Piglit::new(self.piglit.as_ref().unwrap_or(&debian), &self.output, timeout)?;
        self.check_renderer(&piglit::renderer()?)?;
        Ok(piglit)
    }

    fn check_renderer(&self, renderer: &str) -> Result<()> {
        let wanted = &self.renderer;
        ensure!(renderer.starts_with(wanted), "GL_RENDERER is \"{renderer}\", not {wanted}");
        println!("GL_RENDERER: {renderer}");
        Ok(())
    }
}

impl Run {
    fn execute(self) -> Result<bool> {
        let timeout = Duration::from_secs(self.timeout);
        if self.suite == piglit::SUITE {
            let piglit = self.setup.piglit(timeout)?;
            return self.run(&piglit, piglit::SUITE, piglit.cases());
        }
        let suite = Suite::named(self.setup.build.directory()?, &self.suite)?;
        let runner = BatchRunner::new(&self.setup.glcts(&suite)?, timeout)?;
        self.run(&runner, &suite.name, suite.cases()?)
    }

    fn run(&self, runner: &impl Runner, suite: &str, cases: Vec<String>) -> Result<bool> {
        let cases = self.choose(cases)?;
        let expected = ExpectedFailures::load(self.expected.as_deref(), suite)?;
        let started = Instant::now();
        let limits = schedule::Limits {
            jobs: self.jobs.map_or_else(thread::available_parallelism, Ok)?.get(),
            max_failures: self.max_failures.unwrap_or(usize::MAX),
        };
        let outcomes = schedule::run(runner, &cases, &limits)?;
        let report = Report { outcomes: &outcomes, expected: &expected };
        print!("{}{}", report.table(self.depth), report.surprises(self.show));
        report.save(&self.setup.output)?;
        println!(
            "Ran {} of {} cases in {:.1} s. Results are in {}",
            outcomes.len(),
            cases.len(),
            started.elapsed().as_secs_f32(),
            self.setup.output.display()
        );
        Ok(report.is_success() && outcomes.len() == cases.len())
    }

    fn choose(&self, mut cases: Vec<String>) -> Result<Vec<String>> {
        ensure!(self.part <= self.fraction, "--part must be at most --fraction");
        let any = |globs: &[String], case: &str| globs.iter().any(|glob| glob::matches(glob, case));
        cases.retain(|case| self.globs.is_empty() || any(&self.globs, case));
        cases.retain(|case| !any(&self.exclude, case));
        if let Some(path) = &self.cases {
            let text = fs::read_to_string(path).with_context(|| path.display().to_string())?;
            let listed: HashSet<_> =
                text.lines().filter_map(|line| line.split_whitespace().next()).collect();
            cases.retain(|case| listed.contains(case.as_str()));
        }
        let cases = schedule::fraction(cases, self.part.get() - 1, self.fraction.get());
        ensure!(!cases.is_empty(), "no case of {} matches", self.suite);
        Ok(cases)
    }
}

impl Case {
    fn execute(self) -> Result<bool> {
        if self.name.starts_with(piglit::SUITE) {
            return self.setup.piglit(Duration::ZERO)?.show(&self.name);
        }
        let suite = match &self.suite {
            Some(name) => Suite::named(self.setup.build.directory()?, name)?,
            None => Suite::listing(self.setup.build.directory()?, &self.name)?,
        };
        let glcts = self.setup.glcts(&suite)?;
        let (log, process) = glcts.run_case(&self.name)?;
        print!("{}", log.text(self.full));
        for path in log.save_images(&self.setup.output)? {
            println!("image: {}", path.display());
        }
        let errors = String::from_utf8_lossy(&process.stderr);
        glcts::complaints(&errors).for_each(|line| eprintln!("{line}"));
        if log.result().is_none() {
            println!("The case did not finish: {}", process.status);
        }
        Ok(process.status.success() && log.result().is_some())
    }
}
