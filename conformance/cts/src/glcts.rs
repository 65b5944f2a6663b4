//! The CTS's executable.

use crate::test_log::TestLog;
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// The directory in which a build has `glcts` and its data.
pub const DIRECTORY: &str = "external/openglcts/modules";

pub struct Glcts {
    pub executable: PathBuf,
    /// The suite's configuration.
    pub arguments: Vec<String>,
    /// An absolute path, because the CTS runs in its own directory.
    pub output: PathBuf,
}

impl Glcts {
    pub fn new(build: &Path, arguments: Vec<String>, output: &Path) -> Result<Self> {
        let executable = build.join(DIRECTORY).join("glcts");
        let executable =
            executable.canonicalize().with_context(|| executable.display().to_string())?;
        fs::create_dir_all(output).with_context(|| output.display().to_string())?;
        Ok(Self { executable, arguments, output: output.canonicalize()? })
    }

    /// Makes a context in the suite's configuration, and logs its `GL_RENDERER`.
    pub fn probe(&self) -> Result<TestLog> {
        let (log, process) = self.run_case("dEQP-GLES2.info.renderer")?;
        ensure!(
            log.result().is_some_and(|(code, _)| code == "Pass"),
            "the CTS cannot use a context ({}):\n{}{}{}",
            process.status,
            log.text(false),
            String::from_utf8_lossy(&process.stdout),
            String::from_utf8_lossy(&process.stderr)
        );
        Ok(log)
    }

    /// Runs one case with full logging. The CTS's own watchdog ends it if it hangs.
    pub fn run_case(&self, name: &str) -> Result<(TestLog, Output)> {
        let path = self.output.join("case.qpa");
        fs::write(&path, "")?;
        let process = Command::new(&self.executable)
            .current_dir(self.executable.with_file_name(""))
            .args(self.arguments.iter().filter(|option| !option.starts_with("--deqp-watchdog")))
            .arg("--deqp-watchdog=enable")
            .arg(format!("--deqp-case={name}"))
            .arg(format!("--deqp-log-filename={}", path.display()))
            .output()
            .with_context(|| self.executable.display().to_string())?;
        Ok((TestLog::read(&path)?, process))
    }
}

/// The lines of a process's standard error that say something about its cases.
pub fn complaints(errors: &str) -> impl Iterator<Item = &str> {
    const NOISE: [&str; 2] = ["ERROR: Waiver file", "note: run with `RUST_BACKTRACE"];
    errors.lines().filter(|line| !line.is_empty() && !NOISE.iter().any(|it| line.starts_with(it)))
}
